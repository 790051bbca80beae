//! The [`parallel`](crate::problems::decoding::parallel) scheme with no branch to mispredict,
//! by the method in [`lookup`](crate::problems::decoding::lookup).

use std::arch::x86_64::{
    __m512i, _mm512_cmpeq_epi8_mask, _mm512_mask_blend_epi8, _mm512_mask_max_epu8,
    _mm512_mask_mov_epi8, _mm512_mask_permutexvar_epi8, _mm512_mask_set1_epi8,
    _mm512_mask_set1_epi32, _mm512_mask_sub_epi8, _mm512_max_epu8, _mm512_min_epu8,
    _mm512_min_epu32, _mm512_permutexvar_epi8, _mm512_reduce_min_epu32, _mm512_set1_epi8,
    _mm512_set1_epi32, _mm512_setzero_si512, _mm512_subs_epu8, _mm512_test_epi8_mask,
};

use super::cpu::{bytes, words};
use crate::problems::decoding::constant::table;
use crate::problems::decoding::lookup::{
    CANDIDATE, LATEST, MOST_TASKS, NEVER, PRIORITY_BITS, task_set,
};
use crate::problems::decoding::nodes::{Nodes, alone, fourfold};
use crate::problems::decoding::parallel::{MOST_SLOTS, Packing, sizes};
use crate::problems::decoding::schedule::{Direction, Schedule};
use crate::problems::decoding::serial::Pass;
use crate::problems::decoding::time::{Task, Time};
use crate::problems::decoding::workload::{GROUP, Workload};
use crate::problems::network::Network;

/// A register has a byte for each number of units, and its last byte says "never".
const MOST_CAPACITY: u32 = 62;

/// By demand: the shuffle that takes so many units off the front.
static TAKING: [__m512i; 64] = table!(units in 64 => {
    bytes(table!(lane in 64 => if lane + units < 63 { (lane + units) as u8 } else { 63 }))
});
/// By sixteen slots: the shuffle that gives each word its slot's byte.
const WIDENING: [__m512i; 4] =
    table!(sixteen in 4 => words(table!(lane in 16 => ((16 * sixteen + lane) as u32) << 24)));

pub(super) struct LanePacker {
    /// By resource: 0 for the units that exist.
    untouched: [__m512i; GROUP],
    entrants: Vec<Entrant>,
    longest_duration: Time,
}

/// What a task brings to a slot. Bytes are held four times over, to be spread by a load.
struct Entrant {
    /// By direction: a bit for each of its predecessors.
    predecessors: [__m512i; 2],
    demand: [u32; GROUP],
    /// The byte and the bit that stand for it in a set.
    byte: u32,
    bit: u32,
    size: u32,
    booking: Booking,
}

/// What placing a task needs first. A slot keeps a copy, which saves waiting for a second load.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct Booking {
    /// By resource: the demand's place in [`TAKING`], in bytes.
    taking: [u32; GROUP],
    duration: Time,
    task: Task,
}

/// A byte for each slot, but for the keys, which fill `SIXTEENS` registers.
struct Slots<const SIXTEENS: usize> {
    demands: [__m512i; GROUP],
    byte: __m512i,
    bit: __m512i,
    /// The predecessors that are candidates too. An empty slot waits for ever.
    awaited: __m512i,
    /// The last finish of the others.
    ready: __m512i,
    keys: [__m512i; SIXTEENS],
}

impl LanePacker {
    pub(super) fn new(network: &Network, workload: &Workload) -> Option<Self> {
        if workload.tasks() > MOST_TASKS || workload.largest_capacity() > MOST_CAPACITY {
            return None;
        }
        let units = |capacity: u32| {
            bytes(std::array::from_fn(|units| if units as u32 <= capacity { 0 } else { NEVER }))
        };
        let set = |tasks: &[usize]| bytes(task_set(tasks));
        let entrant = |(task, size): (usize, u32)| {
            let demand = workload.demand(task)[0];
            Entrant {
                predecessors: Direction::BOTH.map(|way| set(&way.predecessors(network)[task])),
                demand: demand.map(fourfold),
                byte: fourfold(task as u32 / 8),
                bit: fourfold(1 << (task % 8)),
                size,
                booking: Booking {
                    taking: demand.map(|units| units * size_of::<__m512i>() as u32),
                    duration: workload.durations[task],
                    task: task as Task,
                },
            }
        };
        Some(Self {
            untouched: workload.capacities[0].map(units),
            entrants: sizes(workload).into_iter().enumerate().map(entrant).collect(),
            longest_duration: workload.longest_duration(),
        })
    }

