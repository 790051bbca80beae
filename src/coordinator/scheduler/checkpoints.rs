//! When runs are checkpointed. Only a few are asked at a time, so that a cluster's worth of runs
//! that started together cannot flood the network and the disk, and starve the heartbeats.

use std::time::Duration;

use super::attempt::{Attempt, Collected};
use super::state::Scheduler;
use super::terms::{Action, DiskLoad, Ticket};
use crate::evolve::{Letter, Snapshot};
use crate::store::RunId;

/// In each tick, which makes room for 640 checkpoints a second.
pub(super) const MOST_AT_ONCE: usize = 32;

/// A request that has gone unanswered this long no longer holds others back.
const OVERDUE: Duration = Duration::from_secs(2);

impl<R> Scheduler<R> {
    pub(crate) fn on_checkpoint(
        &mut self,
        ticket: Ticket,
        snapshots: Vec<Snapshot>,
        letters: Vec<Letter>,
    ) {
        let Some(run) = self.run_of(ticket) else { return };
        let Some(attempt) = self.attempts.get_mut(&run) else { return };
        match attempt.collect(ticket, snapshots, letters) {
            Collected::NotYet => return,
            Collected::Unusable => tracing::warn!("a run's state is too large to checkpoint"),
            Collected::Complete(mut checkpoint) => {
                let history = self.histories.entry(run).or_default();
                history.effort.cpu_seconds = attempt.cpu_seconds();
                checkpoint.effort = history.effort.clone();
                history.note_checkpoint(checkpoint.outline());
                self.actions.push(Action::SaveCheckpoint(run, checkpoint));
            }
        }
        if attempt.pausing {
            self.end_attempt(run, None);
        }
    }

    /// Has these runs checkpointed, if they can be, and queued again.
    pub(super) fn pause(&mut self, runs: impl IntoIterator<Item = RunId>) {
        for run in runs {
            match self.attempts.get_mut(&run) {
                Some(attempt) if attempt.is_movable() => attempt.pausing = true,
                _ => self.end_attempt(run, None),
            }
        }
        self.request_due_checkpoints();
    }

    /// Runs that are being paused go first, then those with most to lose.
    pub(super) fn request_due_checkpoints(&mut self) {
        if self.disk != DiskLoad::Light {
            return;
        }
        let (now, interval) = (self.now, self.policy.checkpoint_interval);
        let is_awaited = |a: &&Attempt<R>| a.is_collecting() && now < a.last_checkpoint + OVERDUE;
        let room = MOST_AT_ONCE.saturating_sub(self.attempts.values().filter(is_awaited).count());
        let is_due = |(run, attempt): &(&RunId, &mut Attempt<R>)| {
            let wait = self.histories.get(run).map_or(interval, |h| h.checkpoint_after(interval));
            attempt.can_checkpoint() && (attempt.pausing || now >= attempt.last_checkpoint + wait)
        };
        let mut due: Vec<_> = self.attempts.iter_mut().filter(is_due).collect();
        due.sort_by_key(|(_, attempt)| (!attempt.pausing, attempt.last_checkpoint));
        for (_, attempt) in due.into_iter().take(room) {
            self.actions.extend(attempt.request_checkpoint(now));
        }
    }
}
