//! A resource profile cut into blocks of 32 periods, each compared with a demand at once.
//!
//! Blocks are aligned in time, so a load always matches an earlier store exactly and the CPU can
//! forward it. A window that starts at the task's earliest start would stall on every task.

use super::profile::Profile;
use crate::problems::decoding::constant::table;
use crate::problems::decoding::time::Time;
use crate::problems::decoding::workload::{Group, Workload};

/// Periods in a block: one bit each in a `u32` mask.
pub(in crate::problems::decoding) const PERIODS: usize = 32;

/// Periods within two neighbouring blocks: `from` and `length` are at most 64.
#[derive(Clone, Copy)]
pub(in crate::problems::decoding) struct Span {
    pub(in crate::problems::decoding) from: u32,
    pub(in crate::problems::decoding) length: u32,
}

/// Each period's number within two blocks.
pub(in crate::problems::decoding) const PERIOD_NUMBERS: [i8; 2 * PERIODS] =
    table!(period in 2 * PERIODS => period as i8);

/// The periods of a block from each one on. A compiler would turn a shift into two that wait for
/// the compare.
pub(in crate::problems::decoding) static FROM_PERIOD: [u64; PERIODS] =
    table!(period in PERIODS => u64::MAX << period);

/// The vector instructions for one group of resources in one block.
pub(in crate::problems::decoding) trait Lanes:
    Copy + Send + 'static
{
    /// Free units of each resource in each period.
    type Block: Copy + Send;
    /// One task's demand for each resource, in the form that the instructions want.
    type Demand: Copy + Send;

    fn block(self, capacities: Group) -> Self::Block;
    fn demand(self, units: Group) -> Self::Demand;
    /// A bit for each period that has room for the demand.
    fn room(self, block: &Self::Block, demand: &Self::Demand) -> u32;
    /// Takes the demand from some of the 64 periods of two blocks, or gives it `BACK`.
    fn take<const BACK: bool>(
        self,
        blocks: [&mut Self::Block; 2],
        demand: &Self::Demand,
        periods: Span,
    );
}

/// `SMALL` promises one group of resources and no task longer than [`SMALL_DURATION`], which
/// removes every inner loop.
pub(in crate::problems::decoding) struct Blocks<L: Lanes, const SMALL: bool> {
    lanes: L,
    /// One block per group, with nothing booked.
    untouched: Vec<L::Block>,
    /// By block, then group.
    free: Vec<L::Block>,
    needs: Vec<Need<L::Demand>>,
}

/// What one task asks for.
#[repr(align(64))]
struct Need<D> {
    first_group: D,
    /// See [`doubling_shifts`].
    shifts: [u32; 5],
    other_groups: Box<[D]>,
}

/// Shifts such that `mask &= mask >> shift`, for each in turn, leaves the bits that begin a run of
/// `duration` ones (of 32, for a longer task).
pub(in crate::problems::decoding) fn doubling_shifts(duration: u32) -> [u32; 5] {
    let mut run = 1;
    std::array::from_fn(|_| {
        let shift = run.min(duration.saturating_sub(run));
        run += shift;
        shift
    })
}

impl<L: Lanes, const SMALL: bool> Blocks<L, SMALL> {
    pub(in crate::problems::decoding) fn new(lanes: L, workload: &Workload) -> Self {
        let untouched: Vec<_> =
            workload.capacities.iter().map(|&units| lanes.block(units)).collect();
        let need = |task: usize| Need {
            first_group: lanes.demand(workload.demand(task)[0]),
            shifts: doubling_shifts(workload.durations[task]),
            other_groups: workload.demand(task)[1..].iter().map(|&u| lanes.demand(u)).collect(),
        };
        Self {
            lanes,
            free: untouched.repeat(workload.horizon() as usize / PERIODS + 2),
            untouched,
            needs: (0..workload.tasks()).map(need).collect(),
        }
    }

    #[inline(always)]
    fn groups(&self) -> usize {
        if SMALL { 1 } else { self.untouched.len() }
    }

    #[inline(always)]
    fn demand(&self, task: usize, group: usize) -> L::Demand {
        let need = &self.needs[task];
        if group == 0 { need.first_group } else { need.other_groups[group - 1] }
    }

