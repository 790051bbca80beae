//! The scheduler among simulated machines, with a disk that may stall.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use rand::RngExt;

use super::machine::{Health, Machine, ROUND_SECONDS, Reports, Runs, Upward};
use crate::coordinator::scheduler::state::Scheduler;
use crate::coordinator::scheduler::terms::{Action, DiskLoad, Policy, Profile, Shape, WorkerId};
use crate::evolve::toy::Stir;
use crate::evolve::{Random, solve};
use crate::store::{Checkpoint, RunId};

const MOST_ROUNDS: u32 = 100_000;
const POLICY: Policy = Policy {
    lease: Duration::from_secs(5),
    checkpoint_interval: Duration::from_millis(700),
    expected_workers: None,
    timing: None,
};

/// How often each thing came about.
pub(super) type Tally = BTreeMap<&'static str, u32>;

pub(super) struct World {
    pub random: Random,
    pub machines: BTreeMap<WorkerId, Machine>,
    pub round: u32,
    pub disk_stalled_until: u32,
    pub tally: Tally,
    runs: Arc<Runs>,
    scheduler: Scheduler<Reports>,
    sessions: u64,
    /// What waits for the disk.
    backlog: VecDeque<Action<Reports>>,
    checkpoints: BTreeMap<RunId, Arc<Checkpoint>>,
    finished: BTreeMap<RunId, Reports>,
}

fn scheduler(runs: &Arc<Runs>) -> Scheduler<Reports> {
    let runs = Arc::clone(runs);
    Scheduler::new(POLICY, move |run| Shape {
        threads: None,
        routes: runs.specs[run.0 as usize].routes(),
        elastic: false,
    })
}

impl World {
    pub(super) fn new(runs: Runs, random: Random) -> Self {
        let runs = Arc::new(runs);
        let mut world = Self {
            random,
            machines: BTreeMap::new(),
            round: 0,
            disk_stalled_until: 0,
            tally: Tally::new(),
            scheduler: scheduler(&runs),
            runs,
            sessions: 0,
            backlog: VecDeque::new(),
            checkpoints: BTreeMap::new(),
            finished: BTreeMap::new(),
        };
        world.restart_coordinator();
        world
    }

    pub(super) fn count(&mut self, what: &'static str, happened: bool) {
        *self.tally.entry(what).or_default() += u32::from(happened);
    }

    pub(super) fn restart_coordinator(&mut self) {
        self.machines.clear();
        self.backlog.clear();
        self.scheduler = scheduler(&self.runs);
        for run in (0..self.runs.specs.len() as i64).map(RunId) {
            if !self.finished.contains_key(&run) {
                self.scheduler.add_run(run, self.checkpoints.get(&run).map(|c| c.outline()));
            }
        }
    }

    pub(super) fn join(&mut self, health: Health, slots: u32) -> WorkerId {
        self.connect(Machine::new(health, self.sessions, slots))
    }

    fn connect(&mut self, machine: Machine) -> WorkerId {
        let (worker, Machine { process, slots, .. }) = (WorkerId(self.sessions), &machine);
        self.sessions += 1;
        let profile =
            Profile { process: *process, slots: *slots, speed: 1.0, ..Profile::default() };
        self.scheduler.on_worker_joined(worker, profile);
        self.machines.insert(worker, machine);
        worker
    }

    pub(super) fn kill(&mut self, worker: WorkerId) {
        self.machines.remove(&worker);
        self.scheduler.on_worker_lost(worker);
    }

    /// The worker gives up its session, before the coordinator has noticed, and opens another.
    pub(super) fn redial(&mut self, worker: WorkerId) {
        let Machine { health, process, slots, .. } = self.machines.remove(&worker).unwrap();
        self.connect(Machine::new(health, process, slots));
    }

    /// Calls `meddle` in each round, and demands each run's undisturbed result exactly once.
    pub(super) fn play(&mut self, mut meddle: impl FnMut(&mut Self)) {
        while self.finished.len() < self.runs.specs.len() {
            self.round += 1;
            assert!(self.round < MOST_ROUNDS, "the experiment is stuck");
            meddle(self);
            for worker in self.machines.keys().copied().collect::<Vec<_>>() {
                self.let_work(worker);
            }
            self.turn_disk();
            self.scheduler.on_tick(Duration::from_secs_f64(ROUND_SECONDS));
            self.carry_out_actions();
        }
        assert!(self.scheduler.is_over());
        for (spec, reports) in self.runs.specs.iter().zip(self.finished.values()) {
            assert_eq!(*reports, solve::<_, Stir>(&self.runs.problem, spec).unwrap());
        }
    }

