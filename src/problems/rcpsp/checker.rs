//! Verifies a schedule from the problem's definition. It shares no code with the decoder.

use serde_json::Value;

use super::Rcpsp;
use crate::problems::checking::{self, Run, check_capacity};

/// The makespan of a valid schedule, or the constraint that it breaks.
pub(super) fn check(instance: &Rcpsp, solution: &Value) -> Result<u64, String> {
    let start = starts(instance, solution)?;
    let finish: Vec<u64> =
        start.iter().zip(&instance.durations).map(|(&at, &lasts)| at + u64::from(lasts)).collect();
    check_precedence(instance, &start, &finish)?;
    check_capacities(instance, &start, &finish)?;
    Ok(finish.into_iter().max().unwrap_or(0))
}

pub(super) fn starts(instance: &Rcpsp, solution: &Value) -> Result<Vec<u64>, String> {
    checking::starts(instance.network.ids.iter(), solution)
}

fn check_precedence(instance: &Rcpsp, start: &[u64], finish: &[u64]) -> Result<(), String> {
    let ids = &instance.network.ids;
    for (activity, &begins) in start.iter().enumerate() {
        if let Some(&late) = instance.predecessors(activity).iter().find(|&&p| finish[p] > begins) {
            return Err(format!(
                "precedence is broken: activity {} starts at {begins}, but its predecessor {} \
                 finishes at {}",
                ids[activity], ids[late], finish[late]
            ));
        }
    }
    Ok(())
}

fn check_capacities(instance: &Rcpsp, start: &[u64], finish: &[u64]) -> Result<(), String> {
    for (resource, id) in instance.resource_ids.iter().enumerate() {
        let runs = instance.network.ids.iter().enumerate().map(|(activity, id)| Run {
            id,
            periods: start[activity]..finish[activity],
            demand: instance.demands[activity][resource],
        });
        check_capacity(id, instance.capacities[resource], runs)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::formats;
    use super::*;
    use crate::input::Source;

    fn verdict(start: Value) -> Result<u64, String> {
        let table = "id,duration,after,crew,crane\na,2,,2,0\nb,3,a,1,1\nc,2,,1,1\nmark,0,,9,9\n\
                     capacity,,,3,1\n";
        check(&formats::read(&Source::new("p.csv", table)).unwrap(), &json!({ "start": start }))
    }

    #[test]
    fn a_resource_is_free_the_moment_an_activity_finishes() {
        assert_eq!(verdict(json!([0, 2, 0, 1])), Ok(5));
    }

    #[test]
    fn a_broken_constraint_is_named() {
        assert_eq!(
            verdict(json!([0, 1, 4, 0])).unwrap_err(),
            "precedence is broken: activity b starts at 1, but its predecessor a finishes at 2"
        );
        assert_eq!(
            verdict(json!([0, 2, 1, 0])).unwrap_err(),
            "the capacity of resource crane is exceeded: at time 2 activities b, c need 2 of its 1"
        );
    }

    #[test]
    fn a_far_start_costs_no_memory() {
        assert_eq!(verdict(json!([0, 2.0, 1e15, 0])), Ok(1_000_000_000_000_002));
    }

    #[test]
    fn a_start_must_be_a_period() {
        for bad in [json!(-1), json!(0.5), json!(null), json!("0"), json!(u64::MAX)] {
            assert!(verdict(json!([0, 2, bad, 0])).unwrap_err().contains("start of activity c"));
        }
        assert!(verdict(json!([0, 2, 0])).unwrap_err().contains("has 3 times"));
        assert!(verdict(json!(null)).unwrap_err().contains("no `start` array"));
    }
}
