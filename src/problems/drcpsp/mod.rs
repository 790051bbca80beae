//! Tasks that cost resources once and then earn them in every period (Silva and Ochi).

mod algorithms;
mod bound;
mod check;
mod decoder;
mod family;
mod format;
mod generate;
mod model;
mod problem;
#[cfg(test)]
mod tests;

pub use model::Drcpsp;

use super::Registry;

pub(super) fn register(registry: &mut Registry) {
    registry
        .add::<Drcpsp, algorithms::Auto>()
        .add::<Drcpsp, algorithms::EaPriority>()
        .add::<Drcpsp, algorithms::Addr>()
        .add::<Drcpsp, algorithms::Ea3>();
}
