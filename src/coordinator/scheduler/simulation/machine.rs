//! A simulated worker with real islands, and its link to the coordinator.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use crate::coordinator::scheduler::terms::{Action, Assignment, Failure, Ticket};
use crate::evolve::toy::{Remainder, Stir};
use crate::evolve::{
    Advance, AnyIsland, Archipelago, Island, IslandReport, IslandSpec, Letter, Snapshot,
};

pub(super) type Reports = Vec<IslandReport>;

/// A round, in which a sound machine takes one step on each slot.
pub(super) const ROUND_SECONDS: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Health {
    Sound,
    /// It runs in one of so many rounds.
    Slow(u32),
    /// Its messages take so many rounds each way.
    Distant(u32),
    /// It gives back all work, and says that the fault is its own.
    Unable,
    /// All work ends in an error on it.
    Erring,
    /// It dies of any work.
    Crashing,
}

#[derive(Clone)]
pub(super) enum Upward {
    Letter(Ticket, Letter, f64),
    Checkpoint(Ticket, Vec<Snapshot>, Vec<Letter>),
    Finished(Ticket, Reports),
    Failed(Ticket, Failure),
    Heartbeat(f64),
    Leaving,
}

pub(super) struct Runs {
    pub problem: Arc<Remainder>,
    pub specs: Vec<IslandSpec>,
}

/// Each direction keeps its order, as a gRPC stream does. A message has the round of its arrival.
pub(super) struct Machine {
    pub health: Health,
    pub process: u64,
    pub slots: u32,
    pub frozen_until: u32,
    down: VecDeque<(u32, Action<Reports>)>,
    up: VecDeque<(u32, Upward)>,
    /// With the steps in an epoch of each.
    holding: BTreeMap<Ticket, (Archipelago, u64)>,
}

impl Machine {
    pub(super) fn new(health: Health, process: u64, slots: u32) -> Self {
        let (down, up, holding) = Default::default();
        Self { health, process, slots, frozen_until: 0, down, up, holding }
    }

    fn delay(&self) -> u32 {
        if let Health::Distant(rounds) = self.health { rounds } else { 0 }
    }

    fn slowness(&self) -> u32 {
        if let Health::Slow(rounds) = self.health { rounds } else { 1 }
    }

    pub(super) fn is_awake(&self, round: u32) -> bool {
        round >= self.frozen_until && round.is_multiple_of(self.slowness())
    }

    pub(super) fn send(&mut self, order: Action<Reports>, round: u32) {
        self.down.push_back((round + self.delay(), order));
    }

    pub(super) fn say(&mut self, message: Upward, round: u32) {
        self.up.push_back((round + self.delay(), message));
    }

    pub(super) fn next_message(&mut self, round: u32) -> Option<Upward> {
        self.up.pop_front_if(|(due, _)| *due <= round).map(|(_, message)| message)
    }

    /// Carries out the next order that has arrived, if any. Returns whether the session ends.
    pub(super) fn obey(&mut self, runs: &Runs, round: u32) -> bool {
        let Some((_, order)) = self.down.pop_front_if(|(due, _)| *due <= round) else {
            return false;
        };
        match order {
            Action::Assign(ticket, assignment) => {
                let fail = |failure| Upward::Failed(ticket, failure);
                match self.health {
                    Health::Crashing => return true,
                    Health::Unable => self.say(fail(Failure::Worker("no threads".into())), round),
                    Health::Erring => self.say(fail(Failure::Error("bad memory".into())), round),
                    _ => {
                        let interval = runs.specs[assignment.run.0 as usize].model.interval;
                        self.holding.insert(ticket, (archipelago(runs, &assignment), interval));
                    }
                }
                assert!(self.holding.len() <= self.slots as usize, "it holds more than its slots");
            }
            Action::Deliver(ticket, delivery) => {
                self.holding.entry(ticket).and_modify(|(held, _)| held.deliver(delivery));
            }
            Action::RequestCheckpoint(ticket) => {
                if let Some((held, _)) = self.holding.get(&ticket) {
                    let (islands, letters) = held.checkpoint().unwrap();
                    self.say(Upward::Checkpoint(ticket, islands, letters), round);
                }
            }
            Action::Revoke(ticket) => drop(self.holding.remove(&ticket)),
            Action::Poll(_) => self.beat(round),
            _ => return true,
        }
        false
    }

    pub(super) fn work(&mut self, round: u32) {
        let (mut messages, step) = (Vec::new(), ROUND_SECONDS * f64::from(self.slowness()));
        self.holding.retain(|&ticket, (archipelago, interval)| {
            match archipelago.advance(None).unwrap() {
                Advance::Posted(letter) => {
                    messages.push(Upward::Letter(ticket, letter, step * *interval as f64))
                }
                Advance::Over => {
                    messages.push(Upward::Finished(ticket, archipelago.reports()));
                    return false;
                }
                Advance::Worked | Advance::Waiting => {}
            }
            true
        });
        messages.into_iter().for_each(|message| self.say(message, round));
        if self.up.is_empty() {
            self.beat(round);
        }
    }

    fn beat(&mut self, round: u32) {
        let share = if self.holding.is_empty() { 0.0 } else { 1.0 / f64::from(self.slowness()) };
        self.say(Upward::Heartbeat(share), round);
    }
}

fn archipelago(runs: &Runs, assignment: &Assignment) -> Archipelago {
    let (spec, from) = (&runs.specs[assignment.run.0 as usize], assignment.from.as_ref());
    let island = |index: u32| {
        let mut island = Island::<_, Stir>::new(Arc::clone(&runs.problem), spec, index).unwrap();
        from.inspect(|from| island.restore(&from.snapshots[index as usize]).unwrap());
        Box::new(island) as Box<dyn AnyIsland>
    };
    let letters = from.map(|from| from.letters.clone()).unwrap_or_default();
    Archipelago::new(assignment.islands.clone().map(island).collect(), spec.routes(), letters)
}