    with_avx512! {
        pub(super) fn run(&self, nodes: &Nodes, how: Packing, schedule: &mut Schedule) {
            match how.slots() {
                ..=16 => self.place_all::<1>(nodes, how, schedule),
                17..=32 => self.place_all::<2>(nodes, how, schedule),
                _ => self.place_all::<4>(nodes, how, schedule),
            }
        }

        fn place_all<const SIXTEENS: usize>(
            &self,
            nodes: &Nodes,
            how: Packing,
            schedule: &mut Schedule,
        ) {
            let (mut free_at, mut end) = self.resume(how.pass, schedule);
            let (nodes, Pass { from, to, time: mut origin }) = (nodes.all(), how.pass);
            let tasks = nodes.len();
            let (order, finish) = (&mut schedule.order[..tasks], &mut schedule.finish[..tasks]);
            let entrants = &self.entrants[..tasks];
            let (ahead, back) = (schedule.direction as usize, schedule.direction.opposite() as usize);
            let mut slots = Slots::<SIXTEENS>::empty();
            let mut bookings = [Booking::default(); MOST_SLOTS];

            // Gives the slot to the task at this position of the list.
            macro_rules! enter {
                ($slot:expr, $position:expr) => {{
                    let (task, tasks_after) = (order[$position] as usize, tasks - 1 - $position);
                    finish[task] = CANDIDATE;
                    // SAFETY: `finish` is as long as `nodes`.
                    let ready = unsafe { nodes[task].ready(finish, origin) } - origin;
                    let priority = how.priority(entrants[task].size, tasks_after, $slot);
                    slots.fill($slot, &entrants[task], ahead, ready as u8, priority);
                    bookings[$slot] = entrants[task].booking;
                }};
            }
            for slot in 0..how.slots().min(tasks - from) {
                enter!(slot, from + slot);
            }
            let mut now = 0;
            for position in from..to {
                let slot;
                (slot, now) = slots.first_to_start(&free_at, now);
                let (task, done) = (bookings[slot].task as usize, now + bookings[slot].duration as u8);
                take(&mut free_at, &bookings[slot], done);
                if position + how.slots() < tasks {
                    enter!(slot, position + how.slots());
                } else {
                    slots.vacate(slot);
                }
                slots.release(entrants[task].predecessors[back], done);
                (order[position], finish[task]) = (task as Task, origin + Time::from(done));
                end = end.max(finish[task]);
                if now > LATEST {
                    let earlier = |times| _mm512_subs_epu8(times, _mm512_set1_epi8(now as i8));
                    for (times, untouched) in free_at.iter_mut().zip(self.untouched) {
                        *times = _mm512_max_epu8(earlier(*times), untouched);
                    }
                    slots.ready = earlier(slots.ready);
                    (origin, now) = (origin + Time::from(now), 0);
                }
            }
            schedule.makespan = end;
        }

        /// When units are free again from the kept tasks, and the last finish of those.
        #[inline]
        fn resume(
            &self,
            pass: Pass,
            schedule: &Schedule,
        ) -> ([__m512i; GROUP], Time) {
            let (mut free_at, mut end) = (self.untouched, pass.time);
            let duration = |task: usize| self.entrants[task].booking.duration;
            for (task, _, finish) in pass.kept(schedule, pass.time, self.longest_duration, duration) {
                let booking = &self.entrants[task].booking;
                take(&mut free_at, booking, finish.saturating_sub(pass.time) as u8);
                end = end.max(finish);
            }
            (free_at, end)
        }
    }
}

