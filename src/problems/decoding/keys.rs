//! Tables by task, as the code that sorts, selects and compares lists reads them.

use super::time::{Task, Time};

pub(super) const PAGE: usize = 64;

/// A number for each of some tasks, in whole vectors.
pub(super) type Page = [u16; PAGE];

/// Bytes whose differences are summed without a loop.
pub(crate) type Piece = [u8; 128];

/// What to sort by. Times after `most` count as that.
pub(super) struct Keys<'a> {
    pub by_task: &'a [Time],
    pub most: Time,
    pub descending: bool,
}

impl Keys<'_> {
    /// From 0 to `self.most`.
    pub(super) fn of(&self, task: Task) -> Time {
        let time = self.by_task[task as usize].min(self.most);
        if self.descending { self.most - time } else { time }
    }
}
