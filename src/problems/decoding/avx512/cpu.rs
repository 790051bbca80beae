//! Proof of AVX-512.

use std::arch::x86_64::__m512i;

use crate::problems::decoding::avx2::cpu::Avx2;

/// Proof that this CPU has all that `with_avx512` enables: only [`Avx512::detect`] makes one.
#[derive(Clone, Copy)]
pub(in crate::problems::decoding) struct Avx512(pub(super) Avx2);

impl Avx512 {
    pub(in crate::problems::decoding) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi");
        Avx2::detect().filter(|_| present).map(Self)
    }
}

pub(super) const fn bytes(lanes: [u8; 64]) -> __m512i {
    // SAFETY: any 64 bytes are a vector.
    unsafe { std::mem::transmute(lanes) }
}

pub(super) const fn words(lanes: [u32; 16]) -> __m512i {
    // SAFETY: any 64 bytes are a vector.
    unsafe { std::mem::transmute(lanes) }
}
