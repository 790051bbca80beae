//! Batcher's bitonic sort, on runs of 32 numbers that each fill two registers. A number is a
//! task's key, above its position, which makes the sort stable, above the task.

use std::arch::x86_64::{
    __m512i, _mm512_and_si512, _mm512_max_epu32, _mm512_min_epu32, _mm512_or_si512,
    _mm512_permutex2var_epi16, _mm512_permutex2var_epi32, _mm512_permutexvar_epi32,
    _mm512_set1_epi32, _mm512_slli_epi32, _mm512_storeu_epi16, _mm512_sub_epi32,
};

use super::cpu::{Avx512, words};
use super::lists::{MOST_PAGES, RUN, Run, load, look_up, store};
use crate::problems::decoding::constant::table;
use crate::problems::decoding::keys::{Keys, PAGE, Page};
use crate::problems::decoding::time::Task;

/// A task and its position take so many bits each, and the key the rest.
const TASK_BITS: u32 = MOST_TASKS.ilog2();
const MOST_TASKS: usize = MOST_PAGES * PAGE;
const KEY_BITS: u32 = 32 - 2 * TASK_BITS;

/// At each stage of a network, number `i` meets number `i ^ stage`.
static SORTING: [Run; 15] = shuffles([1, 3, 1, 7, 2, 1, 15, 4, 2, 1, 31, 8, 4, 2, 1]);
static MERGING: [Run; 5] = shuffles([16, 8, 4, 2, 1]);

/// The shuffle after each stage: it puts the numbers that meet next in the same lane of the two
/// registers, and after the last stage it puts all in order.
const fn shuffles<const STAGES: usize>(stages: [usize; STAGES]) -> [Run; STAGES] {
    let mut shuffles = [[words([0; 16]); 2]; STAGES];
    let mut lane_of = [0; RUN];
    let mut stage = 0;
    while stage <= STAGES {
        let partner = if stage < STAGES { stages[stage] } else { RUN / 2 };
        let (mut sources, mut next_lane_of) = ([[0; RUN / 2]; 2], lane_of);
        let (mut number, mut lane) = (0, 0);
        while number < RUN {
            if number < number ^ partner {
                (sources[0][lane], sources[1][lane]) = (lane_of[number], lane_of[number ^ partner]);
                next_lane_of[number] = lane as u32;
                next_lane_of[number ^ partner] = (lane + RUN / 2) as u32;
                lane += 1;
            }
            number += 1;
        }
        if stage > 0 {
            shuffles[stage - 1] = [words(sources[0]), words(sources[1])];
        }
        (lane_of, stage) = (next_lane_of, stage + 1);
    }
    shuffles
}

pub(in crate::problems::decoding) struct NetworkSorter {
    /// By task, in 16 bits.
    keys: Box<[Page; MOST_PAGES]>,
    runs: Box<[Run; MOST_TASKS / RUN]>,
}

impl NetworkSorter {
    pub(in crate::problems::decoding) fn new(_proof: Avx512) -> Self {
        Self { keys: Box::new([[0; _]; _]), runs: Box::new([[words([0; _]); _]; _]) }
    }

    /// Sorts the list, or returns `false` if its numbers would not fit.
    pub(in crate::problems::decoding) fn sort(
        &mut self,
        list: &mut [Task],
        keys: &Keys<'_>,
    ) -> bool {
        let fits = keys.by_task.len().max(list.len()) <= MOST_TASKS && keys.most < 1 << KEY_BITS;
        if fits {
            // SAFETY: `new` took proof of the features.
            unsafe { self.run(list, keys) }
        }
        fits
    }

