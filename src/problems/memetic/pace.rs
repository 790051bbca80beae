//! Two small helpers of the inner loop.

use std::ops::Range;

use rand::RngExt;

use crate::evolve::Random;

/// `rand` draws a `u32` in line, and a `usize` by a call.
#[inline(always)]
pub(crate) fn draw(range: Range<usize>, random: &mut Random) -> usize {
    random.random_range(range.start as u32..range.end as u32) as usize
}

/// A setting that moves from its first value to its last as the budget is spent.
pub(crate) fn glide([first, last]: [f64; 2], progress: f64) -> f64 {
    first + (last - first) * progress
}
