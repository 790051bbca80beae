//! Annealing over resources and the order of tasks, in which ending late has a price.

use rand::RngExt;
use rand::seq::IndexedRandom;
use serde::{Deserialize, Serialize};

use super::episode::{Episode, Workshop};
use crate::evolve::{Context, Problem, Random, Stop, exponential};
use crate::problems::orders::shift;
use crate::problems::time_cost::TimeCost;
use crate::problems::time_cost::decoder::{Board, Schedule};
use crate::problems::time_cost::model::Time;

/// The first price of being late by a typical task's length, in first temperatures.
const FIRST_PENALTY: f64 = 4.0;
/// The logarithm of the most that the price can change in one episode.
const PENALTY_DRIFT: f64 = 8.0;
/// The chance that a move starts from a task that causes lateness.
const BLAME: f64 = 0.5;
/// The chance that a move changes a resource.
const REASSIGN: f64 = 0.75;
/// The chance that a change of resource leads to another.
const KNOCK_ON: f64 = 0.5;

#[derive(Serialize, Deserialize)]
pub(super) struct Shortening {
    episode: Episode,
    order: Vec<usize>,
    /// Each task's place in the order.
    position: Vec<usize>,
    board: Board,
    trial: Board,
    /// A task that ends after this makes the project miss the horizon.
    due: Vec<Time>,
    cost: f64,
    /// Summed over the tasks.
    lateness: f64,
    /// What a unit of lateness costs. It rises while the schedule is late and falls while not.
    penalty: f64,
    /// A chain of tasks, each holding up the one before, that begins with a late task.
    culprits: Vec<usize>,
}

/// A change to the plan. The new resources are in the trial board.
struct Change {
    /// The positions between which a task moved.
    shifted: (usize, usize),
    /// The first position that differs.
    from: usize,
    cost: f64,
}

impl Shortening {
    pub fn new(
        episode: Episode,
        schedule: &Schedule,
        context: &mut Context<'_, TimeCost>,
    ) -> Result<Self, Stop> {
        let problem = context.problem;
        context.evaluator.charge(1, 1)?;
        let order = problem.network.order_by(|task| schedule.start[task]);
        let mut position = vec![0; order.len()];
        let mut board = problem.decoder();
        for (at, &task) in order.iter().enumerate() {
            position[task] = at;
            board.place(problem, task, schedule.resource[task]);
        }
        let typical = problem.typical_duration();
        let mut walk = Self {
            due: problem.latest_spans(episode.horizon).iter().map(|span| span.finish).collect(),
            cost: problem.total_cost(&board.resource),
            lateness: 0.0,
            penalty: episode.heat * FIRST_PENALTY / typical,
            culprits: Vec::new(),
            trial: board.clone(),
            episode,
            order,
            position,
            board,
        };
        walk.lateness = walk.lateness_before(walk.order.len());
        walk.find_culprits(problem, context.random);
        Ok(walk)
    }

    /// Takes one step's worth of moves, and says whether the episode goes on.
    pub fn advance(&mut self, workshop: &mut Workshop) -> Result<bool, Stop> {
        let (problem, end) = (workshop.context.problem, self.episode.end_of_step());
        while self.episode.placed < end {
            let random = &mut *workshop.context.random;
            let slack = self.episode.temperature() * exponential(random);
            let ceiling = self.cost + self.penalty * self.lateness + slack;
            let change = self.propose(problem, random);
            let (placed, lateness) = self.rebuild(problem, &change, ceiling);
            // Copying the unchanged part is work too.
            let placed = placed.max(self.order.len().div_ceil(10));
            workshop.pay(placed)?;
            self.episode.placed += placed as u64;
            match lateness {
                Some(lateness) => self.accept(&change, lateness, workshop),
                None => shift(&mut self.order, change.shifted.1, change.shifted.0),
            }
            let drift = PENALTY_DRIFT * placed as f64 / self.episode.length as f64;
            self.penalty *= if self.lateness > 0.0 { 1.0 + drift } else { 1.0 / (1.0 + drift) };
        }
        Ok(self.episode.goes_on())
    }

    fn lateness_before(&self, position: usize) -> f64 {
        let late = |&task: &usize| i64::from(self.board.spans[task].finish - self.due[task]).max(0);
        self.order[..position].iter().map(late).sum::<i64>() as f64
    }

