//! The searches for this family.

mod auto;
mod dga;
mod exact;
mod generations;
mod hga;
mod lists;
#[cfg(test)]
mod tests;
mod variation;

pub(crate) use auto::ByWindows;
pub(crate) use lists::{list_by_regret, swap_neighbours};

use super::Rcpsp;
use crate::problems::Registry;
use crate::problems::proving::Exact;

pub(in crate::problems) fn register(registry: &mut Registry) {
    registry.add::<Rcpsp, auto::Auto>().add::<Rcpsp, hga::Hga>().add::<Rcpsp, dga::Dga>();
    registry.add::<Rcpsp, Exact<_>>();
}
