//! The serial scheme, by the method of [`blocks`](crate::problems::decoding::profiles::blocks). A
//! register holds two resources for 32 periods, and a mask register picks the periods to book.

use std::arch::x86_64::{
    __m512i, _bzhi_u64, _mm_cvtsi32_si128, _mm512_broadcastd_epi32, _mm512_mask_sub_epi16,
    _mm512_or_si512, _mm512_set1_epi8, _mm512_sub_epi8, _mm512_testn_epi16_mask,
};

use super::cpu::words;
use crate::problems::decoding::nodes::{Node, Nodes, alone, in_pairs, two_blocks};
use crate::problems::decoding::profiles::blocks::PERIODS;
use crate::problems::decoding::schedule::Schedule;
use crate::problems::decoding::serial::Pass;
use crate::problems::decoding::time::Time;
use crate::problems::decoding::workload::Workload;

/// The free units of four resources.
type Block = [__m512i; 2];

/// Between passes nothing is booked.
pub(super) struct Profile {
    untouched: Block,
    /// Reaches a block beyond the one that holds the horizon.
    free: Vec<Block>,
    horizon: Time,
    longest_duration: Time,
}

impl Profile {
    pub(super) fn new(workload: &Workload) -> Self {
        let untouched = in_pairs(workload.capacities[0]).map(|pair| words([pair; 16]));
        let horizon = workload.horizon();
        Self {
            untouched,
            free: vec![untouched; horizon as usize / PERIODS + 2],
            horizon,
            longest_duration: workload.longest_duration(),
        }
    }

    with_avx512! {
        /// Sets the finish of each task placed, and the makespan of those and the kept ones.
        pub(super) fn run(&mut self, nodes: &Nodes, pass: Pass, schedule: &mut Schedule) {
            let floor = pass.floor(self.longest_duration);
            let mut end = self.book_kept(nodes, pass, schedule);
            let (nodes, free, horizon) = (nodes.all(), self.free.as_mut_ptr(), self.horizon);
            let finish = &mut schedule.finish[..nodes.len()];
            for &task in &schedule.order[pass.from..pass.to] {
                let (task, node) = (task as usize, &nodes[task as usize]);
                // SAFETY: `finish` is as long as `nodes`.
                let earliest = unsafe { node.earliest(task, finish, floor, horizon) };
                // SAFETY: `free` is long enough for the horizon, and `earliest` is within that.
                finish[task] = unsafe { place(free, horizon, node, earliest) };
                end = end.max(finish[task]);
            }
            self.free[floor as usize / PERIODS..=end as usize / PERIODS].fill(self.untouched);
            schedule.makespan = end;
        }

        /// Books the kept tasks from the floor's block on, and returns their last finish. They end
        /// within two durations of the floor, so two blocks hold them.
        #[inline]
        fn book_kept(&mut self, nodes: &Nodes, pass: Pass, schedule: &Schedule) -> Time {
            let floor = pass.floor(self.longest_duration);
            let first_block = floor as usize / PERIODS;
            let before = |time: Time| {
                _bzhi_u64(u64::MAX, time.saturating_sub((first_block * PERIODS) as Time))
            };
            let (mut blocks, mut end) = ([self.untouched; 2], pass.time);
            let duration = |task: usize| nodes.all()[task].duration;
            for (task, start, finish) in pass.kept(schedule, floor, self.longest_duration, duration) {
                take(&mut blocks, spread(&nodes.all()[task]), before(finish) ^ before(start));
                end = end.max(finish);
            }
            self.free[first_block..][..2].copy_from_slice(&blocks);
            end
        }
    }
}

with_avx512! {
    /// Books the task at the first start from `earliest` that has room, and returns its finish.
    ///
    /// # Safety
    /// `free` reaches a block beyond the one that holds `horizon`, and `earliest` is not after that.
    #[inline]
    unsafe fn place(free: *mut Block, horizon: Time, node: &Node, earliest: Time) -> Time {
        let (demand, skipped) = (spread(node), earliest % PERIODS as Time);
        // SAFETY: `earliest` is not after the horizon.
        let blocks = unsafe { two_blocks(free, earliest - skipped) };
        let (near, far) = (room(&blocks[0], demand), room(&blocks[1], demand));
        let starts = node.runs(near >> skipped | far << (PERIODS as Time - skipped));
        if starts == 0 {
            // SAFETY: as for this function.
            return unsafe { place_later(free, horizon, node, earliest - skipped) };
        }
        let delay = starts.trailing_zeros();
        take(blocks, demand, (u64::from(alone(&node.periods)) << skipped) << delay);
        earliest + alone(&node.duration) + delay
    }

    /// Goes on where [`place`] found no room in the two blocks from `period`.
    ///
    /// # Safety
    /// `free` reaches a block beyond the one that holds `horizon`, and `period` is not after that.
    #[cold]
    #[inline(never)]
    unsafe fn place_later(free: *mut Block, horizon: Time, node: &Node, mut period: Time) -> Time {
        let demand = spread(node);
        // SAFETY: `period` is not after the horizon.
        let mut near = room(unsafe { &two_blocks(free, period)[1] }, demand);
        loop {
            period += PERIODS as Time;
            assert!(period <= horizon, "every task fits before the horizon");
            // SAFETY: as above.
            let blocks = unsafe { two_blocks(free, period) };
            let far = room(&blocks[1], demand);
            let starts = node.runs(near | far << PERIODS);
            if starts != 0 {
                take(blocks, demand, u64::from(node.periods) << starts.trailing_zeros());
                return period + node.duration + starts.trailing_zeros();
            }
            near = far;
        }
    }

    #[inline]
    fn spread(node: &Node) -> Block {
        let of = |pair: usize| _mm512_broadcastd_epi32(_mm_cvtsi32_si128(node.demand[pair] as i32));
        [of(0), of(1)]
    }

    /// A bit for each period in which taking the demand leaves nothing negative.
    #[inline]
    fn room(free: &Block, demand: Block) -> u64 {
        let left = |pair: usize| _mm512_sub_epi8(free[pair], demand[pair]);
        _mm512_testn_epi16_mask(_mm512_or_si512(left(0), left(1)), _mm512_set1_epi8(i8::MIN)).into()
    }

    #[inline]
    fn take(blocks: &mut [Block; 2], demand: Block, periods: u64) {
        for (block, busy) in blocks.iter_mut().zip([periods as u32, (periods >> PERIODS) as u32]) {
            for (free, units) in block.iter_mut().zip(demand) {
                *free = _mm512_mask_sub_epi16(*free, busy, *free, units);
            }
        }
    }
}
