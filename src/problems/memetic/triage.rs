//! Which children are worth further evaluations.

use serde::{Deserialize, Serialize};

use crate::problems::decoding::Time;

/// In mean durations: the first tolerance, and how fast it adapts.
const FIRST_TOLERANCE: f64 = 0.4;
const PACE: f64 = 0.01;

/// Lets a child through if it is not far behind its mother. How far adapts until a fixed share
/// passes, since what further work gains differs from instance to instance.
#[derive(Serialize, Deserialize)]
pub(crate) struct Triage {
    /// The share of the children that is let through.
    passing: f64,
    /// In periods.
    tolerance: f64,
    pace: f64,
}

impl Triage {
    pub(super) fn new(passing: f64, durations: &[Time]) -> Self {
        let total = f64::from(durations.iter().sum::<Time>());
        let mean_duration = total / durations.len() as f64;
        Self { passing, tolerance: FIRST_TOLERANCE * mean_duration, pace: PACE * mean_duration }
    }

    /// `behind` is in periods. A child that is not behind always passes.
    pub(crate) fn passes(&mut self, behind: f64) -> bool {
        let passes = behind <= self.tolerance;
        self.tolerance = (self.tolerance + self.pace * (self.passing - f64::from(passes))).max(0.0);
        passes
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::evolve::random_from;

    #[test]
    fn the_tolerance_settles_where_the_intended_share_passes() {
        let (mut triage, random) = (Triage::new(0.35, &[10]), &mut random_from(0));
        let passed = (0..10_000).filter(|_| triage.passes(random.random_range(0.0..20.0)));
        assert!((3_300..3_700).contains(&passed.count()));
    }
}
