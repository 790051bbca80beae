//! What every resource profile does.

use crate::problems::decoding::time::Time;

/// What is free of each resource over time. Between passes nothing is booked.
pub(crate) trait Profile: Send + 'static {
    /// Books the task at the first start from `earliest` that has room for it, and returns that.
    fn place(&mut self, task: usize, earliest: Time, duration: Time) -> Time;
    /// Books the task at a start that is known to have room.
    fn book(&mut self, task: usize, start: Time, duration: Time);
    /// Undoes all bookings, which lie between `from` and `to`.
    fn clear(&mut self, from: Time, to: Time);
}
