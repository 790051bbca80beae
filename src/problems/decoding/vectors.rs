//! Which vector instructions to use. Results never depend on it.

use super::keys::Piece;
#[cfg(target_arch = "x86_64")]
use super::{avx2::cpu::Avx2, avx512::cpu::Avx512, cpu::Cpu};

/// What the CPU has and `SKERRY_SIMD` allows.
#[derive(Clone, Copy)]
pub(crate) struct Vectors {
    pub(super) portable: bool,
    #[cfg(target_arch = "x86_64")]
    pub(super) avx2: Option<Avx2>,
    #[cfg(target_arch = "x86_64")]
    pub(super) avx512: Option<Avx512>,
}

impl Vectors {
    pub(crate) fn from_environment() -> Self {
        Self::up_to(&std::env::var("SKERRY_SIMD").unwrap_or_default().trim().to_lowercase())
    }

    /// Any other limit means AVX2. AVX-512 must be asked for, since few machines can test it.
    pub(crate) fn up_to(limit: &str) -> Self {
        Self {
            portable: limit != "off",
            #[cfg(target_arch = "x86_64")]
            avx2: Avx2::detect().filter(|_| !matches!(limit, "off" | "portable")),
            #[cfg(target_arch = "x86_64")]
            avx512: Avx512::detect().filter(|_| limit == "avx512"),
        }
    }

    /// The differences of the bytes, summed. It is quickest within [`Vectors::widened`].
    #[inline(always)]
    pub(crate) fn distance(self, a: &[Piece], b: &[Piece]) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.avx2 {
            return avx2.distance(a, b);
        }
        // This is the form that compilers turn into a sum of absolute differences.
        let of_vectors = |(a, b): (&[u8; 32], &[u8; 32])| -> u32 {
            a.iter().zip(b).map(|(&a, &b)| (i32::from(a) - i32::from(b)).unsigned_abs()).sum()
        };
        let [a, b] = [a, b].map(|pieces| pieces.as_flattened().as_chunks().0);
        a.iter().zip(b).map(of_vectors).sum()
    }

    /// Runs plain loops, compiled for wider vectors too. That holds for all that `work` inlines.
    #[inline(always)]
    pub(crate) fn widened<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.avx2 {
            return avx2.widened(work);
        }
        work()
    }
}
