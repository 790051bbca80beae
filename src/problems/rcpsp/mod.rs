//! The resource-constrained project scheduling problem.

mod algorithms;
mod bounds;
mod checker;
mod family;
mod formats;
mod generator;
mod model;
mod passes;
mod picture;
mod problem;
#[cfg(test)]
pub(super) mod samples;

pub(super) use algorithms::register;
pub use model::Rcpsp;