    #[inline(always)]
    fn room(&self, task: usize, block: usize) -> u64 {
        let groups = self.groups();
        let mut room = u32::MAX;
        for group in 0..groups {
            room &= self.lanes.room(&self.free[block * groups + group], &self.demand(task, group));
        }
        u64::from(room)
    }

    /// The first start from `earliest` with room for the task's first 32 periods, as a block and
    /// an offset from it. Those periods lie in that block and the next.
    #[inline(always)]
    fn first_run(&self, task: usize, earliest: usize) -> (usize, u32) {
        let shifts = &self.needs[task].shifts[..if SMALL { 4 } else { 5 }];
        let mut block = earliest / PERIODS;
        let mut near = self.room(task, block) & FROM_PERIOD[earliest % PERIODS];
        loop {
            let far = self.room(task, block + 1);
            let mut starts = near | far << PERIODS;
            for &shift in shifts {
                starts &= starts.wrapping_shr(shift);
            }
            if starts != 0 {
                return (block, starts.trailing_zeros());
            }
            near = far;
            block += 1;
        }
    }

    #[inline(always)]
    fn take<const BACK: bool>(&mut self, task: usize, block: usize, periods: Span) {
        let groups = self.groups();
        for group in 0..groups {
            let demand = self.demand(task, group);
            let (near, far) = self.free[block * groups..(block + 2) * groups].split_at_mut(groups);
            self.lanes.take::<BACK>([&mut near[group], &mut far[group]], &demand, periods);
        }
    }

    #[inline(always)]
    fn change<const BACK: bool>(&mut self, task: usize, start: Time, duration: Time) {
        let mut block = start as usize / PERIODS;
        let mut from = start % PERIODS as Time;
        let mut left = duration;
        while left > 0 {
            let length = left.min(2 * PERIODS as Time - from);
            self.take::<BACK>(task, block, Span { from, length });
            (block, from, left) = (block + 2, 0, left - length);
        }
    }

    /// The last period of `start + 32..finish` that lacks room for the task.
    #[inline(always)]
    fn last_clash(&self, task: usize, start: usize, finish: usize) -> Option<usize> {
        for block in (start / PERIODS + 1..finish.div_ceil(PERIODS)).rev() {
            let periods = (finish - block * PERIODS).min(PERIODS);
            let clashes = !self.room(task, block) & ((1 << periods) - 1);
            if clashes != 0 {
                return Some(block * PERIODS + clashes.ilog2() as usize);
            }
        }
        None
    }
}

impl<L: Lanes, const SMALL: bool> Profile for Blocks<L, SMALL> {
    #[inline(always)]
    fn clear(&mut self, from: Time, to: Time) {
        let groups = self.groups();
        for block in from as usize / PERIODS..=to as usize / PERIODS {
            self.free[block * groups..][..groups].copy_from_slice(&self.untouched[..groups]);
        }
    }

    #[inline(always)]
    fn find(&self, task: usize, earliest: Time, duration: Time) -> Time {
        let mut earliest = earliest as usize;
        loop {
            let (block, from) = self.first_run(task, earliest);
            let start = block * PERIODS + from as usize;
            if SMALL || duration as usize <= PERIODS {
                return start as Time;
            }
            match self.last_clash(task, start, start + duration as usize) {
                Some(clash) => earliest = clash + 1,
                None => return start as Time,
            }
        }
    }

    #[inline(always)]
    fn place(&mut self, task: usize, earliest: Time, duration: Time) -> Time {
        if !SMALL && duration as usize > PERIODS {
            let start = self.find(task, earliest, duration);
            self.book(task, start, duration);
            return start;
        }
        // Writes both blocks tested, even if the task lies in one: their address is known long
        // before the start is, so the next task's loads need not wait for it.
        let (block, from) = self.first_run(task, earliest as usize);
        self.take::<false>(task, block, Span { from, length: duration });
        (block * PERIODS) as Time + from
    }

    #[inline(always)]
    fn book(&mut self, task: usize, start: Time, duration: Time) {
        self.change::<false>(task, start, duration);
    }

    #[inline(always)]
    fn release(&mut self, task: usize, start: Time, duration: Time) {
        self.change::<true>(task, start, duration);
    }
}
