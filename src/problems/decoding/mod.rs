//! Schedule generation under renewable resources: from a list of tasks to the time at which each
//! finishes. It knows no family.
//!
//! The serial scheme ([`serial`]) runs on one of several resource [`profiles`]. The parallel scheme
//! ([`parallel`]) rebuilds part of a schedule. [`choice`] picks the code for an instance and a CPU.

mod arcs;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod choice;
mod constant;
mod cpu;
mod decoder;
mod kernel;
mod keys;
#[cfg(target_arch = "x86_64")]
mod lookup;
#[cfg(target_arch = "x86_64")]
mod nodes;
mod parallel;
mod positions;
mod profiles;
mod schedule;
mod serial;
mod sorter;
#[cfg(test)]
mod tests;
mod time;
mod vectors;
mod workload;

pub(super) use arcs::Arcs;
pub(super) use choice::{FromProfile, choose_profile};
pub(super) use cpu::Cpu;
pub(super) use decoder::Decoder;
pub(super) use keys::Piece;
pub(super) use parallel::Packing;
pub(super) use positions::Positions;
pub(super) use profiles::profile::Profile;
pub use schedule::Direction;
pub(super) use schedule::Schedule;
pub(super) use serial::{Pass, Placer, run as serial};
pub(super) use sorter::Sorter;
pub(super) use time::{Task, Time, UNPLACED};
pub(super) use vectors::Vectors;
pub(super) use workload::Workload;
