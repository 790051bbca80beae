//! What every resource profile does.

use crate::problems::decoding::time::Time;

/// What is free of each resource over time. Between passes nothing is booked.
pub(crate) trait Profile: Send + 'static {
    /// The first start from `earliest` that has room for the task.
    fn find(&self, task: usize, earliest: Time, duration: Time) -> Time;
    /// Books the task at a start that is known to have room.
    fn book(&mut self, task: usize, start: Time, duration: Time);
    /// Undoes one booking.
    fn release(&mut self, task: usize, start: Time, duration: Time);
    /// Undoes all bookings, which lie between `from` and `to`.
    fn clear(&mut self, from: Time, to: Time);

    /// Books the task at the start that [`Profile::find`] gives, and returns that.
    #[inline(always)]
    fn place(&mut self, task: usize, earliest: Time, duration: Time) -> Time {
        let start = self.find(task, earliest, duration);
        self.book(task, start, duration);
        start
    }
}
