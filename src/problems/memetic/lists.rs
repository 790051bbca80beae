//! Making, crossing and mutating activity lists.

use std::ops::Range;

use rand::RngExt;

use super::genome::Side;
use super::pace::draw;
use crate::evolve::Random;
use crate::problems::decoding::{Schedule, Task, Time, Vectors};
use crate::problems::network::Network;

/// The noise on the priorities of the first population, as a share of the critical path.
const NOISE: f64 = 0.4;
/// The most positions by which a mutation shifts a task.
const LONGEST_SHIFT: usize = 10;

/// Writes a list for the first population: the latest-finish-time rule with noise.
pub(crate) fn list_by_urgency(
    schedule: &mut Schedule,
    network: &Network,
    durations: &[Time],
    random: &mut Random,
) {
    let ahead = schedule.direction;
    let tails = ahead.opposite().heads(network, durations);
    let noise = NOISE * f64::from(tails.iter().copied().max().unwrap_or(0)) + 1.0;
    let mut urgency = vec![0.0; tails.len()];
    for (listed, task) in schedule.order.iter_mut().zip(ahead.order(network)) {
        // No task is more urgent than a predecessor, so a stable sort keeps to precedence.
        let own = f64::from(tails[task]) + noise * random.random::<f64>();
        let before = ahead.predecessors(network)[task].iter();
        urgency[task] = before.map(|&other| urgency[other]).fold(own, f64::min);
        *listed = task as Task;
    }
    schedule.order.sort_by(|&a, &b| urgency[b as usize].total_cmp(&urgency[a as usize]));
}

/// Writes the child's list, and returns the position from which it follows the mother again.
///
/// After the mother's head come the tasks that only the father has before the window, so that
/// his window meets the state that it had with him; then his window; then the mother's rest.
pub(crate) fn cross(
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
pub(crate) fn mutate(window: &mut [Task], predecessors: &[Vec<usize>], random: &mut Random) {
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
