//! A child's activity list: its mother's, with one window in its father's order and a little noise.

use std::ops::Range;

use rand::RngExt;

use super::genome::Side;
use super::{draw, glide};
use crate::evolve::Random;
use crate::problems::decoding::{Task, Time, Vectors, Workload};

/// The lengths of windows, as shares of the list. The longest shrinks as the budget is spent.
const SHORTEST_WINDOW: f32 = 0.05;
const LONGEST_WINDOW: [f64; 2] = [0.7, 0.3];
/// Of so many random windows, the one is taken that the father fills best and the mother worst.
const WINDOWS_COMPARED: usize = 4;
/// How much the mother counts in that, against the father.
const MOTHERS_WEIGHT: f32 = 0.5;
/// The most positions by which a mutation shifts a task.
const LONGEST_SHIFT: usize = 10;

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
        let shares = SHORTEST_WINDOW..glide(LONGEST_WINDOW, progress) as f32;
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

/// Writes the child's list, and returns the position from which it follows the mother again.
///
/// After the mother's head come the tasks that only the father has before the window, so that
/// his window meets the state that it had with him; then his window; then the mother's rest.
pub(super) fn cross(
    [mother, father]: [&Side; 2],
    window: Range<usize>,
    vectors: Vectors,
    child: &mut [Task],
) -> usize {
    let (tasks, (head, rest)) = (child.len(), mother.schedule.order.split_at(window.start));
    child[..head.len()].copy_from_slice(head);
    let (mut end, his_window) = (head.len(), &father.schedule.order[window.clone()]);
    end += father.positions.select(vectors, rest, 0..window.start, &mut child[end..]);
    end += mother.positions.select(vectors, his_window, window.start..tasks, &mut child[end..]);
    father.positions.select(vectors, rest, window.end..tasks, &mut child[end..]);
    end
}

/// Shifts one task within `window`, no further than precedence allows.
pub(super) fn mutate(window: &mut [Task], predecessors: &[Vec<usize>], random: &mut Random) {
    if window.len() < 2 {
        return;
    }
    let mut position = draw(0..window.len(), random);
    let nearby =
        position.saturating_sub(LONGEST_SHIFT)..(position + LONGEST_SHIFT + 1).min(window.len());
    let target = draw(nearby, random);
    while position != target {
        let next = if target < position { position - 1 } else { position + 1 };
        let (first, second) = (window[position.min(next)], window[position.max(next)]);
        if predecessors[second as usize].binary_search(&(first as usize)).is_ok() {
            break;
        }
        window.swap(position, next);
        position = next;
    }
}
