//! The `auto` of `rcpsp` and `project`: a steady-state memetic GA on justified schedules.
//!
//! A family's [`Nursery`] makes each child, [`triage`] picks those worth improving and
//! [`population`] decides who survives.

mod genome;
mod lists;
mod nursery;
mod pace;
mod population;
mod roster;
mod search;
mod triage;

pub(super) use genome::{Genome, Side};
pub(super) use lists::{cross, list_by_urgency, mutate};
pub(super) use nursery::{Bred, Nursery};
pub(super) use pace::{draw, glide};
pub(super) use search::Memetic;
pub(super) use triage::Triage;
