//! Chang, Christensen and Zhang, "Genetic Algorithms for Project Management" (2001). The defaults
//! are those of their test 4.
//!
//! Where the paper leaves things to Wall's GAlib, that library's defaults apply: roulette selection
//! after linear scaling by 1.2, elitism in `simple`, two children a generation in `incremental`, and
//! ten populations with five migrants in `deme`.
//!
//! Guesses:
//! - A mutation rate is per cell, and the paper's "0.3 (%)" is 0.003.
//! - Destructive mutation, which the paper shows only in a figure, sets a cell to 0.
//! - The paper says that all members start with the same value, such as 0.25, whereas GAlib's
//!   initialiser draws each cell. The text is the default; `initial=random` is the library's way.
//!   It serves best without load limits, and under them it seldom finds a valid schedule.
//! - "Replacement 15%" is the share replaced, as in GAlib. Tests 1 and 2 reproduce only if it is the
//!   share kept, which is `replacement=0.85`.
//! - The weights of time and money, which the paper does not give, are equal.
//! - In `incremental`, the children replace the two worst members.
//!
//! Departures:
//! - The demes are Skerry's islands, and migrate every 100 evaluations, not every generation.
//! - Selection normalises by the population's maxima, as published. That is not comparable between
//!   generations or islands, so the answer is chosen with the instance's lower bounds in their place.

mod fitness;
mod operators;

use std::marker::PhantomData;

use rand::RngExt;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::evolve::{
    Budget, Context, IslandModel, Member, Parameter, Parameters, Random, Search, Setup, Stop,
    Variation, Wheel, elites,
};
use crate::problems::staffing::{Dedication, Staffing};
use fitness::{Fitness, OBJECTIVE, TIME_WEIGHT, scale_linearly};
use operators::{DESTRUCTION, MUTATION, Mutation, SWAP, cross_at_one_point, mean_distance};

const POPULATION: Parameter =
    Parameter::integer("population", 2, 10_000).default("30").help("members on each island");
const GENERATIONS: Parameter = Parameter::integer("generations", 0, 1_000_000_000)
    .default("10000")
    .help("stop after this many generations; 0 spends the whole budget");
const CROSSOVER: Parameter =
    Parameter::real("crossover", 0.0, 1.0).default("0.75").help("chance that parents are crossed");
const INITIAL: Parameter = Parameter::choice("initial", &["quarter", "random"])
    .default("quarter")
    .help("the first dedications: all 0.25, or drawn");
const REPLACEMENT: Parameter = Parameter::real("replacement", 0.0, 1.0)
    .default("0.15")
    .help("children in a generation, as a share of the population");

/// `simple` and `incremental` take all but the last.
const PARAMETERS: [Parameter; 10] = [
    OBJECTIVE,
    TIME_WEIGHT,
    POPULATION,
    GENERATIONS,
    CROSSOVER,
    MUTATION,
    SWAP,
    DESTRUCTION,
    INITIAL,
    REPLACEMENT,
];

const PAIRS_PER_STEP: usize = 8;

/// How one generation follows another.
pub(crate) trait Scheme: Send + 'static {
    const NAME: &'static str;
    const SUMMARY: &'static str;
    /// Whether children compete with their parents. If not, they push out the worst.
    const OVERLAPS: bool = true;
    const ISLANDS: u32 = 1;

    fn children(population: usize, replacement: f64) -> usize {
        ((population as f64 * replacement) as usize).max(1)
    }
}

pub(crate) struct Simple;
pub(crate) struct SteadyState;
pub(crate) struct Incremental;
pub(crate) struct Deme;

impl Scheme for Simple {
    const NAME: &'static str = "simple";
    const SUMMARY: &'static str =
        "Chang et al.: a new population each generation, but for the best";
    const OVERLAPS: bool = false;

    fn children(population: usize, _: f64) -> usize {
        population - 1
    }
}

impl Scheme for SteadyState {
    const NAME: &'static str = "steady-state";
    const SUMMARY: &'static str = "Chang et al.: a few children compete with their parents";
}

impl Scheme for Incremental {
    const NAME: &'static str = "incremental";
    const SUMMARY: &'static str = "Chang et al.: two children replace the two worst members";
    const OVERLAPS: bool = false;

    fn children(population: usize, _: f64) -> usize {
        2.min(population - 1)
    }
}

impl Scheme for Deme {
    const NAME: &'static str = "deme";
    const SUMMARY: &'static str = "Chang et al.: steady-state populations on a ring of ten islands";
    const ISLANDS: u32 = 10;
}

#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct Chang<S> {
    size: usize,
    brood: usize,
    generations: u64,
    crossover: f64,
    mutation: Mutation,
    starts_at_random: bool,
    steps: u8,
    fitness: Fitness,
    /// Generations completed, the first population included.
    completed: u64,
    /// Best first.
    members: Vec<Member<Dedication>>,
    children: Vec<Member<Dedication>>,
    wheel: Wheel,
    scheme: PhantomData<S>,
}

