//! The serial schedule generation scheme: each task in turn takes the first gap of its resource.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::bounds::Span;
use super::calendar::Calendars;
use super::model::{Task, Time, TimeCost};
use crate::evolve::{Objective, Problem, Score};

/// Who does each task, and in which order the tasks are placed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// The index of each task's resource.
    pub resource: Vec<u16>,
    /// Every task once, each after its predecessors.
    pub order: Vec<usize>,
}

/// Who does each task, and when.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Schedule {
    pub(super) resource: Vec<u16>,
    pub(super) start: Vec<Time>,
}

/// A schedule under construction.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Board {
    pub(super) resource: Vec<u16>,
    pub(super) spans: Vec<Span>,
    pub(super) calendars: Calendars,
}

impl Board {
    /// Places a task as early as its links and its resource allow, and returns its finish.
    #[inline]
    pub(super) fn place(&mut self, problem: &TimeCost, task: usize, resource: u16) -> Time {
        let duration = problem.duration(task, resource);
        let ready = problem.tasks[task].not_before(&self.spans).first_start(duration);
        let start = self.calendars.first_gap(resource, ready, duration, Time::MAX);
        self.put(task, resource, Span::lasting(start, duration));
        start + duration
    }

    #[inline]
    pub(super) fn put(&mut self, task: usize, resource: u16, span: Span) {
        self.resource[task] = resource;
        self.spans[task] = span;
        self.calendars.book(resource, task, span);
    }

    pub(super) fn duration(&self) -> Time {
        self.spans.iter().map(|span| span.finish).max().unwrap_or(0)
    }

    /// Duration and cost.
    pub(super) fn values(&self, problem: &TimeCost) -> [f64; 2] {
        [f64::from(self.duration()), problem.total_cost(&self.resource)]
    }

    pub(super) fn schedule(&self) -> Schedule {
        let start = self.spans.iter().map(|span| span.start).collect();
        Schedule { resource: self.resource.clone(), start }
    }
}

/// A cost within this share of the budget counts as reaching it, so that no sum in another order
/// finds a result over budget.
const BUDGET_MARGIN: f64 = 1e-11;

impl TimeCost {
    /// Adds to a duration and a cost how far they are from the deadline and the budget.
    pub(super) fn score(&self, values: [f64; 2]) -> Score {
        let excess = |value: f64, limit: Option<f64>| match limit {
            Some(limit) if value >= limit => (value - limit + 1.0) / (limit + 1.0),
            _ => 0.0,
        };
        let budget = self.rules.budget.map(|budget| budget * (1.0 - BUDGET_MARGIN));
        let violation = excess(values[0], self.rules.deadline) + excess(values[1], budget);
        Score { values, violation }
    }
}

const UNPLACED: Span = Span { start: -1, finish: -1 };

impl Problem for TimeCost {
    const OBJECTIVES: &'static [Objective] =
        &[Objective::minimise("duration"), Objective::minimise("cost")];

    /// A resource for each task, and an order of the tasks.
    type Genotype = Plan;
    type Decoder = Board;
    type Solution = Schedule;

    fn decoder(&self) -> Board {
        Board {
            resource: vec![0; self.tasks.len()],
            spans: vec![Span::default(); self.tasks.len()],
            calendars: Calendars::new(self),
        }
    }

    /// Starts each task of the order in turn as early as its links and its resource allow.
    ///
    /// # Panics
    /// If the plan is not as [`Plan`] describes it. The message names the task at fault.
    fn decode(&self, board: &mut Board, plan: &Plan) -> Score {
        let tasks = self.tasks.len();
        let complete = plan.order.len() == tasks && plan.resource.len() == tasks;
        assert!(complete, "a plan needs a resource and a place in the order for all {tasks} tasks");
        board.calendars.clear();
        board.spans.fill(UNPLACED);
        for &task in &plan.order {
            let is_new = board.spans.get(task) == Some(&UNPLACED);
            assert!(is_new, "task {task} of the plan's order is unknown or repeated");
            let is_ready =
                self.predecessors(task).iter().all(|&other| board.spans[other].start >= 0);
            assert!(is_ready, "the plan has task {task} before one of its predecessors");
            let is_known = usize::from(plan.resource[task]) < self.resources.len();
            assert!(is_known, "the plan gives task {task} an unknown resource");
            board.place(self, task, plan.resource[task]);
        }
        self.score(board.values(self))
    }

    fn solution(&self, board: &Board) -> Schedule {
        board.schedule()
    }

    fn export(&self, schedule: &Schedule) -> Value {
        let id = |&resource: &u16| self.resources[usize::from(resource)].id.as_str();
        let resource: Value = schedule.resource.iter().map(id).collect();
        json!({"resource": resource, "start": schedule.start})
    }

    fn bound(&self) -> Option<f64> {
        Some(f64::from(self.chain_bound().max(self.work_bound())))
    }

    /// One more than the tasks take in series on their cheapest resources, and one more than they
    /// cost on their dearest. Every Pareto-optimal schedule lies inside.
    fn reference_point(&self) -> Option<[f64; 2]> {
        let duration: Time = self.tasks.iter().map(|task| task.modes[0].duration).sum();
        let cost = self.cost_precision.round(self.tasks.iter().map(Task::dearest).sum());
        Some([f64::from(duration) + 1.0, cost + 1.0])
    }
}
