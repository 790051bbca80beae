//! The instance.

use serde::{Deserialize, Serialize};

use crate::problems::Network;

/// For each task the period in which it is activated, from 0, or [`NEVER`].
pub(super) type Periods = Vec<u16>;

pub(super) const NEVER: u16 = u16::MAX;

/// An instance of `drcpsp`. Tasks are numbered from 0 in the order of their file. The methods that
/// take a task panic if there is no such task.
#[derive(Clone, Debug, PartialEq)]
pub struct Drcpsp {
    pub(super) network: Network,
    pub(super) tasks: Vec<Task>,
    pub(super) horizon: usize,
    pub(super) initial: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Task {
    pub cost: i64,
    pub profit: i64,
}

impl Task {
    /// Profit for each unit of cost. A free task counts as costing half a unit.
    pub(super) fn ratio(self) -> f64 {
        self.profit as f64 / (self.cost as f64).max(0.5)
    }
}

impl Drcpsp {
    /// The number of tasks.
    pub fn tasks(&self) -> usize {
        self.tasks.len()
    }

    /// The tasks that must come before `task`, in ascending order.
    pub fn predecessors(&self, task: usize) -> &[usize] {
        &self.network.predecessors[task]
    }

    /// The tasks that must come after `task`, in ascending order.
    pub fn successors(&self, task: usize) -> &[usize] {
        &self.network.successors[task]
    }

    /// What it costs, once, to activate `task`.
    pub fn cost(&self, task: usize) -> i64 {
        self.tasks[task].cost
    }

    /// What `task` earns in each period from its activation on.
    pub fn profit(&self, task: usize) -> i64 {
        self.tasks[task].profit
    }

    /// The number of periods.
    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// The resources at the start.
    pub fn initial(&self) -> i64 {
        self.initial
    }
}
