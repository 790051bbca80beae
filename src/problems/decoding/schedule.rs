//! A schedule as the decoder writes it.

use serde::{Deserialize, Serialize};

use super::time::{Task, Time};
use crate::problems::network::Network;

/// Which way a pass goes through time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Direction {
    /// From the project's beginning, with each task as early as can be.
    Forward,
    /// From the project's end, with each task as late as can be.
    Backward,
}

impl Direction {
    pub(crate) const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    pub(crate) fn opposite(self) -> Self {
        Self::BOTH[1 - self as usize]
    }

    /// For each task, the tasks that come directly before it in this direction.
    pub(crate) fn predecessors(self, network: &Network) -> &[Vec<usize>] {
        match self {
            Self::Forward => &network.predecessors,
            Self::Backward => &network.successors,
        }
    }

    /// Every task, after its predecessors in this direction.
    pub(crate) fn order(self, network: &Network) -> impl Iterator<Item = usize> {
        let order = &network.order;
        (0..order.len()).map(move |position| match self {
            Self::Forward => order[position],
            Self::Backward => order[order.len() - 1 - position],
        })
    }

    /// For each task, the length of the longest chain before it in this direction.
    pub(crate) fn heads(self, network: &Network, durations: &[Time]) -> Vec<Time> {
        let mut heads = vec![0; network.len()];
        for task in self.order(network) {
            let finish = |&other: &usize| heads[other] + durations[other];
            heads[task] = self.predecessors(network)[task].iter().map(finish).max().unwrap_or(0);
        }
        heads
    }
}

/// A backward schedule is a forward schedule of the project with every arc reversed, so its times
/// count from the project's end.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Schedule {
    pub direction: Direction,
    /// Every task, after its predecessors in this direction.
    pub order: Vec<Task>,
    /// By task.
    pub finish: Vec<Time>,
    pub makespan: Time,
}

impl Schedule {
    /// Room for a schedule.
    pub(crate) fn new(direction: Direction, tasks: usize) -> Self {
        Self { direction, order: vec![0; tasks], finish: vec![0; tasks], makespan: 0 }
    }

    /// When the task at `position` of the order starts.
    pub(crate) fn start_at(&self, position: usize, durations: &[Time]) -> Time {
        let task = self.order[position] as usize;
        self.finish[task] - durations[task]
    }

    /// Each task's start, counted from the project's beginning.
    pub(crate) fn starts(&self, durations: &[Time]) -> Vec<Time> {
        let start = |(finish, duration): (&Time, &Time)| match self.direction {
            Direction::Forward => finish - duration,
            Direction::Backward => self.makespan - finish,
        };
        self.finish.iter().zip(durations).map(start).collect()
    }
}
