//! Slots for a program's threads. Local workers have one each, so those on the same CPUs pool them.

use std::collections::BTreeMap;

use super::history::History;
use super::state::Scheduler;
use super::terms::WorkerId;
use crate::store::RunId;

impl<R> Scheduler<R> {
    /// `threads` free slots on one machine, or none. The first runs the program.
    pub(super) fn choose_machine(
        &self,
        history: Option<&History>,
        threads: usize,
    ) -> Vec<WorkerId> {
        let mut machines = BTreeMap::<_, Vec<WorkerId>>::new();
        let suitability = history.map(|history| self.suitability(history));
        let suits = |worker: &WorkerId| suitability.as_ref().is_none_or(|suits| suits(worker));
        let is_fit = |&worker: &WorkerId| self.pool.standing(worker).is_fit(self.now);
        let free = || self.pool.free_slots();
        let best = free().filter(suits).filter(is_fit);
        let unfit = free().filter(suits).filter(|worker| !is_fit(worker));
        // The workers that suit it may be too small, so a wide run does not wait for them.
        let others = free().filter(|worker| threads > 1 && !suits(worker));
        for worker in best.chain(unfit).chain(others) {
            let slots = machines.entry(self.machine_of(worker)).or_default();
            slots.push(worker);
            if slots.len() == threads {
                return std::mem::take(slots);
            }
        }
        Vec::new()
    }

    fn machine_of(&self, worker: WorkerId) -> (&str, Option<WorkerId>) {
        let cpus = &self.pool.worker(worker).profile.cpus;
        (cpus, cpus.is_empty().then_some(worker))
    }

    /// The threads of the next run, if no machine has so many slots, busy or free.
    pub(crate) fn unplaceable_threads(&self) -> Option<u32> {
        let next: &RunId = self.queue.front().filter(|_| !self.gathering)?;
        let threads = (self.shape_of)(*next).threads?;
        let mut machines = BTreeMap::<_, u32>::new();
        for worker in self.pool.staying() {
            *machines.entry(self.machine_of(worker)).or_default() +=
                self.pool.worker(worker).profile.slots;
        }
        (*machines.values().max()? < threads).then_some(threads)
    }

    /// A worker that leaves need not wait for a program that runs in another.
    pub(super) fn cancel_reservations_on(&mut self, leaver: WorkerId) {
        for reserved in self.attempts.values_mut().filter_map(|a| a.reserved.as_mut()) {
            for worker in reserved.extract_if(.., |worker| *worker == leaver) {
                self.pool.give_back(worker);
            }
        }
    }
}
