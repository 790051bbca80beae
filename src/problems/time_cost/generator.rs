//! Random instances in the ranges of Budylskiy and Kvyatkovskaya's example.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::format::MOST_RESOURCES;
use super::model::{Link, Resource, Rules, Task, TimeCost};
use crate::evolve::{Parameter, Parameters, Random};
use crate::problems::{LinkKind, MOST_TASKS, Network};

pub(super) const RESOURCES: Parameter =
    Parameter::integer("resources", 1, MOST_RESOURCES as u64 / 10)
        .default("8")
        .help("number of resources");
pub(super) const OTHER_LINKS: Parameter = Parameter::real("other_links", 0.0, 1.0)
    .default("0")
    .help("share of the links that are FF, SS or SF");

pub(super) fn generate(
    count: usize,
    parameters: &Parameters,
    random: &mut Random,
) -> Result<TimeCost, String> {
    if !(1..=MOST_TASKS).contains(&count) {
        return Err(format!("an instance has 1 to {MOST_TASKS} tasks, not {count}"));
    }
    let other_links: f64 = parameters.value(&OTHER_LINKS);
    let resources: Vec<_> = (1..=parameters.value::<usize>(&RESOURCES))
        .map(|id| Resource { id: id.to_string(), salary: f64::from(random.random_range(2..=9)) })
        .collect();
    let mut tasks = Vec::new();
    for task in 0..count {
        // The first fifth can start at once.
        let links = if task < count.div_ceil(5) { 0 } else { random.random_range(1..=3) };
        let incoming = (0..links).map(|_| link(task, other_links, random)).collect();
        let durations = resources.iter().map(|_| random.random_range(1..=10)).collect();
        tasks.push(Task::new(durations, incoming, &resources));
    }
    let earlier = |task: &Task| task.incoming.iter().map(|link| link.other).collect();
    let ids = (1..=count).map(|id| id.to_string()).collect();
    let network = Network::new(ids, tasks.iter().map(earlier).collect()).map_err(|e| e.cause)?;
    let rules = Rules { deadline: None, budget: None, exclusive: true };
    Ok(TimeCost::new(network, resources, tasks, rules))
}

fn link(task: usize, other_links: f64, random: &mut Random) -> Link {
    let others = [LinkKind::FinishFinish, LinkKind::StartStart, LinkKind::StartFinish];
    let kind = others.choose(random).copied().filter(|_| random.random_bool(other_links));
    Link { other: random.random_range(0..task), kind: kind.unwrap_or_default() }
}
