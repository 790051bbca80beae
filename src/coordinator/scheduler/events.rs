//! One method for each thing that can happen.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use super::state::Scheduler;
use super::terms::{Action, DiskLoad, Failure, Profile, Ticket, WorkerId};
use crate::evolve::Letter;
use crate::store::{Checkpoint, Effort, RunId};

impl<R> Scheduler<R> {
    pub(crate) fn on_worker_joined(&mut self, worker: WorkerId, profile: Profile) {
        let process = profile.process;
        if self.pool.has_met(process) {
            if let Some(abandoned) = self.pool.session_of(process) {
                self.expel(abandoned);
            }
            self.histories.values_mut().for_each(|history| history.note_return(process));
        }
        self.pool.join(worker, profile, self.now);
    }

    /// Any message renews a worker's lease.
    pub(crate) fn on_heard_from(&mut self, worker: WorkerId) {
        self.pool.hear(worker, self.now);
    }

    /// How much of a CPU the worker's searches lately got.
    pub(crate) fn on_cpu_share(&mut self, worker: WorkerId, share: f64) {
        if share > 0.0 {
            self.pool.note_cpu_share(worker, share.min(1.0));
        }
    }

    pub(crate) fn on_worker_leaving(&mut self, worker: WorkerId) {
        self.pool.start_leaving(worker);
        self.cancel_reservations_on(worker);
        self.pause(self.runs_on(worker));
    }

    pub(crate) fn on_worker_lost(&mut self, worker: WorkerId) {
        let announced = self.pool.is_leaving(worker) || self.stopping;
        let Some(Profile { process, .. }) = self.pool.remove(worker) else { return };
        for run in self.runs_on(worker) {
            let is_suspect = !announced && self.attempts[&run].has_begun;
            let history = self.histories.entry(run).or_default();
            let verdict = is_suspect.then(|| history.note_loss(process, self.now));
            self.end_attempt(run, verdict.flatten());
        }
    }

    /// The answer to [`Action::Load`]: `None` if the checkpoint is damaged.
    pub(crate) fn on_loaded(&mut self, ticket: Ticket, checkpoint: Option<Arc<Checkpoint>>) {
        let Some(run) = self.run_of(ticket) else { return };
        match self.attempts.get_mut(&run) {
            Some(attempt) if checkpoint.is_some() => {
                self.actions.extend(attempt.begin(run, checkpoint));
            }
            _ => {
                tracing::warn!("a stored checkpoint is damaged; its run starts again");
                self.histories.entry(run).or_default().start_afresh();
                self.end_attempt(run, None);
            }
        }
    }

    pub(crate) fn on_progress(&mut self, ticket: Ticket, share: f64) {
        if let Some(attempt) = self.attempt_of(ticket) {
            attempt.note_progress(ticket, share);
        }
    }

    /// The CPU time of an assignment so far, which comes before its checkpoint or result.
    pub(crate) fn on_cpu_time(&mut self, ticket: Ticket, seconds: f64) {
        if let Some(attempt) = self.attempt_of(ticket) {
            attempt.note_cpu_time(ticket, seconds);
        }
    }

    /// `island_seconds` is what one island's epoch takes on that slot, without waits.
    pub(crate) fn on_letter(&mut self, ticket: Ticket, letter: Letter, island_seconds: f64) {
        let now = self.now;
        if let Some(attempt) = self.attempt_of(ticket) {
            let deliveries = attempt.post(ticket, letter, island_seconds, now);
            self.actions.extend(deliveries);
        }
    }

    pub(crate) fn on_finished(&mut self, ticket: Ticket, result: R) {
        let Some(run) = self.holdings.remove(&ticket) else { return };
        self.pool.give_back(ticket.worker);
        self.pool.standing_mut(ticket.worker).note_finished();
        let Some(attempt) = self.attempts.get_mut(&run) else { return };
        let Some(parts) = attempt.finish(ticket, result) else { return };
        let history = self.histories.remove(&run).unwrap_or_default();
        let effort = Effort { cpu_seconds: attempt.cpu_seconds(), ..history.effort };
        attempt.reserved.iter().flatten().for_each(|&worker| self.pool.give_back(worker));
        self.attempts.remove(&run);
        self.actions.push(Action::Finish { run, parts, effort });
        for process in history.errors_on {
            let worker = self.pool.session_of(process);
            if let Some(worker) = worker.filter(|&worker| self.pool.standing(worker).is_erring) {
                self.set_aside(worker, "runs fail on it that succeed on others");
            }
        }
    }

    pub(crate) fn on_failed(&mut self, ticket: Ticket, failure: Failure) {
        let Some(run) = self.run_of(ticket) else { return };
        let process = self.pool.worker(ticket.worker).profile.process;
        let history = self.histories.entry(run).or_default();
        let verdict = match failure {
            Failure::Refused(reason) => Some(reason),
            Failure::Error(reason) => {
                self.pool.standing_mut(ticket.worker).is_erring = true;
                history.note_error(process, &reason, self.now)
            }
            Failure::BadCheckpoint => {
                history.start_afresh();
                history.note_error(process, "its checkpoints cannot be read back", self.now)
            }
            Failure::Worker(reason) => {
                self.end_attempt(run, None);
                return self.set_aside(ticket.worker, &reason);
            }
        };
        self.end_attempt(run, verdict);
    }

    pub(crate) fn on_disk_load(&mut self, load: DiskLoad) {
        self.disk = load;
    }

    /// Starts nothing more, and puts the runs under way aside with a checkpoint each.
    pub(crate) fn on_stop(&mut self) {
        self.stopping = true;
        self.pause(self.attempts.keys().copied().collect::<Vec<_>>());
    }

    pub(crate) fn on_tick(&mut self, elapsed: Duration) {
        self.now += elapsed;
        for worker in self.pool.silent_since(self.now.saturating_sub(self.policy.lease)) {
            self.expel(worker);
        }
        self.pool.end_rests(self.now);
        self.request_due_checkpoints();
        self.move_off_stragglers();
        self.spread_onto_idle_slots();
    }

    /// Places what can be placed, and returns all that the events since the last call led to.
    pub(crate) fn take_actions(&mut self) -> Vec<Action<R>> {
        self.place_waiting_runs();
        self.actions.extend(self.pool.release_leavers().into_iter().map(Action::Dismiss));
        std::mem::take(&mut self.actions)
    }

    fn expel(&mut self, worker: WorkerId) {
        self.actions.push(Action::Expel(worker));
        self.on_worker_lost(worker);
    }

    /// Rests a worker after a fault of its own. One that does nothing else is sent away.
    fn set_aside(&mut self, worker: WorkerId, reason: &str) {
        let rest = self.pool.standing_mut(worker).note_fault(self.now);
        if self.pool.standing(worker).is_broken() && self.pool.busy(worker) == 0 {
            self.pool.remove(worker);
            return self.actions.push(Action::Reject(worker, reason.to_owned()));
        }
        self.pool.start_resting(worker);
        if let Some(rest) = rest.map(humantime::format_duration) {
            let name = &self.pool.worker(worker).profile.name;
            tracing::warn!("worker {name} is set aside for {rest}: {reason}");
        }
    }

    fn runs_on(&self, worker: WorkerId) -> BTreeSet<RunId> {
        self.tickets_of(worker).map(|(_, run)| run).collect()
    }
}
