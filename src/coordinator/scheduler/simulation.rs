//! The scheduler with real islands, among simulated workers that join, die, freeze and leave, over
//! links that delay and repeat messages, while the coordinator restarts.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::state::Scheduler;
use super::terms::{Action, Assignment, Policy, Shape, Ticket, WorkerId};
use crate::evolve::toy::{Remainder, Stir};
use crate::evolve::{
    Advance, AnyIsland, Archipelago, Island, IslandReport, IslandSpec, Letter, Random, Snapshot,
    Topology, random_from, solve, testing,
};
use crate::store::{Checkpoint, RunId};

type Reports = Vec<IslandReport>;

const SCHEDULES: u64 = 1_000;
const STORMY_ROUNDS: u32 = 1_500;
const MOST_ROUNDS: u32 = 100_000;
const POLICY: Policy = Policy {
    lease: Duration::from_secs(5),
    checkpoint_interval: Duration::from_millis(700),
    expected_workers: None,
    timed_runs: None,
};

#[derive(Clone)]
enum Upward {
    Letter(Ticket, Letter),
    Checkpoint(Ticket, Vec<Snapshot>, Vec<Letter>),
    Finished(Ticket, Reports),
    Heartbeat,
    Leaving,
}

/// A worker with the messages under way to and from it. Each direction keeps its order, as a
/// gRPC stream does.
#[derive(Default)]
struct Machine {
    slots: usize,
    down: VecDeque<Action<Reports>>,
    up: VecDeque<Upward>,
    holding: BTreeMap<Ticket, Archipelago>,
    frozen_until: u32,
}

#[derive(Default)]
struct Tally {
    restarts: u32,
    expulsions: u32,
    spread_resumptions: u32,
    late_results: u32,
}

struct World<'a> {
    random: Random,
    problem: Arc<Remainder>,
    specs: Arc<Vec<IslandSpec>>,
    scheduler: Scheduler<Reports>,
    machines: BTreeMap<WorkerId, Machine>,
    joined: u64,
    round: u32,
    checkpoints: BTreeMap<RunId, Checkpoint>,
    /// The checkpoints that travel with assignments.
    sent: BTreeMap<Ticket, Checkpoint>,
    finished: BTreeMap<RunId, Reports>,
    tally: &'a mut Tally,
}

fn scheduler(specs: &Arc<Vec<IslandSpec>>) -> Scheduler<Reports> {
    let specs = Arc::clone(specs);
    Scheduler::new(POLICY, move |run| Shape {
        routes: specs[run.0 as usize].routes(),
        elastic: false,
    })
}

impl<'a> World<'a> {
    fn new(seed: u64, tally: &'a mut Tally) -> Self {
        let mut random = random_from(seed);
        let problem = Arc::new(Remainder(400));
        let spec = |index| {
            let mut spec = testing::spec::<_, Stir>(&*problem, random.random_range(10..400), &[]);
            spec.seed = spec.seed.with_number(seed).with_number(index);
            spec.early_stop = random.random();
            spec.model.islands = random.random_range(1..=5);
            spec.model.interval = random.random_range(1..12);
            spec.model.topology = Topology::ALL[random.random_range(0..5)];
            spec
        };
        let specs: Arc<Vec<_>> = Arc::new((0..=seed % 6).map(spec).collect());
        let mut world = Self {
            random,
            problem,
            scheduler: scheduler(&specs),
            specs,
            machines: BTreeMap::new(),
            joined: 0,
            round: 0,
            checkpoints: BTreeMap::new(),
            sent: BTreeMap::new(),
            finished: BTreeMap::new(),
            tally,
        };
        world.restart_coordinator();
        world
    }

    fn restart_coordinator(&mut self) {
        self.machines.clear();
        self.sent.clear();
        self.scheduler = scheduler(&self.specs);
        for run in
            (0..self.specs.len() as i64).map(RunId).filter(|r| !self.finished.contains_key(r))
        {
            self.scheduler.add_run(run, self.checkpoints.get(&run).map(Checkpoint::outline));
        }
    }

    fn play(&mut self) {
        while self.finished.len() < self.specs.len() {
            self.round += 1;
            assert!(self.round < MOST_ROUNDS, "the experiment is stuck");
            let stormy = self.round < STORMY_ROUNDS;
            if self.machines.len() < 5 && self.random.random_ratio(1, 25) {
                self.join();
            }
            if stormy {
                self.disturb();
            }
            for worker in self.machines.keys().copied().collect::<Vec<_>>() {
                self.let_work(worker);
            }
            self.scheduler.on_tick(Duration::from_millis(50));
            self.carry_out_actions();
        }
        assert!(self.scheduler.is_over());
    }

    fn join(&mut self) {
        self.joined += 1;
        let (worker, slots) = (WorkerId(self.joined), self.random.random_range(1..=3));
        self.machines.insert(worker, Machine { slots, ..Machine::default() });
        self.scheduler.on_worker_joined(worker, self.joined, slots as u32);
    }

    fn disturb(&mut self) {
        let Some((&worker, machine)) = self.machines.iter_mut().choose(&mut self.random) else {
            return;
        };
        match self.random.random_range(0..700) {
            0..3 => {
                self.machines.remove(&worker);
                self.scheduler.on_worker_lost(worker);
            }
            3..6 => machine.frozen_until = self.round + self.random.random_range(1..200),
            6..9 => machine.up.push_back(Upward::Leaving),
            9 => {
                self.tally.restarts += 1;
                self.restart_coordinator();
            }
            _ => {}
        }
    }

