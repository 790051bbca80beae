//! Schedule generation: from a list of tasks to the time at which each finishes.
//!
//! The serial scheme ([`serial`]) runs on one of several resource profiles, which differ in speed
//! alone. The parallel scheme ([`parallel`]) rebuilds part of a schedule.

mod arcs;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod blocks;
mod kernel;
#[cfg(target_arch = "x86_64")]
mod lookup;
#[cfg(target_arch = "x86_64")]
mod network;
mod parallel;
mod passes;
mod portable;
mod positions;
mod scalar;
mod schedule;
mod serial;
mod skyline;
mod sorter;
mod table;
#[cfg(test)]
mod tests;
mod vectors;
mod workload;

use arcs::Arcs;
use kernel::Kernel;
use parallel::Packer;
pub(super) use parallel::Packing;
pub(super) use positions::Positions;
pub(super) use schedule::{Direction, Schedule};
pub(super) use serial::Pass;
pub(super) use sorter::Sorter;
pub(super) use vectors::{Piece, Vectors};
pub(super) use workload::Workload;

use super::Rcpsp;

/// A number of periods. Every real time is below [`UNPLACED`].
pub(super) type Time = u32;
/// An activity's index.
pub(super) type Task = u32;

/// Finish times from here on mark tasks that have yet to be placed. It is above the longest
/// project, and with any task's index added it still has the bits of a finite positive `f32`.
pub(super) const UNPLACED: Time = 0x7800_0000;

/// The working memory that turns activity lists of one instance into schedules.
pub struct Decoder {
    workload: Workload,
    /// By [`Direction`].
    arcs: [Arcs; 2],
    kernel: Box<dyn Kernel>,
    packer: Packer,
    /// What [`Decoder::decode`] built last.
    last: Schedule,
}

impl Decoder {
    pub(super) fn new(instance: &Rcpsp) -> Self {
        Self::with(instance, |workload| {
            kernel::choose(instance, workload, Vectors::from_environment())
        })
    }

    fn with(instance: &Rcpsp, kernel: impl FnOnce(&Workload) -> Box<dyn Kernel>) -> Self {
        let workload = Workload::of(instance);
        Self {
            arcs: Direction::BOTH.map(|direction| Arcs::new(instance, direction)),
            kernel: kernel(&workload),
            packer: Packer::new(&workload),
            last: Schedule::new(Direction::Forward, instance.activities()),
            workload,
        }
    }

    /// Runs the serial scheme on a list from outside, which may be anything.
    pub(super) fn decode(&mut self, list: &[usize]) -> Time {
        let Schedule { order, finish, .. } = &mut self.last;
        assert_eq!(list.len(), order.len(), "an activity list must name every activity once");
        finish.fill(0);
        for (&activity, task) in list.iter().zip(order) {
            match finish.get_mut(activity) {
                Some(finish) if *finish != UNPLACED => *finish = UNPLACED,
                Some(_) => panic!("the activity list names activity {activity} twice"),
                None => panic!("the activity list names activity {activity}, which does not exist"),
            }
            *task = activity as Task;
        }
        let arcs = &self.arcs[Direction::Forward as usize];
        self.kernel.serial(arcs, Pass::whole(list.len()), &mut self.last);
        self.last.makespan
    }

    pub(super) fn starts(&self) -> Vec<Time> {
        self.last.starts(&self.workload.durations)
    }
}
