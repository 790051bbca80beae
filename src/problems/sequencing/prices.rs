//! Prices on periods and tolls on arcs, under which tasks that choose alone nearly make an order.

use serde::{Deserialize, Serialize};

use super::precedence::Precedence;
use crate::problems::lookahead::{Relaxation, soft_min};

/// At first, as a share of the typical step in cost from one period to the next.
const SOFTNESS: f64 = 0.1;
/// Softness falls by this factor over the sweeps.
const HARDENING: f64 = 8.0;
/// The last sweeps lean towards earlier tasks, for the sake of the beam.
const LEANING_SWEEPS: u32 = 3;

#[derive(Serialize, Deserialize)]
pub(super) struct Prices {
    relaxation: Relaxation,
    placements_per_sweep: usize,
    sweeps_left: u32,
    softness: f64,
    cooling: f64,
    /// What has been taken off the costs of all periods together.
    rebates: f64,
}

/// The median change in a task's cost from one period to the next, where it changes. A mean would
/// be swamped by the huge costs with which people forbid periods.
pub(super) fn typical_step(costs: &[Vec<f64>]) -> f64 {
    let steps = costs.iter().flat_map(|row| row.windows(2).map(|two| (two[1] - two[0]).abs()));
    median(steps.filter(|&step| step > 0.0).collect())
}

fn median(mut values: Vec<f64>) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}

impl Prices {
    /// A sweep prices each task in each period that it can take.
    pub(super) fn placements_per_sweep(precedence: &Precedence) -> usize {
        precedence.windows.iter().map(|window| window.last + 1 - window.first).sum()
    }

    /// `temper` scales the softness.
    pub(super) fn new(
        precedence: &Precedence,
        costs: &[Vec<f64>],
        sweeps: u32,
        temper: f64,
    ) -> Self {
        let tasks = costs.len();
        let windows = precedence.windows.clone();
        let mut relaxation = Relaxation::new(tasks, windows, &precedence.successors);
        // Where all costs rise with time, prices that began at 0 would take very long to follow.
        let usual = |period: usize| median(costs.iter().map(|row| row[period]).collect());
        let usual: Vec<f64> = (0..tasks).map(usual).collect();
        for (row, costs) in relaxation.rows().zip(costs) {
            for ((cell, cost), usual) in row.iter_mut().zip(costs).zip(&usual) {
                *cell += cost - usual;
            }
        }
        Self {
            relaxation,
            placements_per_sweep: Self::placements_per_sweep(precedence),
            sweeps_left: sweeps,
            rebates: usual.iter().sum(),
            softness: typical_step(costs) * SOFTNESS * temper,
            cooling: libm::pow(HARDENING, -1.0 / f64::from(sweeps.max(1))),
        }
    }

    /// Improves the prices and says how many placements that took, unless all sweeps are done.
    pub(super) fn sweep(&mut self) -> Option<usize> {
        self.sweeps_left = self.sweeps_left.checked_sub(1)?;
        self.softness *= self.cooling;
        let lean = if self.sweeps_left < LEANING_SWEEPS { 0.8 } else { 0.5 };
        self.relaxation.balance(lean, |_| self.softness);
        self.price_periods();
        Some(self.placements_per_sweep)
    }

    /// Makes each period as wanted as any other, in the manner of Sinkhorn's scaling.
    fn price_periods(&mut self) {
        let softness = self.softness;
        let mut regrets = Vec::new();
        for row in self.relaxation.rows() {
            regrets.resize(row.len(), f64::INFINITY);
            let least = row.iter().fold(f64::INFINITY, |all, &cost| soft_min(all, cost, softness));
            for (regret, cost) in regrets.iter_mut().zip(row) {
                *regret = soft_min(*regret, *cost - least, softness);
            }
        }
        for row in self.relaxation.rows() {
            row.iter_mut().zip(&regrets).for_each(|(cost, regret)| *cost -= regret);
        }
        self.rebates += regrets.iter().sum::<f64>();
    }

    /// No order costs less than this, but for rounding.
    pub(super) fn into_bound(mut self) -> f64 {
        self.softness = 0.0;
        self.price_periods();
        self.rebates + self.outlooks()[0].iter().sum::<f64>()
    }

    /// See [`Relaxation::outlooks`]. The prices of periods add the same to every order.
    pub(super) fn outlooks(&self) -> Vec<Vec<f64>> {
        self.relaxation.outlooks()
    }
}
