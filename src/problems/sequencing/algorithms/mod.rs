//! The searches for `sequencing`.

mod auto;
mod exact;
mod gargano;
mod variation;

pub(super) use auto::Auto;
pub(super) use exact::Exact;
pub(super) use gargano::Gargano;
