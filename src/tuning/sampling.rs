//! Where new configurations come from.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::axis::Axis;
use super::effects::Effects;
use crate::evolve::Random;

/// The standard deviation of a step from a survivor, or the chance that a word is drawn anew: in
/// the second race, what is left of it from one race to the next, and its least.
const FIRST_STEP: f64 = 0.3;
const NARROWING: f64 = 0.8;
const LEAST_STEP: f64 = 0.06;
/// Of this many draws, the one that promises most is raced.
const DRAWS: usize = 16;

/// A Latin hypercube: each axis has a point in each of `count` equal stretches.
pub(super) fn spread(axes: usize, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let mut points = vec![Vec::new(); count];
    for _ in 0..axes {
        points.shuffle(random);
        for (stretch, point) in points.iter_mut().enumerate() {
            point.push((stretch as f64 + random.random::<f64>()) / count as f64);
        }
    }
    points
}

/// The survivors of the last race, and what all races have shown.
pub(super) struct Breeder<'a> {
    pub axes: &'a [Axis],
    /// Best first.
    pub parents: Vec<&'a [f64]>,
    pub effects: Effects<'a>,
    /// How many races there have been.
    pub races: usize,
}

impl Breeder<'_> {
    /// The survivors' mean, in which their luck cancels out, with the best one's words.
    pub(super) fn centre(&self) -> Vec<f64> {
        let place = |(index, axis): (usize, &Axis)| match axis.is_ordered() {
            true => self.parents.iter().map(|p| p[index]).sum::<f64>() / self.parents.len() as f64,
            false => self.parents[0][index],
        };
        self.axes.iter().enumerate().map(place).collect()
    }

    /// After `failures` draws that gave nothing new, it looks further afield and is less choosy.
    pub(super) fn child(&self, failures: usize, random: &mut Random) -> Vec<f64> {
        let step = (FIRST_STEP * libm::pow(NARROWING, self.races as f64 - 1.0)).max(LEAST_STEP);
        let step = (step * (1.0 + failures as f64 / 4.0)).min(1.0);
        let [a, b] = [(); 2].map(|()| random.random_range(0..self.parents.len()));
        let draws = if failures == 0 { DRAWS } else { 1 };
        let drawn = (0..draws).map(|_| self.near(self.parents[a.min(b)], step, random));
        let promise = |point: &Vec<f64>| self.effects.predict(point);
        drawn.min_by(|a, b| promise(a).total_cmp(&promise(b))).unwrap_or_default()
    }

    fn near(&self, parent: &[f64], step: f64, random: &mut Random) -> Vec<f64> {
        let moved = |(axis, &place): (&Axis, &f64)| match axis.is_ordered() {
            // The best value is often at an end of its range, which clamping lets it reach.
            true => (place + step * normal(random)).clamp(0.0, 1.0),
            false if random.random_bool(step) => random.random(),
            false => place,
        };
        self.axes.iter().zip(parent).map(moved).collect()
    }
}

/// By Box and Muller.
fn normal(random: &mut Random) -> f64 {
    let radius = (-2.0 * libm::log(1.0 - random.random::<f64>())).sqrt();
    radius * libm::cos(std::f64::consts::TAU * random.random::<f64>())
}
