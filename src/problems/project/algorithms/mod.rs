//! The searches for this family.

mod auto;
mod exact;
mod franck;
mod hartmann;
mod variation;

pub(super) use franck::Franck;
pub(super) use hartmann::Hartmann;

use super::problem::Project;
use crate::problems::Registry;
use crate::problems::memetic::Memetic;
use crate::problems::proving::Exact;

pub(super) type Auto = Memetic<Project>;

pub(in crate::problems) fn register(registry: &mut Registry) {
    registry.add::<Project, Auto>().add::<Project, Hartmann>().add::<Project, Franck>();
    registry.add::<Project, Exact<_>>();
}
