//! The serial scheme, by the method of [`blocks`](crate::problems::decoding::profiles::blocks), with
//! two tasks in flight.
//!
//! From a start to its booking, and on to the next task's test, is a long chain of instructions
//! that each wait for the last. So a task is tested before the one before it is booked, and twice:
//! alone, and beside that task. Once that task's periods are known, they choose between the two.

use std::arch::x86_64::{
    __m256i, _mm256_add_epi8, _mm256_and_si256, _mm256_loadu_si256, _mm256_movemask_epi8,
    _mm256_or_si256,
};

use super::cpu::bytes;
use crate::problems::decoding::constant::table;
use crate::problems::decoding::nodes::{Node, Nodes, alone, fourfold, two_blocks};
use crate::problems::decoding::profiles::blocks::{FROM_PERIOD, PERIODS};
use crate::problems::decoding::schedule::Schedule;
use crate::problems::decoding::serial::Pass;
use crate::problems::decoding::time::Time;
use crate::problems::decoding::workload::{GROUP, Group, SMALL_DURATION, Workload};

/// By resource and period: 127 less the free units, so that too much sets the top bit.
type Block = [__m256i; GROUP];

/// By duration: so many set bytes from the 64th on.
static BUSY: [[u8; 4 * PERIODS]; SMALL_DURATION as usize + 1] = table!(duration in SMALL_DURATION as usize + 1 => table!(period in 4 * PERIODS => {
    if period.wrapping_sub(2 * PERIODS) < duration { u8::MAX } else { 0 }
}));

/// Which periods of two blocks lie in two others that begin one block earlier, at the same time,
/// one block later, or further away.
static SHARED: [u64; 4] = [u64::MAX >> PERIODS, u64::MAX, u64::MAX << PERIODS, 0];

/// Between passes nothing is booked.
pub(super) struct Profile {
    untouched: Block,
    /// Reaches a block beyond the one that holds the horizon.
    used: Vec<Block>,
    /// By task, each [`fourfold`].
    demands: Vec<Group>,
    horizon: Time,
    longest_duration: Time,
}

/// A task that is placed but not yet booked.
#[derive(Clone, Copy)]
struct Placed {
    demand: Block,
    /// The first period of the two blocks that hold it.
    base: Time,
    /// A bit for each of its periods in those blocks.
    periods: u64,
    /// A byte for each.
    busy: &'static [u8; 2 * PERIODS],
}

impl Profile {
    pub(super) fn new(workload: &Workload) -> Self {
        assert!(workload.is_small());
        let untouched = workload.capacities[0].map(|units| bytes([127 - units as u8; _]));
        let horizon = workload.horizon();
        Self {
            untouched,
            used: vec![untouched; horizon as usize / PERIODS + 2],
            demands: workload.demands.iter().map(|units| units.map(fourfold)).collect(),
            horizon,
            longest_duration: workload.longest_duration(),
        }
    }

    /// Sets the finish of each task placed, and the makespan of those and the kept ones.
    #[target_feature(enable = "avx2,bmi1,bmi2")]
    pub(super) fn run(&mut self, nodes: &Nodes, pass: Pass, schedule: &mut Schedule) {
        let floor = pass.floor(self.longest_duration);
        let mut end = self.book_kept(nodes, pass, schedule);
        let (nodes, used, horizon) = (nodes.all(), self.used.as_mut_ptr(), self.horizon);
        let (finish, demands) = (&mut schedule.finish[..nodes.len()], &self.demands[..nodes.len()]);
        let mut last =
            Placed { demand: spread(&[0; GROUP]), base: 0, periods: 0, busy: &[0; 2 * PERIODS] };
        for &task in &schedule.order[pass.from..pass.to] {
            let (task, node) = (task as usize, &nodes[task as usize]);
            // SAFETY: `finish` is as long as `nodes`.
            let earliest = unsafe { node.earliest(task, finish, floor, horizon) };
            let (demand, mut base) = (spread(&demands[task]), earliest & !(PERIODS as Time - 1));
            // SAFETY: `earliest` is not after the horizon.
            let blocks = unsafe { two_blocks(used, base) };
            let test = |block: Block| {
                let with_task = sum(block, demand);
                [now(clashes(with_task)), now(clashes(sum(with_task, last.demand)))]
            };
            let (near, far) = (test(blocks[0]), test(blocks[1]));
            let [by_itself, beside_last] = [0, 1].map(|way| near[way] | far[way] << PERIODS);
            // SAFETY: no base is after the horizon.
            take(unsafe { two_blocks(used, last.base) }, last.demand, last.busy);

            let lead = last.base.wrapping_sub(base);
            let shared = SHARED[(lead.wrapping_add(PERIODS as Time) as usize / PERIODS).min(3)];
            let alone_room = now(!by_itself & FROM_PERIOD[earliest as usize % PERIODS]);
            let room = alone_room & !(now(shared & last.periods.rotate_left(lead)) & beside_last);
            let mut starts = node.runs(room);
            if starts == 0 {
                // SAFETY: `used` is the profile of this horizon.
                (base, starts) = unsafe { look_further(used, horizon, node, demand, base, room) };
            }
            let (from, duration) = (starts.trailing_zeros(), alone(&node.duration));
            let periods = u64::from(alone(&node.periods)) << from;
            // SAFETY: a network's tasks are short, and `starts` has 64 bits.
            last = Placed { demand, base, periods, busy: unsafe { busy(from, duration) } };
            finish[task] = base + duration + from;
            end = end.max(finish[task]);
        }
        self.used[floor as usize / PERIODS..=end as usize / PERIODS].fill(self.untouched);
        schedule.makespan = end;
    }

