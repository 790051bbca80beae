//! Limits on what can run at once: the resources, and sets of tasks of which only one can.

use std::cmp::Reverse;

use crate::problems::decoding::Time;
use crate::problems::rcpsp::Rcpsp;

/// A resource, real or implied.
pub(super) struct Load {
    pub capacity: u64,
    /// The tasks that hold some of it for some time, and how much.
    pub users: Vec<(usize, u64)>,
}

impl Load {
    pub(super) fn of_resources(instance: &Rcpsp) -> Vec<Self> {
        let load = |(resource, &capacity): (usize, &u32)| {
            let demands = instance.demands.iter().map(|demands| u64::from(demands[resource]));
            let users = demands
                .enumerate()
                .filter(|&(task, units)| units > 0 && instance.duration(task) > 0);
            Self { capacity: capacity.into(), users: users.collect() }
        };
        instance
            .capacities
            .iter()
            .enumerate()
            .map(load)
            .filter(|load| !load.users.is_empty())
            .collect()
    }

    /// The time that all its work takes at full capacity.
    pub(super) fn least_periods(&self, instance: &Rcpsp) -> Time {
        let work =
            self.users.iter().map(|&(task, units)| units * u64::from(instance.duration(task)));
        work.sum::<u64>().div_ceil(self.capacity) as Time
    }
}

/// Which tasks can never run at the same time.
pub(super) struct Conflicts {
    /// Pairs that together need more than a capacity, and that precedence leaves unordered.
    pub pairs: Vec<(usize, usize)>,
    /// By task, then task: those pairs, and the ones that precedence orders.
    apart: Vec<Vec<bool>>,
}

impl Conflicts {
    pub(super) fn new(instance: &Rcpsp) -> Self {
        let tasks = instance.activities();
        let mut apart = ancestors(instance);
        let mut pairs = Vec::new();
        for (a, b) in (0..tasks).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let ordered = apart[a][b] || apart[b][a];
            let clash = !ordered && overload(instance, a, b);
            if clash {
                pairs.push((a, b));
            }
            (apart[a][b], apart[b][a]) = (ordered || clash, ordered || clash);
        }
        Self { pairs, apart }
    }

    /// Sets of tasks that are all apart, each built greedily in its own order.
    pub(super) fn cliques(&self, instance: &Rcpsp) -> [Load; 2] {
        let tasks = 0..instance.activities();
        let duration = |task: usize| u64::from(instance.duration(task));
        let time_apart = |task: usize| {
            tasks.clone().filter(|&other| self.apart[task][other]).map(duration).sum()
        };
        let time_apart: Vec<u64> = tasks.clone().map(time_apart).collect();
        let clique = |rank: &dyn Fn(usize) -> u64| {
            let mut candidates: Vec<usize> =
                tasks.clone().filter(|&task| duration(task) > 0).collect();
            candidates.sort_by_key(|&task| Reverse(rank(task)));
            let mut users: Vec<(usize, u64)> = Vec::new();
            for task in candidates {
                if users.iter().all(|&(user, _)| self.apart[task][user]) {
                    users.push((task, 1));
                }
            }
            Load { capacity: 1, users }
        };
        [
            clique(&|task| time_apart[task] + duration(task)),
            clique(&|task| time_apart[task] * duration(task)),
        ]
    }
}

/// By task, then task: whether the second must come before the first.
fn ancestors(instance: &Rcpsp) -> Vec<Vec<bool>> {
    let mut ancestors: Vec<Vec<bool>> = vec![Vec::new(); instance.activities()];
    for &task in &instance.network.order {
        let mut own = vec![false; instance.activities()];
        for &predecessor in instance.predecessors(task) {
            own.iter_mut().zip(&ancestors[predecessor]).for_each(|(own, theirs)| *own |= theirs);
            own[predecessor] = true;
        }
        ancestors[task] = own;
    }
    ancestors
}

fn overload(instance: &Rcpsp, a: usize, b: usize) -> bool {
    let together = instance
        .demands(a)
        .iter()
        .zip(instance.demands(b))
        .map(|(&a, &b)| u64::from(a) + u64::from(b));
    instance.duration(a) > 0
        && instance.duration(b) > 0
        && together.zip(&instance.capacities).any(|(units, &capacity)| units > capacity.into())
}
