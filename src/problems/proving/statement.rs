//! An instance as the solver is told it.

use crate::problems::events::Arc;

pub(crate) struct Statement {
    /// By task.
    pub modes: Vec<Vec<Needs>>,
    pub arcs: Vec<Arc>,
    pub capacities: Vec<u32>,
    pub budgets: Vec<i64>,
    /// If there is any schedule, there is one that ends by this time.
    pub horizon: u32,
}

/// What a task takes in one mode.
pub(crate) struct Needs {
    pub duration: u32,
    /// By capacity.
    pub demands: Vec<u32>,
    /// By budget.
    pub uses: Vec<i64>,
}

/// A schedule, by task.
pub(crate) struct Answer {
    pub starts: Vec<u32>,
    /// Places among each task's modes in the statement.
    pub modes: Vec<usize>,
    pub makespan: u32,
}

/// The solver may move a bound one period at a time, and keeps each move.
const MOST_PERIODS: u32 = 1_000_000;
/// The solver adds in 32 bits.
const MOST_TOTAL: i64 = 1_000_000_000;

impl Statement {
    /// Says why the numbers are too large for the solver, if they are.
    pub(super) fn excess(&self) -> Option<String> {
        let is_large = |amount: &dyn Fn(&Needs) -> i64| {
            let most = |modes: &Vec<Needs>| modes.iter().map(amount).max().unwrap_or(0);
            self.modes.iter().map(most).sum::<i64>() > MOST_TOTAL
        };
        let demands = (0..self.capacities.len()).any(|r| is_large(&|mode| mode.demands[r].into()));
        let uses = (0..self.budgets.len()).any(|budget| is_large(&|mode| mode.uses[budget]));
        if self.horizon > MOST_PERIODS {
            Some(format!("the durations and lags add up to more than {MOST_PERIODS} periods"))
        } else {
            (demands || uses)
                .then(|| format!("the demands for a resource add up to more than {MOST_TOTAL}"))
        }
    }
}
