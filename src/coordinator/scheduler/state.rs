//! All that the scheduler knows.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::time::Duration;

use super::attempt::Attempt;
use super::history::History;
use super::pool::Pool;
use super::terms::{Action, AssignmentId, DiskLoad, Policy, Shape, Ticket, WorkerId};
use crate::store::{Outline, RunId};

pub(crate) struct Scheduler<R> {
    pub(super) policy: Policy,
    pub(super) shape_of: Box<dyn Fn(RunId) -> Shape + Send>,
    pub(super) now: Duration,
    pub(super) pool: Pool,
    pub(super) queue: VecDeque<RunId>,
    pub(super) attempts: BTreeMap<RunId, Attempt<R>>,
    pub(super) histories: BTreeMap<RunId, History>,
    pub(super) holdings: BTreeMap<Ticket, RunId>,
    pub(super) assignments_made: u64,
    /// Set until the first workers have stopped arriving.
    pub(super) gathering: bool,
    pub(super) stopping: bool,
    pub(super) disk: DiskLoad,
    pub(super) actions: Vec<Action<R>>,
}

impl<R> Scheduler<R> {
    pub(crate) fn new(policy: Policy, shape_of: impl Fn(RunId) -> Shape + Send + 'static) -> Self {
        Self {
            policy,
            shape_of: Box::new(shape_of),
            now: Duration::ZERO,
            pool: Pool::default(),
            queue: VecDeque::new(),
            attempts: BTreeMap::new(),
            histories: BTreeMap::new(),
            holdings: BTreeMap::new(),
            assignments_made: 0,
            gathering: true,
            stopping: false,
            disk: DiskLoad::Light,
            actions: Vec::new(),
        }
    }

    /// Queues a run. One that was under way goes first.
    pub(crate) fn add_run(&mut self, run: RunId, checkpoint: Option<Outline>) {
        match checkpoint {
            None => self.queue.push_back(run),
            Some(checkpoint) => {
                self.histories.insert(run, History::resumed(checkpoint));
                self.queue.push_front(run);
            }
        }
    }

    /// Whether every run has ended or, after [`Self::on_stop`], been put aside.
    pub(crate) fn is_over(&self) -> bool {
        self.attempts.is_empty() && (self.stopping || self.queue.is_empty())
    }

    /// The run that a ticket is good for, if it still is.
    pub(crate) fn run_of(&self, ticket: Ticket) -> Option<RunId> {
        self.holdings.get(&ticket).copied()
    }

    /// The islands of a ticket that is still good.
    pub(crate) fn islands_of(&self, ticket: Ticket) -> Option<Range<u32>> {
        self.attempts.get(&self.run_of(ticket)?)?.islands_of(ticket)
    }

    pub(crate) fn is_running(&self, run: RunId) -> bool {
        self.attempts.contains_key(&run)
    }

    pub(crate) fn running(&self) -> usize {
        self.attempts.len()
    }

    /// The work done on runs under way, in runs.
    pub(crate) fn partial_progress(&self) -> f64 {
        self.attempts.values().map(Attempt::progress).sum()
    }

    pub(crate) fn busy_slots(&self, worker: WorkerId) -> u32 {
        self.pool.busy(worker)
    }

    pub(super) fn attempt_of(&mut self, ticket: Ticket) -> Option<&mut Attempt<R>> {
        self.attempts.get_mut(self.holdings.get(&ticket)?)
    }

    pub(super) fn tickets_of(&self, worker: WorkerId) -> impl Iterator<Item = (Ticket, RunId)> {
        let ticket = |id| Ticket { worker, assignment: AssignmentId(id) };
        self.holdings.range(ticket(0)..=ticket(u64::MAX)).map(|(&ticket, &run)| (ticket, run))
    }

    /// Takes a run off its slots. It fails with `verdict`, or without one is queued again.
    pub(super) fn end_attempt(&mut self, run: RunId, verdict: Option<String>) {
        let Some(attempt) = self.attempts.remove(&run) else { return };
        attempt.reserved.iter().flatten().for_each(|&worker| self.pool.give_back(worker));
        for (ticket, _) in attempt.open_parts() {
            self.holdings.remove(&ticket);
            self.pool.give_back(ticket.worker);
            self.actions.push(Action::Revoke(ticket));
        }
        match verdict {
            // By the time that all other runs have had their turn, a sound worker may be known.
            None if self.histories.get(&run).is_some_and(History::is_out_of_errors) => {
                self.queue.push_back(run);
            }
            None => self.queue.push_front(run),
            Some(reason) => {
                self.histories.remove(&run);
                self.actions.push(Action::Fail(run, reason));
            }
        }
    }
}
