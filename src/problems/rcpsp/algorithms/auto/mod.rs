//! The default search: a steady-state memetic GA that rebuilds one window of a schedule at a time.
//!
//! [`breeding`] makes each child, [`triage`] picks those worth improving and [`population`]
//! decides who survives.

mod breeding;
mod crossover;
mod genome;
mod population;
mod triage;

use std::ops::Range;

use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::evolve::{
    Budget, Context, IslandModel, Member, Parameter, Parameters, Random, Search, Setup, Stop,
};
use crate::problems::rcpsp::Rcpsp;
use breeding::Nursery;
use genome::Genome;
use population::Population;
use triage::Triage;

const POPULATION: Parameter = Parameter::integer("population", population::FEWEST as u64, 100_000)
    .default("by budget")
    .help("members on each island at the start; a tenth are left at the end");

/// The first population is this many times the root of the evaluations per task.
const SIZE_FACTOR: f64 = 5.5;
/// An island needs about so many evaluations for each task before a second one pays.
const ISLAND_EVALUATIONS_PER_TASK: u64 = 1_000;
const MOST_ISLANDS: u64 = 8;
/// The fewest epochs in a run.
const EPOCHS: u64 = 50;
/// A step makes about this many tasks' worth of children.
const TASKS_PER_STEP: usize = 2_000;
/// What one core places in a second, roughly: it sizes the population under a time budget.
const TASKS_PER_SECOND: f64 = 35e6;

#[derive(Serialize, Deserialize)]
pub(super) struct Auto {
    population: Population,
    triage: Triage,
    #[serde(skip)]
    nursery: Option<Nursery>,
}

/// `rand` draws a `u32` in line, and a `usize` by a call.
#[inline(always)]
fn draw(range: Range<usize>, random: &mut Random) -> usize {
    random.random_range(range.start as u32..range.end as u32) as usize
}

/// A setting that moves from its first value to its last as the budget is spent.
fn glide([first, last]: [f64; 2], progress: f64) -> f64 {
    first + (last - first) * progress
}

fn evaluations(instance: &Rcpsp, budget: Budget) -> f64 {
    match budget {
        Budget::Evaluations(count) => count as f64,
        Budget::Time(time) => time.as_secs_f64() * TASKS_PER_SECOND / instance.activities() as f64,
    }
}

fn population_size(instance: &Rcpsp, budget: Budget) -> usize {
    let per_task = evaluations(instance, budget) / instance.activities().max(30) as f64;
    ((SIZE_FACTOR * per_task.sqrt()) as usize).clamp(population::FEWEST, 1_000)
}

impl Auto {
    /// A checkpoint holds neither the nursery nor the members' indexes, so both are made on first use.
    fn nursery<'a>(
        held: &'a mut Option<Nursery>,
        population: &mut Population,
        instance: &Rcpsp,
    ) -> &'a mut Nursery {
        held.get_or_insert_with(|| {
            let nursery = Nursery::new(instance);
            population.members.iter_mut().for_each(|member| nursery.adopt(&mut member.genome));
            nursery
        })
    }
}

impl Search<Rcpsp> for Auto {
    const NAME: &'static str = "auto";
    const SUMMARY: &'static str = "memetic GA with justification, packing and enforced diversity";
    const PARAMETERS: &'static [Parameter] = &[POPULATION];

    type Genome = Genome;

    fn start(setup: &Setup<'_, Rcpsp>) -> Result<Self, String> {
        let by_budget = || population_size(setup.problem, setup.budget);
        let size = setup.parameters.get(&POPULATION).unwrap_or_else(by_budget);
        Ok(Self {
            population: Population::new(size),
            triage: Triage::new(setup.problem),
            nursery: None,
        })
    }

    fn step(&mut self, context: &mut Context<'_, Rcpsp>) -> Result<(), Stop> {
        let population = &mut self.population;
        let nursery = Self::nursery(&mut self.nursery, population, context.problem);
        if !population.is_founded() {
            nursery.sample(context)?;
            population.found_with(nursery.child.clone());
            return Ok(());
        }
        population.narrow(context.progress());
        for _ in 0..TASKS_PER_STEP.div_ceil(context.problem.activities()) {
            let parents = population.parents(context.random);
            let Some(complete) = nursery.breed(parents, context)? else { continue };
            let makespan = nursery.child.schedule(complete).makespan;
            if self.triage.passes(makespan, parents[0].makespan(), context.random)
                && nursery.raise(complete, population.worst_makespan(), context)?
                && let Some(place) = population.place_for(&nursery.child)
            {
                nursery.settle(context.problem);
                population.replace(place, &mut nursery.child);
            }
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<Genome>> {
        &mut self.population.members
    }

    /// Under a time budget there is one island, to which the experiment adds one for each idle slot.
    fn island_model(instance: &Rcpsp, _: &Parameters, budget: Budget) -> IslandModel {
        let per_island = ISLAND_EVALUATIONS_PER_TASK * instance.activities().max(100) as u64;
        let islands =
            budget.evaluations().map_or(1, |all| (all / per_island).clamp(1, MOST_ISLANDS));
        let epochs = match budget {
            Budget::Evaluations(_) => EPOCHS * MOST_ISLANDS,
            Budget::Time(_) => EPOCHS,
        };
        let interval = (evaluations(instance, budget) as u64 / epochs).clamp(100, 20_000);
        IslandModel { islands: islands as u32, interval, ..IslandModel::single(budget) }
    }

    /// Immigrants compete as children do, so that they cannot crowd an island.
    fn admit(
        &mut self,
        immigrants: Vec<Member<Genome>>,
        context: &mut Context<'_, Rcpsp>,
    ) -> Result<usize, Stop> {
        let nursery = Self::nursery(&mut self.nursery, &mut self.population, context.problem);
        let mut kept = 0;
        for Member { mut genome, .. } in immigrants {
            if let Some(place) = self.population.place_for(&genome) {
                nursery.adopt(&mut genome);
                self.population.replace(place, &mut genome);
                kept += 1;
            }
        }
        Ok(kept)
    }

    fn diversity(&mut self) -> Option<f64> {
        self.population.diversity()
    }
}
