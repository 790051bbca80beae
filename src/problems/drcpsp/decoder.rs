//! Builds schedules period by period.

use super::Drcpsp;
use super::model::{NEVER, Periods};
use crate::evolve::Score;

/// Working memory for building schedules.
pub struct Decoder {
    pub(super) timeline: Timeline,
    /// Available tasks with their priorities, highest first.
    queue: Vec<(f64, u32)>,
}

/// A schedule under construction.
pub(super) struct Timeline {
    pub period: usize,
    /// What can still be spent in this period.
    pub cash: i64,
    /// The profit of one period.
    pub income: i64,
    periods: Periods,
    predecessor_counts: Vec<u32>,
    first_tasks: Vec<u32>,
    waiting: Vec<u32>,
    /// Tasks that become available in the next period.
    released: Vec<u32>,
}

impl Timeline {
    /// Runs through the horizon. `spend` gets the tasks that have just become available.
    pub(super) fn run(
        &mut self,
        problem: &Drcpsp,
        mut spend: impl FnMut(&mut Self, &[u32]),
    ) -> Score {
        (self.cash, self.income) = (problem.initial, 0);
        self.periods.fill(NEVER);
        self.waiting.clone_from(&self.predecessor_counts);
        self.released.clone_from(&self.first_tasks);
        let mut fresh = Vec::with_capacity(self.released.len());
        for period in 0..problem.horizon {
            self.period = period;
            std::mem::swap(&mut fresh, &mut self.released);
            self.released.clear();
            spend(self, &fresh);
            self.cash += self.income;
        }
        Score::single(-self.cash as f64)
    }

    #[inline]
    pub(super) fn can_afford(&self, problem: &Drcpsp, task: u32) -> bool {
        problem.tasks[task as usize].cost <= self.cash
    }

    pub(super) fn is_active(&self, task: u32) -> bool {
        self.periods[task as usize] != NEVER
    }

    /// Activates an available task if the cash suffices, and says whether it did.
    #[inline]
    pub(super) fn activate(&mut self, problem: &Drcpsp, task: u32) -> bool {
        if !self.can_afford(problem, task) {
            return false;
        }
        let task = task as usize;
        self.cash -= problem.tasks[task].cost;
        self.income += problem.tasks[task].profit;
        self.periods[task] = self.period as u16;
        for &successor in &problem.network.successors[task] {
            self.waiting[successor] -= 1;
            if self.waiting[successor] == 0 {
                self.released.push(successor as u32);
            }
        }
        true
    }
}

impl Decoder {
    pub(super) fn new(problem: &Drcpsp) -> Self {
        let predecessors = &problem.network.predecessors;
        let first = (0..problem.tasks() as u32).filter(|&t| predecessors[t as usize].is_empty());
        let timeline = Timeline {
            period: 0,
            cash: 0,
            income: 0,
            periods: vec![NEVER; problem.tasks()],
            predecessor_counts: predecessors.iter().map(|before| before.len() as u32).collect(),
            first_tasks: first.collect(),
            waiting: Vec::new(),
            released: Vec::new(),
        };
        Self { timeline, queue: Vec::new() }
    }

    /// Silva and Ochi's scheduling algorithm: each period activates, by falling priority, every
    /// available task that the cash still pays for.
    pub(super) fn by_priority(&mut self, problem: &Drcpsp, priorities: &[f64]) -> Score {
        let queue = &mut self.queue;
        queue.clear();
        self.timeline.run(problem, |timeline, fresh| {
            let old = queue.len();
            let ranked = fresh.iter().map(|&task| (priorities[task as usize], task));
            queue.extend(ranked.filter(|&(priority, _)| priority > f64::NEG_INFINITY));
            order_newcomers(queue, old);
            queue.retain(|&(_, task)| !timeline.activate(problem, task));
        })
    }

    pub(super) fn periods(&self) -> &[u16] {
        &self.timeline.periods
    }
}

/// Restores falling priority in a queue whose first `old` entries have it. Ties keep their order.
pub(super) fn order_newcomers(queue: &mut [(f64, u32)], old: usize) {
    if queue.len() - old > 32 {
        return queue.sort_by(|a, b| b.0.total_cmp(&a.0));
    }
    for at in old..queue.len() {
        let newcomer = queue[at];
        let place = queue[..at].partition_point(|other| other.0 >= newcomer.0);
        queue.copy_within(place..at, place + 1);
        queue[place] = newcomer;
    }
}
