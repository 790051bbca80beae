//! The serial scheme with a choice of modes, and with time lags.

mod choosing;
mod kernel;
mod unscheduling;

pub(super) use choosing::{Chooser, Tastes};
pub(crate) use kernel::Decoder;
pub(super) use unscheduling::{LagPass, Stuck};
