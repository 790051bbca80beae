//! Annealing on the timeline: a few related tasks are lifted out and put back where they cost least.
//! The schedule stays within its horizon throughout, and a move costs the same at any project size.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use serde::{Deserialize, Serialize};

use super::episode::{Episode, Workshop};
use super::packing::pack;
use crate::evolve::{Problem, Random, Stop, exponential};
use crate::problems::time_cost::TimeCost;
use crate::problems::time_cost::bounds::Span;
use crate::problems::time_cost::decoder::{Board, Schedule};
use crate::problems::time_cost::model::Mode;

/// Evaluations between two packings.
const PACK_EVERY: u64 = 20;
/// The most tasks in one move.
const MOST_LIFTED: usize = 8;
/// The chance that the next task is a rival for a resource and not a linked task.
const BY_RESOURCE: f64 = 0.7;
/// The chance that a task goes late while the others go early, or the reverse.
const OTHER_WAY: f64 = 0.3;
/// The chance that a mode is passed over.
const BLINK: f64 = 0.05;
/// The chance that a rival is sought anywhere in the task's window and not close by.
const ANYWHERE: f64 = 0.3;

/// A task that is off the board, and where it was.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Lifted {
    task: usize,
    resource: u16,
    span: Span,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Cheapening {
    episode: Episode,
    /// For a lifted task, its span is the earliest possible.
    board: Board,
    /// The board's spans, but for a lifted task the latest possible.
    late: Vec<Span>,
    /// Each task's place in an order that respects the links.
    rank: Vec<usize>,
    cost: f64,
    lifted: Vec<Lifted>,
    /// The values of `episode.placed` at the last hand-in and the last packing.
    handed_in: u64,
    packed: u64,
}

impl Cheapening {
    pub fn new(episode: Episode, schedule: &Schedule, problem: &TimeCost) -> Self {
        let mut board = problem.decoder();
        let mut rank = vec![0; problem.tasks.len()];
        for (at, &task) in problem.network.order.iter().enumerate() {
            let resource = schedule.resource[task];
            board.put(
                task,
                resource,
                Span::lasting(schedule.start[task], problem.duration(task, resource)),
            );
            rank[task] = at;
        }
        let (late, cost) = (board.spans.clone(), problem.total_cost(&board.resource));
        Self { episode, board, late, rank, cost, lifted: Vec::new(), handed_in: 0, packed: 0 }
    }

    /// Takes one step's worth of moves, and says whether the episode goes on.
    pub fn advance(&mut self, workshop: &mut Workshop) -> Result<bool, Stop> {
        let (problem, end) = (workshop.context.problem, self.episode.end_of_step());
        let tasks = problem.tasks.len() as u64;
        let horizon = f64::from(self.episode.horizon);
        let mut record = workshop.front.record_at(horizon);
        while self.episode.placed < end {
            self.choose(problem, workshop.context.random);
            let placed = self.lifted.len() + self.reinsert(problem, workshop.context.random);
            workshop.pay(placed)?;
            self.episode.placed += placed as u64;
            // Handing in copies the schedule, so a large one is not handed in after every gain.
            if self.cost < record && self.episode.placed >= self.handed_in + tasks / 16 {
                workshop.hand_in(&self.board);
                self.cost = problem.total_cost(&self.board.resource);
                record = self.cost;
                self.handed_in = self.episode.placed;
            }
            if self.episode.placed >= self.packed + PACK_EVERY * tasks || !self.episode.goes_on() {
                self.pack(workshop)?;
            }
        }
        Ok(self.episode.goes_on())
    }

    /// Picks tasks that stand in each other's way.
    fn choose(&mut self, problem: &TimeCost, random: &mut Random) {
        self.lifted.clear();
        self.lift(random.random_range(0..problem.tasks.len()));
        for _ in 0..random.random_range(0..MOST_LIFTED) {
            let Lifted { task, resource, span } =
                self.lifted[random.random_range(0..self.lifted.len())];
            let other = if problem.rules.exclusive && random.random_bool(BY_RESOURCE) {
                let mode = problem.tasks[task].likely_mode(random);
                let resource = if random.random_ratio(1, 5) { resource } else { mode.resource };
                let reach = (span.finish - span.start).max(1);
                let mut time = random.random_range(span.start - reach..span.finish + reach);
                if random.random_bool(ANYWHERE) {
                    let least = problem.tasks[task].not_before(&self.board.spans).start;
                    let most =
                        problem.tasks[task].not_after(&self.late, self.episode.horizon).finish;
                    time = random.random_range(least..=most);
                }
                self.board.calendars.task_near(resource, time)
            } else {
                self.close_neighbour(problem, task, random)
            };
            if let Some(other) = other.filter(|&other| self.lifted.iter().all(|l| l.task != other))
            {
                self.lift(other);
            }
        }
    }

