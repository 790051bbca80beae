//! The resource-constrained project scheduling problem.

mod algorithms;
mod bounds;
mod checker;
mod family;
mod formats;
pub(super) mod generator;
mod model;
mod passes;
mod picture;
mod problem;
mod public_passes;
#[cfg(test)]
pub(super) mod samples;

pub(super) use algorithms::{ByWindows, list_by_regret, register, swap_neighbours};
pub use model::Rcpsp;
pub(super) use passes::SingleMode;
pub use public_passes::Scheme;
