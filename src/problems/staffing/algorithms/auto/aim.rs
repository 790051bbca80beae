//! Which part of the front an episode works on.

use rand::RngExt;

use super::recipe::Recipe;
use crate::evolve::{Front, Random, log_uniform};

/// The shares of the places that stand for the shortest and for the cheapest member.
const SHORTEST: f64 = 0.2;
const CHEAPEST: f64 = 0.1;
/// Above 1, it gives more of the other places to short schedules, where the front is steep.
const SHORT_END_BIAS: f64 = 1.35;
/// The front's slope is measured over this factor of duration to either side.
const SLOPE_REACH: f64 = 1.15;
/// The largest factor by which an episode's weights stray from that slope.
const TILT: f64 = 2.0;

/// A member at a `place` from 0 to 1 to start from, and prices of duration and cost under which it is about the best.
pub(super) fn aim<'a>(
    front: &'a Front<Recipe>,
    place: f64,
    random: &mut Random,
) -> Option<(&'a Recipe, [f64; 2])> {
    let entries = front.entries();
    let point = |index: usize| entries[index].0.map(|value| value.max(1e-100));
    let last = entries.len().checked_sub(1)?;
    let at = |duration: f64| entries.partition_point(|(values, _)| values[0] < duration).min(last);
    // The share of the cost that a share of the duration is worth at a member.
    let slope = |index: usize| {
        let [duration, cost] = point(index);
        let before = point(at(duration / SLOPE_REACH).min(index.saturating_sub(1)));
        let after = point(at(duration * SLOPE_REACH));
        ((before[1] - after[1]) / cost / ((after[0] - before[0]) / duration).max(1e-9)).max(1e-4)
    };
    let (shortest, cheapest) = (point(0), point(last));
    let (index, time, money) = match (place - SHORTEST) / (1.0 - SHORTEST - CHEAPEST) {
        ..0.0 => (0, 1.0, log_uniform(0.1, 3.0, random)),
        1.0.. => (last, slope(last) * random.random::<f64>(), 1.0),
        inner => {
            let spread = cheapest[0] / shortest[0];
            let index = at(shortest[0] * libm::pow(spread, libm::pow(inner, SHORT_END_BIAS)));
            (index, slope(index) * log_uniform(1.0 / TILT, TILT, random), 1.0)
        }
    };
    // Costs differ far less than durations do. This lets one range of temperatures suit both.
    let scale = time + money * (1.0 - cheapest[1] / shortest[1]).max(0.02) / 2.0;
    let [duration, cost] = point(index);
    Some((&entries[index].1.genome, [time / scale / duration, money / scale / cost]))
}
