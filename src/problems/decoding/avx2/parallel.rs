//! The [`parallel`](crate::problems::decoding::parallel) scheme with no branch to mispredict,
//! by the method in [`lookup`](crate::problems::decoding::lookup).

use std::arch::x86_64::{
    __m256i, _mm_cvtsi128_si32, _mm_loadu_si128, _mm256_add_epi8, _mm256_adds_epu8,
    _mm256_and_si256, _mm256_andnot_si256, _mm256_blendv_epi8, _mm256_broadcastsi128_si256,
    _mm256_castsi256_si128, _mm256_cmpeq_epi8, _mm256_cmpeq_epi32, _mm256_cmpgt_epi8,
    _mm256_max_epu8, _mm256_min_epu8, _mm256_min_epu32, _mm256_movemask_epi8, _mm256_or_si256,
    _mm256_permute2x128_si256, _mm256_set1_epi8, _mm256_setzero_si256, _mm256_shuffle_epi8,
    _mm256_shuffle_epi32, _mm256_subs_epu8, _mm256_xor_si256,
};

use super::cpu::{bytes, spread};
use crate::problems::decoding::constant::table;
use crate::problems::decoding::lookup::{
    CANDIDATE, LATEST, MOST_TASKS, NEVER, PRIORITY_BITS, task_set,
};
use crate::problems::decoding::nodes::{Nodes, fourfold};
use crate::problems::decoding::parallel::{MOST_SLOTS, Packing, sizes};
use crate::problems::decoding::schedule::{Direction, Schedule};
use crate::problems::decoding::serial::Pass;
use crate::problems::decoding::time::{Task, Time};
use crate::problems::decoding::workload::{GROUP, Group, Workload};
use crate::problems::network::Network;

/// A shuffle chooses among so many bytes.
const REACH: usize = 16;
/// Added to an index, this sets the top bit, for which a shuffle gives 0, if it is out of reach.
const TO_EDGE: u8 = 128 - REACH as u8;
/// The tasks of a set that one shuffle reaches.
const PAGE: usize = 8 * REACH;
const MOST_PAGES: usize = MOST_TASKS / PAGE;
/// Enough for a capacity of 127, and a last one that says "never".
const MOST_ROWS: usize = 9;

/// By 32 slots: the number of each.
const SLOTS: [__m256i; 2] =
    table!(bank in 2 => bytes(table!(lane in 32 => (32 * bank + lane) as u8)));
/// By quarter of 32 slots: the shuffle that puts each one's byte at the top of a word.
const WIDENING: [__m256i; 4] = table!(quarter in 4 => bytes(table!(byte in 32 => {
    if byte % 4 == 3 { (4 * quarter + byte % REACH / 4) as u8 } else { u8::MAX }
})));
/// By quarter: the slot of each of those words.
const WIDE_SLOTS: [[__m256i; 4]; 2] = table!(bank in 2 => table!(quarter in 4 => bytes(table!(byte in 32 => {
    (32 * bank + byte / REACH * REACH + 4 * quarter + byte % REACH / 4) as u8
}))));

/// A byte for each of 16 numbers of units: a resource to each half of a vector.
type Row = [__m256i; GROUP / 2];

pub(super) struct LanePacker {
    /// 0 for the units that exist.
    untouched: [Row; MOST_ROWS],
    /// The rows that hold any.
    rows: usize,
    entrants: Vec<Entrant>,
    longest_duration: Time,
}

/// What a task brings to a slot. Its bytes are [`fourfold`].
struct Entrant {
    /// The shuffles that take its demand off the front of a row.
    taking: Row,
    /// By direction: a bit for each of its predecessors.
    predecessors: [[u8; MOST_TASKS / 8]; 2],
    demand: Group,
    /// The byte and the bit that stand for it in a set.
    byte: u32,
    bit: u32,
    duration: u32,
    size: u32,
    task: Task,
}

/// When each number of units will be free.
struct FreeAt<'a> {
    first: Row,
    rest: &'a mut [Row],
}

/// 32 slots: a byte for each, but a word for its key.
#[derive(Clone, Copy)]
struct Bank {
    demands: [__m256i; GROUP],
    byte: __m256i,
    bit: __m256i,
    /// The predecessors that are candidates too. An empty slot waits for ever.
    awaited: __m256i,
    /// The last finish of the others.
    ready: __m256i,
    keys: [__m256i; 4],
}

