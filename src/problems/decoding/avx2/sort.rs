//! Batcher's bitonic sort, on lists that fit in eight registers. A number is a task's key above its
//! position, which makes the sort stable.
//!
//! The low bits of a rank choose the register and the high bits the lane. Most stages compare ranks
//! that differ in low bits alone, and so need no shuffle.

use std::arch::x86_64::{
    __m256i, _mm256_add_epi16, _mm256_blendv_epi8, _mm256_cmpgt_epi16, _mm256_loadu_si256,
    _mm256_max_epu16, _mm256_min_epu16, _mm256_min_epu32, _mm256_or_si256, _mm256_packus_epi32,
    _mm256_permute4x64_epi64, _mm256_set1_epi16, _mm256_set1_epi32, _mm256_shuffle_epi8,
    _mm256_slli_epi16, _mm256_storeu_si256, _mm256_sub_epi16,
};

use super::cpu::{Avx2, bytes};
use crate::problems::decoding::constant::table;
use crate::problems::decoding::keys::Keys;
use crate::problems::decoding::time::{Task, Time};

const LANES: usize = 16;
const MOST_TASKS: usize = 8 * LANES;
const POSITION_BITS: i32 = MOST_TASKS.ilog2() as i32;
const KEY_BITS: i32 = 16 - POSITION_BITS;

/// Where each lane comes from when two vectors of words are packed into one.
const PACKED_POSITIONS: __m256i = bytes(table!(byte in 32 => match (byte % 2, byte / 8) {
    (0, quarter) => [0, 8, 4, 12][quarter] + (byte / 2 % 4) as u8,
    _ => 0,
}));

pub(in crate::problems::decoding) struct ShortSorter {
    /// Both by position.
    tasks: [Task; MOST_TASKS],
    times: [Time; MOST_TASKS],
}

impl ShortSorter {
    pub(in crate::problems::decoding) fn new(_proof: Avx2) -> Self {
        Self { tasks: [0; _], times: [0; _] }
    }

    /// Sorts the list, or returns `false` if its numbers would not fit.
    pub(in crate::problems::decoding) fn sort(
        &mut self,
        list: &mut [Task],
        keys: &Keys<'_>,
    ) -> bool {
        if list.len() > MOST_TASKS || keys.most >= 1 << KEY_BITS {
            return false;
        }
        // SAFETY: `new` took proof of the features.
        unsafe {
            match list.len().div_ceil(LANES) {
                ..=2 => self.run::<2>(list, keys),
                3..=4 => self.run::<4>(list, keys),
                _ => self.run::<8>(list, keys),
            }
        }
        true
    }

    #[target_feature(enable = "avx2")]
    fn run<const REGISTERS: usize>(&mut self, list: &mut [Task], keys: &Keys<'_>) {
        self.tasks[..list.len()].copy_from_slice(list);
        for (time, &task) in self.times.iter_mut().zip(&*list) {
            *time = keys.by_task[task as usize];
        }
        let mut numbers = self.numbers::<REGISTERS>(list.len(), keys);
        macro_rules! stages {
            ($($($partner:literal),*;)*) => {$(
                if const { [$($partner),*][0] < REGISTERS * LANES } {
                    $(exchange::<REGISTERS, $partner>(&mut numbers);)*
                }
            )*};
        }
        stages! {
            1;
            3, 1;
            7, 2, 1;
            15, 4, 2, 1;
            31, 8, 4, 2, 1;
            63, 16, 8, 4, 2, 1;
            127, 32, 16, 8, 4, 2, 1;
        }
        let mut sorted = [[0_u16; LANES]; REGISTERS];
        for (lanes, numbers) in sorted.iter_mut().zip(numbers) {
            // SAFETY: `lanes` is as long as a vector.
            unsafe { _mm256_storeu_si256(lanes.as_mut_ptr().cast(), numbers) }
        }
        let write = |tasks: &mut [Task], lane: usize| {
            for (task, lanes) in tasks.iter_mut().zip(&sorted) {
                *task = self.tasks[usize::from(lanes[lane % LANES]) % MOST_TASKS];
            }
        };
        let (whole, rest) = list.as_chunks_mut::<REGISTERS>();
        whole.iter_mut().enumerate().for_each(|(lane, tasks)| write(tasks, lane));
        write(rest, whole.len());
    }

    /// Padding has every bit set, and so sorts last.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn numbers<const REGISTERS: usize>(
        &self,
        tasks: usize,
        keys: &Keys<'_>,
    ) -> [__m256i; REGISTERS] {
        let mut numbers = [PACKED_POSITIONS; REGISTERS];
        for (index, numbers) in numbers.iter_mut().enumerate() {
            let capped = |eight: usize| {
                let times = &self.times.as_chunks::<8>().0[2 * index + eight];
                // SAFETY: `times` is as long as a vector.
                let times = unsafe { _mm256_loadu_si256(times.as_ptr().cast()) };
                _mm256_min_epu32(times, _mm256_set1_epi32(keys.most as i32))
            };
            let mut key = _mm256_packus_epi32(capped(0), capped(1));
            if keys.descending {
                key = _mm256_sub_epi16(_mm256_set1_epi16(keys.most as i16), key);
            }
            let first = _mm256_set1_epi16((index * LANES) as i16);
            let positions = _mm256_add_epi16(PACKED_POSITIONS, first);
            let padding = _mm256_cmpgt_epi16(positions, _mm256_set1_epi16(tasks as i16 - 1));
            let key = _mm256_slli_epi16::<POSITION_BITS>(key);
            *numbers = _mm256_or_si256(_mm256_or_si256(key, positions), padding);
        }
        numbers
    }
}

/// Each rank meets `rank ^ PARTNER`, and the lower of the two gets the lesser number.
#[inline]
#[target_feature(enable = "avx2")]
fn exchange<const REGISTERS: usize, const PARTNER: usize>(numbers: &mut [__m256i; REGISTERS]) {
    let (registers, lanes) = (PARTNER % REGISTERS, PARTNER / REGISTERS);
    let across = |numbers| {
        let shuffle =
            const { bytes(table!(byte in 32 => (byte ^ (PARTNER / REGISTERS * 2)) as u8 % 16)) };
        let numbers = _mm256_shuffle_epi8(numbers, shuffle);
        if lanes < LANES / 2 { numbers } else { _mm256_permute4x64_epi64::<0b0100_1110>(numbers) }
    };
    let higher = const {
        bytes(
            table!(byte in 32 => if (byte / 2) ^ (PARTNER / REGISTERS) < byte / 2 { u8::MAX } else { 0 }),
        )
    };
    for own in 0..REGISTERS {
        let other = own ^ registers;
        if own <= other {
            let (a, b) = (numbers[own], across(numbers[other]));
            let (less, more) = (_mm256_min_epu16(a, b), _mm256_max_epu16(a, b));
            numbers[other] = across(_mm256_blendv_epi8(more, less, higher));
            numbers[own] = _mm256_blendv_epi8(less, more, higher);
        }
    }
}
