//! Project scheduling with modes, budgets, time lags, time windows and several projects.

mod algorithms;
mod checker;
mod decoder;
mod family;
mod formats;
mod generator;
mod graph;
mod model;
mod passes;
mod picture;
mod plan;
mod prepared;
mod problem;
mod public_passes;
#[cfg(test)]
mod tests;
mod timing;

pub(super) use algorithms::register;
pub use problem::{Plan, Project};
