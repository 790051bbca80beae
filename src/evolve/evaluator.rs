//! The only way from a search to the decoder. It counts, enforces the budget and keeps the best.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Archive, Budget, Parameter, Parameters, Problem, Score};

/// Why an island's search ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The budget has no room for another evaluation.
    BudgetSpent,
    /// The search met a stopping rule of its own.
    Converged,
    /// The search proved that nothing better exists, which ends the whole run.
    Optimal,
}

/// Parts of one evaluation, so that partial rebuilds add up exactly.
const UNIT: u64 = 1 << 16;

impl Parameter {
    /// What a pass costs that places only some of the tasks. Every search has this parameter.
    pub(crate) const COUNTING: Self = Self::choice("counting", &["share", "passes"])
        .default("share")
        .help("a partial pass costs its share of an evaluation, or a whole one");
}

#[inline]
fn share(placed: usize, tasks: usize) -> u64 {
    (placed as u64 * UNIT).div_ceil(tasks.max(1) as u64)
}

/// What an evaluator keeps across a checkpoint.
#[derive(Serialize, Deserialize)]
pub(super) struct Ledger<S> {
    spent: u64,
    pub archive: Archive<S>,
    pub nominee: Option<Nominee<S>>,
    /// A value of the first objective that the search proved no solution to beat.
    pub bound: Option<f64>,
}

/// The solution that a search with a fitness function of its own gives as its answer.
#[derive(Serialize, Deserialize)]
pub(super) struct Nominee<S> {
    pub fitness: f64,
    pub values: [f64; 2],
    pub solution: S,
}

/// Decodes genotypes for a search. Every valid solution is offered to the island's archive, from
/// which the run's result comes.
pub struct Evaluator<P: Problem> {
    problem: Arc<P>,
    decoder: P::Decoder,
    limit: u64,
    /// The least that a pass costs.
    least_charge: u64,
    pub(super) ledger: Ledger<P::Solution>,
}

impl<P: Problem> Evaluator<P> {
    pub(crate) fn new(problem: Arc<P>, budget: Budget) -> Self {
        Self {
            decoder: problem.decoder(),
            problem,
            limit: budget.evaluations().map_or(u64::MAX, |count| count.saturating_mul(UNIT)),
            least_charge: 0,
            ledger: Ledger { spent: 0, archive: Archive::default(), nominee: None, bound: None },
        }
    }

    /// An evaluator that counts but has no budget, for trying things outside an experiment.
    pub fn unlimited(problem: Arc<P>) -> Self {
        Self::new(problem, Budget::Evaluations(u64::MAX))
    }

    /// Builds and scores one solution, for one evaluation.
    #[inline]
    pub fn evaluate(&mut self, genotype: &P::Genotype) -> Result<Score, Stop> {
        self.spend(UNIT)?;
        let score = self.problem.decode(&mut self.decoder, genotype);
        if let Some((placed, tasks)) = self.problem.overrun(&self.decoder) {
            self.charge(placed, tasks)?;
        }
        self.record(score);
        Ok(score)
    }

    /// The solution of the last evaluation.
    pub fn solution(&self) -> P::Solution {
        self.problem.solution(&self.decoder)
    }

    /// Evaluations spent on this island, rounded up.
    pub fn spent(&self) -> u64 {
        self.ledger.spent.div_ceil(UNIT)
    }

    /// Makes the last solution the run's only answer, if it is valid and has the least `fitness`
    /// nominated. This is for a search that folds two objectives into one.
    pub(crate) fn nominate(&mut self, score: Score, fitness: f64) {
        let beaten = |held: &Nominee<_>| fitness < held.fitness;
        if score.is_valid() && self.ledger.nominee.as_ref().is_none_or(beaten) {
            let solution = self.solution();
            self.ledger.nominee = Some(Nominee { fitness, values: score.values, solution });
        }
    }

    /// Notes that no solution beats this value of the first objective.
    pub(crate) fn prove(&mut self, bound: f64) {
        self.ledger.bound = Some(bound);
    }

    pub(crate) fn counting_as(self, parameters: &Parameters) -> Self {
        let is_whole = parameters.value::<String>(&Parameter::COUNTING) == "passes";
        Self { least_charge: if is_whole { UNIT } else { 0 }, ..self }
    }

    /// Whether a partial pass costs as much as a whole one.
    #[inline]
    pub(crate) fn counts_passes(&self) -> bool {
        self.least_charge > 0
    }

    /// Pays for a pass that places `placed` of `tasks` tasks. With `parts`, `record` and `offer`,
    /// this lets a family give its evaluator further kinds of pass.
    #[inline]
    pub(crate) fn charge(&mut self, placed: usize, tasks: usize) -> Result<(), Stop> {
        self.spend(share(placed, tasks).max(self.least_charge))
    }

    /// Pays for placements that are no pass of their own, such as other modes tried during one.
    #[inline]
    pub(crate) fn surcharge(&mut self, placed: usize, tasks: usize) -> Result<(), Stop> {
        self.spend(share(placed, tasks))
    }

    #[inline]
    pub(crate) fn parts(&mut self) -> (&P, &mut P::Decoder) {
        (&self.problem, &mut self.decoder)
    }

    /// Offers the solution now in the decoder to the archive.
    #[inline]
    pub(crate) fn record(&mut self, score: Score) {
        if score.is_valid() {
            self.ledger.archive.offer(score.values, || self.problem.solution(&self.decoder));
        }
    }

    /// Offers a solution that was built, and paid for, outside the decoder.
    #[inline]
    pub(crate) fn offer(&mut self, score: Score, solution: impl FnOnce() -> P::Solution) {
        if score.is_valid() {
            self.ledger.archive.offer(score.values, solution);
        }
    }

    pub(crate) fn archive(&self) -> &Archive<P::Solution> {
        &self.ledger.archive
    }

    pub(super) fn spent_units(&self) -> u64 {
        self.ledger.spent
    }

    pub(super) fn spent_share(&self) -> f64 {
        self.ledger.spent as f64 / self.limit.max(1) as f64
    }

    #[inline]
    fn spend(&mut self, units: u64) -> Result<(), Stop> {
        if units > self.limit.saturating_sub(self.ledger.spent) {
            return Err(Stop::BudgetSpent);
        }
        self.ledger.spent += units;
        Ok(())
    }
}
