//! Random instances for tests, with every awkward feature that a file may have.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Rcpsp;
use super::model::numbered;
use crate::evolve::Random;
use crate::problems::Network;

/// Sizes on both sides of each limit of a kernel.
const LONGEST_DURATIONS: [u32; 10] = [1, 3, 10, 16, 17, 32, 33, 70, 200, 40_000_000];
const CAPACITIES: [u32; 10] = [0, 1, 4, 10, 30, 127, 128, 32_767, 32_768, u32::MAX];
const RESOURCES: [usize; 8] = [0, 1, 2, 4, 4, 5, 9, 33];

/// Its tasks are in no particular order, and some take no time yet demand more than there is.
pub(crate) fn awkward_instance(most_tasks: usize, random: &mut Random) -> Rcpsp {
    instance_among(most_tasks, [&LONGEST_DURATIONS, &CAPACITIES, &[u32::MAX]], &RESOURCES, random)
}

/// As awkward, but with the short tasks and few, small resources that have the quickest kernels.
pub(crate) fn usual_instance(most_tasks: usize, random: &mut Random) -> Rcpsp {
    let largest_demands = [u32::MAX, u32::MAX, 15, 15, 16];
    instance_among(
        most_tasks,
        [&[1, 10, 16], &[1, 10, 62, 30, 63, 127], &largest_demands],
        &[1, 3, 4, 4],
        random,
    )
}

fn instance_among(
    most_tasks: usize,
    [longest_durations, capacities, largest_demands]: [&[u32]; 3],
    resources: &[usize],
    random: &mut Random,
) -> Rcpsp {
    let tasks = random.random_range(1..=most_tasks);
    let mut order: Vec<usize> = (0..tasks).collect();
    order.shuffle(random);
    let density = *[0.0, 0.05, 0.2, 0.7].choose(random).unwrap();
    let mut predecessors = vec![Vec::new(); tasks];
    for (position, &task) in order.iter().enumerate() {
        predecessors[task].extend(order[..position].iter().filter(|_| random.random_bool(density)));
    }
    let longest = *longest_durations.choose(random).unwrap();
    let durations: Vec<u32> = (0..tasks)
        .map(|_| match random.random_range(0..8) {
            0 => 0,
            1 => longest,
            _ => random.random_range(1..=longest),
        })
        .collect();
    let possible = &capacities[..random.random_range(2..=capacities.len())];
    let resources = *resources.choose(random).unwrap();
    let capacities: Vec<u32> = (0..resources).map(|_| *possible.choose(random).unwrap()).collect();
    let usage = random.random_range(0.1..1.0);
    let most = *largest_demands.choose(random).unwrap();
    let mut demand = |duration: u32, capacity: u32| match duration {
        0 => random.random(),
        _ => random.random_range(0..=capacity.min(most)) * u32::from(random.random_bool(usage)),
    };
    let demands = durations.iter().map(|&d| capacities.iter().map(|&c| demand(d, c)).collect());
    Rcpsp {
        network: Network::new(numbered("", tasks), predecessors).unwrap(),
        demands: demands.collect(),
        durations,
        resource_ids: numbered("R", resources),
        capacities,
    }
}

pub(crate) fn random_list(instance: &Rcpsp, random: &mut Random) -> Vec<usize> {
    let mut depth = vec![0.0; instance.activities()];
    for &task in &instance.network.order {
        let before = instance.predecessors(task).iter().map(|&other| depth[other]);
        depth[task] = before.fold(0.0, f64::max) + random.random::<f64>();
    }
    let mut list = instance.network.order.clone();
    list.sort_by(|&a, &b| depth[a].total_cmp(&depth[b]));
    list
}
