//! The AVX2 kernel: both schemes for the usual kind of instance, profiles for others, and a sort.
#![allow(unsafe_code)]

pub(super) mod cpu;
pub(super) mod lanes;
mod parallel;
pub(super) mod schemes;
mod serial;
pub(super) mod sort;
