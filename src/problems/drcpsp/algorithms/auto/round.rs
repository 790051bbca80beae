//! One rebuilding of a schedule from some period on: first prices, then a beam.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::beam::Beam;
use super::plan::Plan;
use super::prices::Prices;
use super::remainder::Remainder;
use crate::evolve::{Context, Member, Stop};
use crate::problems::drcpsp::Drcpsp;
use crate::problems::drcpsp::model::{NEVER, Periods};

/// How a round is to be run.
pub(super) struct Effort {
    /// The periods to rebuild. The parent activates nothing after them.
    pub open: Range<usize>,
    pub sweeps: u32,
    pub width: usize,
    pub guide: Option<Guide>,
}

/// What the parents agree on.
pub(super) struct Guide {
    /// For each task, the period by which both have activated it.
    pub due: Periods,
    /// What a task seems to lose in each period of delay, in typical profits.
    pub pull: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Round {
    parent: Plan,
    open: Range<usize>,
    remainder: Remainder,
    prices: Prices,
    beam: Beam,
}

impl Round {
    pub(super) fn new(
        context: &mut Context<'_, Drcpsp>,
        earliest: &[usize],
        parent: Plan,
        Effort { open, sweeps, width, guide }: Effort,
    ) -> Self {
        let remainder = Remainder::after(context.problem, earliest, &parent.periods, open.clone());
        let rates = parent.rates[open.clone()].to_vec();
        let mut prices = Prices::new(&remainder, rates, sweeps, context.random);
        if let Some(Guide { due, pull }) = guide {
            let due = |&task: &usize| usize::from(due[task]).saturating_sub(open.start);
            prices.urge(remainder.origins.iter().map(due), pull);
        }
        Self { beam: Beam::new(&remainder, width), parent, open, remainder, prices }
    }

    /// Does a little of the work. The last part returns the new schedule.
    pub(super) fn advance(
        &mut self,
        context: &mut Context<'_, Drcpsp>,
    ) -> Result<Option<Member<Plan>>, Stop> {
        let problem = context.problem;
        if self.beam.period < self.open.len() && !self.remainder.tasks.is_empty() {
            let swept = self.prices.sweep(&self.remainder);
            let placed = swept.unwrap_or_else(|| self.beam.extend(&self.remainder, &self.prices));
            return context.evaluator.charge(placed, problem.tasks()).map(|()| None);
        }
        let mut plan = self.parent.clone();
        plan.rates[self.open.clone()].copy_from_slice(&self.prices.rates);
        for (&task, period) in self.remainder.origins.iter().zip(self.beam.best().periods()) {
            plan.periods[task] = period.map_or(NEVER, |period| (self.open.start + period) as u16);
        }
        plan.settle(context).map(Some)
    }
}
