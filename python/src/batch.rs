//! Evaluating rows of genotypes, for any family.

use std::any::Any;
use std::sync::Arc;

use rand::SeedableRng;
use serde_json::Value;
use skerry::{Direction, Evaluator, Random, Stop};

use crate::encoding::{Encoding, Passes};
use crate::precedence::Precedence;

pub(crate) enum Refusal {
    Stop(Stop),
    Invalid(String),
}

/// Rows of 64-bit numbers, one for each genotype.
#[derive(Default)]
pub(crate) struct Evaluated {
    pub genomes: Vec<[u8; 8]>,
    /// Two values and a violation.
    pub scores: Vec<[u8; 8]>,
    pub starts: Vec<[u8; 8]>,
}

/// A [`Batcher`] of any family.
pub(crate) trait AnyBatcher: Any + Send {
    fn shape(&self) -> &[usize];
    fn is_real(&self) -> bool;
    fn spent(&self) -> u64;
    fn sample(&self, count: usize, seed: u64) -> Vec<[u8; 8]>;
    /// Why the family cannot take these passes.
    fn objection(&self, passes: Passes) -> Option<String>;
    fn evaluate(&mut self, row: &[i64], passes: Passes, out: &mut Evaluated)
    -> Result<(), Refusal>;
    fn solution(&mut self, row: &[i64]) -> Result<Value, Refusal>;
}

pub(crate) struct Batcher<F: Encoding> {
    problem: Arc<F>,
    /// In a search, the island's own is swapped in for each step.
    pub evaluator: Evaluator<F>,
    precedence: Precedence,
    tasks: usize,
    shape: Vec<usize>,
}

impl<F: Encoding> Batcher<F> {
    pub(crate) fn new(problem: Arc<F>) -> Self {
        let predecessors = problem.precedence();
        Self {
            evaluator: Evaluator::unlimited(Arc::clone(&problem)),
            precedence: Precedence::new(&predecessors),
            tasks: predecessors.len(),
            shape: problem.shape(predecessors.len()),
            problem,
        }
    }

    fn genome(&mut self, row: &[i64]) -> Result<F::Genome, Refusal> {
        self.problem.genome(row, &mut self.precedence).map_err(Refusal::Invalid)
    }
}

impl<F: Encoding> AnyBatcher for Batcher<F> {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn is_real(&self) -> bool {
        F::IS_REAL
    }

    fn spent(&self) -> u64 {
        self.evaluator.spent()
    }

    fn sample(&self, count: usize, seed: u64) -> Vec<[u8; 8]> {
        let (random, mut rows) = (&mut Random::seed_from_u64(seed), Vec::new());
        for _ in 0..count {
            let genome = self.problem.random_genome(random);
            rows.extend(self.problem.row(&genome).map(i64::to_ne_bytes));
        }
        rows
    }

    fn objection(&self, passes: Passes) -> Option<String> {
        let turns = passes.justify || passes.direction == Direction::Backward;
        if turns && !F::HAS_BACKWARD {
            return Some(format!("{} has no backward passes or justification", F::NAME));
        }
        (passes.parallel && !F::HAS_PARALLEL).then(|| format!("{} has no parallel scheme", F::NAME))
    }

    fn evaluate(
        &mut self,
        row: &[i64],
        passes: Passes,
        out: &mut Evaluated,
    ) -> Result<(), Refusal> {
        let mut genome = self.genome(row)?;
        let (score, schedule) =
            F::build(&mut self.evaluator, &mut genome, passes).map_err(Refusal::Stop)?;
        out.genomes.extend(self.problem.row(&genome).map(i64::to_ne_bytes));
        out.scores
            .extend([score.values[0], score.values[1], score.violation].map(f64::to_ne_bytes));
        if let Some(schedule) = schedule {
            let starts = (0..self.tasks).map(|task| schedule.start(task).map_or(-1, i64::from));
            out.starts.extend(starts.map(i64::to_ne_bytes));
        }
        Ok(())
    }

    fn solution(&mut self, row: &[i64]) -> Result<Value, Refusal> {
        let genome = self.genome(row)?;
        let score = self.evaluator.evaluate(std::borrow::Borrow::borrow(&genome));
        match score.map_err(Refusal::Stop)?.violation {
            0.0 => Ok(self.problem.export(&self.evaluator.solution())),
            by => Err(Refusal::Invalid(format!("it gives no valid solution (violation {by})"))),
        }
    }
}
