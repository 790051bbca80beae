//! The clause-learning solver, asked one question at a time. It keeps what it learns.

use pumpkin_conflict_resolvers::resolvers::{AnalysisMode, ResolutionResolver};
use pumpkin_core::options::{RestartOptions, SolverOptions};
use pumpkin_core::results::SatisfactionResultUnderAssumptions as Outcome;
use pumpkin_core::{Solver, predicate};
use serde::{Deserialize, Serialize};

use super::branching::{Branching, Meter, Pause};
use super::encoding::{Variables, encode};
use super::statement::{Answer, Statement};

/// Is there a schedule that ends by the deadline? The solver may take about so many conflicts.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Question {
    pub deadline: u32,
    pub conflicts: u64,
}

pub(super) enum Verdict {
    Found(Answer),
    /// No schedule ends by this time.
    Refuted(u32),
    Open,
}

pub(super) struct Prover {
    solver: Solver,
    branching: Branching,
    resolver: ResolutionResolver,
    variables: Variables,
    meter: Meter,
    /// Longer schedules are of no interest.
    longest: u32,
}

impl Prover {
    pub(super) fn new(statement: &Statement, longest: u32) -> Self {
        let mut solver = Solver::with_options(SolverOptions {
            // Each question begins at the root, which is restart enough.
            restart_options: RestartOptions { no_restarts: true, ..RestartOptions::default() },
            memory_preallocated: 1,
            ..SolverOptions::default()
        });
        let (variables, meter) = (encode(statement, longest as i32, &mut solver), Meter::default());
        Self {
            branching: Branching::new(variables.clone(), meter.clone()),
            // With both ways to shorten what is learnt.
            resolver: ResolutionResolver::new(AnalysisMode::OneUIP, true, true),
            solver,
            variables,
            meter,
            longest,
        }
    }

    pub(super) fn conflicts(&self) -> u64 {
        self.meter.conflicts()
    }

    pub(super) fn ask(&mut self, Question { deadline, conflicts }: Question) -> Verdict {
        let makespan = self.variables.makespan;
        let verdict = match self.solver.satisfy_under_assumptions(
            &mut self.branching,
            &mut Pause::after(conflicts, &self.meter),
            &mut self.resolver,
            &[predicate![makespan <= deadline as i32]],
        ) {
            Outcome::Satisfiable(found) => Verdict::Found(self.variables.answer(&found.solution())),
            Outcome::UnsatisfiableUnderAssumptions(_) => Verdict::Refuted(deadline),
            Outcome::Unsatisfiable(_) => Verdict::Refuted(self.longest),
            Outcome::Unknown(_) => Verdict::Open,
        };
        if let Verdict::Found(answer) = &verdict {
            self.longest = answer.makespan.saturating_sub(1);
            let tag = self.solver.new_constraint_tag();
            self.solver.add_clause([predicate![makespan <= self.longest as i32]], tag);
        }
        verdict
    }
}