struct Slots<const BANKS: usize, const PAGES: usize>([Bank; BANKS]);

impl LanePacker {
    pub(super) fn new(network: &Network, workload: &Workload) -> Option<Self> {
        let is_in_reach = |&units: &u32| (units as usize) < REACH;
        if workload.tasks() > MOST_TASKS || !workload.demands.as_flattened().iter().all(is_in_reach)
        {
            return None;
        }
        let row = |byte: &dyn Fn(usize, u32) -> u8| -> Row {
            let lane =
                |pair: usize, lane: usize| byte(2 * pair + lane / REACH, (lane % REACH) as u32);
            std::array::from_fn(|pair| bytes(std::array::from_fn(|index| lane(pair, index))))
        };
        let capacities = workload.capacities[0];
        let untouched = std::array::from_fn(|index| {
            let first = (index * REACH) as u32;
            row(&|resource, lane| if first + lane <= capacities[resource] { 0 } else { NEVER })
        });
        let entrant = |(task, size): (usize, u32)| {
            let demand = workload.demand(task)[0];
            Entrant {
                taking: row(&|resource, lane| (lane + demand[resource]) as u8 + TO_EDGE),
                predecessors: Direction::BOTH.map(|way| task_set(&way.predecessors(network)[task])),
                demand: demand.map(fourfold),
                byte: fourfold(task as u32 / 8),
                bit: fourfold(1 << (task % 8)),
                duration: fourfold(workload.durations[task]),
                size,
                task: task as Task,
            }
        };
        Some(Self {
            untouched,
            rows: workload.largest_capacity() as usize / REACH + 1,
            entrants: sizes(workload).into_iter().enumerate().map(entrant).collect(),
            longest_duration: workload.longest_duration(),
        })
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub(super) fn run(&self, nodes: &Nodes, how: Packing, schedule: &mut Schedule) {
        match (how.slots(), self.entrants.len()) {
            (..=32, ..=PAGE) => self.place_all::<1, 1>(nodes, how, schedule),
            (..=32, _) => self.place_all::<1, MOST_PAGES>(nodes, how, schedule),
            _ => self.place_all::<2, MOST_PAGES>(nodes, how, schedule),
        }
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn place_all<const BANKS: usize, const PAGES: usize>(
        &self,
        nodes: &Nodes,
        how: Packing,
        schedule: &mut Schedule,
    ) {
        let [first, mut rest @ ..] = self.untouched;
        let mut free_at = FreeAt { first, rest: &mut rest[..self.rows] };
        let mut end = self.resume(&mut free_at, how.pass, schedule);
        let (nodes, Pass { from, to, time: mut origin }) = (nodes.all(), how.pass);
        let tasks = nodes.len();
        let (order, finish) = (&mut schedule.order[..tasks], &mut schedule.finish[..tasks]);
        let entrants = &self.entrants[..tasks];
        let (ahead, back) = (schedule.direction as usize, schedule.direction.opposite() as usize);
        let mut slots = Slots::<BANKS, PAGES>::empty();
        let mut holders = [&entrants[0]; MOST_SLOTS];

        // Gives the slot, whose number is in each byte of a vector too, to the task at a position.
        macro_rules! enter {
            ($slot:expr, $everywhere:expr, $position:expr) => {{
                let (task, tasks_after) = (order[$position] as usize, tasks - 1 - $position);
                finish[task] = CANDIDATE;
                // SAFETY: `finish` is as long as `nodes`.
                let ready = unsafe { nodes[task].ready(finish, origin) } - origin;
                let priority = how.priority(entrants[task].size, tasks_after, 0);
                slots.fill($everywhere, &entrants[task], ahead, ready as u8, priority);
                holders[$slot] = &entrants[task];
            }};
        }
        for slot in 0..how.slots().min(tasks - from) {
            enter!(slot, _mm256_set1_epi8(slot as i8), from + slot);
        }
        let mut now = _mm256_setzero_si256();
        for position in from..to {
            let least = slots.least_key(&free_at.first, now);
            let key = _mm_cvtsi128_si32(_mm256_castsi256_si128(least)).cast_unsigned();
            let (slot, start) = (!key as usize % MOST_SLOTS, key >> PRIORITY_BITS);
            let low_byte = _mm256_shuffle_epi8(least, _mm256_setzero_si256());
            let everywhere = _mm256_andnot_si256(low_byte, _mm256_set1_epi8(MOST_SLOTS as i8 - 1));
            now = _mm256_shuffle_epi8(least, _mm256_set1_epi8(3));
            let placed = holders[slot];
            let done = _mm256_add_epi8(now, spread(placed.duration));
            free_at.take(&placed.taking, done);
            if position + how.slots() < tasks {
                enter!(slot, everywhere, position + how.slots());
            } else {
                slots.vacate(everywhere);
            }
            slots.release(&placed.predecessors[back], done);
            let time = origin + start + Time::from(placed.duration as u8);
            (order[position], finish[placed.task as usize], end) =
                (placed.task, time, end.max(time));
            if start > LATEST.into() {
                free_at.move_origin(now, &self.untouched);
                slots.0.iter_mut().for_each(|bank| bank.ready = _mm256_subs_epu8(bank.ready, now));
                (origin, now) = (origin + start, _mm256_setzero_si256());
            }
        }
        schedule.makespan = end;
    }

    /// Takes the units that the kept tasks still hold, and returns the last finish of those.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn resume(&self, free_at: &mut FreeAt<'_>, pass: Pass, schedule: &Schedule) -> Time {
        let mut end = pass.time;
        let duration = |task: usize| Time::from(self.entrants[task].duration as u8);
        for (task, _, finish) in pass.kept(schedule, pass.time, self.longest_duration, duration) {
            let kept = &self.entrants[task];
            free_at.take(&kept.taking, _mm256_set1_epi8(finish.saturating_sub(pass.time) as i8));
            end = end.max(finish);
        }
        end
    }
}

impl FreeAt<'_> {
    /// Takes the units that are free first and gives them back at `done`, keeping the times sorted.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn take(&mut self, taking: &Row, done: __m256i) {
        let taken = |own: Row, next: Row| {
            let of = |pair: usize| {
                let beyond = _mm256_xor_si256(taking[pair], _mm256_set1_epi8(i8::MIN));
                let near = _mm256_shuffle_epi8(own[pair], taking[pair]);
                let left = _mm256_or_si256(near, _mm256_shuffle_epi8(next[pair], beyond));
                _mm256_min_epu8(left, _mm256_max_epu8(own[pair], done))
            };
            [of(0), of(1)]
        };
        self.first = taken(self.first, self.rest[0]);
        for row in 1..self.rest.len() {
            self.rest[row - 1] = taken(self.rest[row - 1], self.rest[row]);
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn move_origin(&mut self, by: __m256i, untouched: &[Row; MOST_ROWS]) {
        let moved = |row: Row, untouched: Row| {
            let of =
                |pair: usize| _mm256_max_epu8(_mm256_subs_epu8(row[pair], by), untouched[pair]);
            [of(0), of(1)]
        };
        self.first = moved(self.first, untouched[0]);
        for (row, &untouched) in self.rest.iter_mut().zip(&untouched[1..]) {
            *row = moved(*row, untouched);
        }
    }
}

impl<const BANKS: usize, const PAGES: usize> Slots<BANKS, PAGES> {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn empty() -> Self {
        let (zero, one) = (_mm256_setzero_si256(), _mm256_set1_epi8(1));
        let (demands, keys) = ([zero; GROUP], [zero; 4]);
        Self([Bank { demands, byte: zero, bit: zero, awaited: one, ready: zero, keys }; BANKS])
    }

