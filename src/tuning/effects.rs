//! What each parameter adds to a configuration's standing: an additive model, fitted by
//! backfitting kernel smoothers (Hastie and Tibshirani).

use super::axis::{Axis, Domain};

/// A number's effect is kept at this many evenly spaced places.
const KNOTS: usize = 17;
/// The standard deviation of the kernel, in knots.
const BANDWIDTH: f64 = 1.6;
/// An effect shrinks towards none as if it had been seen to be none this often.
const PRIOR: f64 = 1.0;
const ROUNDS: usize = 8;

/// A configuration's places on the axes, and how it fared: less is better.
pub(super) struct Observation<'a> {
    pub point: &'a [f64],
    pub outcome: f64,
}

pub(super) struct Effects<'a> {
    axes: &'a [Axis],
    /// By axis, then by knot or word.
    curves: Vec<Vec<f64>>,
    /// The sum of squares that the model leaves unexplained.
    residual: f64,
}

fn cells(axis: &Axis) -> usize {
    match &axis.domain {
        Domain::Words(words) => words.len(),
        Domain::Numbers(_) => KNOTS,
    }
}

fn cell(axis: &Axis, place: f64) -> usize {
    ((place * cells(axis) as f64) as usize).min(cells(axis) - 1)
}

/// The mean of each cell's neighbourhood, from its sum and its count.
fn smooth(axis: &Axis, totals: &[(f64, f64)]) -> Vec<f64> {
    let mean_near = |own: usize| {
        let (mut sum, mut count) = (0.0, PRIOR);
        for (other, total) in totals.iter().enumerate() {
            let distance = own.abs_diff(other) as f64 / BANDWIDTH;
            if own == other || axis.is_ordered() {
                let weight = libm::exp(-distance * distance / 2.0);
                (sum, count) = (sum + weight * total.0, count + weight * total.1);
            }
        }
        sum / count
    };
    (0..totals.len()).map(mean_near).collect()
}

impl<'a> Effects<'a> {
    pub(super) fn of(axes: &'a [Axis], observations: &[Observation<'_>]) -> Self {
        Self::fit(axes, observations, |_| true)
    }

    fn fit(axes: &'a [Axis], seen: &[Observation<'_>], uses: impl Fn(usize) -> bool) -> Self {
        let mean = seen.iter().map(|one| one.outcome).sum::<f64>() / seen.len() as f64;
        let mut residuals: Vec<f64> = seen.iter().map(|one| one.outcome - mean).collect();
        let mut curves: Vec<_> = axes.iter().map(|axis| vec![0.0; cells(axis)]).collect();
        for index in (0..ROUNDS).flat_map(|_| 0..axes.len()).filter(|&index| uses(index)) {
            let (axis, curve) = (&axes[index], &mut curves[index]);
            let places = || seen.iter().map(|one| cell(axis, one.point[index]));
            let mut totals = vec![(0.0, 0.0); curve.len()];
            for (residual, at) in residuals.iter_mut().zip(places()) {
                *residual += curve[at];
                totals[at] = (totals[at].0 + *residual, totals[at].1 + 1.0);
            }
            *curve = smooth(axis, &totals);
            residuals.iter_mut().zip(places()).for_each(|(residual, at)| *residual -= curve[at]);
        }
        Self { axes, curves, residual: residuals.iter().map(|residual| residual * residual).sum() }
    }

    /// By how much a point is expected to be worse than the mean.
    pub(super) fn predict(&self, point: &[f64]) -> f64 {
        let parts = self.axes.iter().zip(&self.curves).zip(point);
        parts.map(|((axis, curve), &place)| curve[cell(axis, place)]).sum()
    }

    /// For each axis, the share of all variation that is no longer explained without it. Races
    /// converge on some value even of a parameter that does nothing, and this gives it no credit.
    pub(super) fn importance(axes: &'a [Axis], observations: &[Observation<'_>]) -> Vec<f64> {
        let total = Self::fit(axes, observations, |_| false).residual;
        let least = Self::of(axes, observations).residual;
        let share =
            |own| (Self::fit(axes, observations, |other| other != own).residual - least) / total;
        (0..axes.len()).map(|own| if total > 0.0 { share(own).max(0.0) } else { 0.0 }).collect()
    }
}
