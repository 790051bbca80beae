//! The life of one solver. What it has learnt cannot be saved, so a checkpoint holds the questions
//! that it was asked, and a new solver reaches the same state by being asked them again.

use send_wrapper::SendWrapper;
use serde::{Deserialize, Serialize};

use super::prover::{Prover, Question, Verdict};
use super::statement::Statement;

#[derive(Serialize, Deserialize)]
pub(super) struct Attempt {
    longest: u32,
    asked: Vec<Question>,
    /// With how many of the questions it has had. An island stays on the thread that made it.
    #[serde(skip)]
    solver: Option<(SendWrapper<Prover>, usize)>,
}

impl Attempt {
    /// For schedules that end by `longest`.
    pub(super) fn new(longest: u32) -> Self {
        Self { longest, asked: Vec::new(), solver: None }
    }

    pub(super) fn questions(&self) -> usize {
        self.asked.len()
    }

    /// Takes a step toward a solver that has had all questions so far, unless there is one.
    pub(super) fn is_ready(&mut self, statement: impl FnOnce() -> Statement) -> bool {
        let make = || (SendWrapper::new(Prover::new(&statement(), self.longest)), 0);
        let (prover, had) = self.solver.get_or_insert_with(make);
        let Some(&question) = self.asked.get(*had) else { return true };
        prover.ask(question);
        *had += 1;
        false
    }

    /// The verdict, and the conflicts that it took. The attempt must be ready.
    pub(super) fn ask(&mut self, question: Question) -> (Verdict, u64) {
        let (prover, had) = self.solver.as_mut().expect("the attempt is ready");
        self.asked.push(question);
        *had += 1;
        let before = prover.conflicts();
        (prover.ask(question), prover.conflicts() - before)
    }
}
