//! Time against cost: one resource for each task, after Budylskiy and Kvyatkovskaya.

mod algorithms;
mod bounds;
mod calendar;
mod checker;
mod decoder;
mod family;
mod format;
mod generator;
mod model;
#[cfg(test)]
mod tests;

use algorithms::{Auto, Coevolution};
pub use decoder::Plan;
pub use model::TimeCost;

use super::Registry;
use crate::evolve::Nsga2;

pub(super) fn register(registry: &mut Registry) {
    registry
        .add::<TimeCost, Auto>()
        .add::<TimeCost, Coevolution>()
        .add::<TimeCost, Nsga2<TimeCost>>();
}
