//! The problem families. Each is one folder and one line in [`built_in`].

#[cfg(test)]
mod checked_runs;
mod checking;
mod decoding;
mod events;
mod family;
#[cfg(test)]
mod file_tests;
#[cfg(test)]
mod genetic_tests;
mod instance;
mod link;
mod lookahead;
mod memetic;
mod network;
mod orders;
mod picture;
mod precision;
mod proving;
mod psplib;
mod registry;
mod schedule;
mod size;
#[cfg(test)]
mod warm_tests;

pub(crate) mod drcpsp;
pub(crate) mod plan;
pub(crate) mod project;
pub(crate) mod rcpsp;
pub(crate) mod sequencing;
pub(crate) mod staffing;
pub(crate) mod time_cost;

pub use decoding::Direction;
pub use family::Family;
pub(crate) use instance::{Instance, number};
pub(crate) use link::LinkKind;
pub(crate) use network::{Network, NetworkError};
pub(crate) use picture::{Bar, Picture, Profile};
pub use registry::Registry;
pub(crate) use registry::{AlgorithmEntry, FamilyEntry};
pub use schedule::Schedule;

/// Registers the families and algorithms that come with Skerry.
fn built_in(registry: &mut Registry) {
    rcpsp::register(registry);
    project::register(registry);
    time_cost::register(registry);
    staffing::register(registry);
    sequencing::register(registry);
    drcpsp::register(registry);
}

/// The most tasks in one instance.
pub(crate) const MOST_TASKS: usize = 50_000;