    fn propose(&mut self, problem: &TimeCost, random: &mut Random) -> Change {
        let culprit = self.culprits.choose(random).filter(|_| random.random_bool(BLAME));
        let mut task = culprit.copied().unwrap_or_else(|| random.random_range(0..self.order.len()));
        let at = self.position[task];
        let mut change = Change { shifted: (at, at), from: at, cost: self.cost };
        self.trial.resource.copy_from_slice(&self.board.resource);
        let reassigns = !problem.rules.exclusive || random.random_bool(REASSIGN);
        if problem.rules.exclusive && (!reassigns || random.random_bool(0.3)) {
            change.shifted.1 = random.random_range(problem.network.leeway(&self.order, at));
            change.from = at.min(change.shifted.1);
            shift(&mut self.order, at, change.shifted.1);
        }
        if !reassigns {
            return change;
        }
        // A task that takes a resource may push out the task that was there, and so on.
        loop {
            let (old, span) = (self.trial.resource[task], self.board.spans[task]);
            let mut modes =
                std::iter::repeat_with(|| problem.tasks[task].likely_mode(random)).take(4);
            let Some(mode) = modes.find(|mode| mode.resource != old) else { break };
            change.cost += mode.cost - problem.cost(task, old);
            change.from = change.from.min(self.position[task]);
            self.trial.resource[task] = mode.resource;
            let time = span.start + random.random_range(0..=mode.duration);
            let linked = [&problem.network.predecessors[task], &problem.network.successors[task]];
            let next = match self.board.calendars.task_near(mode.resource, time) {
                Some(other) if random.random_ratio(3, 4) => Some(other),
                _ => linked[random.random_range(0..2)].choose(random).copied(),
            };
            match next.filter(|_| random.random_bool(KNOCK_ON)) {
                Some(next) => task = next,
                None => break,
            }
        }
        change
    }

    /// Builds the trial board from the first changed position, until its price passes `ceiling`.
    /// Returns the number of tasks placed and, if that was all of them, the lateness.
    fn rebuild(
        &mut self,
        problem: &TimeCost,
        change: &Change,
        ceiling: f64,
    ) -> (usize, Option<f64>) {
        let tolerated = (ceiling - change.cost) / self.penalty;
        let mut lateness =
            if self.lateness > 0.0 { self.lateness_before(change.from) } else { 0.0 };
        if lateness > tolerated {
            return (0, None);
        }
        self.trial.spans.copy_from_slice(&self.board.spans);
        let unchanged = |task: usize| self.position[task] < change.from;
        self.trial.calendars.copy_part(&self.board.calendars, unchanged);
        for (placed, &task) in (1..).zip(&self.order[change.from..]) {
            let finish = self.trial.place(problem, task, self.trial.resource[task]);
            lateness += f64::from((finish - self.due[task]).max(0));
            if lateness > tolerated {
                return (placed, None);
            }
        }
        (self.order.len() - change.from, Some(lateness))
    }

    fn accept(&mut self, change: &Change, lateness: f64, workshop: &mut Workshop) {
        std::mem::swap(&mut self.board, &mut self.trial);
        (self.cost, self.lateness) = (change.cost, lateness);
        let (from, to) = change.shifted;
        for at in from.min(to)..=from.max(to) {
            self.position[self.order[at]] = at;
        }
        if self.cost < workshop.front.record_at(f64::from(self.board.duration())) {
            workshop.hand_in(&self.board);
        }
        self.find_culprits(workshop.context.problem, workshop.context.random);
    }

    fn find_culprits(&mut self, problem: &TimeCost, random: &mut Random) {
        self.culprits.clear();
        if self.lateness == 0.0 {
            return;
        }
        let (spans, count) = (&self.board.spans, self.order.len());
        let offset = random.random_range(0..count);
        let mut next =
            (offset..count).chain(0..offset).find(|&task| spans[task].finish > self.due[task]);
        while let Some(task) = next {
            self.culprits.push(task);
            let span = spans[task];
            let by_link = problem.tasks[task].incoming.iter().find(|link| {
                spans[link.other].end(link.kind.leaves_finish())
                    == span.end(link.kind.enters_finish())
            });
            let by_resource =
                || self.board.calendars.task_near(self.board.resource[task], span.start - 1);
            let blocker = by_link.map(|link| link.other).or_else(by_resource);
            next = blocker
                .filter(|&other| span.start > 0 && self.position[other] < self.position[task]);
        }
    }
}
