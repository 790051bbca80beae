//! Random instances, controlled by the three measures of ProGen, the generator by Kolisch, Sprecher
//! and Drexl behind PSPLIB. No dummy activities are made: the formats that expect them add them.

mod network;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Rcpsp;
use super::model::numbered;
use crate::evolve::{Parameter, Parameters, Random};
use crate::problems::size::{MOST_RESOURCES, check_size};
use crate::problems::{Network, Profile};

pub(crate) const RESOURCES: Parameter = Parameter::integer("resources", 1, MOST_RESOURCES as u64)
    .default("4")
    .help("number of renewable resources");
pub(crate) const NETWORK_COMPLEXITY: Parameter = Parameter::real("network_complexity", 1.0, 4.0)
    .default("1.8")
    .help("non-redundant arcs per activity, dummies included");
pub(crate) const RESOURCE_FACTOR: Parameter = Parameter::real("resource_factor", 0.0, 1.0)
    .default("0.5")
    .help("share of the resources that an activity uses");
pub(crate) const RESOURCE_STRENGTH: Parameter = Parameter::real("resource_strength", 0.0, 1.0)
    .default("0.3")
    .help("capacity, from the largest demand (0) to never scarce (1)");
pub(crate) const MAX_DURATION: Parameter =
    Parameter::integer("max_duration", 1, 10_000).default("10").help("longest duration");
pub(crate) const MAX_DEMAND: Parameter =
    Parameter::integer("max_demand", 1, 10_000).default("10").help("largest demand");

pub(super) const PARAMETERS: &[Parameter] =
    &[RESOURCES, NETWORK_COMPLEXITY, RESOURCE_FACTOR, RESOURCE_STRENGTH, MAX_DURATION, MAX_DEMAND];

pub(super) fn generate(
    tasks: usize,
    parameters: &Parameters,
    random: &mut Random,
) -> Result<Rcpsp, String> {
    let resources = parameters.value(&RESOURCES);
    check_size(tasks, resources)?;
    let wanted = parameters.value(&NETWORK_COMPLEXITY);
    let (predecessors, miss) = network::generate(tasks, wanted, random);
    // A handful of tasks cannot reach the default, which is no reason to refuse them.
    if let Some(nearest) = miss.filter(|_| parameters.0.contains_key(NETWORK_COMPLEXITY.name)) {
        return Err(format!(
            "found no network of {tasks} tasks with a network_complexity of {wanted}; the nearest \
             had {nearest:.2}"
        ));
    }
    let longest: u32 = parameters.value(&MAX_DURATION);
    let mut instance = Rcpsp {
        network: Network::new(numbered("", tasks), predecessors).map_err(|error| error.cause)?,
        durations: (0..tasks).map(|_| random.random_range(1..=longest)).collect(),
        demands: demands(tasks, parameters, random),
        resource_ids: numbered("R", resources),
        capacities: Vec::new(),
    };
    instance.capacities = capacities(&instance, parameters.value(&RESOURCE_STRENGTH));
    Ok(instance)
}

/// Fills the resource factor's share of the table, one demand for every task first.
fn demands(tasks: usize, parameters: &Parameters, random: &mut Random) -> Vec<Vec<u32>> {
    let resources: usize = parameters.value(&RESOURCES);
    let largest: u32 = parameters.value(&MAX_DEMAND);
    let count = (parameters.value::<f64>(&RESOURCE_FACTOR) * (tasks * resources) as f64).round();
    let (mut first, mut further) = (Vec::new(), Vec::new());
    for task in 0..tasks {
        let main = random.random_range(0..resources);
        first.push((task, main));
        further.extend((0..resources).filter(|&other| other != main).map(|other| (task, other)));
    }
    first.shuffle(random);
    further.shuffle(random);
    let mut demands = vec![vec![0; resources]; tasks];
    for (task, resource) in first.into_iter().chain(further).take(count as usize) {
        demands[task][resource] = random.random_range(1..=largest);
    }
    demands
}

/// From the largest demand to the peak of the earliest-start schedule, by the resource strength.
fn capacities(instance: &Rcpsp, strength: f64) -> Vec<u32> {
    let finishes = instance.unconstrained_finishes();
    let capacity = |resource: usize| {
        let uses = finishes.iter().enumerate().map(|(task, &finish)| {
            let start = finish - instance.duration(task);
            (start.into(), finish.into(), f64::from(instance.demands[task][resource]))
        });
        let least = uses.clone().map(|(_, _, demand)| demand).fold(0.0, f64::max);
        let steps = Profile::of_uses(String::new(), None, uses).steps;
        let peak = steps.iter().map(|&(_, level)| level).fold(0.0, f64::max);
        (least + (strength * (peak - least)).round()) as u32
    };
    (0..instance.resource_ids.len()).map(capacity).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::checker::check;
    use super::*;
    use crate::evolve::random_from;

    fn made(tasks: usize, settings: &[(&str, &str)]) -> Result<Rcpsp, String> {
        generate(tasks, &Parameters::of(settings), &mut random_from(1))
    }

    #[test]
    fn the_resource_factor_is_the_share_of_demands_above_zero() {
        for (factor, expected) in [("0", 0), ("0.25", 60), ("0.6", 144), ("1", 240)] {
            let demands = made(60, &[("resource_factor", factor)]).unwrap().demands;
            assert_eq!(demands.iter().flatten().filter(|&&demand| demand > 0).count(), expected);
            assert!(
                expected == 0 || demands.iter().all(|row| row.iter().any(|&demand| demand > 0))
            );
        }
    }

    #[test]
    fn strength_runs_from_the_largest_demand_to_just_enough_for_earliest_starts() {
        let with = |strength| made(60, &[("resource_strength", strength)]).unwrap();
        let (tight, half, loose) = (with("0"), with("0.5"), with("1"));
        let finishes = loose.unconstrained_finishes();
        let start: Vec<u32> = (0..60).map(|task| finishes[task] - loose.duration(task)).collect();
        let earliest = json!({ "start": start });
        assert!(check(&loose, &earliest).is_ok());
        for resource in 0..4 {
            let [least, most] = [&tight, &loose].map(|instance| instance.capacities[resource]);
            assert_eq!(tight.demands.iter().map(|row| row[resource]).max(), Some(least));
            assert_eq!(half.capacities[resource], (least + most).div_ceil(2));
            let mut short = loose.clone();
            short.capacities[resource] -= 1;
            assert!(check(&short, &earliest).is_err());
        }
    }

    #[test]
    fn any_size_is_valid_and_repeatable() {
        for tasks in (1..12).chain([3000]) {
            let instance = made(tasks, &[]).unwrap().validated().unwrap();
            assert_eq!(instance.activities(), tasks);
            assert_eq!(made(tasks, &[]), Ok(instance));
        }
        assert!(made(0, &[]).is_err());
    }

    #[test]
    fn a_complexity_out_of_reach_is_refused() {
        assert!(made(4, &[("network_complexity", "3")]).unwrap_err().contains("the nearest had"));
    }
}
