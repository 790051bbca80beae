//! Proof of AVX2, and the small routines that need nothing more.

use std::arch::x86_64::{
    __m256i, _mm_add_epi32, _mm_cvtsi128_si32, _mm_cvtss_f32, _mm_load_ss, _mm_max_ss,
    _mm_setzero_ps, _mm_unpackhi_epi64, _mm256_add_epi32, _mm256_castsi256_si128,
    _mm256_extracti128_si256, _mm256_loadu_si256, _mm256_sad_epu8, _mm256_set1_epi32,
    _mm256_setzero_si256,
};

use crate::problems::decoding::arcs::Chunks;
use crate::problems::decoding::cpu::Cpu;
use crate::problems::decoding::keys::Piece;
use crate::problems::decoding::time::Time;

/// Proof that this CPU has AVX2, BMI1, BMI2 and POPCNT: only [`Avx2::detect`] makes one.
#[derive(Clone, Copy)]
pub(in crate::problems::decoding) struct Avx2(());

impl Avx2 {
    pub(in crate::problems::decoding) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    #[inline(always)]
    pub(in crate::problems::decoding) fn distance(self, a: &[Piece], b: &[Piece]) -> u32 {
        // SAFETY: `self` proves AVX2, and each load reads exactly the 32 bytes that it is given.
        unsafe {
            let load = |bytes: &[u8; 32]| _mm256_loadu_si256(bytes.as_ptr().cast());
            let mut sums = _mm256_setzero_si256();
            for (a, b) in a.iter().zip(b) {
                for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
                    sums = _mm256_add_epi32(sums, _mm256_sad_epu8(load(a), load(b)));
                }
            }
            let halves =
                _mm_add_epi32(_mm256_castsi256_si128(sums), _mm256_extracti128_si256::<1>(sums));
            _mm_cvtsi128_si32(_mm_add_epi32(halves, _mm_unpackhi_epi64(halves, halves)))
                .cast_unsigned()
        }
    }
}

impl Cpu for Avx2 {
    /// Times, read as floats, are finite and keep their order. So each costs one instruction.
    #[inline(always)]
    fn latest(self, finish: &[Time], tasks: Chunks<'_>) -> Time {
        assert!(tasks.bound() <= finish.len());
        // SAFETY: `self` proves the instructions, and every task is below `tasks.bound()`.
        unsafe {
            let mut latest = [_mm_setzero_ps(); 4];
            for chunk in tasks.all() {
                for (lane, &task) in chunk.iter().enumerate() {
                    let time = _mm_load_ss(finish.as_ptr().add(task as usize).cast());
                    latest[lane % 4] = _mm_max_ss(latest[lane % 4], time);
                }
            }
            let [a, b, c, d] = latest;
            _mm_cvtss_f32(_mm_max_ss(_mm_max_ss(a, b), _mm_max_ss(c, d))).to_bits()
        }
    }

    #[inline(always)]
    fn widened<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        fn compiled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves the features.
        unsafe { compiled(work) }
    }
}

pub(super) const fn bytes(lanes: [u8; 32]) -> __m256i {
    // SAFETY: any 32 bytes are a vector.
    unsafe { std::mem::transmute(lanes) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn spread(word: u32) -> __m256i {
    _mm256_set1_epi32(word.cast_signed())
}
