//! Which slots a waiting run gets.

use std::time::Duration;

use super::attempt::Attempt;
use super::history::History;
use super::state::Scheduler;
use super::terms::{Action, AssignmentId, DiskLoad, Ticket, Timing, WorkerId};
use crate::experiment::MOST_ISLANDS;
use crate::store::RunId;

/// How far past runs that no free slot suits the queue is searched.
const LOOKAHEAD: usize = 64;

/// A few runs are held back while workers are still arriving, so that they spread over all. The
/// wait ends this long after the first arrival, or when all that a launcher started are there.
const GATHER_LAUNCHED: Duration = Duration::from_secs(10);
const GATHER_STRANGERS: Duration = Duration::from_secs(2);
/// Without a launcher it also ends when nobody has come for this long.
const LULL: Duration = Duration::from_millis(500);
const FEW_RUNS: usize = 16;

/// A run that has lasted this long is worth moving onto idle slots.
const WORTH_SPREADING: Duration = Duration::from_secs(1);

impl<R> Scheduler<R> {
    pub(super) fn place_waiting_runs(&mut self) {
        self.gathering = self.gathering && self.workers_are_arriving();
        if self.stopping || self.disk == DiskLoad::Swamped {
            return;
        }
        let mut position = 0;
        while position < self.queue.len().min(LOOKAHEAD)
            && self.pool.free_count() > 0
            && !self.awaits_more_workers()
        {
            self.settle_timed_share();
            if self.place(self.queue[position]) {
                self.queue.remove(position);
            } else {
                position += 1;
            }
        }
    }

    pub(crate) fn awaits_more_workers(&self) -> bool {
        let mut few = self.policy.expected_workers.map_or(FEW_RUNS, |workers| workers as usize);
        if self.policy.timing.is_some() {
            // The share that is settled now holds to the end, so all slots count.
            few *= self.pool.slot_count().div_ceil(self.pool.worker_count().max(1));
        }
        self.gathering && !self.queue.is_empty() && self.queue.len() + self.attempts.len() < few
    }

    fn workers_are_arriving(&self) -> bool {
        let Some((first, latest)) = self.pool.arrivals else { return true };
        match self.policy.expected_workers {
            Some(expected) => {
                self.pool.worker_count() < expected as usize && self.now < first + GATHER_LAUNCHED
            }
            None => self.now < (first + GATHER_STRANGERS).min(latest + LULL),
        }
    }

    /// Runs that are compared keep the share that the first of them gets. A lone run takes all.
    fn settle_timed_share(&mut self) {
        if let Some(Timing { runs: runs @ 2.., share: share @ None }) = &mut self.policy.timing {
            let slots = (self.pool.slot_count() as u64 / *runs).clamp(1, MOST_ISLANDS.into());
            self.actions.push(Action::SaveShare(*share.insert(slots as u32)));
        }
    }

    fn timed_share(&self) -> Option<u32> {
        self.policy.timing?.share
    }

    fn place(&mut self, run: RunId) -> bool {
        let history = self.histories.get(&run);
        let resumed_islands =
            history.and_then(|history| Some(history.checkpoint.as_ref()?.islands));
        let shape = (self.shape_of)(run);
        let (mut routes, elastic) = (shape.routes, shape.elastic && resumed_islands.is_none());
        routes.islands = resumed_islands.unwrap_or(routes.islands);
        let most = if elastic { MOST_ISLANDS } else { routes.islands };
        let most = self.timed_share().map_or(most, |share| share.min(most));
        // One slot while runs outnumber slots.
        let fair_share = self.pool.free_count().div_ceil(self.queue.len());
        let mut workers = match shape.threads {
            Some(threads) => self.choose_machine(history, threads as usize),
            None => self.choose_slots(history, fair_share.min(most as usize)),
        };
        if workers.is_empty() {
            return false;
        }
        let reserved = shape.threads.map(|_| workers.split_off(1));
        reserved.iter().flatten().for_each(|&worker| self.pool.take(worker));
        let (given, due) =
            (workers.len() as u32, self.timed_share().unwrap_or(workers.len() as u32));
        if elastic {
            // As many on each slot, so that none waits for another.
            routes.islands = routes.islands.next_multiple_of(due).min(MOST_ISLANDS);
        }
        let load = |slots| f64::from(routes.islands.div_ceil(slots));
        let stretch = load(given) / load(due);

        let effort = &mut self.histories.entry(run).or_default().effort;
        let mut tickets = Vec::new();
        for worker in workers {
            self.pool.take(worker);
            let profile = &self.pool.worker(worker).profile;
            effort.processes.insert(profile.process);
            effort.processors.insert(profile.processor.clone());
            effort.builds.insert(profile.build.clone());
            self.assignments_made += 1;
            tickets.push(Ticket { worker, assignment: AssignmentId(self.assignments_made) });
        }
        self.holdings.extend(tickets.iter().map(|&ticket| (ticket, run)));
        let mut attempt = Attempt::new(&tickets, routes, stretch, self.now);
        attempt.reserved = reserved;
        match resumed_islands {
            Some(_) => self.actions.push(Action::Load(tickets[0], run)),
            None => self.actions.extend(attempt.begin(run, None)),
        }
        self.attempts.insert(run, attempt);
        true
    }

