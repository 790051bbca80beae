//! What an unfinished run has been through, and when to give up on it.

use std::collections::BTreeSet;

use std::time::Duration;

use super::terms::WorkerId;
use crate::store::Outline;

const MOST_ERRORS: usize = 3;

/// Losses of a worker, with no progress between them, after which the run is to blame.
const MOST_LOSSES: u32 = 6;

/// After a loss a run is checkpointed this soon, then ever less often. A run that is merely
/// unlucky shows progress that way, and one that kills its workers cannot.
const FIRST_PROOF: Duration = Duration::from_millis(20);

#[derive(Default)]
pub(super) struct History {
    pub checkpoint: Option<Outline>,
    /// The worker processes that took part.
    pub processes: BTreeSet<u64>,
    /// Where it went wrong. The fault may be that worker's, so others get the next tries.
    pub errors_on: Vec<WorkerId>,
    losses: u32,
    early_checkpoint: Option<Duration>,
}

impl History {
    pub(super) fn resumed(checkpoint: Outline) -> Self {
        let processes = checkpoint.processes.iter().copied().collect();
        Self { checkpoint: Some(checkpoint), processes, ..Self::default() }
    }

    pub(super) fn note_checkpoint(&mut self, new: Outline) {
        if self.checkpoint.as_ref().is_none_or(|old| old.fingerprint != new.fingerprint) {
            self.losses = 0;
        }
        self.early_checkpoint = self.early_checkpoint.and_then(|wait| wait.checked_mul(2));
        self.checkpoint = Some(new);
    }

    /// Returns the reason to give up, if there now is one.
    pub(super) fn note_loss(&mut self) -> Option<String> {
        self.losses += 1;
        self.early_checkpoint = Some(FIRST_PROOF);
        (self.losses >= MOST_LOSSES).then(|| {
            format!(
                "its worker died {MOST_LOSSES} times in a row; it may crash or run out of memory"
            )
        })
    }

    /// Returns the reason to give up, if there now is one.
    pub(super) fn note_error(&mut self, worker: WorkerId, reason: String) -> Option<String> {
        self.errors_on.push(worker);
        (self.errors_on.len() >= MOST_ERRORS)
            .then(|| format!("{reason} (tried {MOST_ERRORS} times)"))
    }

    /// Whether it may be what kills workers, and so is kept apart from other suspects.
    pub(super) fn is_suspect(&self) -> bool {
        self.losses >= 2
    }

    pub(super) fn checkpoint_after(&self, interval: Duration) -> Duration {
        self.early_checkpoint.map_or(interval, |early| early.min(interval))
    }
}
