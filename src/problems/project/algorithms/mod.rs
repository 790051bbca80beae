//! The searches for this family.

mod auto;
mod franck;
mod hartmann;
mod variation;

pub(super) use franck::Franck;
pub(super) use hartmann::Hartmann;

use super::problem::Project;
use crate::problems::Registry;
use crate::problems::memetic::Memetic;

pub(super) type Auto = Memetic<Project>;

pub(in crate::problems) fn register(registry: &mut Registry) {
    registry.add::<Project, Auto>().add::<Project, Hartmann>().add::<Project, Franck>();
}
