//! The connected workers and their free slots.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

use super::standing::Standing;
use super::terms::{Profile, WorkerId};

#[derive(Default)]
pub(super) struct Pool {
    workers: BTreeMap<WorkerId, Worker>,
    /// By process.
    standings: BTreeMap<u64, Standing>,
    /// One entry for each free slot that may be given work, longest idle first.
    free: VecDeque<WorkerId>,
    leaving: BTreeSet<WorkerId>,
    resting: BTreeSet<WorkerId>,
    slots: usize,
    /// When the first worker joined, and when the latest did.
    pub arrivals: Option<(Duration, Duration)>,
}

pub(super) struct Worker {
    pub profile: Profile,
    pub last_heard: Duration,
    /// How much of a CPU its searches lately got.
    cpu_share: f64,
    busy: u32,
}

impl Worker {
    pub(super) fn speed(&self) -> f64 {
        self.profile.speed * self.cpu_share
    }
}

impl Pool {
    pub(super) fn join(&mut self, id: WorkerId, profile: Profile, now: Duration) {
        let standing = self.standings.entry(profile.process);
        standing.and_modify(|known| known.note_return(now)).or_insert_with(|| Standing::new(now));
        self.free.extend(std::iter::repeat_n(id, profile.slots as usize));
        self.slots += profile.slots as usize;
        self.workers.insert(id, Worker { profile, last_heard: now, cpu_share: 1.0, busy: 0 });
        self.arrivals = Some((self.arrivals.map_or(now, |(first, _)| first), now));
    }

    pub(super) fn remove(&mut self, id: WorkerId) -> Option<Profile> {
        let worker = self.workers.remove(&id)?;
        self.slots -= worker.profile.slots as usize;
        self.free.retain(|&free| free != id);
        self.leaving.remove(&id);
        self.resting.remove(&id);
        Some(worker.profile)
    }

    pub(super) fn hear(&mut self, id: WorkerId, now: Duration) {
        self.workers.entry(id).and_modify(|worker| worker.last_heard = now);
    }

    pub(super) fn note_cpu_share(&mut self, id: WorkerId, share: f64) {
        self.workers.entry(id).and_modify(|worker| worker.cpu_share = share);
    }

    pub(super) fn silent_since(&self, moment: Duration) -> Vec<WorkerId> {
        self.workers.iter().filter(|(_, w)| w.last_heard < moment).map(|(&id, _)| id).collect()
    }

    /// Gives the worker no more work.
    pub(super) fn start_leaving(&mut self, id: WorkerId) {
        if self.workers.contains_key(&id) {
            self.leaving.insert(id);
            self.resting.remove(&id);
            self.free.retain(|&free| free != id);
        }
    }

    pub(super) fn is_leaving(&self, id: WorkerId) -> bool {
        self.leaving.contains(&id)
    }

    /// Removes and returns the leaving workers that hold nothing.
    pub(super) fn release_leavers(&mut self) -> Vec<WorkerId> {
        let idle: Vec<_> = self.leaving.iter().copied().filter(|&id| self.busy(id) == 0).collect();
        idle.iter().for_each(|&id| drop(self.remove(id)));
        idle
    }

    /// Gives the worker no more work for as long as its standing says.
    pub(super) fn start_resting(&mut self, id: WorkerId) {
        if !self.is_leaving(id) {
            self.resting.insert(id);
            self.free.retain(|&free| free != id);
        }
    }

    pub(super) fn end_rests(&mut self, now: Duration) {
        for id in self.resting.clone() {
            if !self.standing(id).is_resting(now) {
                self.resting.remove(&id);
                let idle = self.workers[&id].profile.slots - self.busy(id);
                self.free.extend(std::iter::repeat_n(id, idle as usize));
            }
        }
    }

    pub(super) fn free_slots(&self) -> impl Iterator<Item = WorkerId> {
        self.free.iter().copied()
    }

    /// The free slots of workers that are neither stragglers nor at fault.
    pub(super) fn fit_slots(&self, now: Duration) -> impl Iterator<Item = WorkerId> {
        self.free_slots().filter(move |&id| self.standing(id).is_fit(now))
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
            if !self.leaving.contains(&id) && !self.resting.contains(&id) {
                self.free.push_back(id);
            }
        }
    }

    /// The worker must be connected, as is every one that holds a ticket or a free slot.
    pub(super) fn worker(&self, id: WorkerId) -> &Worker {
        &self.workers[&id]
    }

    pub(super) fn standing(&self, id: WorkerId) -> &Standing {
        &self.standings[&self.worker(id).profile.process]
    }

    pub(super) fn standing_mut(&mut self, id: WorkerId) -> &mut Standing {
        self.standings.entry(self.workers[&id].profile.process).or_default()
    }

    pub(super) fn has_met(&self, process: u64) -> bool {
        self.standings.contains_key(&process)
    }

    pub(super) fn session_of(&self, process: u64) -> Option<WorkerId> {
        self.workers.iter().find(|(_, w)| w.profile.process == process).map(|(&id, _)| id)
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
