//! The best search for this family: a front that evolves against one horizon at a time.
//!
//! The front ignores deadline and budget, since the way to a valid schedule leads through invalid
//! ones. Each episode draws a horizon from the island's stretch of it. Most cross the members to
//! either side. The others anneal one member, and either shorten it, by changing resources and the
//! order of tasks, or cheapen it, by reinserting a few tasks at a time.

mod cheapening;
mod construction;
mod crossing;
mod episode;
mod packing;
mod shortening;

use rand::RngExt;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::evolve::{
    Budget, Context, Front, IslandModel, Member, Parameters, Random, Search, Setup, Stop, Stretch,
    Variation, Wheel, log_uniform,
};
use crate::problems::time_cost::TimeCost;
use crate::problems::time_cost::decoder::Schedule;
use crate::problems::time_cost::model::Time;
use cheapening::Cheapening;
use crossing::Crossing;
use episode::{Episode, Workshop};
use shortening::Shortening;

/// The share of the places that stand for a horizon below the shortest member.
const BELOW_SHORTEST: f64 = 0.15;
/// The share of episodes that cross, and their length in evaluations.
const CROSSING: f64 = 0.9;
const CROSSING_LENGTH: u64 = 80;
/// The share of the other episodes that shorten, where they could cheapen.
const SHORTENING: f64 = 0.2;
/// A child that ends too late is shortened, with this share of an episode's heat and length.
const AFTERCARE: f64 = 0.3;
/// The range of first temperatures, in steps of cost.
const LEAST_HEAT: f64 = 0.1;
const MOST_HEAT: f64 = 0.5;
const MIGRANTS: u32 = 8;

/// About a millisecond of work.
const PLACEMENTS_PER_STEP: u64 = 5_000;

#[derive(Serialize, Deserialize)]
enum Walk {
    Crossing(Box<Crossing>),
    Shortening(Box<Shortening>),
    Cheapening(Box<Cheapening>),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Auto {
    front: Front<Schedule>,
    stretch: Stretch,
    /// The evaluations that this island may spend, if that is known.
    allowance: Option<u64>,
    constructed: u64,
    /// No schedule is shorter.
    shortest: Time,
    /// The typical step in cost from a task's cheapest resource to its next, which scales temperatures.
    cost_step: f64,
    walk: Option<Walk>,
}

impl Auto {
    fn constructions(&self) -> u64 {
        self.allowance.map_or(200, |all| (all / 500).clamp(8, 400))
    }

    /// The part of the front worth working on: the valid members and the one to either side.
    fn promising(&self, problem: &TimeCost) -> (usize, usize) {
        let entries = self.front.entries();
        let budget = problem.rules.budget.unwrap_or(f64::INFINITY);
        let deadline = problem.rules.deadline.unwrap_or(f64::INFINITY);
        let too_dear = entries.partition_point(|(values, _)| values[1] >= budget);
        let in_time = entries.partition_point(|(values, _)| values[0] < deadline);
        let last = in_time.min(entries.len() - 1);
        (too_dear.saturating_sub(1).min(in_time.saturating_sub(1)), last)
    }

    /// The time by which the next episode should end the project. Places are spread over the
    /// area that lies open between neighbours, so effort goes where the front can still gain.
    fn next_horizon(&self, problem: &TimeCost, random: &mut Random) -> Time {
        let (first, last) = self.promising(problem);
        let entries = &self.front.entries()[first..=last];
        let duration = |index: usize| entries[index].0[0] as Time;
        let place = (self.stretch.draw(random) - BELOW_SHORTEST) / (1.0 - BELOW_SHORTEST);
        let horizon = if place < 0.0 {
            duration(0) - random.random_range(1..=(duration(0) / 50).max(1))
        } else if first == last {
            duration(0)
        } else {
            let areas = entries
                .windows(2)
                .map(|two| (two[1].0[0] - two[0].0[0]) * (two[0].0[1] - two[1].0[1]));
            let gap = Wheel::new(areas).at(place);
            random.random_range(duration(gap)..=duration(gap + 1))
        };
        horizon.min(problem.last_allowed_time().unwrap_or(Time::MAX)).max(self.shortest)
    }

    /// A larger budget buys both more episodes and longer ones.
    fn episode(&self, horizon: Time, context: &mut Context<'_, TimeCost>) -> Episode {
        let planned = self.allowance.unwrap_or(2 * context.evaluator.spent());
        let evaluations = (planned / 100).min(4 * planned.isqrt()).max(10);
        Episode {
            horizon,
            heat: self.cost_step * log_uniform(LEAST_HEAT, MOST_HEAT, context.random),
            length: evaluations * context.problem.tasks.len() as u64,
            placed: 0,
        }
    }

