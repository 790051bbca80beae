//! The scalar resource profile: a row per period, tested one period at a time.

use super::profile::Profile;
use crate::problems::decoding::time::Time;
use crate::problems::decoding::workload::{Group, Workload};

/// `SMALL` promises one group of resources, which removes the loop over groups.
pub(in crate::problems::decoding) struct Table<const SMALL: bool> {
    capacities: Vec<Group>,
    /// By task, then group.
    demands: Vec<Group>,
    /// By period, then group.
    free: Vec<Group>,
}

/// Whether any resource of a row has less free than the demand.
#[inline(always)]
pub(super) fn lacks(free: &[Group], demand: &[Group]) -> bool {
    let pairs = free.as_flattened().iter().zip(demand.as_flattened());
    pairs.fold(false, |lacks, (free, units)| lacks | (free < units))
}

/// Takes the demand from each of the rows, or gives it `BACK`.
#[inline(always)]
pub(super) fn take<const BACK: bool>(rows: &mut [Group], demand: &[Group]) {
    for row in rows.chunks_exact_mut(demand.len()) {
        for (free, units) in row.as_flattened_mut().iter_mut().zip(demand.as_flattened()) {
            *free = if BACK { *free + units } else { *free - units };
        }
    }
}

impl<const SMALL: bool> Table<SMALL> {
    pub(in crate::problems::decoding) fn new(workload: &Workload) -> Self {
        Self {
            capacities: workload.capacities.clone(),
            demands: workload.demands.clone(),
            free: workload.capacities.repeat(workload.horizon() as usize),
        }
    }

    #[inline(always)]
    fn groups(&self) -> usize {
        if SMALL { 1 } else { self.capacities.len() }
    }

    #[inline(always)]
    fn change<const BACK: bool>(&mut self, task: usize, start: Time, duration: Time) {
        let groups = self.groups();
        let rows = &mut self.free[start as usize * groups..][..duration as usize * groups];
        take::<BACK>(rows, &self.demands[task * groups..][..groups]);
    }
}

impl<const SMALL: bool> Profile for Table<SMALL> {
    /// Tests a window from its end, so that one clash skips all of it, and tests no period twice.
    #[inline(always)]
    fn find(&self, task: usize, earliest: Time, duration: Time) -> Time {
        let groups = self.groups();
        let demand = &self.demands[task * groups..][..groups];
        let clashes = |period: &usize| lacks(&self.free[period * groups..][..groups], demand);
        let (mut start, mut tested) = (earliest as usize, earliest as usize);
        while let Some(clash) = (tested..start + duration as usize).rfind(clashes) {
            (start, tested) = (clash + 1, start + duration as usize);
        }
        start as Time
    }

    #[inline(always)]
    fn book(&mut self, task: usize, start: Time, duration: Time) {
        self.change::<false>(task, start, duration);
    }

    #[inline(always)]
    fn release(&mut self, task: usize, start: Time, duration: Time) {
        self.change::<true>(task, start, duration);
    }

    fn clear(&mut self, from: Time, to: Time) {
        let groups = self.groups();
        for row in self.free[from as usize * groups..to as usize * groups].chunks_exact_mut(groups)
        {
            row.copy_from_slice(&self.capacities[..groups]);
        }
    }
}
