//! The members of the population.

use serde::{Deserialize, Serialize};

use crate::evolve::{Context, Member, Stop};
use crate::problems::drcpsp::Drcpsp;
use crate::problems::drcpsp::model::Periods;

/// A schedule with the interest rates under which it was made.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub(super) periods: Periods,
    pub(super) rates: Vec<f64>,
}

impl Plan {
    /// Builds the schedule without the tasks that lose money, for one evaluation.
    pub(super) fn settle(self, context: &mut Context<'_, Drcpsp>) -> Result<Member<Self>, Stop> {
        let Member { genome: periods, score } = context.evaluator.clean_up(self.periods)?;
        Ok(Member { genome: Self { periods, rates: self.rates }, score })
    }

    /// Whether both do the same before the period `end`.
    pub(super) fn opens_like(&self, other: &Self, end: u16) -> bool {
        self.periods.iter().zip(&other.periods).all(|(&a, &b)| a.min(end) == b.min(end))
    }
}
