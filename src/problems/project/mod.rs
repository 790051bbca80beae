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
mod prepared;
mod problem;
#[cfg(test)]
mod tests;
mod timing;

pub(super) use algorithms::register;
pub(crate) use problem::Project;
