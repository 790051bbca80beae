//! Nemenyi's critical difference between mean ranks, as in Demšar, "Statistical comparisons of
//! classifiers over multiple data sets" (2006).

use std::f64::consts::{SQRT_2, TAU};

/// Two of `samples` differ at `level` if their mean ranks over `blocks` are further apart than this.
pub(in crate::report) fn critical_difference(samples: usize, blocks: usize, level: f64) -> f64 {
    let (mut low, mut high) = (0.0, 16.0);
    for _ in 0..40 {
        let middle = (low + high) / 2.0;
        if range_within(middle, samples) < 1.0 - level { low = middle } else { high = middle }
    }
    let (k, n) = (samples as f64, blocks as f64);
    low / SQRT_2 * (k * (k + 1.0) / (6.0 * n)).sqrt()
}

/// The chance that `count` standard normal values lie within `width` of each other: one of them is
/// the least, and all others are at most that far above it.
fn range_within(width: f64, count: usize) -> f64 {
    const STEP: f64 = 0.05;
    let below = |x: f64| libm::erfc(-x / SQRT_2) / 2.0;
    let as_least =
        |x: f64| (-x * x / 2.0).exp() * (below(x + width) - below(x)).powi(count as i32 - 1);
    let sum: f64 = (-200..=200).map(|step| as_least(f64::from(step) * STEP)).sum();
    count as f64 * sum * STEP / TAU.sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each quantile is SciPy's `studentized_range.ppf(0.95, samples, inf)`.
    #[test]
    fn it_follows_the_studentized_range() {
        for (samples, quantile) in
            [(2, 2.771_807_6), (3, 3.314_493_2), (10, 4.474_124_2), (50, 5.646_026)]
        {
            let k = samples as f64;
            let expected = quantile / SQRT_2 * (k * (k + 1.0) / (6.0 * 14.0)).sqrt();
            assert!(
                (critical_difference(samples, 14, 0.05) / expected - 1.0).abs() < 1e-6,
                "{samples}"
            );
        }
    }
}
