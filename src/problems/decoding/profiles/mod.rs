//! Resource profiles: what is free of each resource over time. They differ in speed alone.

pub(super) mod blocks;
pub(super) mod portable;
pub(super) mod profile;
pub(super) mod scalar;
pub(super) mod skyline;
