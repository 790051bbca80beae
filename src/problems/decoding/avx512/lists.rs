//! Lists of tasks, 32 at a time.

use std::arch::x86_64::{
    __m512i, _bzhi_u32, _mm512_add_epi16, _mm512_and_si512, _mm512_cmpge_epu16_mask,
    _mm512_cmplt_epu32_mask, _mm512_loadu_epi16, _mm512_mask_loadu_epi32, _mm512_mask_mov_epi16,
    _mm512_mask_storeu_epi32, _mm512_maskz_compress_epi32, _mm512_or_si512,
    _mm512_permutex2var_epi16, _mm512_set1_epi16, _mm512_set1_epi32, _mm512_setzero_si512,
    _mm512_slli_epi32, _mm512_srli_epi32, _mm512_sub_epi32,
};
use std::ops::Range;

use super::cpu::Avx512;
use crate::problems::decoding::keys::{PAGE, Page};
use crate::problems::decoding::time::Task;

pub(super) const RUN: usize = 32;
pub(super) type Run = [__m512i; 2];

/// Looking a run up takes a shuffle for each page of the table, so beyond this loads are quicker.
pub(super) const MOST_PAGES: usize = 8;

impl Avx512 {
    /// Writes to the front of `list` the tasks whose entry in the table is `wanted`, and says how
    /// many they are; or `None` if the table is too long to gain from vectors.
    pub(in crate::problems::decoding) fn select(
        self,
        tasks: &[Task],
        table: &[Page],
        wanted: &Range<usize>,
        list: &mut [Task],
    ) -> Option<usize> {
        // SAFETY: `self` proves the features.
        (table.len() <= MOST_PAGES).then(|| unsafe { select(tasks, table, wanted, list) })
    }
}

with_avx512! {
    fn select(tasks: &[Task], table: &[Page], wanted: &Range<usize>, list: &mut [Task]) -> usize {
        let (first, span) = (_mm512_set1_epi32(wanted.start as i32), _mm512_set1_epi32(wanted.len() as i32));
        let mut count = 0;
        for tasks in tasks.chunks(RUN) {
            let (run, present) = (load(tasks), _bzhi_u32(u32::MAX, tasks.len() as u32));
            let entries = look_up(run, table);
            for half in 0..2 {
                let lanes = _mm512_cmplt_epu32_mask(_mm512_sub_epi32(entries[half], first), span)
                    & (present >> (16 * half)) as u16;
                let found = lanes.count_ones() as usize;
                store(_mm512_maskz_compress_epi32(lanes, run[half]), &mut list[count..count + found]);
                count += found;
            }
        }
        count
    }

    /// Up to 32 values, padded with the largest number.
    #[inline]
    pub(super) fn load(values: &[u32]) -> Run {
        let lanes = _bzhi_u32(u32::MAX, values.len() as u32);
        let half = |first: usize| {
            let from = values.as_ptr().wrapping_add(first).cast();
            // SAFETY: the mask has only lanes that lie in `values`.
            unsafe { _mm512_mask_loadu_epi32(_mm512_set1_epi32(-1), (lanes >> first) as u16, from) }
        };
        [half(0), half(16)]
    }

    /// As many of the first lanes as fit.
    #[inline]
    pub(super) fn store(values: __m512i, to: &mut [u32]) {
        let lanes = _bzhi_u32(u32::MAX, to.len() as u32) as u16;
        // SAFETY: the mask has only lanes that lie in `to`.
        unsafe { _mm512_mask_storeu_epi32(to.as_mut_ptr().cast(), lanes, values) }
    }

    /// Each task's entry in the table, by shuffles, since gathering is slow on many CPUs.
    #[inline]
    pub(super) fn look_up([a, b]: Run, table: &[Page]) -> Run {
        let low_half = _mm512_set1_epi32(0xffff);
        let tasks = _mm512_or_si512(_mm512_and_si512(a, low_half), _mm512_slli_epi32::<16>(b));
        let (mut entries, mut first_task) = (_mm512_setzero_si512(), _mm512_setzero_si512());
        for page in table {
            // SAFETY: each load reads half of the page.
            let half = |first: usize| unsafe { _mm512_loadu_epi16(page[first..].as_ptr().cast()) };
            let found = _mm512_permutex2var_epi16(half(0), tasks, half(PAGE / 2));
            entries = _mm512_mask_mov_epi16(entries, _mm512_cmpge_epu16_mask(tasks, first_task), found);
            first_task = _mm512_add_epi16(first_task, _mm512_set1_epi16(PAGE as i16));
        }
        [_mm512_and_si512(entries, low_half), _mm512_srli_epi32::<16>(entries)]
    }
}
