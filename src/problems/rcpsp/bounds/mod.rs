//! A lower bound on the makespan, at which a search can stop.
//!
//! It starts from the critical path and the busiest resource, and then refutes one deadline after
//! another, as in Klein and Scholl's destructive improvement.

mod loads;
mod windows;

use super::Rcpsp;
use crate::problems::decoding::Time;
use loads::{Conflicts, Load};
use windows::Windows;

/// Refuting takes time in proportion to tasks squared times resources, and is left out past this.
const MOST_WORK: usize = 2_000_000;

pub(super) fn lower_bound(instance: &Rcpsp) -> Time {
    let mut loads = Load::of_resources(instance);
    let periods = loads.iter().map(|load| load.least_periods(instance));
    let mut bound = periods.fold(instance.critical_path_periods(), Time::max);
    if instance.activities().pow(2).saturating_mul(loads.len().max(4)) > MOST_WORK {
        return bound;
    }
    let conflicts = Conflicts::new(instance);
    loads.extend(conflicts.cliques(instance));

    // Doubles its stride while deadlines fail, and starts over from the last that did.
    let one_at_a_time: Time = instance.durations.iter().sum();
    let mut stride: Time = 1;
    loop {
        let deadline = bound.saturating_add(stride - 1).min(one_at_a_time);
        if Windows::new(instance, deadline).refute(&loads, &conflicts.pairs) {
            (bound, stride) = (deadline + 1, stride.saturating_mul(2));
        } else if stride > 1 {
            stride = 1;
        } else {
            return bound;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evolve::{Problem, random_from};
    use crate::input::Source;
    use crate::problems::Family;
    use crate::problems::decoding::Decoder;
    use crate::problems::rcpsp::samples::awkward_instance;

    fn bound_of(patterson: &str) -> Time {
        lower_bound(&Rcpsp::read(&Source::new("test.rcp", patterson)).unwrap())
    }

    /// The best of all activity lists that begin with `list`.
    fn optimum(instance: &Rcpsp, decoder: &mut Decoder, list: &mut Vec<usize>) -> f64 {
        if list.len() == instance.activities() {
            return instance.decode(decoder, list).values[0];
        }
        let mut best = f64::MAX;
        for task in 0..instance.activities() {
            let is_ready = instance.predecessors(task).iter().all(|other| list.contains(other));
            if is_ready && !list.contains(&task) {
                list.push(task);
                best = best.min(optimum(instance, decoder, list));
                list.pop();
            }
        }
        best
    }

    #[test]
    fn the_bound_is_never_above_the_optimum_and_mostly_at_it() {
        let mut exact = 0;
        for seed in 0..500 {
            let instance = awkward_instance(6, &mut random_from(seed));
            let optimum = optimum(&instance, &mut instance.decoder(), &mut Vec::new());
            let bound = f64::from(lower_bound(&instance));
            assert!(bound <= optimum, "seed {seed}");
            exact += u32::from(bound == optimum);
        }
        assert!(exact > 450, "{exact}");
    }

    #[test]
    fn tasks_that_cannot_overlap_add_up() {
        assert_eq!(bound_of("3 1\n10\n4 6 0\n5 6 0\n6 6 0\n"), 15);
    }

    #[test]
    fn work_that_cannot_begin_at_once_counts_from_when_it_can() {
        assert_eq!(bound_of("5 1\n2\n7 0 4 2 3 4 5\n3 1 0\n3 1 0\n3 1 0\n3 1 0\n"), 13);
    }
}
