//! An instance as searches see it, and the proofs that some have no schedule.

mod budgets;
mod distances;
mod instance;
mod lags;
mod modes;
mod prices;
mod reduction;

pub(super) use distances::Distances;
pub(super) use instance::Prepared;
pub(super) use lags::{Lags, Way};
pub(super) use modes::{Mode, Modes, overdraft};
