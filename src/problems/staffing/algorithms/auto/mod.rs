//! The best search for this family: annealing over team sizes, from the members of the front.
//!
//! A task's times depend on the size of its team alone, and its cost on who is in it. So the search
//! decides sizes and a few people who bring the skills, and a greedy rule picks the rest. That
//! leaves a few numbers for each task where the matrix has one for each employee.
//!
//! The front is the population. A member mutates under annealing, and is crossed on the way with
//! members of similar duration. Each island aims at one stretch of the front.

mod aim;
mod annealing;
mod builder;
mod construction;
mod recipe;
mod workshop;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::evolve::{
    Budget, Context, Front, IslandModel, Member, Parameters, Search, Setup, Stop, Stretch,
    Variation, log_uniform,
};
use crate::problems::staffing::Staffing;
use aim::aim;
use annealing::{Annealing, Episode};
use builder::Builder;
use construction::Proportions;
use recipe::{Payroll, Recipe};
use workshop::Workshop;

/// The share of the budget for first schedules.
const DRAFTING: f64 = 0.03;
/// Into about how many episodes a budget is cut.
const EPISODES: f64 = 100.0;
/// Episodes get this many times shorter as the budget runs out, to fill the gaps in the front.
const SHRINK: f64 = 10.0;
/// The range of first temperatures, as a share of one task's part in the objective.
const LEAST_HEAT: f64 = 0.002;
const MOST_HEAT: f64 = 0.05;

const BALANCING_ROUNDS: u64 = 40;
/// A front has hundreds of members, and an epoch improves dozens.
const MIGRANTS: u32 = 16;

#[derive(Serialize, Deserialize)]
pub(crate) struct Auto {
    payroll: Payroll,
    front: Front<Recipe>,
    plan: Plan,
    #[serde(skip)]
    builder: Option<Builder>,
}

/// How far the search has come: balancing, then drafting, then episodes.
#[derive(Serialize, Deserialize)]
struct Plan {
    /// The evaluations that this island may spend, if that is known.
    allowance: Option<u64>,
    stretch: Stretch,
    rounds_left: u64,
    proportions: Proportions,
    walk: Option<Annealing>,
    /// The last draft, or where the last episode ended.
    last: Option<Recipe>,
}

impl Plan {
    /// The evaluations to plan for. Under a time budget the plan grows with what was spent.
    fn allowance(&self, workshop: &Workshop) -> f64 {
        let spent = workshop.context.evaluator.spent() as f64;
        self.allowance.map_or(2.0 * spent.max(50_000.0), |all| all as f64)
    }

    fn step(&mut self, workshop: &mut Workshop) -> Result<(), Stop> {
        if self.rounds_left > 0 {
            self.rounds_left -= 1;
            return self.proportions.balance(workshop);
        }
        let allowance = self.allowance(workshop);
        let drafting = (allowance * DRAFTING).clamp(allowance.min(5_000.0) / 5.0, 5_000.0);
        let drafted = workshop.context.evaluator.spent() as f64 >= drafting;
        let mut walk = match (self.walk.take(), &self.last) {
            (Some(walk), _) => walk,
            (None, Some(last)) if drafted => next_walk(allowance, self.stretch, last, workshop)?,
            _ => {
                self.last = Some(self.proportions.draft_and_repair(workshop)?);
                return Ok(());
            }
        };
        match walk.advance(workshop)? {
            true => self.walk = Some(walk),
            false => self.last = Some(walk.recipe),
        }
        Ok(())
    }
}

/// While nothing is valid, the walk goes on from `last` and minds validity alone.
fn next_walk(
    allowance: f64,
    stretch: Stretch,
    last: &Recipe,
    workshop: &mut Workshop,
) -> Result<Annealing, Stop> {
    let (tasks, progress) = (last.size.len() as f64, workshop.context.progress());
    let moves =
        (allowance / EPISODES).min(1_000.0 * tasks) / libm::pow(SHRINK, progress * progress);
    let heat = log_uniform(LEAST_HEAT, MOST_HEAT, workshop.context.random) / tasks;
    let place = stretch.draw(workshop.context.random);
    let (recipe, weights) =
        aim(workshop.front, place, workshop.context.random).unwrap_or((last, [0.0; 2]));
    let episode = Episode { weights, heat, moves: moves.max(20.0) as u64 };
    Annealing::new(episode, recipe.clone(), workshop)
}

impl Search<Staffing> for Auto {
    const NAME: &'static str = "auto";
    const SUMMARY: &'static str = "evolves the front by annealing and crossing team sizes";

    type Genome = Recipe;

    fn start(setup: &Setup<'_, Staffing>) -> Result<Self, String> {
        let allowance = setup.budget.evaluations();
        let plan = Plan {
            allowance,
            stretch: Stretch::of(setup),
            rounds_left: allowance.map_or(BALANCING_ROUNDS, |all| BALANCING_ROUNDS.min(all / 20)),
            proportions: Proportions::even(setup.problem),
            walk: None,
            last: None,
        };
        Ok(Self { payroll: Payroll::new(setup.problem), front: Front::new(), plan, builder: None })
    }

    fn step(&mut self, context: &mut Context<'_, Staffing>) -> Result<(), Stop> {
        let builder = self.builder.get_or_insert_with(|| Builder::new(context.problem));
        self.plan.step(&mut Workshop {
            context,
            payroll: &self.payroll,
            builder,
            front: &mut self.front,
        })
    }

    fn start_from(
        &mut self,
        solution: &Value,
        context: &mut Context<'_, Staffing>,
    ) -> Result<(), Stop> {
        if let Some(dedication) = context.problem.genome_of(solution) {
            let recipe = Recipe::pinning(&dedication, context.problem, &self.payroll);
            let score = context.evaluator.evaluate(&dedication)?;
            if score.is_valid() {
                self.front.offer(score, || recipe);
            }
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<Recipe>> {
        self.front.copies()
    }

    fn island_model(_: &Staffing, _: &Parameters, budget: Budget) -> IslandModel {
        IslandModel { migrants: MIGRANTS, ..IslandModel::cooperating(budget, 0) }
    }

    fn emigrants(&mut self, count: usize) -> Vec<Member<Recipe>> {
        self.front.emigrants(count)
    }

    fn admit(
        &mut self,
        immigrants: Vec<Member<Recipe>>,
        _: &mut Context<'_, Staffing>,
    ) -> Result<usize, Stop> {
        Ok(self.front.admit(immigrants))
    }

    /// The share of teams whose size differs between neighbours on the front.
    fn diversity(&mut self) -> Option<f64> {
        self.front.unlikeness(|recipe| &recipe.size)
    }
}
