//! [`Lanes`] for workloads with long tasks, many resources or large capacities.

use std::arch::x86_64::{
    __m256i, _mm256_add_epi8, _mm256_add_epi16, _mm256_and_si256, _mm256_cmpgt_epi8,
    _mm256_loadu_si256, _mm256_movemask_epi8, _mm256_or_si256, _mm256_packs_epi16,
    _mm256_set1_epi8, _mm256_set1_epi16, _mm256_sub_epi8, _mm256_sub_epi16, _mm256_unpackhi_epi8,
    _mm256_unpacklo_epi8,
};

use super::cpu::{Avx2, spread};
use crate::problems::decoding::nodes::fourfold;
use crate::problems::decoding::profiles::blocks::{Lanes, PERIOD_NUMBERS, PERIODS, Span};
use crate::problems::decoding::workload::{GROUP, Group};

/// A byte for each period, for capacities up to 127.
#[derive(Clone, Copy)]
pub(in crate::problems::decoding) struct Bytes(pub Avx2);

/// Two bytes for each period, for capacities up to 32,767.
#[derive(Clone, Copy)]
pub(in crate::problems::decoding) struct Words(pub Avx2);

impl Avx2 {
    /// A set byte for each period of the span that lies in the first or second block.
    #[inline(always)]
    fn busy(self, periods: Span, block: usize) -> __m256i {
        let numbers = &PERIOD_NUMBERS.as_chunks::<PERIODS>().0[block];
        // SAFETY: `self` proves AVX2, and the load reads exactly the 32 bytes of `numbers`.
        unsafe {
            // `number - from < length` without sign, as a signed compare moved by 128.
            let numbers = _mm256_loadu_si256(numbers.as_ptr().cast());
            let numbers = _mm256_add_epi8(numbers, _mm256_set1_epi8(i8::MIN));
            let elapsed = _mm256_sub_epi8(numbers, _mm256_set1_epi8(periods.from as i8));
            _mm256_cmpgt_epi8(_mm256_set1_epi8(i8::MIN + periods.length as i8), elapsed)
        }
    }
}

impl Lanes for Bytes {
    /// Free units plus 128, so that the top bit survives subtracting a demand that fits.
    type Block = [__m256i; GROUP];
    /// Each [`fourfold`].
    type Demand = Group;

    fn block(self, capacities: Group) -> Self::Block {
        // SAFETY: `self` proves AVX2.
        capacities.map(|units| unsafe { _mm256_set1_epi8(i8::MIN + units as i8) })
    }

    fn demand(self, units: Group) -> Self::Demand {
        units.map(fourfold)
    }

    #[inline(always)]
    fn room(self, block: &Self::Block, demand: &Self::Demand) -> u32 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let left = |resource: usize| _mm256_sub_epi8(block[resource], spread(demand[resource]));
            let halves = [_mm256_and_si256(left(0), left(1)), _mm256_and_si256(left(2), left(3))];
            _mm256_movemask_epi8(_mm256_and_si256(halves[0], halves[1])).cast_unsigned()
        }
    }

    #[inline(always)]
    fn take<const BACK: bool>(
        self,
        blocks: [&mut Self::Block; 2],
        demand: &Self::Demand,
        periods: Span,
    ) {
        for (index, block) in blocks.into_iter().enumerate() {
            let busy = self.0.busy(periods, index);
            for (free, &units) in block.iter_mut().zip(demand) {
                // SAFETY: `self` proves AVX2.
                *free = unsafe {
                    let units = _mm256_and_si256(spread(units), busy);
                    if BACK { _mm256_add_epi8(*free, units) } else { _mm256_sub_epi8(*free, units) }
                };
            }
        }
    }
}

impl Lanes for Words {
    /// Free units. The two parts take eight periods in turns, which is how bytes unpack.
    type Block = [[__m256i; GROUP]; 2];
    /// Each twice over.
    type Demand = Group;

    fn block(self, capacities: Group) -> Self::Block {
        // SAFETY: `self` proves AVX2.
        [capacities.map(|units| unsafe { _mm256_set1_epi16(units as i16) }); 2]
    }

    fn demand(self, units: Group) -> Self::Demand {
        units.map(|units| units * 0x1_0001)
    }

    #[inline(always)]
    fn room(self, block: &Self::Block, demand: &Self::Demand) -> u32 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let mut signs = [block[0][0]; 2];
            for (signs, free) in signs.iter_mut().zip(block) {
                let left =
                    |resource: usize| _mm256_sub_epi16(free[resource], spread(demand[resource]));
                *signs = _mm256_or_si256(
                    _mm256_or_si256(left(0), left(1)),
                    _mm256_or_si256(left(2), left(3)),
                );
            }
            !_mm256_movemask_epi8(_mm256_packs_epi16(signs[0], signs[1])).cast_unsigned()
        }
    }

    #[inline(always)]
    fn take<const BACK: bool>(
        self,
        blocks: [&mut Self::Block; 2],
        demand: &Self::Demand,
        periods: Span,
    ) {
        for (index, block) in blocks.into_iter().enumerate() {
            let busy = self.0.busy(periods, index);
            // SAFETY: `self` proves AVX2.
            unsafe {
                let parts = [_mm256_unpacklo_epi8(busy, busy), _mm256_unpackhi_epi8(busy, busy)];
                for (part, busy) in block.iter_mut().zip(parts) {
                    for (free, &units) in part.iter_mut().zip(demand) {
                        let units = _mm256_and_si256(spread(units), busy);
                        *free = if BACK {
                            _mm256_add_epi16(*free, units)
                        } else {
                            _mm256_sub_epi16(*free, units)
                        };
                    }
                }
            }
        }
    }
}
