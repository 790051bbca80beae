//! Who survives: by value, or by non-dominated sorting and crowding distance.

use super::Score;

/// The indices of the scores, best first, by which [`Genetic`](super::Genetic) lets members survive.
///
/// With two `objectives` that is by non-dominated layer and then by crowding, and all but the first
/// of equal scores come last. With one, ties keep their order, and a member comes last only if it
/// also `is_copy` of an earlier one.
pub fn best_first(
    scores: &[Score],
    objectives: usize,
    is_copy: impl Fn(usize, usize) -> bool,
) -> Vec<usize> {
    if objectives > 1 {
        return pareto_order(scores);
    }
    let (mut order, mut copies) = (Vec::with_capacity(scores.len()), Vec::new());
    for equals in layers(scores) {
        let first = order.len();
        for index in equals {
            let is_known = order[first..].iter().any(|&earlier| is_copy(index, earlier));
            if is_known { &mut copies } else { &mut order }.push(index);
        }
    }
    order.append(&mut copies);
    order
}

/// The indices of the scores, best first: by layer, and then by room. Copies of a score come last.
pub(super) fn pareto_order(scores: &[Score]) -> Vec<usize> {
    let (mut order, mut copies) = (Vec::new(), Vec::new());
    for layer in layers(scores) {
        let mut distinct = Vec::new();
        for equals in layer.chunk_by(|&a, &b| scores[a] == scores[b]) {
            distinct.push(equals[0]);
            copies.extend_from_slice(&equals[1..]);
        }
        let mut roomiest: Vec<_> = crowding(&distinct, scores).into_iter().zip(distinct).collect();
        roomiest.sort_by(|a, b| b.0.total_cmp(&a.0));
        order.extend(roomiest.into_iter().map(|(_, index)| index));
    }
    order.append(&mut copies);
    order
}

/// The indices of the scores in layers: nothing dominates the first, only the first dominates
/// the second, and so on. Each layer is sorted by the first objective.
fn layers(scores: &[Score]) -> Vec<Vec<usize>> {
    let mut sorted: Vec<usize> = (0..scores.len()).collect();
    sorted.sort_by(|&a, &b| scores[a].compare(&scores[b]));
    let mut layers: Vec<Vec<usize>> = Vec::new();
    for index in sorted {
        // In this order, a layer dominates a score exactly when its last member does.
        let dominates = |layer: &Vec<usize>| {
            layer.last().is_some_and(|&last| scores[last].dominates(&scores[index]))
        };
        let depth = layers.partition_point(dominates);
        match layers.get_mut(depth) {
            Some(layer) => layer.push(index),
            None => layers.push(vec![index]),
        }
    }
    layers
}

/// How much room each member of a layer has between its neighbours. The ends have infinite room.
fn crowding(layer: &[usize], scores: &[Score]) -> Vec<f64> {
    let gap = |from: usize, to: usize, objective: usize| {
        (scores[layer[to]].values[objective] - scores[layer[from]].values[objective]).abs()
    };
    let room = |place: usize| {
        let last = layer.len() - 1;
        let share = |objective| {
            let range = gap(0, last, objective);
            if range > 0.0 { gap(place - 1, place + 1, objective) / range } else { 0.0 }
        };
        if place == 0 || place == last { f64::INFINITY } else { share(0) + share(1) }
    };
    (0..layer.len()).map(room).collect()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::evolve::random_from;

    #[test]
    fn each_layer_is_what_nothing_left_dominates() {
        for seed in 0..100 {
            let mut random = random_from(seed);
            let mut draw = |limit: u8| f64::from(random.random_range(0..limit));
            let scores: Vec<_> =
                (0..40).map(|_| Score { values: [draw(8), draw(8)], violation: draw(3) }).collect();
            let mut left: Vec<usize> = (0..scores.len()).collect();
            for mut layer in layers(&scores) {
                let free =
                    |&index: &usize| !left.iter().any(|&o| scores[o].dominates(&scores[index]));
                layer.sort_unstable();
                assert_eq!(layer, left.iter().copied().filter(free).collect::<Vec<_>>());
                left.retain(|index| !layer.contains(index));
            }
            assert!(left.is_empty());
        }
    }

    #[test]
    fn crowding_adds_the_normalised_gaps_between_neighbours() {
        let scores =
            [(0.0, 8.0), (1.0, 4.0), (2.0, 2.0), (4.0, 0.0)].map(|p| Score::pair(p.0, p.1));
        assert_eq!(crowding(&[0, 1, 2, 3], &scores), [f64::INFINITY, 1.25, 1.25, f64::INFINITY]);
    }
}