impl<const SIXTEENS: usize> Slots<SIXTEENS> {
    with_avx512! {
        #[inline]
        fn empty() -> Self {
            let zero = _mm512_setzero_si512();
            Self {
                demands: [zero; GROUP],
                byte: zero,
                bit: zero,
                awaited: _mm512_set1_epi8(1),
                ready: zero,
                keys: [zero; SIXTEENS],
            }
        }

        /// The slots whose tasks are in the set.
        #[inline]
        fn among(&self, set: __m512i) -> u64 {
            _mm512_test_epi8_mask(_mm512_permutexvar_epi8(self.byte, set), self.bit)
        }

        /// The task that held the slot still counts as a candidate.
        #[inline]
        fn fill(
            &mut self,
            slot: usize,
            entrant: &Entrant,
            direction: usize,
            ready: u8,
            priority: u32,
        ) {
            let lane = 1_u64 << slot;
            let awaited = self.among(entrant.predecessors[direction]).count_ones();
            let set = |lanes: &mut __m512i, fourfold: u32| {
                *lanes = _mm512_mask_mov_epi8(*lanes, lane, _mm512_set1_epi32(fourfold as i32));
            };
            for resource in 0..GROUP {
                set(&mut self.demands[resource], entrant.demand[resource]);
            }
            set(&mut self.byte, entrant.byte);
            set(&mut self.bit, entrant.bit);
            self.awaited = _mm512_mask_set1_epi8(self.awaited, lane, awaited as i8);
            self.ready = _mm512_mask_set1_epi8(self.ready, lane, ready as i8);
            for (sixteen, keys) in self.keys.iter_mut().enumerate() {
                *keys = _mm512_mask_set1_epi32(*keys, (lane >> (16 * sixteen)) as u16, !priority as i32);
            }
        }

        #[inline]
        fn vacate(&mut self, slot: usize) {
            self.bit = _mm512_mask_set1_epi8(self.bit, 1 << slot, 0);
            self.awaited = _mm512_mask_set1_epi8(self.awaited, 1 << slot, 1);
        }

        /// Tells a task's successors when it will be done.
        #[inline]
        fn release(&mut self, successors: __m512i, done: u8) {
            let (lanes, done) = (self.among(successors), _mm512_set1_epi8(done as i8));
            self.awaited = _mm512_mask_sub_epi8(self.awaited, lanes, self.awaited, _mm512_set1_epi8(1));
            self.ready = _mm512_mask_max_epu8(self.ready, lanes, self.ready, done);
        }

        /// The slot with the highest priority among those that can start first, and that time.
        #[inline]
        fn first_to_start(&self, free_at: &[__m512i; GROUP], now: u8) -> (usize, u8) {
            let may_start = _mm512_cmpeq_epi8_mask(self.awaited, _mm512_setzero_si512());
            let ready = _mm512_max_epu8(self.ready, _mm512_set1_epi8(now as i8));
            let ready = _mm512_mask_blend_epi8(may_start, _mm512_set1_epi8(NEVER as i8), ready);
            let fits = |resource: usize| _mm512_permutexvar_epi8(self.demands[resource], free_at[resource]);
            let all_fit = _mm512_max_epu8(_mm512_max_epu8(fits(0), fits(1)), _mm512_max_epu8(fits(2), fits(3)));
            let starts = _mm512_max_epu8(all_fit, ready);
            let mut least = _mm512_set1_epi32(-1);
            for (keys, widening) in self.keys.into_iter().zip(WIDENING) {
                const TOP_BYTES: u64 = 0x8888_8888_8888_8888;
                least = _mm512_min_epu32(least, _mm512_mask_permutexvar_epi8(keys, TOP_BYTES, widening, starts));
            }
            let least = _mm512_reduce_min_epu32(least);
            (!least as usize % MOST_SLOTS, (least >> PRIORITY_BITS) as u8)
        }
    }
}

with_avx512! {
    /// Takes the units that are free first and gives them back at `done`, keeping the times sorted.
    #[inline]
    fn take(free_at: &mut [__m512i; GROUP], booking: &Booking, done: u8) {
        let done = _mm512_set1_epi8(done as i8);
        for (times, place) in free_at.iter_mut().zip(&booking.taking) {
            // SAFETY: no demand is above `MOST_CAPACITY`, so its place is in the table.
            let taking = unsafe { *TAKING.as_ptr().byte_add(alone(place) as usize) };
            let rest = _mm512_permutexvar_epi8(taking, *times);
            *times = _mm512_min_epu8(rest, _mm512_max_epu8(*times, done));
        }
    }
}
