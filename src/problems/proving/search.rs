//! One island: what it asks the solver, and what it makes of the answers.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::attempt::Attempt;
use super::prover::{Question, Verdict};
use super::statement::{Answer, Statement};
use crate::evolve::{Budget, Context, Member, Parameter, Search, Setup, Stop};
use crate::problems::memetic::{Bred, Genome, Memetic};

const OPENING: Parameter = Parameter::real("opening", 0.0, 1.0)
    .default("0.1")
    .help("the share of the budget that auto has before the solver starts");

/// About what a conflict costs in time on 120 activities.
const EVALUATIONS_PER_CONFLICT: u64 = 50;
/// The conflicts of a step, times the tasks, so that a step is short at any size.
const STEP_WORK: usize = 25_000;
const STEP_CONFLICTS: [usize; 2] = [5, 200];
/// After this share of the budget a proof is unlikely, and the rest goes into the bound.
const CLOSING: f64 = 0.85;
/// The questions of the first attempt. Each has twice those of the last, so that the work which a
/// lost worker costs is at most about half of all.
const FIRST_QUESTIONS: usize = 1_000;
/// Asking them again is not charged, and an island that is charged nothing for long is ended.
const MOST_QUESTIONS: usize = 64_000;

/// A problem that the solver can be told.
pub(crate) trait Provable: Bred {
    fn statement(&self) -> Statement;
    /// Makes an answer the island's best. The solver leaves tasks anywhere in their slack, so they
    /// are moved forward first, if the budget has room for that.
    fn keep(answer: Answer, context: &mut Context<'_, Self>);
}

#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct Exact<P: Provable> {
    memetic: Memetic<P>,
    opening: f64,
    evaluations: Option<u64>,
    step_conflicts: u64,
    /// The share of the budget from which it works on the bound.
    closing: f64,
    horizon: u32,
    /// No schedule is shorter.
    bound: u32,
    /// By how much it next tries to raise the bound.
    stride: u32,
    attempt: Option<Attempt>,
    most_questions: usize,
}

impl<P: Provable> Exact<P> {
    /// The makespan to beat. With no schedule yet, that is beyond the horizon.
    fn best(&self, context: &Context<'_, P>) -> u32 {
        let best = context.evaluator.archive().best();
        best.map_or(u32::MAX, |best| best as u32).min(self.horizon + 1)
    }

    fn question(&self, best: u32, context: &Context<'_, P>) -> Result<Question, Stop> {
        let left = self.evaluations.map_or(u64::MAX, |all| all - context.evaluator.spent());
        // The solver pauses a few conflicts late, and an answer that is not paid for does not count.
        let conflicts = self.step_conflicts.min(left / EVALUATIONS_PER_CONFLICT / 2);
        let raises = context.progress() >= self.closing && best <= self.horizon;
        let deadline = if raises { (self.bound + self.stride).min(best) - 1 } else { best - 1 };
        (conflicts > 0).then_some(Question { deadline, conflicts }).ok_or(Stop::BudgetSpent)
    }

    fn prove(&mut self, context: &mut Context<'_, P>) -> Result<(), Stop> {
        let best = self.best(context);
        let question = self.question(best, context)?;
        if self.attempt.take_if(|attempt| attempt.questions() >= self.most_questions).is_some() {
            self.most_questions = MOST_QUESTIONS.min(2 * self.most_questions);
        }
        let attempt = self.attempt.get_or_insert_with(|| Attempt::new(best - 1));
        if !attempt.is_ready(|| context.problem.statement()) {
            return Ok(());
        }
        let (verdict, conflicts) = attempt.ask(question);
        context.evaluator.charge(((conflicts + 1) * EVALUATIONS_PER_CONFLICT) as usize, 1)?;
        match verdict {
            Verdict::Found(answer) => P::keep(answer, context),
            Verdict::Refuted(deadline) => {
                self.bound = deadline + 1;
                self.stride *= 2;
                if self.bound <= self.horizon {
                    context.evaluator.prove(self.bound.into());
                }
            }
            Verdict::Open => self.stride = self.stride.div_ceil(2),
        }
        Ok(())
    }
}

impl<P: Provable> Search<P> for Exact<P> {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str =
        "auto, then clause learning to prove the optimum or raise the bound";
    const PARAMETERS: &'static [Parameter] = &[OPENING];

    type Genome = Genome;

    fn start(setup: &Setup<'_, P>) -> Result<Self, String> {
        let statement = setup.problem.statement();
        if let Some(excess) = statement.excess() {
            return Err(format!(
                "exact cannot take this instance: {excess}; use coarser units, or auto"
            ));
        }
        let opening: f64 = setup.parameters.value(&OPENING);
        let budget = match setup.budget {
            Budget::Evaluations(all) => Budget::Evaluations((all as f64 * opening) as u64),
            Budget::Time(all) => Budget::Time(all.mul_f64(opening)),
        };
        let [fewest, most] = STEP_CONFLICTS;
        let step_conflicts = (STEP_WORK / statement.modes.len()).clamp(fewest, most) as u64;
        Ok(Self {
            memetic: Memetic::start(&Setup { budget, ..*setup })?,
            opening,
            evaluations: setup.budget.evaluations(),
            // Other restarts lead to another search, so no two islands do the same.
            step_conflicts: step_conflicts + u64::from(setup.island),
            closing: if setup.island.is_multiple_of(2) { CLOSING } else { 0.0 },
            horizon: statement.horizon,
            bound: setup.problem.bound().unwrap_or(0.0) as u32,
            stride: 1,
            attempt: None,
            most_questions: FIRST_QUESTIONS,
        })
    }

    fn step(&mut self, context: &mut Context<'_, P>) -> Result<(), Stop> {
        if self.bound < self.best(context) {
            match context.progress() < self.opening {
                true => self.memetic.step(&mut context.first(self.opening))?,
                false => self.prove(context)?,
            }
        }
        if self.bound >= self.best(context) { Err(Stop::Optimal) } else { Ok(()) }
    }

    fn start_from(&mut self, solution: &Value, context: &mut Context<'_, P>) -> Result<(), Stop> {
        self.memetic.start_from(solution, context)
    }

    fn population(&mut self) -> &mut Vec<Member<Genome>> {
        self.memetic.population()
    }

    fn admit(
        &mut self,
        immigrants: Vec<Member<Genome>>,
        context: &mut Context<'_, P>,
    ) -> Result<usize, Stop> {
        self.memetic.admit(immigrants, context)
    }

    fn diversity(&mut self) -> Option<f64> {
        self.memetic.diversity()
    }
}
