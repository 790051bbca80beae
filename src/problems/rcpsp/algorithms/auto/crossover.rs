//! Which window of its list a child takes from its father.

use std::ops::Range;

use rand::RngExt;

use crate::evolve::Random;
use crate::problems::decoding::{Time, Workload};
use crate::problems::memetic::{Side, draw, glide};

/// The lengths of windows, as shares of the list. The longest shrinks as the budget is spent.
const SHORTEST_WINDOW: f32 = 0.12;
const LONGEST_WINDOW: [f64; 2] = [0.7, 0.25];
/// However long the list, a window may be as short as this.
const SHORT_ENOUGH: f32 = 12.0;
/// Of so many random windows, the one is taken that the father fills best and the mother worst.
const WINDOWS_COMPARED: usize = 4;
/// How much the mother counts in that, against the father.
const MOTHERS_WEIGHT: f32 = 0.5;

pub(super) struct Crossover {
    /// By task: its work on all resources, weighted by their scarcity. Whole numbers add up faster.
    pub efforts: Vec<u64>,
    durations: Vec<Time>,
}

impl Crossover {
    pub(super) fn new(workload: &Workload) -> Self {
        let effort =
            |(intensity, &duration): (f32, &Time)| (intensity * duration as f32 * 1024.0) as u64;
        Self {
            efforts: workload
                .intensities()
                .into_iter()
                .zip(&workload.durations)
                .map(effort)
                .collect(),
            durations: workload.durations.clone(),
        }
    }

    /// Draws positions in which the father has something to offer.
    pub(super) fn window(
        &self,
        [mother, father]: [&Side; 2],
        progress: f64,
        random: &mut Random,
    ) -> Range<usize> {
        let tasks = father.schedule.order.len();
        let shortest = SHORTEST_WINDOW.min(SHORT_ENOUGH / tasks as f32);
        let shares = shortest..glide(LONGEST_WINDOW, progress) as f32;
        let length = ((random.random_range(shares) * tasks as f32) as usize).max(2);
        let mut best = (f32::MIN, 0..tasks);
        for _ in 0..WINDOWS_COMPARED {
            // Windows may overhang the list, or its ends would seldom be in one.
            let middle = draw(0..tasks, random);
            let window =
                middle.saturating_sub(length / 2)..(middle + length.div_ceil(2)).min(tasks);
            let promise =
                self.busyness(father, &window) - MOTHERS_WEIGHT * self.busyness(mother, &window);
            if promise > best.0 {
                best = (promise, window);
            }
        }
        best.1
    }

    /// Work per period, in a window of a schedule's order.
    fn busyness(&self, side: &Side, window: &Range<usize>) -> f32 {
        let effort = side.effort_before[window.end] - side.effort_before[window.start];
        let start_at = |position| side.schedule.start_at(position, &self.durations);
        effort as i64 as f32 / (start_at(window.end - 1) - start_at(window.start) + 1) as f32
    }
}