    /// Books the kept tasks from the floor's block on, and returns their last finish. They end
    /// within two durations of the floor, so two blocks hold them.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn book_kept(&mut self, nodes: &Nodes, pass: Pass, schedule: &Schedule) -> Time {
        let floor = pass.floor(self.longest_duration);
        let base = floor & !(PERIODS as Time - 1);
        let (mut blocks, mut end) = ([self.untouched; 2], pass.time);
        let duration = |task: usize| nodes.all()[task].duration;
        for (task, start, finish) in pass.kept(schedule, floor, self.longest_duration, duration) {
            let (from, to) = (start.saturating_sub(base), finish.saturating_sub(base));
            // SAFETY: both numbers are capped.
            let busy = unsafe { busy(from.min(64), (to - from).min(SMALL_DURATION)) };
            take(&mut blocks, spread(&self.demands[task]), busy);
            end = end.max(finish);
        }
        self.used[base as usize / PERIODS..][..2].copy_from_slice(&blocks);
        end
    }
}

/// Has the mask computed at this point. A compiler would put that off until after the booking, run
/// out of registers, and lengthen the chain that the next task waits for.
#[inline(always)]
fn now(mut mask: u64) -> u64 {
    // SAFETY: a comment does nothing.
    unsafe { std::arch::asm!("/* {} */", inout(reg) mask, options(nostack, preserves_flags)) };
    mask
}

/// A set byte for each of so many periods from `from` on.
///
/// # Safety
/// `from` is at most 64, and `duration` at most [`SMALL_DURATION`].
#[inline(always)]
unsafe fn busy(from: u32, duration: Time) -> &'static [u8; 2 * PERIODS] {
    // SAFETY: by the caller's promise, these 64 bytes lie in one row.
    unsafe { &*BUSY.as_ptr().add(duration as usize).byte_add(2 * PERIODS - from as usize).cast() }
}

/// Goes on where the two blocks from `base`, which have this room, hold no start. Returns the
/// first two blocks that do, and their starts.
///
/// # Safety
/// `used` reaches a block beyond the one that holds `horizon`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2")]
unsafe fn look_further(
    used: *mut Block,
    horizon: Time,
    node: &Node,
    demand: Block,
    mut base: Time,
    mut room: u64,
) -> (Time, u64) {
    loop {
        base += PERIODS as Time;
        assert!(base <= horizon, "every task fits before the horizon");
        // SAFETY: the caller's promise.
        let far = unsafe { two_blocks(used, base)[1] };
        room = room >> PERIODS | !clashes(sum(far, demand)) << PERIODS;
        let starts = node.runs(room);
        if starts != 0 {
            return (base, starts);
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn spread(demand: &Group) -> Block {
    let of = |resource: usize| super::cpu::spread(demand[resource]);
    [of(0), of(1), of(2), of(3)]
}

#[inline]
#[target_feature(enable = "avx2")]
fn sum(a: Block, b: Block) -> Block {
    let of = |resource: usize| _mm256_add_epi8(a[resource], b[resource]);
    [of(0), of(1), of(2), of(3)]
}

/// A bit for each period in which too much is used.
#[inline]
#[target_feature(enable = "avx2")]
fn clashes([a, b, c, d]: Block) -> u64 {
    let any = _mm256_or_si256(_mm256_or_si256(a, b), _mm256_or_si256(c, d));
    _mm256_movemask_epi8(any).cast_unsigned().into()
}

#[inline]
#[target_feature(enable = "avx2")]
fn take(blocks: &mut [Block; 2], demand: Block, busy: &[u8; 2 * PERIODS]) {
    for (block, busy) in blocks.iter_mut().zip(busy.as_chunks::<PERIODS>().0) {
        // SAFETY: `busy` is as long as a vector.
        let busy = unsafe { _mm256_loadu_si256(busy.as_ptr().cast()) };
        for (used, units) in block.iter_mut().zip(demand) {
            *used = _mm256_add_epi8(*used, _mm256_and_si256(units, busy));
        }
    }
}
