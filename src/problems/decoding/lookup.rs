//! What the vector versions of the [`parallel`](super::parallel) scheme share.
//!
//! They do not step through time. Every task placed has started by now, so what is free of a
//! resource can only grow, and a table says when each number of units will be free. A byte shuffle
//! looks that up for all candidates, and the one that can start first is placed.

use super::time::Time;

/// A set of tasks is 64 bytes.
pub(super) const MOST_TASKS: usize = 512;
/// Times are bytes, counted from an origin that moves up when they pass this.
pub(super) const LATEST: u8 = 200;
pub(super) const NEVER: u8 = u8::MAX;
/// The finish of a candidate: unplaced, and passed over when looking for the last finish.
pub(super) const CANDIDATE: Time = 1 << 31;
/// A candidate's key is its start above so many bits of inverted priority.
pub(super) const PRIORITY_BITS: u32 = 24;

/// A bit for each of the tasks.
pub(super) fn task_set(tasks: &[usize]) -> [u8; MOST_TASKS / 8] {
    let mut set = [0; _];
    tasks.iter().for_each(|task| set[task / 8] |= 1 << (task % 8));
    set
}
