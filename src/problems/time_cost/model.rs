//! An instance: tasks, links, and what each resource takes and costs.

use crate::problems::precision::Precision;
use crate::problems::{LinkKind, Network};

pub(super) type Time = i32;

/// The most that the tasks' longest durations may add up to, which keeps sums of two times in range.
pub(super) const LONGEST_PROJECT: Time = 1_000_000_000;

/// A link as one of its two tasks sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub other: usize,
    pub kind: LinkKind,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Resource {
    pub id: String,
    pub salary: f64,
}

/// One way to do a task.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mode {
    pub resource: u16,
    pub duration: Time,
    pub cost: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Task {
    /// By resource.
    pub durations: Vec<Time>,
    pub incoming: Vec<Link>,
    pub outgoing: Vec<Link>,
    /// Cheapest first, and of equals the quickest.
    pub modes: Vec<Mode>,
    pub shortest: Time,
    pub longest: Time,
}

/// What `--set` may change. Both limits are strict.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rules {
    pub deadline: Option<f64>,
    pub budget: Option<f64>,
    pub exclusive: bool,
}

/// A project in which each task is given to one resource.
#[derive(Clone, Debug, PartialEq)]
pub struct TimeCost {
    pub(super) network: Network,
    pub(super) resources: Vec<Resource>,
    pub(super) tasks: Vec<Task>,
    pub(super) rules: Rules,
    pub(super) cost_precision: Precision,
}

impl Task {
    pub fn new(durations: Vec<Time>, mut incoming: Vec<Link>, resources: &[Resource]) -> Self {
        incoming.sort_unstable();
        incoming.dedup();
        let mode = |(resource, (&duration, who)): (u16, (&Time, &Resource))| Mode {
            resource,
            duration,
            cost: f64::from(duration) * who.salary,
        };
        let mut modes: Vec<_> = (0..).zip(durations.iter().zip(resources)).map(mode).collect();
        modes.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(a.duration.cmp(&b.duration)));
        Self {
            shortest: durations.iter().copied().min().unwrap_or(0),
            longest: durations.iter().copied().max().unwrap_or(0),
            durations,
            incoming,
            outgoing: Vec::new(),
            modes,
        }
    }

    pub fn dearest(&self) -> f64 {
        self.modes.last().map_or(0.0, |mode| mode.cost)
    }
}

impl TimeCost {
    pub(super) fn new(
        network: Network,
        resources: Vec<Resource>,
        mut tasks: Vec<Task>,
        rules: Rules,
    ) -> Self {
        for later in 0..tasks.len() {
            for Link { other, kind } in tasks[later].incoming.clone() {
                tasks[other].outgoing.push(Link { other: later, kind });
            }
        }
        let cost_precision = Precision::up_to(tasks.iter().map(Task::dearest).sum());
        Self { network, resources, tasks, rules, cost_precision }
    }

    /// The number of tasks.
    pub fn tasks(&self) -> usize {
        self.tasks.len()
    }

    /// The tasks that `task` has a link from, in ascending order.
    pub fn predecessors(&self, task: usize) -> &[usize] {
        &self.network.predecessors[task]
    }

    /// All tasks, each after its predecessors.
    pub fn topological_order(&self) -> &[usize] {
        &self.network.order
    }

    /// The number of resources.
    pub fn resources(&self) -> usize {
        self.resources.len()
    }

    /// How long `resource` takes for `task`.
    pub fn duration(&self, task: usize, resource: u16) -> Time {
        self.tasks[task].durations[usize::from(resource)]
    }

    /// What `task` costs when `resource` does it.
    pub fn cost(&self, task: usize, resource: u16) -> f64 {
        f64::from(self.duration(task, resource)) * self.resources[usize::from(resource)].salary
    }

    pub(super) fn total_cost(&self, assignment: &[u16]) -> f64 {
        let costs =
            assignment.iter().enumerate().map(|(task, &resource)| self.cost(task, resource));
        self.cost_precision.round(costs.sum())
    }

    /// The mean of the tasks' shortest durations, but at least 1.
    pub(super) fn typical_duration(&self) -> f64 {
        let all: Time = self.tasks.iter().map(|task| task.shortest).sum();
        (f64::from(all) / self.tasks.len() as f64).max(1.0)
    }

    /// The longest whole duration that meets the deadline.
    pub(super) fn last_allowed_time(&self) -> Option<Time> {
        self.rules.deadline.map(|deadline| (deadline.ceil() - 1.0) as Time)
    }
}
