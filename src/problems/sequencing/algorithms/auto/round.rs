//! One reordering of the tasks in some periods: first prices, then a beam.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::beam::Beam;
use crate::evolve::{Context, Stop, log_uniform};
use crate::problems::sequencing::Sequencing;
use crate::problems::sequencing::model::Order;
use crate::problems::sequencing::precedence::Precedence;
use crate::problems::sequencing::prices::{Prices, typical_step};

/// The share of a round that goes into prices.
const PRICING: f64 = 0.3;
const FEWEST_SWEEPS: u64 = 10;
const MOST_SWEEPS: u64 = 400;
/// The most task entries in a beam's partial schedules together.
const MOST_ENTRIES: usize = 1 << 20;

/// How a round is to be run.
pub(super) struct Effort {
    /// The most evaluations, if that pays for the narrowest beam.
    pub allowance: u64,
    /// The most by which costs are misjudged on purpose, in typical steps, so that rounds differ.
    pub blur: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Round {
    order: Order,
    periods: Vec<usize>,
    prices: Prices,
    beam: Beam,
}

impl Round {
    /// A toss decides whether the beam runs forwards or backwards, since each way errs elsewhere.
    pub(super) fn new(
        context: &mut Context<'_, Sequencing>,
        order: &Order,
        mut periods: Vec<usize>,
        Effort { allowance, blur }: Effort,
    ) -> Self {
        let (problem, length) = (context.problem, periods.len() as u64);
        let mut precedence = Precedence::within(problem, order, &periods);
        if context.random.random() {
            precedence = precedence.mirrored();
            periods.reverse();
        }
        let row = |&at: &usize| periods.iter().map(|&to| problem.cost(order[at], to)).collect();
        let mut costs: Vec<Vec<f64>> = periods.iter().map(row).collect();
        let blur = blur * typical_step(&costs);
        costs.iter_mut().flatten().for_each(|cost| *cost += blur * context.random.random::<f64>());
        let sweep = Prices::placements_per_sweep(&precedence) as u64;
        let placements = allowance * problem.tasks() as u64;
        let sweeps =
            ((placements as f64 * PRICING) as u64 / sweep).clamp(FEWEST_SWEEPS, MOST_SWEEPS);
        let sweeps = sweeps.min(placements * 2 / 3 / sweep);
        let width = (placements - sweeps * sweep) / (length * (length + 1) / 2);
        let temper = log_uniform(0.7, 1.4, context.random);
        let prices = Prices::new(&precedence, &costs, sweeps as u32, temper);
        let width = (width as usize).min(MOST_ENTRIES / periods.len());
        Self { order: order.clone(), periods, prices, beam: Beam::new(precedence, costs, width) }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.periods.len() == self.order.len()
    }

    /// Does a little of the work. The last part returns the new order, or the old one if the beam
    /// died out.
    pub(super) fn advance(
        &mut self,
        context: &mut Context<'_, Sequencing>,
    ) -> Result<Option<Order>, Stop> {
        let placed = self.prices.sweep().unwrap_or_else(|| self.beam.extend(&self.prices));
        context.evaluator.charge(placed, context.problem.tasks())?;
        Ok(self.beam.is_done().then(|| {
            let mut order = self.order.clone();
            for (to, &from) in self.beam.result().into_iter().flatten().zip(&self.periods) {
                order[self.periods[to]] = self.order[from];
            }
            order
        }))
    }
}
