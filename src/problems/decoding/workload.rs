//! What an instance asks of its resources, without the parts that can never bind.

use super::time::Time;

/// Resources handled together. The last group is padded with resources that nobody needs.
pub(super) const GROUP: usize = 4;
pub(super) type Group = [u32; GROUP];
/// The longest task that four doublings of a run cover.
pub(super) const SMALL_DURATION: Time = 16;

/// Only resources that could run short are kept, and a task that takes no time demands nothing.
#[derive(Clone)]
pub(crate) struct Workload {
    pub durations: Vec<Time>,
    /// At least one group.
    pub(super) capacities: Vec<Group>,
    /// By task, then group.
    pub(super) demands: Vec<Group>,
    horizon: Time,
}

impl Workload {
    /// `demands` is by task, then resource.
    pub(crate) fn new(durations: &[Time], demands: &[Vec<u32>], capacities: &[u32]) -> Self {
        let tasks = 0..durations.len();
        let demand = |task: usize, resource: usize| match durations[task] {
            0 => 0,
            _ => demands[task][resource],
        };
        let is_scarce = |&resource: &usize| {
            let total: u64 = tasks.clone().map(|task| u64::from(demand(task, resource))).sum();
            total > u64::from(capacities[resource])
        };
        let scarce: Vec<usize> = (0..capacities.len()).filter(is_scarce).collect();
        let in_groups = |units: &dyn Fn(usize) -> u32| {
            let mut groups = vec![Group::default(); scarce.len().div_ceil(GROUP).max(1)];
            for (slot, &resource) in groups.as_flattened_mut().iter_mut().zip(&scarce) {
                *slot = units(resource);
            }
            groups
        };
        Self {
            durations: durations.to_vec(),
            // Neither scheme leaves a period in which nothing runs.
            horizon: durations.iter().sum(),
            capacities: in_groups(&|resource| capacities[resource]),
            demands: tasks.flat_map(|task| in_groups(&|resource| demand(task, resource))).collect(),
        }
    }

    pub(crate) fn tasks(&self) -> usize {
        self.durations.len()
    }

    pub(super) fn groups(&self) -> usize {
        self.capacities.len()
    }

    pub(super) fn demand(&self, task: usize) -> &[Group] {
        &self.demands[task * self.groups()..][..self.groups()]
    }

    /// For a decoder that may leave periods in which nothing runs.
    pub(crate) fn reaching(self, horizon: Time) -> Self {
        Self { horizon, ..self }
    }

    /// No booking ends later.
    pub(super) fn horizon(&self) -> Time {
        self.horizon
    }

    pub(crate) fn longest_duration(&self) -> Time {
        self.durations.iter().copied().max().unwrap_or(0)
    }

    pub(super) fn largest_capacity(&self) -> u32 {
        self.capacities.as_flattened().iter().copied().max().unwrap_or(0)
    }

    /// One group of resources and short tasks, for which a kernel needs no inner loop.
    pub(super) fn is_small(&self) -> bool {
        self.groups() == 1 && self.longest_duration() <= SMALL_DURATION
    }

    /// The task's demand for each resource as a share of the capacity.
    fn shares(&self, task: usize) -> impl Iterator<Item = f32> {
        let pairs = self.demand(task).as_flattened().iter().zip(self.capacities.as_flattened());
        pairs.map(|(&units, &capacity)| units as f32 / capacity.max(1) as f32)
    }

    /// How much it matters to keep each resource busy: the cube of the time that its work takes
    /// at full capacity, with the busiest resource at 1.
    fn scarcities(&self) -> Vec<f32> {
        let mut loads = vec![0.0; self.groups() * GROUP];
        for (task, &duration) in self.durations.iter().enumerate() {
            for (load, share) in loads.iter_mut().zip(self.shares(task)) {
                *load += share * duration as f32;
            }
        }
        let busiest = loads.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        loads.iter().map(|load| load / busiest).map(|share| share * share * share).collect()
    }

    /// Each task's demands as one number: its shares of the capacities, weighted by scarcity.
    pub(crate) fn intensities(&self) -> Vec<f32> {
        let scarcities = self.scarcities();
        let intensity = |task| self.shares(task).zip(&scarcities).map(|(a, b)| a * b).sum();
        (0..self.tasks()).map(intensity).collect()
    }
}
