//! Migration is three ideas: who hears from whom, who leaves, and whom they replace.

pub(super) mod emigration;
mod merit;
pub(super) mod replacement;
mod topology;

pub(crate) use topology::Routes;
pub use topology::Topology;
