//! A schedule as users' algorithms see it.

use serde::{Deserialize, Serialize};

use super::decoding::{self, Direction, Task, Time, UNPLACED};
use crate::evolve::Score;

/// What a pass over an [`Rcpsp`](crate::Rcpsp) or a [`Project`](crate::Project) built. It may be
/// passed on only to evaluators of the same instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Schedule {
    /// Its order has the placed tasks first, by their starts.
    pub(super) times: decoding::Schedule,
    pub(super) placed: usize,
    pub(super) durations: Vec<Time>,
    /// The tasks of the file. A project's decoder adds some of its own.
    pub(super) shown: usize,
    /// As a project's decoder numbers them.
    pub(super) modes: Vec<u32>,
    pub(super) violation: f64,
}

impl Schedule {
    pub(super) fn unplaced(direction: Direction, durations: Vec<Time>) -> Self {
        let tasks = durations.len();
        let (order, finish) = (Vec::with_capacity(tasks), vec![UNPLACED; tasks]);
        let times = decoding::Schedule { direction, order, finish, makespan: 0 };
        Self { times, placed: 0, durations, shown: tasks, modes: Vec::new(), violation: 0.0 }
    }

    /// The direction in which it was built.
    pub fn direction(&self) -> Direction {
        self.times.direction
    }

    /// The time that the placed tasks take.
    pub fn makespan(&self) -> u32 {
        self.times.makespan
    }

    /// The makespan, and as its violation how far it is from complete and valid.
    pub fn score(&self) -> Score {
        let violation = self.violation + (self.durations.len() - self.placed) as f64;
        Score { violation, ..Score::single(self.makespan().into()) }
    }

    /// When a task starts, if it is placed. Time runs forward from 0 in either direction.
    ///
    /// # Panics
    /// If there is no such task.
    #[inline]
    pub fn start(&self, task: usize) -> Option<u32> {
        let finish = self.times.finish[..self.shown][task];
        (finish < UNPLACED).then(|| match self.direction() {
            Direction::Forward => finish - self.durations[task],
            Direction::Backward => self.makespan() - finish,
        })
    }

    /// The placed tasks, each after its predecessors: by their starts in a forward schedule, and by
    /// their finishes in a backward one.
    pub fn list(&self) -> Vec<usize> {
        let mut list = Vec::from_iter(self.times.order[..self.placed].iter().map(|&t| t as usize));
        if self.shown < self.durations.len() {
            list.retain(|&task| task < self.shown);
        }
        if self.direction() == Direction::Backward {
            list.reverse();
        }
        list
    }

    /// Keeps the `kept` tasks that come first in its direction, and takes out the others. It is free.
    pub fn truncate(&mut self, kept: usize) {
        let decoding::Schedule { order, finish, makespan, .. } = &mut self.times;
        let (head, rest) = order[..self.placed].split_at(kept.min(self.placed));
        rest.iter().for_each(|&task| finish[task as usize] = UNPLACED);
        *makespan = head.iter().map(|&task| finish[task as usize]).max().unwrap_or(0);
        self.placed = head.len();
    }

    /// Continues the order with the tasks of `list` that are not placed, in its direction.
    ///
    /// # Panics
    /// If `list` does not name each of the file's tasks once.
    pub(super) fn continue_with(&mut self, list: &[usize]) {
        assert_eq!(list.len(), self.shown, "an activity list must name every activity once");
        let mut is_listed = vec![false; self.shown];
        for &task in list {
            let is_new = is_listed.get_mut(task).is_some_and(|seen| !std::mem::replace(seen, true));
            assert!(is_new, "activity {task} of the activity list is unknown or repeated");
        }
        let decoding::Schedule { direction, order, finish, .. } = &mut self.times;
        order.truncate(self.placed);
        if self.placed == 0 {
            order.extend(list.iter().map(|&task| task as Task));
        } else {
            order.extend(list.iter().filter(|&&t| finish[t] >= UNPLACED).map(|&t| t as Task));
        }
        if *direction == Direction::Backward {
            order[self.placed..].reverse();
        }
    }

    /// Room for the schedule that justifies this one.
    ///
    /// # Panics
    /// If this one is not complete and valid.
    pub(super) fn opposite(&self) -> Self {
        assert!(self.score().is_valid(), "only a complete and valid schedule can be justified");
        let mut opposite = self.clone();
        opposite.times.direction = self.direction().opposite();
        opposite
    }
}