    fn close_neighbour(
        &self,
        problem: &TimeCost,
        task: usize,
        random: &mut Random,
    ) -> Option<usize> {
        let spans = &self.board.spans;
        let (before, after) =
            (&problem.network.predecessors[task], &problem.network.successors[task]);
        let earlier = after.is_empty() || (!before.is_empty() && random.random());
        let linked = if earlier { before } else { after };
        let (&a, &b) = (linked.choose(random)?, linked.choose(random)?);
        let a_is_closer = if earlier {
            spans[a].finish > spans[b].finish
        } else {
            spans[a].start < spans[b].start
        };
        Some(if a_is_closer { a } else { b })
    }

    fn lift(&mut self, task: usize) {
        let (resource, span) = (self.board.resource[task], self.board.spans[task]);
        self.board.calendars.release(resource, span);
        self.lifted.push(Lifted { task, resource, span });
    }

    fn put(&mut self, task: usize, resource: u16, span: Span) {
        self.board.put(task, resource, span);
        self.late[task] = span;
    }

    /// Puts the lifted tasks back in a random order, or as they were if that costs too much.
    /// Returns the number of resources in which it looked for a gap.
    fn reinsert(&mut self, problem: &TimeCost, random: &mut Random) -> usize {
        self.lifted.sort_unstable_by_key(|lifted| self.rank[lifted.task]);
        let mut saving = 0.0;
        for &Lifted { task, resource, .. } in &self.lifted {
            self.board.spans[task] = problem.tasks[task].earliest(&self.board.spans);
            saving += problem.cost(task, resource) - problem.tasks[task].modes[0].cost;
        }
        for &Lifted { task, .. } in self.lifted.iter().rev() {
            self.late[task] = problem.tasks[task].latest(&self.late, self.episode.horizon);
        }
        self.lifted.shuffle(random);
        let slack = self.episode.temperature() * exponential(random);
        let early: bool = random.random();
        let mut scans = 0;
        for done in 0..self.lifted.len() {
            let task = self.lifted[done].task;
            let modes = &problem.tasks[task].modes;
            let affordable =
                modes.iter().take_while(|mode| mode.cost - modes[0].cost <= saving + slack);
            let early = early != random.random_bool(OTHER_WAY);
            let considered =
                affordable.filter(|_| !random.random_bool(BLINK)).inspect(|_| scans += 1);
            let Some((mode, span)) = self.first_fit(problem, task, considered, early) else {
                self.restore(done);
                return scans;
            };
            saving -= mode.cost - modes[0].cost;
            self.put(task, mode.resource, span);
        }
        self.cost -= saving;
        scans
    }

    /// The first of the modes with a gap for the task, and its earliest or latest such gap.
    #[inline]
    fn first_fit<'a>(
        &self,
        problem: &TimeCost,
        task: usize,
        mut modes: impl Iterator<Item = &'a Mode>,
        early: bool,
    ) -> Option<(Mode, Span)> {
        let least = problem.tasks[task].not_before(&self.board.spans);
        let most = problem.tasks[task].not_after(&self.late, self.episode.horizon);
        modes.find_map(|&mode| {
            let (first, last) = (least.first_start(mode.duration), most.last_start(mode.duration));
            let start = match (first <= last, early) {
                (false, _) => return None,
                (_, true) => {
                    self.board.calendars.first_gap(mode.resource, first, mode.duration, last)
                }
                (_, false) => {
                    self.board.calendars.last_gap(mode.resource, last, mode.duration, first)
                }
            };
            (first..=last).contains(&start).then(|| (mode, Span::lasting(start, mode.duration)))
        })
    }

    fn restore(&mut self, placed: usize) {
        for &Lifted { task, .. } in &self.lifted[..placed] {
            self.board.calendars.release(self.board.resource[task], self.board.spans[task]);
        }
        while let Some(Lifted { task, resource, span }) = self.lifted.pop() {
            self.put(task, resource, span);
        }
    }

    fn pack(&mut self, workshop: &mut Workshop) -> Result<(), Stop> {
        pack(&mut self.board, self.episode.horizon, workshop)?;
        self.late.copy_from_slice(&self.board.spans);
        self.episode.placed += 2 * self.late.len() as u64;
        self.packed = self.episode.placed;
        Ok(())
    }
}
