//! How fast a spread run goes, and whether it would go faster on fewer of its slots.

use std::time::Duration;

/// A move must promise an epoch in this share of the time.
const WORTH_MOVING: f64 = 0.75;

/// A measurement is over once it spans this many epochs.
const ENOUGH_EPOCHS: u32 = 4;

pub(super) struct Pace {
    islands: u32,
    parts: Vec<Part>,
    /// The start of this measurement. The first begins with the first letter, so that the time
    /// which all parts need to set up is held against none.
    since: Option<Duration>,
    /// The epochs that it has seen completed, and when the last of them was.
    epochs: u32,
    completed: Duration,
}

#[derive(Clone, Default)]
struct Part {
    /// The epochs for which all its islands have posted.
    through: u64,
    /// What one island's epoch takes there, without waits.
    island_seconds: Option<f64>,
    /// How often it was found furthest behind in this measurement.
    times_last: u32,
}

pub(super) struct Reading {
    pub epoch_seconds: f64,
    /// The positions of the parts that the run is best off with, and of the rest.
    pub kept: Vec<usize>,
    pub dropped: Vec<usize>,
}

impl Pace {
    pub(super) fn new(islands: u32, parts: usize) -> Self {
        Self {
            islands,
            parts: vec![Part::default(); parts],
            since: None,
            epochs: 0,
            completed: Duration::ZERO,
        }
    }

    pub(super) fn note_letter(&mut self, position: usize, island_seconds: f64, now: Duration) {
        self.since.get_or_insert(now);
        self.parts[position].island_seconds = Some(island_seconds).filter(|&time| time > 0.0);
    }

    pub(super) fn note_through(&mut self, position: usize, epochs: u64) {
        self.parts[position].through = epochs;
    }

    pub(super) fn note_complete_epoch(&mut self, now: Duration) {
        (self.epochs, self.completed) = (self.epochs + 1, now);
    }

    /// Looks who is furthest behind, which shows a slow link as well as a slow search. Gives a
    /// reading now and then, over at least `window`.
    pub(super) fn observe(&mut self, now: Duration, window: Duration) -> Option<Reading> {
        let since = self.since?;
        let last = self.parts.iter().map(|part| part.through).min()?;
        self.parts.iter_mut().for_each(|part| part.times_last += u32::from(part.through == last));
        if now < since + window {
            return None;
        }
        // Neither takes the run for slower than it is, and the second shows one that is stuck.
        let mean = |end: Duration, epochs: u32| {
            end.saturating_sub(since).as_secs_f64() / f64::from(epochs)
        };
        let epoch_seconds =
            mean(self.completed, self.epochs.max(1)).max(mean(now, self.epochs + 1));
        let reading = self.read(epoch_seconds);
        if reading.dropped.is_empty() && self.epochs < ENOUGH_EPOCHS {
            return None;
        }
        (self.since, self.epochs) = (Some(now), 0);
        self.parts.iter_mut().for_each(|part| part.times_last = 0);
        Some(reading)
    }

    /// Finds the best set of parts among those that keep up, or else the quickest part alone.
    fn read(&self, epoch_seconds: f64) -> Reading {
        let most = self.parts.iter().map(|part| part.times_last).max().unwrap_or(0);
        let lags = |at: usize| self.parts[at].times_last * 4 >= most * 3;
        let cost = |at: usize| self.parts[at].island_seconds.unwrap_or(f64::INFINITY);
        let mut order: Vec<_> = (0..self.parts.len()).collect();
        order.sort_by(|&a, &b| lags(a).cmp(&lags(b)).then(cost(a).total_cmp(&cost(b))));
        let promise =
            |kept: usize| (self.islands as usize).div_ceil(kept) as f64 * cost(order[kept - 1]);
        let sizes = 1..=order.partition_point(|&at| !lags(at)).max(1);
        let best = sizes.rev().min_by(|&a, &b| promise(a).total_cmp(&promise(b)));
        let best = best.filter(|&kept| promise(kept) < WORTH_MOVING * epoch_seconds);
        let dropped = best.map_or(Vec::new(), |kept| order.split_off(kept));
        Reading { epoch_seconds, kept: order, dropped }
    }
}
