//! The parts of [`Genetic`](super::Genetic): a family's own operators, and those plugged in.

use std::borrow::Borrow;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Context, Evaluator, Parameter, Parameters, Problem, Random, Score, Stop};

/// A problem's standard genetic operators. Every built-in family has them.
pub trait Variation: Problem {
    /// A genotype that a member owns.
    type Genome: Borrow<Self::Genotype>
        + Clone
        + PartialEq
        + Send
        + Serialize
        + DeserializeOwned
        + 'static;

    /// A member of the first population.
    fn random_genome(&self, random: &mut Random) -> Self::Genome;

    /// The genome that comes nearest to a checked solution object, for `--start-from`.
    fn genome_of(&self, _solution: &Value) -> Option<Self::Genome> {
        None
    }

    /// Turns copies of two parents into their children.
    fn cross(&self, pair: &mut [Self::Genome; 2], random: &mut Random);

    /// Changes `genes` genes on average.
    fn mutate(&self, genome: &mut Self::Genome, genes: f64, random: &mut Random);

    /// Scores a new member. `rcpsp` and `project` also justify it, and keep the improved list.
    fn develop(genome: &mut Self::Genome, evaluator: &mut Evaluator<Self>) -> Result<Score, Stop> {
        evaluator.evaluate((*genome).borrow())
    }
}

/// What a crossover or a mutation works with.
#[non_exhaustive]
pub struct Breeding<'a, P> {
    /// The instance.
    pub problem: &'a P,
    /// The island's random stream.
    pub random: &'a mut Random,
    /// What the user set.
    pub parameters: &'a Parameters,
    /// The parameter of that name: how many genes a mutation should change on average.
    pub mutated_genes: f64,
}

/// Your operators for [`Genetic`](super::Genetic). Those that you leave out are the family's own.
pub trait Operators<P: Variation>: 'static {
    /// The name for `--algorithm`.
    const NAME: &'static str;
    /// One line for `skerry algorithms`.
    const SUMMARY: &'static str = "the ready genetic algorithm, with operators plugged in";
    /// Up to 29 parameters besides `population`, `crossover` and `mutated_genes`.
    const PARAMETERS: &'static [Parameter] = &[];

    /// Turns copies of two parents into their children.
    fn cross(pair: &mut [P::Genome; 2], breeding: &mut Breeding<'_, P>) {
        breeding.problem.cross(pair, breeding.random);
    }

    /// Is called once for every child.
    fn mutate(genome: &mut P::Genome, breeding: &mut Breeding<'_, P>) {
        breeding.problem.mutate(genome, breeding.mutated_genes, breeding.random);
    }

    /// Scores a new member, and may improve it. This is the place for a local search.
    fn develop(genome: &mut P::Genome, context: &mut Context<'_, P>) -> Result<Score, Stop> {
        P::develop(genome, context.evaluator)
    }
}
