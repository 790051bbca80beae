//! Which slots a waiting run gets.

use std::time::Duration;

use super::attempt::Attempt;
use super::history::History;
use super::state::Scheduler;
use super::terms::{Action, Assignment, AssignmentId, Ticket, WorkerId};
use crate::experiment::MOST_ISLANDS;
use crate::store::RunId;

/// How far past runs that no free slot suits the queue is searched.
const LOOKAHEAD: usize = 64;

/// A few runs are held back while workers are still arriving, so that they spread over all. The
/// wait ends this long after the last arrival, or when all that a launcher started are there.
const GATHER_STRANGERS: Duration = Duration::from_millis(500);
const GATHER_LAUNCHED: Duration = Duration::from_secs(10);
const FEW_RUNS: usize = 16;

/// A run that has lasted this long is worth moving onto idle slots.
const WORTH_SPREADING: Duration = Duration::from_secs(1);

impl<R> Scheduler<R> {
    pub(super) fn place_waiting_runs(&mut self) {
        self.gathering = self.gathering && self.workers_are_arriving();
        let few = self.policy.expected_workers.map_or(FEW_RUNS, |workers| workers as usize);
        let mut position = 0;
        while position < self.queue.len().min(LOOKAHEAD) && self.pool.free_count() > 0 {
            if self.stopping || (self.gathering && self.queue.len() + self.attempts.len() < few) {
                return;
            }
            if self.place(self.queue[position]) {
                self.queue.remove(position);
            } else {
                position += 1;
            }
        }
    }

    fn workers_are_arriving(&self) -> bool {
        let recent = |wait| self.pool.last_join.is_none_or(|joined| self.now < joined + wait);
        match self.policy.expected_workers {
            Some(expected) => {
                self.pool.worker_count() < expected as usize && recent(GATHER_LAUNCHED)
            }
            None => recent(GATHER_STRANGERS),
        }
    }

    fn place(&mut self, run: RunId) -> bool {
        let mut shape = (self.shape_of)(run);
        let history = self.histories.get(&run);
        let checkpoint = history.and_then(|history| history.checkpoint.clone());
        if let Some(checkpoint) = &checkpoint {
            shape.routes.islands = checkpoint.islands;
            shape.elastic = false;
        }
        let most = if shape.elastic { MOST_ISLANDS } else { shape.routes.islands };
        let workers = self.choose_slots(history, self.fair_share().min(most as usize));
        if workers.is_empty() {
            return false;
        }
        shape.routes.islands = shape.routes.islands.max(workers.len() as u32);

        let history = self.histories.entry(run).or_default();
        let mut tickets = Vec::new();
        for worker in workers {
            self.pool.take(worker);
            history.processes.extend(self.pool.process(worker));
            self.assignments_made += 1;
            tickets.push(Ticket { worker, assignment: AssignmentId(self.assignments_made) });
        }
        let attempt = Attempt::new(&tickets, shape.routes, checkpoint.as_ref(), self.now);
        for (ticket, islands) in attempt.open_parts() {
            self.holdings.insert(ticket, run);
            let (run_islands, resumes) = (attempt.islands, checkpoint.is_some());
            self.actions
                .push(Action::Assign(ticket, Assignment { run, islands, run_islands, resumes }));
        }
        self.actions.extend(attempt.logged_deliveries());
        self.attempts.insert(run, attempt);
        true
    }

    /// The slots that the next run may have: one while runs outnumber slots.
    fn fair_share(&self) -> usize {
        let share = self.pool.free_count().div_ceil(self.queue.len().max(1));
        self.policy.timed_runs.map_or(share, |_| share.min(self.timed_share()))
    }

    fn timed_share(&self) -> usize {
        let runs = self.policy.timed_runs.unwrap_or(1).max(1);
        (self.pool.slot_count() / runs as usize).max(1)
    }

    fn choose_slots(&self, history: Option<&History>, count: usize) -> Vec<WorkerId> {
        let Some(history) = history else {
            return self.pool.find(count, |_| true);
        };
        let failed_there = |worker| history.errors_on.contains(&worker);
        let nowhere_else = self.pool.staying().all(failed_there);
        let holds_suspect = |worker| {
            let mut runs = self.tickets_of(worker).filter_map(|(_, run)| self.histories.get(&run));
            runs.any(History::is_suspect)
        };
        let suits = |worker| {
            (nowhere_else || !failed_there(worker))
                && !(history.is_suspect() && holds_suspect(worker))
        };
        self.pool.find(if history.is_suspect() { 1 } else { count }, suits)
    }

    /// When slots idle, moves the run whose busiest slot holds the most islands, if that helps it.
    pub(super) fn spread_onto_idle_slots(&mut self) {
        let idle = self.pool.free_count();
        if idle == 0 || !self.queue.is_empty() || self.attempts.values().any(|a| a.pausing) {
            return;
        }
        let most_parts =
            if self.policy.timed_runs.is_some() { self.timed_share() } else { usize::MAX };
        let load = |attempt: &Attempt<R>, parts: usize| (attempt.islands as usize).div_ceil(parts);
        let candidates = self.attempts.iter().filter(|(run, attempt)| {
            let parts = attempt.part_count();
            let troubled =
                |history: &History| history.is_suspect() || !history.errors_on.is_empty();
            self.now >= attempt.started + WORTH_SPREADING
                && !self.histories.get(run).is_some_and(troubled)
                && load(attempt, (parts + idle).min(most_parts)) < load(attempt, parts)
        });
        if let Some((&run, _)) = candidates.max_by_key(|(_, a)| load(a, a.part_count())) {
            self.pause([run]);
        }
    }
}
