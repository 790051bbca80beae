//! EA_priority, from Silva and Ochi's paper on a priority representation for the dynamic
//! resource-constrained project scheduling problem. Its generations are in [`super::classes`].
//!
//! As published, the decoder activates whatever the cash pays for, even a task that can no longer
//! earn its cost. A guess: λ is drawn afresh for each priority.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::classes::{Born, CLEAN_UP, GENERATIONS, MUTATION, Operators, POPULATION};
use crate::evolve::{Context, Member, Parameter, Parameters};
use crate::problems::drcpsp::Drcpsp;

#[derive(Serialize, Deserialize)]
pub(crate) struct Priorities;

/// Adds `scale` times λ, a random number from -1 to 1, to each priority, and evaluates.
fn perturbed(
    priorities: impl Iterator<Item = f64>,
    scale: f64,
    context: &mut Context<'_, Drcpsp>,
) -> Born<Vec<f64>> {
    let mut lambda = || 2.0 * context.random.random::<f64>() - 1.0;
    let genome: Vec<f64> = priorities.map(|priority| priority + scale * lambda()).collect();
    Ok(Member { score: context.evaluator.evaluate(&genome)?, genome })
}

impl Operators for Priorities {
    const NAME: &'static str = "ea-priority";
    const SUMMARY: &'static str = "Silva and Ochi's evolutionary algorithm on task priorities";
    const PARAMETERS: &'static [Parameter] = &[POPULATION, MUTATION, GENERATIONS, CLEAN_UP];
    const CHILDREN: usize = 2;

    type Genome = Vec<f64>;

    fn new(_: &Parameters) -> Self {
        Self
    }

    fn create(&self, context: &mut Context<'_, Drcpsp>) -> Born<Vec<f64>> {
        perturbed(context.problem.tasks.iter().map(|task| task.ratio()), 1.0, context)
    }

    fn cross(&self, [a, b]: [&Vec<f64>; 2], context: &mut Context<'_, Drcpsp>) -> Born<Vec<f64>> {
        perturbed(a.iter().zip(b).map(|(a, b)| (a + b) / 2.0), 2.0, context)
    }

    fn mutate(
        &self,
        genome: &Vec<f64>,
        generation: u64,
        context: &mut Context<'_, Drcpsp>,
    ) -> Born<Vec<f64>> {
        perturbed(genome.iter().copied(), generation as f64 * generation as f64, context)
    }
}
