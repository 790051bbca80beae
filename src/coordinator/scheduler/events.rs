//! One method for each thing that can happen.

use std::collections::BTreeSet;

use std::time::Duration;

use super::state::Scheduler;
use super::terms::{Action, Failure, Ticket, WorkerId};
use crate::evolve::Letter;
use crate::store::RunId;

impl<R> Scheduler<R> {
    pub(crate) fn on_worker_joined(&mut self, worker: WorkerId, process: u64, slots: u32) {
        self.pool.join(worker, process, slots, self.now);
    }

    /// Any message renews a worker's lease.
    pub(crate) fn on_heard_from(&mut self, worker: WorkerId) {
        self.pool.hear(worker, self.now);
    }

    pub(crate) fn on_worker_leaving(&mut self, worker: WorkerId) {
        self.pool.start_leaving(worker);
        self.pause(self.runs_on(worker));
    }

    pub(crate) fn on_worker_lost(&mut self, worker: WorkerId) {
        let announced = self.pool.is_leaving(worker) || self.stopping;
        self.pool.remove(worker);
        for run in self.runs_on(worker) {
            let verdict =
                if announced { None } else { self.histories.entry(run).or_default().note_loss() };
            self.end_attempt(run, verdict);
        }
    }

    pub(crate) fn on_progress(&mut self, ticket: Ticket, share: f64) {
        if let Some(attempt) = self.run_of(ticket).and_then(|run| self.attempts.get_mut(&run)) {
            attempt.note_progress(ticket, share);
        }
    }

    pub(crate) fn on_letter(&mut self, ticket: Ticket, letter: Letter) {
        if let Some(attempt) = self.run_of(ticket).and_then(|run| self.attempts.get_mut(&run)) {
            self.actions.extend(attempt.post(ticket, letter));
        }
    }

    pub(crate) fn on_finished(&mut self, ticket: Ticket, result: R) {
        let Some(run) = self.holdings.remove(&ticket) else { return };
        self.pool.give_back(ticket.worker);
        if let Some(parts) = self.attempts.get_mut(&run).and_then(|a| a.finish(ticket, result)) {
            self.attempts.remove(&run);
            let workers = self.histories.remove(&run).map_or(1, |h| h.processes.len() as u32);
            self.actions.push(Action::Finish { run, parts, workers });
        }
    }

    pub(crate) fn on_failed(&mut self, ticket: Ticket, failure: Failure) {
        let Some(run) = self.run_of(ticket) else { return };
        let history = self.histories.entry(run).or_default();
        let verdict = match failure {
            Failure::Refused(reason) => Some(reason),
            Failure::Error(reason) => {
                // A faulty worker may have spoilt the checkpoint too, so the last try starts afresh.
                history.checkpoint.take_if(|_| !history.errors_on.is_empty());
                history.note_error(ticket.worker, reason)
            }
            Failure::BadCheckpoint => {
                history.checkpoint = None;
                history.note_error(ticket.worker, "its checkpoints cannot be read back".to_owned())
            }
        };
        self.end_attempt(run, verdict);
    }

    /// Starts nothing more, and puts the runs under way aside with a checkpoint each.
    pub(crate) fn on_stop(&mut self) {
        self.stopping = true;
        self.pause(self.attempts.keys().copied().collect::<Vec<_>>());
    }

    pub(crate) fn on_tick(&mut self, elapsed: Duration) {
        self.now += elapsed;
        for worker in self.pool.silent_since(self.now.saturating_sub(self.policy.lease)) {
            self.actions.push(Action::Expel(worker));
            self.on_worker_lost(worker);
        }
        self.request_due_checkpoints();
        self.spread_onto_idle_slots();
    }

    /// Places what can be placed, and returns all that the events since the last call led to.
    pub(crate) fn take_actions(&mut self) -> Vec<Action<R>> {
        self.place_waiting_runs();
        self.actions.extend(self.pool.release_leavers().into_iter().map(Action::Dismiss));
        std::mem::take(&mut self.actions)
    }

    fn runs_on(&self, worker: WorkerId) -> BTreeSet<RunId> {
        self.tickets_of(worker).map(|(_, run)| run).collect()
    }
}
