//! What an unfinished run has been through, and when to give up on it.

use std::time::Duration;

use crate::store::{Effort, Outline};

const MOST_ERRORS: usize = 3;

/// Deaths of a worker, with no progress between them, after which the run is to blame.
const MOST_DEATHS: usize = 6;

/// As [`MOST_DEATHS`], but counting the workers that came back too, since nothing may go on for ever.
const MOST_LOSSES: u32 = 30;

/// After a loss a run is checkpointed this soon, then ever less often. A run that is merely
/// unlucky shows progress that way, and one that kills its workers cannot.
const FIRST_PROOF: Duration = Duration::from_millis(20);

#[derive(Default)]
pub(super) struct History {
    pub checkpoint: Option<Outline>,
    /// Who took part, and the CPU time up to the checkpoint.
    pub effort: Effort,
    /// The processes where it went wrong. The fault may be theirs, so others get the next tries.
    pub errors_on: Vec<u64>,
    /// The processes that were lost with it and have not come back.
    deaths: Vec<u64>,
    losses: u32,
    troubled_since: Option<Duration>,
    early_checkpoint: Option<Duration>,
    /// Its seconds for an epoch when it last left a straggler, until the gain is known.
    pub pace_before_move: Option<f64>,
    /// The moves that are not known to have helped.
    pub vain_moves: u32,
}

impl History {
    pub(super) fn resumed(checkpoint: Outline) -> Self {
        Self { effort: checkpoint.effort.clone(), checkpoint: Some(checkpoint), ..Self::default() }
    }

    pub(super) fn note_checkpoint(&mut self, new: Outline) {
        if self.checkpoint.as_ref().is_none_or(|old| old.fingerprint != new.fingerprint) {
            self.deaths.clear();
            self.losses = 0;
        }
        self.early_checkpoint = self.early_checkpoint.and_then(|wait| wait.checked_mul(2));
        self.checkpoint = Some(new);
    }

    /// Has the next try start from nothing, and returns whether that is a change.
    pub(super) fn start_afresh(&mut self) -> bool {
        self.effort.cpu_seconds = 0.0;
        self.checkpoint.take().is_some()
    }

    /// Returns the reason to give up, if there now is one.
    pub(super) fn note_loss(&mut self, process: u64, now: Duration) -> Option<String> {
        if self.deaths.is_empty() {
            self.troubled_since = Some(now);
        }
        self.deaths.push(process);
        self.losses += 1;
        self.early_checkpoint = Some(FIRST_PROOF);
        if self.deaths.len() >= MOST_DEATHS {
            return Some(format!(
                "its worker died {MOST_DEATHS} times in a row; it may crash or run out of memory"
            ));
        }
        (self.losses >= MOST_LOSSES).then(|| {
            format!("its worker was cut off {MOST_LOSSES} times in a row; try a longer --lease")
        })
    }

    /// A process that joins again did not die, so the link or the coordinator was at fault.
    pub(super) fn note_return(&mut self, process: u64) {
        self.deaths.retain(|&dead| dead != process);
    }

    /// Returns the reason to give up, if there now is one.
    pub(super) fn note_error(
        &mut self,
        process: u64,
        reason: &str,
        now: Duration,
    ) -> Option<String> {
        self.troubled_since.get_or_insert(now);
        self.errors_on.push(process);
        let tries = self.errors_on.len();
        // A faulty worker may have spoilt the checkpoint, so one more try goes without it.
        let is_over = tries > MOST_ERRORS || (tries == MOST_ERRORS && !self.start_afresh());
        is_over.then(|| format!("{reason} (tried {tries} times)"))
    }

    /// When its trouble began, if more of it would fail the run.
    pub(super) fn last_chance_since(&self) -> Option<Duration> {
        self.troubled_since
            .filter(|_| self.is_out_of_errors() || self.deaths.len() + 1 >= MOST_DEATHS)
    }

    pub(super) fn is_out_of_errors(&self) -> bool {
        self.errors_on.len() + 1 >= MOST_ERRORS
    }

    /// Whether it may be what kills workers, and so is kept apart from other suspects.
    pub(super) fn is_suspect(&self) -> bool {
        self.deaths.len() >= 2
    }

    pub(super) fn is_troubled(&self) -> bool {
        self.is_suspect() || !self.errors_on.is_empty()
    }

    pub(super) fn checkpoint_after(&self, interval: Duration) -> Duration {
        self.early_checkpoint.map_or(interval, |early| early.min(interval))
    }
}
