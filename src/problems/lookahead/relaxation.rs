//! The Lagrangian relaxation of precedence.
//!
//! Each task picks its cheapest period alone. Along each arc runs a toll that never falls with
//! time: the earlier task pays it for the period after its own, and the later task is paid it for
//! its own. A schedule that keeps precedence never gains by the tolls, so the sum of the cheapest
//! picks is a lower bound, and balancing the tolls raises it.

use serde::{Deserialize, Serialize};

/// The periods that a task may take, from 0. Along an arc both ends rise, except that two tasks
/// may share the very last period, which can thus stand for "never".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Window {
    pub first: usize,
    pub last: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Relaxation {
    periods: usize,
    windows: Vec<Window>,
    arcs: Vec<(usize, usize)>,
    /// Task by period, with tolls; infinite outside the task's window.
    costs: Vec<f64>,
    /// Arc by period.
    tolls: Vec<f64>,
    backwards: bool,
}

/// The lesser of two, lowered where they are close: a polynomial near to
/// `-softness * ln(exp(-a / softness) + exp(-b / softness))`. Without it balancing stalls at ties.
#[inline]
pub(crate) fn soft_min(a: f64, b: f64, softness: f64) -> f64 {
    let (least, gap, reach) = (if a < b { a } else { b }, (a - b).abs(), 5.5 * softness);
    let closeness = 1.0 - gap * (1.0 / reach);
    let square = if closeness > 0.0 { closeness * closeness } else { 0.0 };
    least - square * square * (std::f64::consts::LN_2 * softness)
}

impl Relaxation {
    /// Starts with no costs and no tolls.
    pub(crate) fn new(periods: usize, windows: Vec<Window>, successors: &[Vec<usize>]) -> Self {
        let from = successors.iter().enumerate();
        let arcs: Vec<_> =
            from.flat_map(|(task, all)| all.iter().map(move |&to| (task, to))).collect();
        let mut costs = vec![f64::INFINITY; windows.len() * periods];
        for (row, window) in costs.chunks_mut(periods).zip(&windows) {
            row[window.first..=window.last].fill(0.0);
        }
        let tolls = vec![0.0; arcs.len() * periods];
        Self { periods, windows, arcs, costs, tolls, backwards: true }
    }

    /// Each task's costs by period.
    pub(crate) fn rows(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.costs.chunks_mut(self.periods)
    }

    /// Sets each arc's toll in turn to what is best given the others. Many tolls are equally good:
    /// `lean`, from 0 to 1, is the share of what is at stake that they show at the earlier task.
    /// A half converges best, and more guides better a search that moves forward in time.
    pub(crate) fn balance(&mut self, lean: f64, softness: impl Fn(usize) -> f64) {
        let softness: Vec<f64> = (0..self.periods).map(softness).collect();
        let mut bests = vec![[0.0; 2]; self.periods];
        let count = self.arcs.len();
        for turn in 0..count {
            let arc = if self.backwards { count - 1 - turn } else { turn };
            self.balance_arc(arc, lean, &softness, &mut bests);
        }
        self.backwards = !self.backwards;
    }

    fn balance_arc(&mut self, arc: usize, lean: f64, softness: &[f64], bests: &mut [[f64; 2]]) {
        let (periods, end) = (self.periods, self.periods - 1);
        let (earlier, later) = self.arcs[arc];
        let span = (self.windows[earlier].first + 1).min(end)..self.windows[later].last + 1;
        let tolls = &mut self.tolls[arc * periods..][..periods];
        let rows = [earlier, later].map(|task| task * periods..(task + 1) * periods);
        let Ok([earlier, later]) = self.costs.get_disjoint_mut(rows) else { return };

        // Each running minimum waits on itself, so the two take half as long in one loop.
        let (mut before_here, mut from_here) = (f64::INFINITY, f64::INFINITY);
        for (up, down) in span.clone().zip(span.clone().rev()) {
            before_here = soft_min(before_here, earlier[up - 1] - tolls[up], softness[up]);
            from_here = soft_min(from_here, later[down] + tolls[down], softness[down]);
            (bests[up][0], bests[down][1]) = (before_here, from_here);
        }
        if span.contains(&end) {
            bests[end][0] = soft_min(before_here, earlier[end] - tolls[end], softness[end]);
        }
        for period in span {
            let ([before_here, from_here], old) = (bests[period], tolls[period]);
            tolls[period] = lean * from_here - (1.0 - lean) * before_here;
            let rise = tolls[period] - old;
            earlier[period - 1] += rise;
            later[period] -= rise;
            if period == end {
                earlier[end] += rise;
            }
        }
    }

    /// By period and task, what the task is expected to cost if it is still unplaced when the
    /// period begins. Summed over the unplaced tasks of a partial schedule, this is a lower bound
    /// on their cost. There is a row of zeros for the end.
    pub(crate) fn outlooks(&self) -> Vec<Vec<f64>> {
        let mut outlooks = vec![vec![0.0; self.windows.len()]; self.periods + 1];
        for (task, row) in self.costs.chunks(self.periods).enumerate() {
            let mut cheapest = f64::INFINITY;
            for period in (0..=self.windows[task].last).rev() {
                cheapest = cheapest.min(row[period]);
                outlooks[period][task] = cheapest;
            }
        }
        for (&(earlier, later), tolls) in self.arcs.iter().zip(self.tolls.chunks(self.periods)) {
            for (outlook, toll) in outlooks.iter_mut().zip(tolls) {
                outlook[earlier] -= toll;
                outlook[later] += toll;
            }
        }
        outlooks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn balancing_lifts_the_bound_to_the_best_schedule_that_keeps_precedence() {
        let windows = vec![Window { first: 0, last: 2 }, Window { first: 1, last: 3 }];
        let mut relaxation = Relaxation::new(4, windows, &[vec![1], vec![]]);
        let costs = [[7.0, 5.0, 0.0, 0.0], [0.0, 1.0, 4.0, 9.0]];
        for (row, costs) in relaxation.rows().zip(costs) {
            row.iter_mut().zip(costs).for_each(|(cell, cost)| *cell += cost);
        }
        assert_eq!(relaxation.outlooks()[0].iter().sum::<f64>(), 1.0);
        relaxation.balance(0.5, |_| 0.0);
        assert_eq!(relaxation.outlooks()[0].iter().sum::<f64>(), 8.0);
    }
}
