//! Orders of tasks that respect precedence: making, crossing and mutating them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use rand::RngExt;
use serde_json::Value;

use super::checking;
use super::network::Network;
use crate::evolve::{Random, for_each_hit};

impl Network {
    /// The tasks in an order that respects the links and otherwise follows `key`.
    pub(super) fn order_by<K: Ord>(&self, mut key: impl FnMut(usize) -> K) -> Vec<usize> {
        let mut waiting: Vec<usize> = self.predecessors.iter().map(Vec::len).collect();
        let sources = (0..waiting.len()).filter(|&task| waiting[task] == 0);
        let mut ready: BinaryHeap<_> = sources.map(|task| Reverse((key(task), task))).collect();
        let mut order = Vec::with_capacity(waiting.len());
        while let Some(Reverse((_, task))) = ready.pop() {
            order.push(task);
            for &next in &self.successors[task] {
                waiting[next] -= 1;
                if waiting[next] == 0 {
                    ready.push(Reverse((key(next), next)));
                }
            }
        }
        order
    }

    /// The tasks in the order of a checked solution's `start`.
    pub(super) fn order_in(&self, solution: &Value) -> Option<Vec<usize>> {
        let starts = checking::starts(self.ids.iter(), solution).ok()?;
        Some(self.order_by(|task| starts[task]))
    }

    /// The positions to which the task at `position` can move without passing a linked task.
    pub(super) fn leeway(&self, order: &[usize], position: usize) -> RangeInclusive<usize> {
        let among = |tasks: &[usize], other: &usize| tasks.binary_search(other).is_ok();
        let task = order[position];
        let (before, after) = (&self.predecessors[task], &self.successors[task]);
        let first = order[..position].iter().rposition(|other| among(before, other));
        let last = order[position + 1..].iter().position(|other| among(after, other));
        first.map_or(0, |at| at + 1)..=last.map_or(order.len() - 1, |at| position + at)
    }

    pub(super) fn random_order(&self, random: &mut Random) -> Vec<usize> {
        self.order_by(|_| random.random::<u32>())
    }

    /// Moves `count` tasks on average, each to anywhere within its leeway.
    pub(super) fn shift_some(&self, order: &mut [usize], count: f64, random: &mut Random) {
        for_each_hit(order.len(), count / order.len() as f64, random, |from, random| {
            let to = random.random_range(self.leeway(order, from));
            shift(order, from, to);
        });
    }
}

pub(super) fn shift(order: &mut [usize], from: usize, to: usize) {
    if from < to {
        order[from..=to].rotate_left(1);
    } else {
        order[to..=from].rotate_right(1);
    }
}

/// The first `cut` tasks of one order, then the others as the second order has them.
fn splice(first: &[usize], second: &[usize], cut: usize) -> Vec<usize> {
    let mut taken = vec![false; first.len()];
    let mut order = Vec::with_capacity(first.len());
    order.extend(first[..cut].iter().inspect(|&&task| taken[task] = true));
    order.extend(second.iter().filter(|&&task| !taken[task]));
    order
}

/// One-point crossover.
pub(super) fn cross_orders([a, b]: [&mut Vec<usize>; 2], random: &mut Random) {
    let cut = random.random_range(0..=a.len());
    (*a, *b) = (splice(a, b, cut), splice(b, a, cut));
}
