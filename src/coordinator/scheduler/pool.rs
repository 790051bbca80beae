//! The connected workers and their free slots.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

use super::terms::WorkerId;

#[derive(Default)]
pub(super) struct Pool {
    workers: BTreeMap<WorkerId, Worker>,
    /// One entry for each free slot, longest idle first.
    free: VecDeque<WorkerId>,
    leaving: BTreeSet<WorkerId>,
    slots: usize,
    pub last_join: Option<Duration>,
}

struct Worker {
    process: u64,
    slots: u32,
    busy: u32,
    last_heard: Duration,
}

impl Pool {
    pub(super) fn join(&mut self, id: WorkerId, process: u64, slots: u32, now: Duration) {
        self.workers.insert(id, Worker { process, slots, busy: 0, last_heard: now });
        self.free.extend(std::iter::repeat_n(id, slots as usize));
        self.slots += slots as usize;
        self.last_join = Some(now);
    }

    pub(super) fn remove(&mut self, id: WorkerId) {
        if let Some(worker) = self.workers.remove(&id) {
            self.slots -= worker.slots as usize;
            self.free.retain(|&free| free != id);
            self.leaving.remove(&id);
        }
    }

    pub(super) fn hear(&mut self, id: WorkerId, now: Duration) {
        if let Some(worker) = self.workers.get_mut(&id) {
            worker.last_heard = now;
        }
    }

    pub(super) fn silent_since(&self, moment: Duration) -> Vec<WorkerId> {
        self.workers.iter().filter(|(_, w)| w.last_heard < moment).map(|(&id, _)| id).collect()
    }

    /// Gives the worker no more work.
    pub(super) fn start_leaving(&mut self, id: WorkerId) {
        if self.workers.contains_key(&id) {
            self.leaving.insert(id);
            self.free.retain(|&free| free != id);
        }
    }

    pub(super) fn is_leaving(&self, id: WorkerId) -> bool {
        self.leaving.contains(&id)
    }

    /// Removes and returns the leaving workers that hold nothing.
    pub(super) fn release_leavers(&mut self) -> Vec<WorkerId> {
        let idle: Vec<_> = self.leaving.iter().copied().filter(|&id| self.busy(id) == 0).collect();
        idle.iter().for_each(|&id| self.remove(id));
        idle
    }

    /// Up to `count` free slots on suitable workers, without taking them.
    pub(super) fn find(&self, count: usize, suits: impl Fn(WorkerId) -> bool) -> Vec<WorkerId> {
        self.free.iter().copied().filter(|&id| suits(id)).take(count).collect()
    }

    pub(super) fn take(&mut self, id: WorkerId) {
        if let Some(position) = self.free.iter().position(|&free| free == id) {
            self.free.remove(position);
            self.workers.entry(id).and_modify(|worker| worker.busy += 1);
        }
    }

    pub(super) fn give_back(&mut self, id: WorkerId) {
        if let Some(worker) = self.workers.get_mut(&id) {
            worker.busy -= 1;
            if !self.leaving.contains(&id) {
                self.free.push_back(id);
            }
        }
    }

    pub(super) fn process(&self, id: WorkerId) -> Option<u64> {
        self.workers.get(&id).map(|worker| worker.process)
    }

    pub(super) fn busy(&self, id: WorkerId) -> u32 {
        self.workers.get(&id).map_or(0, |worker| worker.busy)
    }

    pub(super) fn staying(&self) -> impl Iterator<Item = WorkerId> {
        self.workers.keys().copied().filter(|id| !self.leaving.contains(id))
    }

    pub(super) fn worker_count(&self) -> usize {
        self.workers.len()
    }

    pub(super) fn slot_count(&self) -> usize {
        self.slots
    }

    pub(super) fn free_count(&self) -> usize {
        self.free.len()
    }
}