    /// Lays out a rebalanced child, and returns the walk that shortens it if it ends too late.
    fn deliver(
        &mut self,
        child: &Crossing,
        context: &mut Context<'_, TimeCost>,
    ) -> Result<Option<Walk>, Stop> {
        let horizon = child.episode.horizon;
        let board = child.lay_out(&mut Workshop { context, front: &mut self.front })?;
        let Some(late) = board.filter(|board| board.duration() > horizon) else { return Ok(None) };
        let mut episode = self.episode(horizon, context);
        episode.heat *= AFTERCARE;
        episode.length = (episode.length as f64 * AFTERCARE) as u64;
        Ok(Some(Walk::Shortening(Box::new(Shortening::new(episode, &late.schedule(), context)?))))
    }

    fn next_walk(&self, context: &mut Context<'_, TimeCost>) -> Result<Walk, Stop> {
        let (problem, entries) = (context.problem, self.front.entries());
        let horizon = self.next_horizon(problem, context.random);
        let mut episode = self.episode(horizon, context);
        let random = &mut *context.random;
        let in_time = entries.partition_point(|(values, _)| values[0] <= f64::from(horizon));
        let [shorter, longer] = [in_time.saturating_sub(1), in_time.min(entries.len() - 1)];
        if problem.rules.exclusive && random.random_bool(CROSSING) {
            let father = (longer + random.random_range(0..2)).min(entries.len() - 1);
            let parents = [shorter, father].map(|index| &entries[index].1.genome);
            episode.length = episode.length.min(CROSSING_LENGTH * problem.tasks.len() as u64);
            return Ok(Walk::Crossing(Box::new(Crossing::new(episode, parents, problem, random))));
        }
        if in_time == 0 || random.random_bool(SHORTENING) {
            let index = if random.random_bool(0.7) { longer } else { shorter };
            let walk = Shortening::new(episode, &entries[index].1.genome, context)?;
            return Ok(Walk::Shortening(Box::new(walk)));
        }
        let walk = Cheapening::new(episode, &entries[shorter].1.genome, problem);
        Ok(Walk::Cheapening(Box::new(walk)))
    }
}

fn cost_step(problem: &TimeCost) -> f64 {
    let steps = problem.tasks.iter().filter_map(|task| {
        task.modes.iter().map(|mode| mode.cost - task.modes[0].cost).find(|&step| step > 0.0)
    });
    // The median, because files mark a resource as unfit with a huge duration.
    let mut steps: Vec<f64> = steps.collect();
    steps.sort_by(f64::total_cmp);
    steps.get(steps.len() / 2).copied().unwrap_or(1.0)
}

impl Search<TimeCost> for Auto {
    const NAME: &'static str = "auto";
    const SUMMARY: &'static str =
        "evolves the front by crossing, rebalancing and annealing its members";

    type Genome = Schedule;

    fn start(setup: &Setup<'_, TimeCost>) -> Result<Self, String> {
        let problem = setup.problem;
        Ok(Self {
            front: Front::new(),
            stretch: Stretch::of(setup),
            allowance: setup.budget.evaluations(),
            constructed: 0,
            shortest: problem.chain_bound().max(problem.work_bound()),
            cost_step: cost_step(problem),
            walk: None,
        })
    }

    fn step(&mut self, context: &mut Context<'_, TimeCost>) -> Result<(), Stop> {
        if self.constructed < self.constructions() {
            self.constructed += 1;
            let mut workshop = Workshop { context, front: &mut self.front };
            return construction::construct(self.constructed, self.cost_step, &mut workshop);
        }
        let mut walk = match self.walk.take() {
            Some(walk) => walk,
            None => self.next_walk(context)?,
        };
        let mut workshop = Workshop { context, front: &mut self.front };
        let goes_on = match &mut walk {
            Walk::Crossing(walk) => walk.advance(&mut workshop)?,
            Walk::Shortening(walk) => walk.advance(&mut workshop)?,
            Walk::Cheapening(walk) => walk.advance(&mut workshop)?,
        };
        self.walk = match walk {
            _ if goes_on => Some(walk),
            Walk::Crossing(child) => self.deliver(&child, context)?,
            _ => None,
        };
        Ok(())
    }

    fn start_from(
        &mut self,
        solution: &Value,
        context: &mut Context<'_, TimeCost>,
    ) -> Result<(), Stop> {
        if let Some(plan) = context.problem.genome_of(solution) {
            let score = context.evaluator.evaluate(&plan)?;
            self.front.offer(score, || context.evaluator.solution());
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<Schedule>> {
        self.front.copies()
    }

    fn island_model(_: &TimeCost, _: &Parameters, budget: Budget) -> IslandModel {
        IslandModel { migrants: MIGRANTS, ..IslandModel::cooperating(budget, 0) }
    }

    fn emigrants(&mut self, count: usize) -> Vec<Member<Schedule>> {
        self.front.emigrants(count)
    }

    fn admit(
        &mut self,
        immigrants: Vec<Member<Schedule>>,
        _: &mut Context<'_, TimeCost>,
    ) -> Result<usize, Stop> {
        Ok(self.front.admit(immigrants))
    }

    /// The share of tasks whose resource differs between neighbours on the front.
    fn diversity(&mut self) -> Option<f64> {
        self.front.unlikeness(|schedule| &schedule.resource)
    }
}