    with_avx512! {
        fn run(&mut self, list: &mut [Task], keys: &Keys<'_>) {
            self.narrow(keys);
            let table = &self.keys[..keys.by_task.len().div_ceil(PAGE)];
            let runs = &mut self.runs[..list.len().div_ceil(RUN)];
            for (index, (run, tasks)) in runs.iter_mut().zip(list.chunks(RUN)).enumerate() {
                *run = numbers(tasks, index * RUN, table);
            }
            through(&SORTING, runs);
            merge(runs);
            for (numbers, tasks) in runs.as_flattened().iter().zip(list.chunks_mut(RUN / 2)) {
                store(_mm512_and_si512(*numbers, _mm512_set1_epi32(MOST_TASKS as i32 - 1)), tasks);
            }
        }

        #[inline]
        fn narrow(&mut self, keys: &Keys<'_>) {
            const LOW_HALVES: __m512i = words(table!(lane in 16 => (4 * lane + ((4 * lane + 2) << 16)) as u32));
            let most = _mm512_set1_epi32(keys.most as i32);
            let key = |times| {
                let times = _mm512_min_epu32(times, most);
                if keys.descending { _mm512_sub_epi32(most, times) } else { times }
            };
            let table = self.keys.as_flattened_mut().as_chunks_mut::<RUN>().0;
            for (entries, times) in table.iter_mut().zip(keys.by_task.chunks(RUN)) {
                let [a, b] = load(times);
                let narrow = _mm512_permutex2var_epi16(key(a), LOW_HALVES, key(b));
                // SAFETY: `entries` is as long as a vector.
                unsafe { _mm512_storeu_epi16(entries.as_mut_ptr().cast(), narrow) }
            }
        }
    }
}

with_avx512! {
    /// Padding has every bit set, and so sorts last.
    #[inline]
    fn numbers(tasks: &[Task], first_position: usize, table: &[Page]) -> Run {
        const POSITIONS: Run = table!(half in 2 => words(table!(lane in 16 => ((16 * half + lane) as u32) << TASK_BITS)));
        let tasks = load(tasks);
        let keys = look_up(tasks, table);
        let first_position = _mm512_set1_epi32((first_position as i32) << TASK_BITS);
        let number = |half: usize| {
            let key = _mm512_slli_epi32::<{ 2 * TASK_BITS }>(keys[half]);
            let position = _mm512_or_si512(POSITIONS[half], first_position);
            _mm512_or_si512(_mm512_or_si512(key, position), tasks[half])
        };
        [number(0), number(1)]
    }

    /// Takes each run through the network, up to four side by side, since every stage of one
    /// waits for the stage before.
    #[inline]
    fn through(network: &[Run], runs: &mut [Run]) {
        let (fours, rest) = runs.as_chunks_mut::<4>();
        fours.iter_mut().for_each(|four| together(network, four));
        match rest {
            [] => {}
            [one] => together(network, std::array::from_mut(one)),
            [_, _] => together::<2>(network, rest.try_into().expect("two")),
            _ => together::<3>(network, rest.try_into().expect("fewer than four")),
        }
    }

    #[inline]
    fn together<const RUNS: usize>(network: &[Run], runs: &mut [Run; RUNS]) {
        let mut held = *runs;
        for shuffles in network {
            for [a, b] in &mut held {
                let (less, more) = (_mm512_min_epu32(*a, *b), _mm512_max_epu32(*a, *b));
                *a = _mm512_permutex2var_epi32(less, shuffles[0], more);
                *b = _mm512_permutex2var_epi32(less, shuffles[1], more);
            }
        }
        *runs = held;
    }

    /// Merges sorted runs into sorted twos, then fours, and so on. A run beyond the last would hold
    /// the largest numbers and never move, so any count of runs will do.
    #[inline]
    fn merge(runs: &mut [Run]) {
        const REVERSED: __m512i = words(table!(lane in 16 => 15 - lane as u32));
        let mut half = 1;
        while half < runs.len() {
            exchange(runs, half, 2 * half - 1, |[a, b]| [_mm512_permutexvar_epi32(REVERSED, b), _mm512_permutexvar_epi32(REVERSED, a)]);
            let mut distance = half / 2;
            while distance > 0 {
                exchange(runs, distance, distance, |run| run);
                distance /= 2;
            }
            through(&MERGING, runs);
            half *= 2;
        }
    }

    /// Each run whose index has `bit` swaps its lesser numbers with the run at `index ^ partner`.
    #[inline]
    fn exchange(runs: &mut [Run], bit: usize, partner: usize, turn: impl Fn(Run) -> Run) {
        let mut index = bit;
        while index < runs.len() {
            let (lower, upper) = (runs[index ^ partner], turn(runs[index]));
            runs[index ^ partner] = [_mm512_min_epu32(lower[0], upper[0]), _mm512_min_epu32(lower[1], upper[1])];
            runs[index] = turn([_mm512_max_epu32(lower[0], upper[0]), _mm512_max_epu32(lower[1], upper[1])]);
            index = (index + 1) | bit;
        }
    }
}
