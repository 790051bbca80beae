//! The numbers in which schedules are written.

/// A number of periods. Every real time is below [`UNPLACED`].
pub(crate) type Time = u32;
/// An activity's index.
pub(crate) type Task = u32;

/// Finish times from here on mark tasks that have yet to be placed. It is above the longest
/// project, and with any task's index added it still has the bits of a finite positive `f32`.
pub(crate) const UNPLACED: Time = 0x7800_0000;

/// Times fit an `i32`, whose maximum takes x86 one step fewer.
#[inline(always)]
pub(crate) fn later(a: Time, b: Time) -> Time {
    a.cast_signed().max(b.cast_signed()).cast_unsigned()
}
