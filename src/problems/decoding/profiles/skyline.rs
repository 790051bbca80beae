//! A resource profile that stores only the times at which it changes, so that neither its size nor
//! its speed depends on the durations.

use super::profile::Profile;
use super::scalar::{lacks, take};
use crate::problems::decoding::time::Time;
use crate::problems::decoding::workload::{Group, Workload};

pub(in crate::problems::decoding) struct Skyline {
    capacities: Vec<Group>,
    /// By task, then group.
    demands: Vec<Group>,
    /// When each level begins, ascending from 0. The last level lasts for ever and is all free.
    times: Vec<Time>,
    /// By level, then group.
    free: Vec<Group>,
}

impl Skyline {
    pub(in crate::problems::decoding) fn new(workload: &Workload) -> Self {
        Self {
            capacities: workload.capacities.clone(),
            demands: workload.demands.clone(),
            times: vec![0],
            free: workload.capacities.clone(),
        }
    }

    fn level_at(&self, time: Time) -> usize {
        self.times.partition_point(|&begins| begins <= time) - 1
    }

    /// The level that begins at `time`, which is made if there is none.
    fn split_at(&mut self, time: Time) -> usize {
        let (level, groups) = (self.level_at(time), self.capacities.len());
        if self.times[level] == time {
            return level;
        }
        self.times.insert(level + 1, time);
        let length = self.free.len();
        self.free.extend_from_slice(&self.capacities);
        self.free.copy_within(level * groups..length, (level + 1) * groups);
        level + 1
    }

    fn change<const BACK: bool>(&mut self, task: usize, start: Time, duration: Time) {
        let groups = self.capacities.len();
        let (first, end) = (self.split_at(start), self.split_at(start + duration));
        take::<BACK>(
            &mut self.free[first * groups..end * groups],
            &self.demands[task * groups..][..groups],
        );
    }
}

impl Profile for Skyline {
    fn find(&self, task: usize, earliest: Time, duration: Time) -> Time {
        let groups = self.capacities.len();
        let demand = &self.demands[task * groups..][..groups];
        let mut start = earliest;
        let mut level = self.level_at(start);
        while level + 1 < self.times.len() && self.times[level] < start + duration {
            if lacks(&self.free[level * groups..][..groups], demand) {
                start = self.times[level + 1];
            }
            level += 1;
        }
        start
    }

    fn book(&mut self, task: usize, start: Time, duration: Time) {
        self.change::<false>(task, start, duration);
    }

    fn release(&mut self, task: usize, start: Time, duration: Time) {
        self.change::<true>(task, start, duration);
    }

    fn clear(&mut self, _from: Time, _to: Time) {
        self.times.truncate(1);
        self.free.clone_from(&self.capacities);
    }
}