    /// Up to `count` fit slots or, failing that, slots of one other worker.
    fn choose_slots(&self, history: Option<&History>, count: usize) -> Vec<WorkerId> {
        let suitability = history.map(|history| self.suitability(history));
        let suits = |worker: &WorkerId| suitability.as_ref().is_none_or(|suits| suits(worker));
        // A run that has moved may have done so to be faster.
        let seen = if history.is_some() { usize::MAX } else { count };
        let mut slots: Vec<_> = self.pool.fit_slots(self.now).filter(suits).take(seen).collect();
        slots.sort_by(|&a, &b| self.pool.worker(b).speed().total_cmp(&self.pool.worker(a).speed()));
        if slots.is_empty()
            && let Some(other) = self.pool.free_slots().find(suits)
        {
            slots.extend(self.pool.free_slots().filter(|&worker| worker == other));
        }
        slots.truncate(if history.is_some_and(History::is_troubled) { 1 } else { count });
        slots
    }

    /// A run avoids the workers where it went wrong, and has its last chance on one of the most
    /// trusted, even if it must wait for it.
    pub(super) fn suitability(&self, history: &History) -> impl Fn(&WorkerId) -> bool {
        let last_chance = history.last_chance_since();
        let merit = move |worker| {
            let is_new = !history.errors_on.contains(&self.pool.worker(worker).profile.process);
            (is_new, last_chance.map(|since| self.pool.standing(worker).trust(since)))
        };
        let best = history.is_troubled().then(|| self.pool.staying().map(merit).max()).flatten();
        let holds_suspect = |worker| {
            let mut runs = self.tickets_of(worker).filter_map(|(_, run)| self.histories.get(&run));
            runs.any(History::is_suspect)
        };
        move |&worker| {
            best.is_none_or(|best| merit(worker) == best)
                && !(history.is_suspect() && holds_suspect(worker))
        }
    }

    /// When slots idle, moves the run whose busiest slot holds the most islands, if that helps it.
    pub(super) fn spread_onto_idle_slots(&mut self) {
        if !self.queue.is_empty() || self.attempts.values().any(|attempt| attempt.pausing) {
            return;
        }
        let idle = self.pool.fit_slots(self.now).count();
        let most_parts = self.timed_share().map_or(usize::MAX, |share| share as usize);
        let load =
            |attempt: &Attempt<R>, parts: usize| (attempt.islands() as usize).div_ceil(parts);
        let candidates = self.attempts.iter().filter(|(run, attempt)| {
            let parts = attempt.part_count();
            let is_fit =
                |(ticket, _): (Ticket, _)| self.pool.standing(ticket.worker).is_fit(self.now);
            // The slot of a worker that is not fit would not be given to it again.
            let then = || attempt.open_parts().map(is_fit).filter(|&fit| fit).count() + idle;
            idle > 0
                && attempt.has_begun
                && self.now >= attempt.started + WORTH_SPREADING
                && !self.histories.get(run).is_some_and(History::is_troubled)
                && load(attempt, then().min(most_parts)) < load(attempt, parts)
        });
        if let Some((&run, _)) = candidates.max_by_key(|(_, a)| load(a, a.part_count())) {
            self.pause([run]);
        }
    }
}
