//! A schedule in which only some tasks have their period.

use serde::{Deserialize, Serialize};

/// Periods count from 0.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Partial {
    /// For a placed task its period plus one; for another, minus the predecessors it waits for.
    marks: Vec<i32>,
    /// A hash of the set of placed tasks.
    pub key: u64,
}

/// What a task adds to [`Partial::key`], by exclusive or. The mixer is SplitMix64's.
#[inline]
pub(crate) fn key_of(task: usize) -> u64 {
    let mut bits = (task as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

impl Partial {
    pub(crate) fn empty(successors: &[Vec<usize>]) -> Self {
        let mut marks = vec![0; successors.len()];
        for &successor in successors.iter().flatten() {
            marks[successor] -= 1;
        }
        Self { marks, key: 0 }
    }

    pub(crate) fn place(&mut self, task: usize, period: usize, successors: &[usize]) {
        self.marks[task] = period as i32 + 1;
        self.key ^= key_of(task);
        for &successor in successors {
            self.marks[successor] += 1;
        }
    }

    #[inline]
    pub(crate) fn is_ready(&self, task: usize) -> bool {
        self.marks[task] == 0
    }

    #[inline]
    pub(crate) fn is_placed(&self, task: usize) -> bool {
        self.marks[task] > 0
    }

    /// Each task's period, if it has one.
    #[inline]
    pub(crate) fn periods(&self) -> impl Iterator<Item = Option<usize>> {
        self.marks.iter().map(|&mark| (mark > 0).then(|| mark as usize - 1))
    }
}