    /// A set byte for each slot whose task is not in the set.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn outside(bank: &Bank, set: &[u8; MOST_TASKS / 8]) -> __m256i {
        let mut found = _mm256_setzero_si256();
        for (page, bits) in set.as_chunks::<REACH>().0[..PAGES].iter().enumerate() {
            // SAFETY: `bits` is as long as half a vector.
            let bits =
                _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(bits.as_ptr().cast()) });
            let mut index = _mm256_xor_si256(bank.byte, _mm256_set1_epi8((page * REACH) as i8));
            if PAGES > 1 {
                index = _mm256_adds_epu8(index, _mm256_set1_epi8(TO_EDGE as i8));
            }
            found = _mm256_or_si256(found, _mm256_shuffle_epi8(bits, index));
        }
        _mm256_cmpeq_epi8(_mm256_and_si256(found, bank.bit), _mm256_setzero_si256())
    }

    /// The task that held the slot still counts as a candidate. `priority` is that of slot 0.
    #[inline]
    #[target_feature(enable = "avx2,popcnt")]
    fn fill(
        &mut self,
        slot: __m256i,
        entrant: &Entrant,
        direction: usize,
        ready: u8,
        priority: u32,
    ) {
        let mut awaited = 0;
        for bank in &self.0 {
            let outside = Self::outside(bank, &entrant.predecessors[direction]);
            awaited += _mm256_movemask_epi8(outside).count_zeros();
        }
        let key = spread(!priority & ((1 << PRIORITY_BITS) - 1));
        let key = _mm256_xor_si256(key, _mm256_and_si256(slot, spread(0xff)));
        for (index, bank) in self.0.iter_mut().enumerate() {
            let lane = _mm256_cmpeq_epi8(slot, SLOTS[index]);
            let set = |lanes: &mut __m256i, value| *lanes = _mm256_blendv_epi8(*lanes, value, lane);
            for resource in 0..GROUP {
                set(&mut bank.demands[resource], spread(entrant.demand[resource]));
            }
            set(&mut bank.byte, spread(entrant.byte));
            set(&mut bank.bit, spread(entrant.bit));
            set(&mut bank.awaited, _mm256_set1_epi8(awaited as i8));
            set(&mut bank.ready, _mm256_set1_epi8(ready as i8));
            for (keys, slots) in bank.keys.iter_mut().zip(WIDE_SLOTS[index]) {
                *keys = _mm256_blendv_epi8(*keys, key, _mm256_cmpeq_epi32(slot, slots));
            }
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn vacate(&mut self, slot: __m256i) {
        for (bank, slots) in self.0.iter_mut().zip(SLOTS) {
            let lane = _mm256_cmpeq_epi8(slot, slots);
            bank.bit = _mm256_andnot_si256(lane, bank.bit);
            bank.awaited = _mm256_blendv_epi8(bank.awaited, _mm256_set1_epi8(1), lane);
        }
    }

    /// Tells a task's successors when it will be done.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn release(&mut self, successors: &[u8; MOST_TASKS / 8], done: __m256i) {
        for bank in &mut self.0 {
            let others = Self::outside(bank, successors);
            let one_fewer = _mm256_andnot_si256(others, _mm256_set1_epi8(-1));
            bank.awaited = _mm256_add_epi8(bank.awaited, one_fewer);
            bank.ready = _mm256_max_epu8(bank.ready, _mm256_andnot_si256(others, done));
        }
    }

    /// In each word: the key of the slot with the highest priority among those that can start first.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn least_key(&self, &[a, b]: &Row, now: __m256i) -> __m256i {
        let free_at = [
            _mm256_permute2x128_si256::<0x00>(a, a),
            _mm256_permute2x128_si256::<0x11>(a, a),
            _mm256_permute2x128_si256::<0x00>(b, b),
            _mm256_permute2x128_si256::<0x11>(b, b),
        ];
        let mut least = _mm256_set1_epi8(-1);
        for bank in &self.0 {
            let never = _mm256_cmpgt_epi8(bank.awaited, _mm256_setzero_si256());
            let ready = _mm256_max_epu8(_mm256_max_epu8(bank.ready, now), never);
            let fits =
                |resource: usize| _mm256_shuffle_epi8(free_at[resource], bank.demands[resource]);
            let both_fit = |first: usize| _mm256_max_epu8(fits(first), fits(first + 1));
            let starts = _mm256_max_epu8(_mm256_max_epu8(both_fit(0), both_fit(2)), ready);
            let keys = |quarter: usize| {
                _mm256_or_si256(_mm256_shuffle_epi8(starts, WIDENING[quarter]), bank.keys[quarter])
            };
            let lesser = |first: usize| _mm256_min_epu32(keys(first), keys(first + 1));
            least = _mm256_min_epu32(least, _mm256_min_epu32(lesser(0), lesser(2)));
        }
        least = _mm256_min_epu32(least, _mm256_permute2x128_si256::<0x01>(least, least));
        least = _mm256_min_epu32(least, _mm256_shuffle_epi32::<0b0100_1110>(least));
        _mm256_min_epu32(least, _mm256_shuffle_epi32::<0b1011_0001>(least))
    }
}
