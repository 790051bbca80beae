//! Narrows the time in which each task can run under a deadline, until one has none left.

use std::cmp::Reverse;

use super::loads::Load;
use crate::problems::decoding::{Direction, Time};
use crate::problems::rcpsp::Rcpsp;

/// Narrowing may creep by a period at a time. Giving up early only weakens the bound.
const MOST_ROUNDS: usize = 20;

/// Each rule is written once, for starts. Swapping heads and tails applies it to finishes.
pub(super) struct Windows<'a> {
    instance: &'a Rcpsp,
    deadline: i64,
    /// By task: the least time that passes before it starts.
    heads: Vec<i64>,
    /// By task: the least time that passes after it finishes.
    tails: Vec<i64>,
}

impl<'a> Windows<'a> {
    pub(super) fn new(instance: &'a Rcpsp, deadline: Time) -> Self {
        let [heads, tails] = Direction::BOTH.map(|direction| {
            direction
                .heads(&instance.network, &instance.durations)
                .into_iter()
                .map(i64::from)
                .collect()
        });
        Self { instance, deadline: deadline.into(), heads, tails }
    }

    /// Whether it can be shown that no schedule meets the deadline.
    pub(super) fn refute(mut self, loads: &[Load], disjoint_pairs: &[(usize, usize)]) -> bool {
        for _ in 0..MOST_ROUNDS {
            let before = (self.heads.clone(), self.tails.clone());
            for direction in Direction::BOTH {
                self.order_pairs(disjoint_pairs);
                loads.iter().for_each(|load| self.avoid_fixed_parts(load));
                self.follow_predecessors(direction);
                if (0..self.heads.len()).any(|task| self.heads[task] > self.latest_start(task)) {
                    return true;
                }
                std::mem::swap(&mut self.heads, &mut self.tails);
            }
            if (&before.0, &before.1) == (&self.heads, &self.tails) {
                break;
            }
        }
        loads.iter().any(|load| self.is_overloaded(load))
    }

    fn duration(&self, task: usize) -> i64 {
        self.instance.duration(task).into()
    }

    fn earliest_finish(&self, task: usize) -> i64 {
        self.heads[task] + self.duration(task)
    }

    fn latest_start(&self, task: usize) -> i64 {
        self.deadline - self.tails[task] - self.duration(task)
    }

    fn start_after(&mut self, task: usize, other: usize) {
        self.heads[task] = self.heads[task].max(self.earliest_finish(other));
    }

    fn follow_predecessors(&mut self, direction: Direction) {
        for task in direction.order(&self.instance.network) {
            for &predecessor in &direction.predecessors(&self.instance.network)[task] {
                self.start_after(task, predecessor);
            }
        }
    }

    /// Of two tasks that cannot overlap, one that cannot go first goes second.
    fn order_pairs(&mut self, pairs: &[(usize, usize)]) {
        for (task, other) in pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            if self.earliest_finish(task) > self.latest_start(other) {
                self.start_after(task, other);
            }
        }
    }

    /// A task is sure to run from its latest start to its earliest finish. Others cannot be where
    /// those parts leave them no room.
    fn avoid_fixed_parts(&mut self, load: &Load) {
        let mut changes = Vec::new();
        for &(task, units) in &load.users {
            let (from, to) = (self.latest_start(task), self.earliest_finish(task));
            if from < to {
                changes.extend([(from, units.cast_signed()), (to, -units.cast_signed())]);
            }
        }
        changes.sort_unstable();
        for &(task, units) in &load.users {
            let own_part = self.latest_start(task)..self.earliest_finish(task);
            let mut used = 0;
            for (&(from, change), &(to, _)) in changes.iter().zip(changes.iter().skip(1)) {
                if from >= self.earliest_finish(task) {
                    break;
                }
                used += change;
                let own = if own_part.contains(&from) { 0 } else { units.cast_signed() };
                if used + own > load.capacity.cast_signed() && from < to {
                    self.heads[task] = self.heads[task].max(to);
                }
            }
        }
    }

    /// Whether more work must be done between some earliest start and some latest finish than fits.
    fn is_overloaded(&self, load: &Load) -> bool {
        let mut by_latest_finish = load.users.clone();
        by_latest_finish.sort_unstable_by_key(|&(task, _)| Reverse(self.tails[task]));
        let mut starts: Vec<i64> = load.users.iter().map(|&(task, _)| self.heads[task]).collect();
        starts.sort_unstable();
        starts.dedup();
        starts.into_iter().any(|from| {
            let mut work = 0;
            by_latest_finish.iter().any(|&(task, units)| {
                let periods = (self.earliest_finish(task) - from).clamp(0, self.duration(task));
                work += periods.cast_unsigned() * units;
                let span = (self.deadline - self.tails[task] - from).max(0);
                work > span.cast_unsigned().saturating_mul(load.capacity)
            })
        })
    }
}
