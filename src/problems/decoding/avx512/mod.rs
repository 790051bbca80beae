//! The AVX-512 kernel: both schemes for the usual kind of instance, and a sort.
#![allow(unsafe_code)]

/// Compiles functions for the instructions that an [`cpu::Avx512`] proves.
macro_rules! with_avx512 {
    ($($function:item)*) => {$(
        #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,bmi1,bmi2,popcnt")]
        $function
    )*};
}

pub(super) mod cpu;
mod lists;
mod parallel;
pub(super) mod schemes;
mod serial;
pub(super) mod sort;
