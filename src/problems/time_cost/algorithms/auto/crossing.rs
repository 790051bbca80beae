//! Crossover: a child takes each task's resource from either parent, and is then rebalanced until
//! no resource has more work than the horizon holds.
//!
//! Rebalancing ignores the order of tasks, so its moves are cheap. It anneals an augmented
//! Lagrangian: each resource's time has a price, which rises while the resource is overloaded.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::episode::{Episode, Workshop};
use super::packing::pack;
use crate::evolve::{Problem, Random, Stop};
use crate::problems::time_cost::TimeCost;
use crate::problems::time_cost::decoder::{Board, Schedule};
use crate::problems::time_cost::model::Time;

/// Looking at this many resources for a task is charged as one placement.
const LOOKS_PER_PLACEMENT: usize = 8;
/// From the first sweep to the last: the noise on a task's cost for each unit of a typical
/// duration, and how much an overload of that length adds to the price of time. Both are multiples
/// of a unit of time's worth, to which the highest price adds this share of itself.
const NOISE: [f64; 2] = [2.0, 0.6];
const STIFFNESS: [f64; 2] = [0.16, 1.8];
const PRICE_SHARE: f64 = 0.2;
/// The share of that addition that stays in the price after a sweep.
const PACE: f64 = 0.3;
/// An overload counts up to this many typical durations.
const REACH: f64 = 3.0;
/// Bounds the prices when no choice of resources fits the horizon.
const DEAREST: f64 = 1e4;
/// Packings without a gain after which a child is left as it is.
const PATIENCE: u32 = 6;

#[derive(Serialize, Deserialize)]
pub(super) struct Crossing {
    pub episode: Episode,
    resource: Vec<u16>,
    /// By task: the sum of the parents' starts, and the longest that its chain leaves time for.
    urgency: Vec<Time>,
    room: Vec<Time>,
    /// By resource: its work beyond the horizon, and the price of its time.
    excess: Vec<Time>,
    prices: Vec<f64>,
    /// What a unit of time is worth, roughly.
    unit: f64,
    cost: f64,
    /// The cheapest resources so far that overload nobody.
    best: Option<(f64, Vec<u16>)>,
}

impl Crossing {
    pub fn new(
        episode: Episode,
        parents: [&Schedule; 2],
        problem: &TimeCost,
        random: &mut Random,
    ) -> Self {
        let tasks = 0..problem.tasks.len();
        let inherit = |task: usize| parents[random.random_range(0..2)].resource[task];
        let resource: Vec<u16> = tasks.clone().map(inherit).collect();
        let mut excess = vec![-episode.horizon; problem.resources.len()];
        for (task, &resource) in resource.iter().enumerate() {
            excess[usize::from(resource)] += problem.duration(task, resource);
        }
        let spans = problem.earliest_spans().into_iter().zip(problem.latest_spans(episode.horizon));
        Self {
            urgency: tasks.map(|task| parents[0].start[task] + parents[1].start[task]).collect(),
            room: spans.map(|(early, late)| late.finish - early.start).collect(),
            prices: vec![0.0; excess.len()],
            unit: episode.heat / problem.typical_duration(),
            cost: problem.total_cost(&resource),
            best: None,
            episode,
            resource,
            excess,
        }
    }

    /// Takes one step's worth of sweeps over the tasks, and says whether the episode goes on.
    pub fn advance(&mut self, workshop: &mut Workshop) -> Result<bool, Stop> {
        let (problem, end) = (workshop.context.problem, self.episode.end_of_step());
        let typical = problem.typical_duration();
        while self.episode.placed < end {
            let progress = self.episode.placed as f64 / self.episode.length as f64;
            let scale = self.unit + PRICE_SHARE * self.prices.iter().copied().fold(0.0, f64::max);
            let [noise, stiffness] =
                [NOISE, STIFFNESS].map(|[first, last]| scale * (first + (last - first) * progress));
            let (noise, stiffness) = (noise * typical, stiffness / typical);
            let mut placed = 0;
            for task in 0..self.resource.len() {
                let old = self.resource[task];
                let looks =
                    self.reassign(task, [noise, stiffness], problem, workshop.context.random);
                placed += looks.div_ceil(LOOKS_PER_PLACEMENT);
                if self.resource[task] != old || task == 0 {
                    self.take_note();
                }
            }
            workshop.pay(placed)?;
            self.episode.placed += placed as u64;
            let reach = REACH * typical;
            for (price, &excess) in self.prices.iter_mut().zip(&self.excess) {
                let rise = PACE * stiffness * f64::from(excess).clamp(-reach, reach);
                *price = (*price + rise).clamp(0.0, DEAREST * self.unit);
            }
        }
        Ok(self.episode.goes_on())
    }

    fn take_note(&mut self) {
        let is_cheaper = self.best.as_ref().is_none_or(|(cost, _)| self.cost < *cost);
        if is_cheaper && self.excess.iter().all(|&excess| excess <= 0) {
            self.best = Some((self.cost, self.resource.clone()));
        }
    }

    /// Gives the task the resource that seems best under some noise. Returns how many it looked at.
    #[inline]
    fn reassign(
        &mut self,
        task: usize,
        [noise, stiffness]: [f64; 2],
        problem: &TimeCost,
        random: &mut Random,
    ) -> usize {
        let old = self.resource[task];
        self.excess[usize::from(old)] -= problem.duration(task, old);
        let (mut least, mut chosen, mut looks) = (f64::INFINITY, old, 0);
        for mode in &problem.tasks[task].modes {
            if mode.cost >= least {
                break;
            }
            looks += 1;
            let resource = usize::from(mode.resource);
            let price =
                |excess: Time| (self.prices[resource] + stiffness * f64::from(excess)).max(0.0);
            let (before, after) =
                (price(self.excess[resource]), price(self.excess[resource] + mode.duration));
            let burden = mode.cost + (after * after - before * before) / (2.0 * stiffness);
            if burden < least && mode.duration <= self.room[task] {
                let burden = burden + noise * random.random::<f64>();
                if burden < least {
                    (least, chosen) = (burden, mode.resource);
                }
            }
        }
        self.excess[usize::from(chosen)] += problem.duration(task, chosen);
        self.cost += problem.cost(task, chosen) - problem.cost(task, old);
        self.resource[task] = chosen;
        looks
    }

    /// Puts the best resources on the timeline, if they could improve the front.
    pub fn lay_out(&self, workshop: &mut Workshop) -> Result<Option<Board>, Stop> {
        let (problem, horizon) = (workshop.context.problem, self.episode.horizon);
        let record = workshop.front.record_at(f64::from(horizon));
        let Some((_, resource)) = self.best.as_ref().filter(|best| best.0 < record) else {
            return Ok(None);
        };
        workshop.pay(resource.len())?;
        let mut board = problem.decoder();
        for task in problem.network.order_by(|task| self.urgency[task]) {
            board.place(problem, task, resource[task]);
        }
        let mut patience = PATIENCE;
        loop {
            let duration = board.duration();
            pack(&mut board, duration, workshop)?;
            patience -= u32::from(board.duration() == duration);
            if patience == 0 || board.duration() <= horizon {
                return Ok(Some(board));
            }
        }
    }
}
