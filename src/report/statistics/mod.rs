//! The statistics of the field, independent of runs and instances.

mod descriptive;
mod friedman;
mod igd;
mod nemenyi;
mod ranks;
#[cfg(test)]
mod tests;
mod wilcoxon;

pub(super) use descriptive::{Spread, mean, quantiles};
pub(super) use friedman::Friedman;
pub(super) use igd::igd_plus;
pub(super) use nemenyi::critical_difference;
pub(super) use wilcoxon::{SignedRank, holm};
