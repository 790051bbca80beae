//! One island.

use rand::RngExt;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::genome::Genome;
use super::nursery::{Bred, Nursery};
use super::population::{self, Population};
use super::triage::Triage;
use crate::evolve::{
    Budget, Context, IslandModel, Member, Parameter, Parameters, Search, Setup, Stop,
};
use crate::problems::decoding::{Direction, Time};

const POPULATION: Parameter = Parameter::integer("population", population::FEWEST as u64, 100_000)
    .default("by budget")
    .help("members on each island at the start; a tenth are left at the end");

/// The shares of the children that are completed, and of those that are then justified.
const COMPLETED: f64 = 0.6;
const JUSTIFIED: f64 = 0.35;
/// An island needs about so many evaluations for each task before a second one pays.
const ISLAND_EVALUATIONS_PER_TASK: u64 = 1_000;
/// The fewest epochs in a run.
const EPOCHS: u64 = 50;
/// A step makes about this many tasks' worth of children.
const TASKS_PER_STEP: usize = 2_000;
/// What one core places in a second, roughly: it sizes the population under a time budget.
const TASKS_PER_SECOND: f64 = 35e6;

#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct Memetic<P: Bred> {
    population: Population,
    halfway: Triage,
    complete: Triage,
    notes: P::Notes,
    #[serde(skip)]
    nursery: Option<Box<dyn Nursery<P>>>,
}

fn evaluations(instance: &impl Bred, budget: Budget) -> f64 {
    match budget {
        Budget::Evaluations(count) => count as f64,
        Budget::Time(time) => {
            time.as_secs_f64() * TASKS_PER_SECOND / instance.durations().len() as f64
        }
    }
}

fn population_size<P: Bred>(instance: &P, budget: Budget) -> usize {
    let per_task = evaluations(instance, budget) / instance.durations().len().max(30) as f64;
    ((P::SIZE_FACTOR * per_task.sqrt()) as usize).clamp(population::FEWEST, 1_000)
}

impl<P: Bred> Memetic<P> {
    /// A checkpoint holds neither the nursery nor the members' indexes, so both are made on first use.
    fn nursery<'a>(
        held: &'a mut Option<Box<dyn Nursery<P>>>,
        population: &mut Population,
        instance: &P,
    ) -> &'a mut dyn Nursery<P> {
        &mut **held.get_or_insert_with(|| {
            let nursery = instance.nursery();
            population.members.iter_mut().for_each(|member| nursery.adopt(&mut member.genome));
            nursery
        })
    }
}

impl<P: Bred> Search<P> for Memetic<P> {
    const NAME: &'static str = "auto";
    const SUMMARY: &'static str = P::SUMMARY;
    const PARAMETERS: &'static [Parameter] = &[POPULATION];

    type Genome = Genome;

    fn start(setup: &Setup<'_, P>) -> Result<Self, String> {
        let by_budget = || population_size(setup.problem, setup.budget);
        let size = setup.parameters.get(&POPULATION).unwrap_or_else(by_budget);
        Ok(Self {
            population: Population::new(size, setup.problem.durations()),
            halfway: Triage::new(COMPLETED, setup.problem.durations()),
            complete: Triage::new(JUSTIFIED, setup.problem.durations()),
            notes: P::Notes::default(),
            nursery: None,
        })
    }

    fn step(&mut self, context: &mut Context<'_, P>) -> Result<(), Stop> {
        let population = &mut self.population;
        let nursery = Self::nursery(&mut self.nursery, population, context.problem);
        if !population.is_founded() {
            let hurries = context.progress() > P::MOST_FOUNDING;
            if nursery.sample(&mut self.notes, context)? {
                nursery.settle(context.problem);
                population.found_with(nursery.child().clone(), hurries);
            } else if let Some(best) = population.members.first().filter(|_| hurries) {
                population.found_with(best.genome.clone(), hurries);
            }
            return Ok(());
        }
        population.narrow(context.progress());
        for _ in 0..TASKS_PER_STEP.div_ceil(context.problem.durations().len()) {
            let parents = population.parents(nursery.mothers_compared(), context.random);
            let Some(complete) = nursery.breed(parents, &mut self.halfway, context)? else {
                continue;
            };
            let makespan = nursery.child().schedule(complete).makespan;
            let longer = f64::from(makespan.saturating_sub(parents[0].makespan()));
            // The noise lets a tolerance between two whole periods have its effect.
            if self.complete.passes(longer - context.random.random::<f64>())
                && nursery.raise(complete, population.worst_makespan(), context)?
                && let Some(place) = population.place_for(nursery.child())
            {
                nursery.settle(context.problem);
                nursery.child().children = population.inherited_children(place, nursery.child());
                population.replace(place, nursery.child());
            }
        }
        Ok(())
    }

    fn start_from(&mut self, solution: &Value, context: &mut Context<'_, P>) -> Result<(), Stop> {
        let nursery = Self::nursery(&mut self.nursery, &mut self.population, context.problem);
        if self.population.is_under_half_founded()
            && P::lay_out(solution, nursery.child(), context)?
            && nursery.raise(Direction::Forward, Time::MAX, context)?
        {
            nursery.settle(context.problem);
            self.population.found_with(nursery.child().clone(), false);
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<Genome>> {
        &mut self.population.members
    }

    fn island_model(instance: &P, _: &Parameters, budget: Budget) -> IslandModel {
        let per_island = ISLAND_EVALUATIONS_PER_TASK * instance.durations().len().max(100) as u64;
        let islands = IslandModel::affordable(budget, per_island);
        let epochs = match budget {
            Budget::Evaluations(_) => EPOCHS * u64::from(IslandModel::MOST_BY_DEFAULT),
            Budget::Time(_) => EPOCHS,
        };
        let interval = (evaluations(instance, budget) as u64 / epochs).clamp(100, 20_000);
        IslandModel { islands, interval, ..IslandModel::single(budget) }
    }

    /// Immigrants compete as children do, so that they cannot crowd an island.
    fn admit(
        &mut self,
        immigrants: Vec<Member<Genome>>,
        context: &mut Context<'_, P>,
    ) -> Result<usize, Stop> {
        let nursery = Self::nursery(&mut self.nursery, &mut self.population, context.problem);
        let mut kept = 0;
        for Member { mut genome, .. } in immigrants {
            if self.population.members.is_empty() {
                nursery.adopt(&mut genome);
                self.population.found_with(genome, false);
                kept += 1;
            } else if let Some(place) = self.population.place_for(&genome) {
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
