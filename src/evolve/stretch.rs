//! How islands divide a front among them.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::{Random, Setup};

/// One island's part of the places from 0, the front's first end, to 1, its last. Together the
/// islands of a run draw every place as often as a lone island does.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Stretch {
    island: u32,
    islands: u32,
}

impl Stretch {
    pub(crate) fn of<P>(setup: &Setup<'_, P>) -> Self {
        Self { island: setup.island, islands: setup.islands }
    }

    /// A place below 1, in this stretch or the nearer half of a neighbour's. Two islands thus work
    /// on each place, and have something to trade.
    pub(crate) fn draw(self, random: &mut Random) -> f64 {
        let place =
            (f64::from(self.island) + random.random_range(-0.5..1.5)) / f64::from(self.islands);
        // What falls past an end is mirrored back.
        place.abs().min(2.0 - place).clamp(0.0, 1.0 - f64::EPSILON)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evolve::random_from;

    #[test]
    fn each_island_keeps_near_its_stretch_and_together_they_cover_the_front_evenly() {
        for islands in [1, 2, 8] {
            let (mut tenths, random) = ([0; 10], &mut random_from(0));
            for island in (0..islands).cycle().take(20_000) {
                let place = Stretch { island, islands }.draw(random);
                assert!((place * f64::from(islands) - f64::from(island) - 0.5).abs() <= 1.0);
                tenths[(place * 10.0) as usize] += 1;
            }
            assert!(tenths.iter().all(|count| (1_850..2_150).contains(count)), "{tenths:?}");
        }
    }
}
