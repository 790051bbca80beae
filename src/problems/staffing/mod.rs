//! Staffing: how much of each employee's time goes to each task, after Chang, Christensen and Zhang.

mod algorithms;
mod bounds;
mod checker;
mod conf;
mod decoder;
mod family;
mod format;
mod generator;
mod model;
#[cfg(test)]
mod tests;

use algorithms::{Auto, Chang, Deme, Exact, Incremental, Simple, SteadyState};
pub use decoder::Dedication;
pub use model::Staffing;

use super::Registry;
use crate::evolve::Nsga2;

pub(super) fn register(registry: &mut Registry) {
    registry
        .add::<Staffing, Auto>()
        .add::<Staffing, Chang<Simple>>()
        .add::<Staffing, Chang<SteadyState>>()
        .add::<Staffing, Chang<Incremental>>()
        .add::<Staffing, Chang<Deme>>()
        .add::<Staffing, Nsga2<Staffing>>()
        .add::<Staffing, Exact>();
}
