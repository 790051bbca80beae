//! Interest rates and tolls, under which tasks that choose alone spend about what there is.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::remainder::Remainder;
use crate::evolve::{Random, log_uniform};
use crate::problems::drcpsp::bound::Worth;
use crate::problems::lookahead::Relaxation;

/// The most by which a round misjudges profits, on purpose, so that rounds differ.
const NOISE: f64 = 0.05;
/// The most softness, as a share of a typical profit.
const SOFTNESS: f64 = 0.02;
/// How fast rates move at first. At a slow pace a child keeps much of its mother's rates.
const PACES: [f64; 2] = [0.03, 0.3];
/// The last sweeps lean further towards earlier tasks, for the sake of the beam.
const LEANING_SWEEPS: u32 = 3;

#[derive(Serialize, Deserialize)]
pub(super) struct Prices {
    /// Costs are losses of present value. The period after the last means never.
    relaxation: Relaxation,
    pub rates: Vec<f64>,
    pub worth: Worth,
    sweeps: u32,
    sweeps_done: u32,
    typical_profit: f64,
    softness: f64,
    lean: f64,
    pace: f64,
}

impl Prices {
    pub(super) fn new(
        remainder: &Remainder,
        rates: Vec<f64>,
        sweeps: u32,
        random: &mut Random,
    ) -> Self {
        let windows = remainder.windows.clone();
        let mut relaxation = Relaxation::new(rates.len() + 1, windows, &remainder.successors);
        let worth = Worth::at(&rates, remainder.tail);
        let noise = NOISE * random.random::<f64>();
        for (row, &task) in relaxation.rows().zip(&remainder.tasks) {
            let bias = task.profit as f64 * noise * random.random_range(-1.0..1.0);
            for (period, cost) in row.iter_mut().enumerate().take(rates.len()) {
                *cost -= worth.of(task, period) + bias * worth.income[period];
            }
        }
        let profits = remainder.tasks.iter().map(|task| task.profit as f64);
        let typical_profit = profits.sum::<f64>() / remainder.tasks.len().max(1) as f64;
        let softness = typical_profit * SOFTNESS * random.random::<f64>();
        let lean = random.random_range(0.5..0.7);
        let pace = log_uniform(PACES[0], PACES[1], random);
        Self {
            relaxation,
            rates,
            worth,
            sweeps,
            sweeps_done: 0,
            typical_profit,
            softness,
            lean,
            pace,
        }
    }

    /// Makes it dear for a task to come after the period in which it is `due`. For each period of
    /// delay it loses `pull` typical profits.
    pub(super) fn urge(&mut self, due: impl Iterator<Item = usize>, pull: f64) {
        for (row, due) in self.relaxation.rows().zip(due) {
            let mut fine = 0.0;
            for (cost, worth) in row.iter_mut().zip(&self.worth.cash).skip(due + 1) {
                fine += pull * self.typical_profit * worth;
                *cost += fine;
            }
        }
    }

    /// Improves the prices and says how many placements that took, unless all sweeps are done.
    pub(super) fn sweep(&mut self, remainder: &Remainder) -> Option<usize> {
        let left = (self.sweeps - self.sweeps_done).checked_sub(1)?;
        self.sweeps_done += 1;
        let lean = if left < LEANING_SWEEPS { self.lean + 0.2 } else { self.lean };
        self.relaxation.balance(lean, |period| self.softness * self.worth.cash[period]);
        // Demand means little before tolls have spread, and tolls need steady rates to settle.
        let pace = self.pace * (1.0 - f64::from(self.sweeps_done) / (0.8 * f64::from(self.sweeps)));
        if self.sweeps_done > 2 && pace > 0.0 {
            self.adjust_rates(remainder, pace);
        }
        Some(remainder.placements_per_sweep())
    }

    /// Raises the rate of a period by which more is wanted than there is, and lowers the others.
    fn adjust_rates(&mut self, remainder: &Remainder, pace: f64) {
        let mut wanted = vec![0; self.rates.len() + 1];
        for (row, task) in self.relaxation.rows().zip(&remainder.tasks) {
            let cheaper = |best: usize, at: usize| if row[at] <= row[best] { at } else { best };
            wanted[(1..row.len()).fold(0, cheaper)] += task.cost;
        }
        // Lets a rate rise again from 0, however small or large profits are beside costs.
        let lift = self.rates.iter().fold(0.0, |most: f64, &rate| most.max(rate)) / 12.0;
        let lift = lift.max(0.1 / self.rates.len() as f64);
        let mut demand = 0;
        for ((rate, funds), wanted) in self.rates.iter_mut().zip(&remainder.funds).zip(wanted) {
            demand += wanted;
            let excess = 2.0 * (demand - funds) as f64 / (demand + funds).max(1) as f64;
            *rate = (*rate + (*rate + lift) * pace * excess.clamp(-0.7, 0.7)).clamp(0.0, 1e6);
        }
        let old = std::mem::replace(&mut self.worth, Worth::at(&self.rates, remainder.tail));
        for (row, &task) in self.relaxation.rows().zip(&remainder.tasks) {
            for (period, cost) in row.iter_mut().enumerate().take(self.rates.len()) {
                *cost += old.of(task, period) - self.worth.of(task, period);
            }
        }
    }

    /// See [`Relaxation::outlooks`]. After the last period nothing is left to expect.
    pub(super) fn outlooks(&self) -> Vec<Vec<f64>> {
        let mut outlooks = self.relaxation.outlooks();
        outlooks[self.rates.len()].fill(0.0);
        outlooks
    }
}