impl<S: Scheme> Chang<S> {
    fn breed(&self, problem: &Staffing, random: &mut Random) -> [Dedication; 2] {
        if self.members.is_empty() {
            return [(); 2].map(|()| match self.starts_at_random {
                true => problem.random_genome(random),
                false => Dedication(vec![self.steps.div_ceil(4); problem.cells()]),
            });
        }
        let mut pair = [(); 2].map(|()| self.members[self.wheel.spin(random)].genome.clone());
        if random.random_bool(self.crossover) {
            let (tasks, employees) = (problem.tasks.len(), problem.employees.len());
            let site = (random.random_range(0..=tasks), random.random_range(0..=employees));
            cross_at_one_point(&mut pair, employees, site);
        }
        pair.iter_mut().for_each(|child| self.mutation.apply(child, self.steps, random));
        pair
    }

    fn next_generation(&mut self) {
        if !S::OVERLAPS {
            self.members.truncate(self.size - self.children.len());
        }
        // Children come first and so win ties. A population of invalid members could not move otherwise.
        self.children.append(&mut self.members);
        std::mem::swap(&mut self.children, &mut self.members);
        self.rank_members();
        self.completed += 1;
    }

    /// Sorts the members, drops the surplus and sets the wheel.
    fn rank_members(&mut self) {
        self.fitness.normalise_by(&self.members);
        let rated = self.members.drain(..).map(|member| (self.fitness.of(&member), member));
        let mut rated: Vec<_> = rated.collect();
        rated.sort_by(|a, b| b.0.total_cmp(&a.0));
        rated.truncate(self.size);
        let mut weights: Vec<f64> = rated.iter().map(|(fitness, _)| *fitness).collect();
        scale_linearly(&mut weights);
        self.wheel = Wheel::new(weights);
        self.members.extend(rated.into_iter().map(|(_, member)| member));
    }
}

impl<S: Scheme> Search<Staffing> for Chang<S> {
    const NAME: &'static str = S::NAME;
    const SUMMARY: &'static str = S::SUMMARY;
    const PARAMETERS: &'static [Parameter] =
        if S::OVERLAPS { &PARAMETERS } else { PARAMETERS.split_at(PARAMETERS.len() - 1).0 };

    type Genome = Dedication;

    fn start(setup: &Setup<'_, Staffing>) -> Result<Self, String> {
        let parameters = setup.parameters;
        let size = parameters.value(&POPULATION);
        Ok(Self {
            size,
            brood: S::children(size, parameters.value(&REPLACEMENT)),
            generations: parameters.value(&GENERATIONS),
            crossover: parameters.value(&CROSSOVER),
            mutation: Mutation::new(parameters),
            starts_at_random: parameters.value::<String>(&INITIAL) == "random",
            steps: setup.problem.rules.steps,
            fitness: Fitness::new(setup.problem, parameters),
            completed: 0,
            members: Vec::new(),
            children: Vec::new(),
            wheel: Wheel::default(),
            scheme: PhantomData,
        })
    }

    fn step(&mut self, context: &mut Context<'_, Staffing>) -> Result<(), Stop> {
        for _ in 0..PAIRS_PER_STEP {
            let wanted = if self.members.is_empty() { self.size } else { self.brood };
            let pair = self.breed(context.problem, context.random);
            for genome in pair.into_iter().take(wanted - self.children.len()) {
                let child = Member { score: context.evaluator.evaluate(&genome)?, genome };
                context.evaluator.nominate(child.score, self.fitness.reported(&child));
                self.children.push(child);
            }
            if self.children.len() == wanted {
                self.next_generation();
                if self.generations > 0 && self.completed > self.generations {
                    return Err(Stop::Converged);
                }
            }
        }
        Ok(())
    }

    fn start_from(
        &mut self,
        solution: &Value,
        context: &mut Context<'_, Staffing>,
    ) -> Result<(), Stop> {
        if self.children.len() < self.size / 2
            && let Some(genome) = context.problem.genome_of(solution)
        {
            let child = Member { score: context.evaluator.evaluate(&genome)?, genome };
            context.evaluator.nominate(child.score, self.fitness.reported(&child));
            self.children.push(child);
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<Dedication>> {
        &mut self.members
    }

    fn island_model(_: &Staffing, _: &Parameters, budget: Budget) -> IslandModel {
        match S::ISLANDS {
            1 => IslandModel::single(budget),
            islands => {
                IslandModel { islands, migrants: 5, interval: 100, ..IslandModel::single(budget) }
            }
        }
    }

    /// The fittest alone, since the objectives are folded into one.
    fn emigrants(&mut self, count: usize) -> Vec<Member<Dedication>> {
        elites(&self.members, count)
    }

    /// Immigrants compete with the members, as children do in a steady state.
    fn admit(
        &mut self,
        mut immigrants: Vec<Member<Dedication>>,
        _: &mut Context<'_, Staffing>,
    ) -> Result<usize, Stop> {
        if self.members.is_empty() {
            return Ok(0);
        }
        immigrants.retain(|immigrant| !self.members.contains(immigrant));
        self.members.extend_from_slice(&immigrants);
        self.rank_members();
        Ok(immigrants.iter().filter(|immigrant| self.members.contains(immigrant)).count())
    }

    fn diversity(&mut self) -> Option<f64> {
        mean_distance(&self.members, self.steps)
    }
}
