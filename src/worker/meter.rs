//! What one assignment has spent: evaluations, time on the clock without waits, and CPU time.

use std::time::Duration;

use super::machine::thread_cpu_time;
use super::shared::Shared;

/// Setting up is left out, as it is of a time budget. A meter stays on the thread that made it.
pub(super) struct Meter {
    start: Reading,
    shared: Reading,
    pub searching: Duration,
}

#[derive(Clone, Copy)]
struct Reading {
    evaluations: u64,
    searching: Duration,
    cpu_time: Duration,
}

impl Meter {
    /// `evaluations` are those that the islands came with.
    pub(super) fn start(evaluations: u64) -> Self {
        let start = Reading { evaluations, searching: Duration::ZERO, cpu_time: thread_cpu_time() };
        Self { start, shared: start, searching: Duration::ZERO }
    }

    /// Adds what is new to the process's counters.
    pub(super) fn share(&mut self, evaluations: u64, process: &Shared) {
        let now = Reading { evaluations, searching: self.searching, cpu_time: thread_cpu_time() };
        let before = std::mem::replace(&mut self.shared, now);
        let mut counters = process.counters();
        counters.evaluations += now.evaluations - before.evaluations;
        counters.searching += now.searching - before.searching;
        counters.cpu_time += now.cpu_time - before.cpu_time;
    }

    pub(super) fn cpu_seconds(&self) -> f64 {
        (thread_cpu_time() - self.start.cpu_time).as_secs_f64()
    }

    /// The mean time for `count` evaluations, or 0 before the first.
    pub(super) fn seconds_for(&self, count: u64, evaluations: u64) -> f64 {
        match evaluations - self.start.evaluations {
            0 => 0.0,
            made => self.searching.as_secs_f64() * count as f64 / made as f64,
        }
    }
}
