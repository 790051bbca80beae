//! Searches in Python. Each slot that runs one has a host, a Python process that works on its
//! assignments as the slot itself would. So slots share no interpreter lock, and a search that
//! crashes or hangs takes no worker with it.

pub(super) mod frames;
mod hosts;
mod relay;

pub(super) use hosts::Hosts;
pub(super) use relay::{BEAT, Relay};

/// The name under which a host offers its file's search.
pub const ALGORITHM: &str = "python";
