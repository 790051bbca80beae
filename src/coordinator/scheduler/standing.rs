//! How far a worker process is trusted. It outlasts the process's sessions.

use std::time::Duration;

/// A worker rests this long after a fault of its own, and twice as long after each further one.
const FIRST_REST: Duration = Duration::from_millis(250);
const LONGEST_REST: Duration = Duration::from_secs(60);

/// Faults with no finished work between them, after which a worker counts as broken.
const MOST_FAULTS: u32 = 5;

/// Every new chance for a straggler holds up a run, so it is shunned for many times the delay that
/// gave it away, and four times as long each further time.
const SHUNNING_PER_DELAY: u32 = 32;
const LONGEST_SHUNNING: Duration = Duration::from_secs(3_600);
/// One that has held up no run for this long starts with a clean record.
const FORGIVEN_AFTER: Duration = Duration::from_secs(600);

/// From least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Trust {
    AtFault,
    /// It has erred, or may be the latest of a series that a broken node starts and kills.
    Doubtful,
    Untried,
    Proven,
}

#[derive(Default)]
pub(super) struct Standing {
    joined: Duration,
    has_finished: bool,
    /// Whether its latest work ended in an error, whoever's fault that was.
    pub is_erring: bool,
    faults: u32,
    rests_until: Duration,
    times_shunned: u32,
    shunned_until: Duration,
}

impl Standing {
    pub(super) fn new(now: Duration) -> Self {
        Self { joined: now, ..Self::default() }
    }

    /// If it held up a run, that was because it was cut off, which is over.
    pub(super) fn note_return(&mut self, now: Duration) {
        self.shunned_until = self.shunned_until.min(now);
    }

    pub(super) fn note_finished(&mut self) {
        (self.has_finished, self.is_erring, self.faults) = (true, false, 0);
    }

    /// Returns the rest that it earns. Faults that come to light during a rest count as one.
    pub(super) fn note_fault(&mut self, now: Duration) -> Option<Duration> {
        if self.is_resting(now) {
            return None;
        }
        let rest = FIRST_REST.saturating_mul(2u32.saturating_pow(self.faults)).min(LONGEST_REST);
        (self.faults, self.rests_until) = (self.faults + 1, now + rest);
        Some(rest)
    }

    pub(super) fn note_straggling(&mut self, delay: Duration, now: Duration) {
        if now >= self.shunned_until + FORGIVEN_AFTER {
            self.times_shunned = 0;
        }
        let span =
            (delay * SHUNNING_PER_DELAY).saturating_mul(4u32.saturating_pow(self.times_shunned));
        self.times_shunned += 1;
        self.shunned_until = now + span.min(LONGEST_SHUNNING);
    }

    pub(super) fn is_resting(&self, now: Duration) -> bool {
        now < self.rests_until
    }

    pub(super) fn is_broken(&self) -> bool {
        self.faults >= MOST_FAULTS
    }

    /// Whether other slots may be made to depend on it.
    pub(super) fn is_fit(&self, now: Duration) -> bool {
        self.faults == 0 && now >= self.shunned_until
    }

    /// For a run that has been in trouble since `since`.
    pub(super) fn trust(&self, since: Duration) -> Trust {
        match (self.faults, self.has_finished) {
            (1.., _) => Trust::AtFault,
            (_, true) => Trust::Proven,
            _ if self.is_erring || self.joined > since => Trust::Doubtful,
            _ => Trust::Untried,
        }
    }
}
