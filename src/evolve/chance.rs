//! Random draws that several searches need.

use rand::RngExt;

use super::Random;

/// Fitness-proportionate selection. When all weights are zero, all have the same chance.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Wheel {
    running_totals: Vec<f64>,
}

impl Wheel {
    pub(crate) fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let totals = weights.into_iter().scan(0.0, |total, weight| {
            *total += weight;
            Some(*total)
        });
        Self { running_totals: totals.collect() }
    }

    pub(crate) fn spin(&self, random: &mut Random) -> usize {
        let last = self.running_totals.len() - 1;
        if self.running_totals[last] <= 0.0 {
            return random.random_range(0..=last);
        }
        self.at(random.random())
    }

    /// The pick at a share of the way round, from 0 to 1.
    pub(crate) fn at(&self, share: f64) -> usize {
        let last = self.running_totals.len() - 1;
        let mark = share * self.running_totals[last];
        self.running_totals.partition_point(|&total| total <= mark).min(last)
    }
}

/// A draw from the exponential distribution with mean 1. Times a temperature, it is the worsening
/// that simulated annealing accepts.
pub(crate) fn exponential(random: &mut Random) -> f64 {
    -libm::log(1.0 - random.random::<f64>())
}

/// A value between `least` and `most` whose logarithm is uniform.
pub(crate) fn log_uniform(least: f64, most: f64, random: &mut Random) -> f64 {
    least * libm::pow(most / least, random.random())
}

/// Calls `hit` for each index below `count` with probability `rate`, at the price of one draw
/// for each hit.
pub(crate) fn for_each_hit(
    count: usize,
    rate: f64,
    random: &mut Random,
    mut hit: impl FnMut(usize, &mut Random),
) {
    if rate <= 0.0 {
        return;
    }
    let hazard = -libm::log1p(-rate.min(1.0));
    let mut index = 0_usize;
    loop {
        index = index.saturating_add((exponential(random) / hazard) as usize);
        if index >= count {
            return;
        }
        hit(index, random);
        index += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evolve::random_from;

    #[test]
    fn the_wheel_picks_in_proportion_to_weight() {
        let (wheel, mut random) = (Wheel::new([1.0, 0.0, 3.0]), random_from(0));
        let mut counts = [0; 3];
        (0..4_000).for_each(|_| counts[wheel.spin(&mut random)] += 1);
        assert!(counts[1] == 0 && (900..1_100).contains(&counts[0]), "{counts:?}");
    }

    #[test]
    fn hits_come_at_the_given_rate() {
        for (rate, expected) in [(0.0, 0..1), (0.1, 900..1_100), (1.0, 10_000..10_001)] {
            let mut hits = 0;
            for_each_hit(10_000, rate, &mut random_from(0), |_, _| hits += 1);
            assert!(expected.contains(&hits), "{hits} hits at rate {rate}");
        }
    }
}
