//! Which children are worth the evaluations that justification costs.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::evolve::Random;
use crate::problems::decoding::Time;

/// The share of the children that is let through.
const PASSING: f64 = 0.35;
/// In mean durations: the first tolerance, and how fast it adapts.
const FIRST_TOLERANCE: f64 = 0.4;
const PACE: f64 = 0.01;

/// Lets a child through if it is not much longer than its mother. How much adapts until a fixed
/// share passes, since what justification gains differs from instance to instance.
#[derive(Serialize, Deserialize)]
pub(super) struct Triage {
    /// In periods.
    tolerance: f64,
    pace: f64,
}

impl Triage {
    pub(super) fn new(durations: &[Time]) -> Self {
        let total = f64::from(durations.iter().sum::<Time>());
        let mean_duration = total / durations.len() as f64;
        Self { tolerance: FIRST_TOLERANCE * mean_duration, pace: PACE * mean_duration }
    }

    pub(super) fn passes(&mut self, child: Time, mother: Time, random: &mut Random) -> bool {
        let passes =
            f64::from(child.saturating_sub(mother)) <= self.tolerance + random.random::<f64>();
        self.tolerance = (self.tolerance + self.pace * (PASSING - f64::from(passes))).max(0.0);
        passes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evolve::random_from;

    #[test]
    fn the_tolerance_settles_where_the_intended_share_passes() {
        let (mut triage, random) = (Triage { tolerance: 0.0, pace: 0.1 }, &mut random_from(0));
        let passed =
            (0..10_000).filter(|_| triage.passes(random.random_range(100..120), 100, random));
        assert!((3_300..3_700).contains(&passed.count()));
    }
}