    fn let_work(&mut self, worker: WorkerId) {
        let mut machine = self.machines.remove(&worker).unwrap();
        let mut dismissed = false;
        if self.round >= machine.frozen_until {
            for _ in 0..self.random.random_range(0..6) {
                dismissed |=
                    machine.down.pop_front().is_some_and(|order| self.obey(&mut machine, order));
            }
            machine.holding.retain(|&ticket, archipelago| {
                match archipelago.advance(None).unwrap() {
                    Advance::Posted(letter) => machine.up.push_back(Upward::Letter(ticket, letter)),
                    Advance::Over => {
                        machine.up.push_back(Upward::Finished(ticket, archipelago.reports()));
                        return false;
                    }
                    Advance::Worked | Advance::Waiting => {}
                }
                true
            });
            machine.up.extend(machine.up.is_empty().then_some(Upward::Heartbeat));
            for _ in 0..self.random.random_range(0..6) {
                let Some(message) = machine.up.pop_front() else { break };
                if self.random.random_ratio(1, 10) {
                    self.hear(worker, message.clone());
                }
                self.hear(worker, message);
            }
        }
        if !dismissed {
            self.machines.insert(worker, machine);
        }
    }

    /// Returns whether the worker exits.
    fn obey(&mut self, machine: &mut Machine, order: Action<Reports>) -> bool {
        match order {
            Action::Assign(ticket, assignment) => {
                machine.holding.insert(ticket, self.archipelago(ticket, &assignment));
                assert!(
                    machine.holding.len() <= machine.slots,
                    "a worker holds more than its slots"
                );
            }
            Action::Deliver(ticket, delivery) => {
                machine.holding.entry(ticket).and_modify(|held| held.deliver(delivery));
            }
            Action::RequestCheckpoint(ticket) => {
                let state = machine.holding.get(&ticket).map(|held| held.checkpoint().unwrap());
                machine.up.extend(
                    state.map(|(islands, letters)| Upward::Checkpoint(ticket, islands, letters)),
                );
            }
            Action::Revoke(ticket) => drop(machine.holding.remove(&ticket)),
            _ => return true,
        }
        false
    }

    fn archipelago(&mut self, ticket: Ticket, assignment: &Assignment) -> Archipelago {
        let spec = &self.specs[assignment.run.0 as usize];
        let checkpoint = self.sent.remove(&ticket);
        let checkpoint = checkpoint.as_ref();
        let spread = assignment.islands.len() < assignment.run_islands as usize;
        self.tally.spread_resumptions += u32::from(spread && checkpoint.is_some());
        let island = |index: u32| {
            let mut island =
                Island::<_, Stir>::new(Arc::clone(&self.problem), spec, index).unwrap();
            checkpoint.inspect(|c| island.restore(&c.snapshots[index as usize]).unwrap());
            Box::new(island) as Box<dyn AnyIsland>
        };
        let letters = checkpoint.map(|checkpoint| checkpoint.letters.clone()).unwrap_or_default();
        Archipelago::new(assignment.islands.clone().map(island).collect(), spec.routes(), letters)
    }

    fn hear(&mut self, worker: WorkerId, message: Upward) {
        self.scheduler.on_heard_from(worker);
        match message {
            Upward::Letter(ticket, letter) => self.scheduler.on_letter(ticket, letter),
            Upward::Checkpoint(ticket, islands, letters) => {
                self.scheduler.on_checkpoint(ticket, islands, letters)
            }
            Upward::Finished(ticket, reports) => {
                self.tally.late_results += u32::from(self.scheduler.run_of(ticket).is_none());
                self.scheduler.on_finished(ticket, reports);
            }
            Upward::Heartbeat => {}
            Upward::Leaving => self.scheduler.on_worker_leaving(worker),
        }
    }

    fn carry_out_actions(&mut self) {
        for action in self.scheduler.take_actions() {
            let worker = match action {
                Action::SaveCheckpoint(run, checkpoint) => {
                    self.checkpoints.insert(run, checkpoint);
                    continue;
                }
                Action::Finish { run, parts, .. } => {
                    assert!(
                        self.finished.insert(run, parts.concat()).is_none(),
                        "{run:?} finished twice"
                    );
                    continue;
                }
                Action::Fail(run, reason) => panic!("{run:?} failed: {reason}"),
                Action::Expel(worker) => {
                    self.tally.expulsions += 1;
                    worker
                }
                Action::Dismiss(worker) => worker,
                Action::Assign(ticket, Assignment { run, resumes: true, .. }) => {
                    self.sent.insert(ticket, self.checkpoints[&run].clone());
                    ticket.worker
                }
                Action::Assign(ticket, _)
                | Action::Deliver(ticket, _)
                | Action::RequestCheckpoint(ticket)
                | Action::Revoke(ticket) => ticket.worker,
            };
            self.machines.entry(worker).and_modify(|machine| machine.down.push_back(action));
        }
    }
}

#[test]
fn whatever_happens_each_run_finishes_once_with_the_undisturbed_result() {
    let mut tally = Tally::default();
    for seed in 0..SCHEDULES {
        let mut world = World::new(seed, &mut tally);
        world.play();
        for (spec, reports) in world.specs.iter().zip(world.finished.values()) {
            assert_eq!(
                *reports,
                solve::<_, Stir>(&world.problem, spec).unwrap(),
                "schedule {seed}"
            );
        }
    }
    let Tally { restarts, expulsions, spread_resumptions, late_results } = tally;
    let counts = [restarts, expulsions, spread_resumptions, late_results];
    assert!(counts.iter().all(|&count| count > 100), "too calm to prove much: {counts:?}");
}