    fn let_work(&mut self, worker: WorkerId) {
        let machine = self.machines.get_mut(&worker).unwrap();
        if !machine.is_awake(self.round) {
            return;
        }
        if (0..self.random.random_range(0..6)).any(|_| machine.obey(&self.runs, self.round)) {
            return self.kill(worker);
        }
        machine.work(self.round);
        let arrived =
            (0..self.random.random_range(0..6)).map_while(|_| machine.next_message(self.round));
        for message in arrived.collect::<Vec<_>>() {
            if self.random.random_ratio(1, 10) {
                self.hear(worker, message.clone());
            }
            self.hear(worker, message);
        }
    }

    fn hear(&mut self, worker: WorkerId, message: Upward) {
        self.scheduler.on_heard_from(worker);
        match message {
            Upward::Letter(ticket, letter, seconds) => {
                self.scheduler.on_letter(ticket, letter, seconds)
            }
            Upward::Checkpoint(ticket, islands, letters) => {
                self.scheduler.on_checkpoint(ticket, islands, letters)
            }
            Upward::Finished(ticket, reports) => {
                self.count("late results", self.scheduler.run_of(ticket).is_none());
                self.scheduler.on_finished(ticket, reports);
            }
            Upward::Failed(ticket, failure) => {
                self.count("work given back", true);
                self.scheduler.on_failed(ticket, failure);
            }
            Upward::Heartbeat(share) => self.scheduler.on_cpu_share(worker, share),
            Upward::Leaving => self.scheduler.on_worker_leaving(worker),
        }
    }

    fn turn_disk(&mut self) {
        while self.round >= self.disk_stalled_until
            && let Some(action) = self.backlog.pop_front()
        {
            match action {
                Action::SaveCheckpoint(run, state) => {
                    drop(self.checkpoints.insert(run, state.into()))
                }
                Action::Load(ticket, run) => {
                    self.scheduler.on_loaded(ticket, Some(Arc::clone(&self.checkpoints[&run])));
                }
                Action::Finish { run, parts, .. } => {
                    let earlier = self.finished.insert(run, parts.concat());
                    assert!(earlier.is_none(), "{run:?} finished twice");
                }
                _ => unreachable!("nothing else goes to the disk"),
            }
        }
        self.scheduler.on_disk_load(match self.backlog.len() {
            0..4 => DiskLoad::Light,
            4..6 => DiskLoad::Behind,
            _ => DiskLoad::Swamped,
        });
    }

    fn carry_out_actions(&mut self) {
        for action in self.scheduler.take_actions() {
            let is_load = matches!(action, Action::Load(..));
            self.count("stalled loads", is_load && self.round < self.disk_stalled_until);
            self.count("expulsions", matches!(action, Action::Expel(_)));
            self.count("rejections", matches!(action, Action::Reject(..)));
            let worker = match &action {
                Action::Fail(run, reason) => panic!("{run:?} failed: {reason}"),
                Action::SaveShare(_) => unreachable!("there is no time budget"),
                Action::SaveCheckpoint(..) | Action::Load(..) | Action::Finish { .. } => {
                    self.backlog.push_back(action);
                    continue;
                }
                Action::Assign(ticket, part) => {
                    let is_spread = part.islands.len() < part.run_islands as usize;
                    self.count("spread resumptions", is_spread && part.from.is_some());
                    ticket.worker
                }
                Action::Deliver(ticket, _)
                | Action::RequestCheckpoint(ticket)
                | Action::Revoke(ticket) => ticket.worker,
                Action::Expel(worker)
                | Action::Dismiss(worker)
                | Action::Reject(worker, _)
                | Action::Poll(worker) => *worker,
            };
            self.machines.entry(worker).and_modify(|machine| machine.send(action, self.round));
        }
    }
}
