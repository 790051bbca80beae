//! Who leaves an island.

use rand::RngExt;

use super::merit::best_first;
use crate::evolve::{Member, Problem, Search, Seed, non_dominated};

/// The first `count` distinct genomes of `ranked`.
pub(crate) fn elites<'a, G: Clone + PartialEq + 'a>(
    ranked: impl IntoIterator<Item = &'a Member<G>>,
    count: usize,
) -> Vec<Member<G>> {
    let mut elites: Vec<Member<G>> = Vec::new();
    for member in ranked {
        if elites.len() < count && elites.iter().all(|elite| elite.genome != member.genome) {
            elites.push(member.clone());
        }
    }
    elites
}

/// The `count` best distinct members and, with two objectives, up to `count` more: one from each
/// of as many stretches of the population's front.
pub(in crate::evolve) fn elites_and_front<P: Problem, S: Search<P>>(
    search: &mut S,
    count: usize,
) -> Vec<Member<S::Genome>> {
    let population = std::mem::take(search.population());
    let ranked = best_first(search, &population).into_iter().map(|index| &population[index]);
    let mut leaving = elites(ranked, count);
    if P::OBJECTIVES.len() > 1 {
        let valid = population.iter().filter(|member| member.score.is_valid());
        let mut front = non_dominated(valid.collect(), |member| member.score.values);
        front.retain(|member| !leaving.contains(member));
        // A search is given no random stream for this, so the population seeds one.
        let values = population.iter().flat_map(|member| member.score.values);
        let bytes: Vec<u8> = values.flat_map(f64::to_le_bytes).collect();
        let random = &mut Seed::default().with(bytes).stream();
        let stretches = count.min(front.len());
        for stretch in 0..stretches {
            let [from, to] = [stretch, stretch + 1].map(|end| end * front.len() / stretches);
            leaving.push(front[random.random_range(from..to)].clone());
        }
    }
    *search.population() = population;
    leaving
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use crate::evolve::toy::{Herd, Point, Remainder, genomes};
    use crate::evolve::{Member, Score, Search};

    #[test]
    fn the_best_distinct_members_leave_and_stay_too() {
        let member = |genome| Member { genome, score: Score::single((genome / 10) as f64) };
        let mut herd = Herd::with([50, 10, 11, 10, 30].map(member).into());
        assert_eq!(genomes(&Search::<Remainder>::emigrants(&mut herd, 3)), [10, 11, 30]);
        assert_eq!(genomes(&herd.members), [50, 10, 11, 10, 30]);
    }

    #[test]
    fn with_two_objectives_the_elites_are_both_ends_and_no_dominated_member_leaves() {
        let mut herd = Herd::at(&[(2, 9), (1, 20), (2, 30), (5, 5), (9, 1), (6, 6)]);
        assert_eq!(genomes(&Search::<Point>::emigrants(&mut herd, 2)), [1, 4, 0, 3]);
    }

    #[test]
    fn a_searchs_own_rank_names_the_elites() {
        let mut herd = Herd::at(&[(1, 20), (6, 6), (5, 5), (20, 1)]);
        herd.ranks_by_sum = true;
        assert_eq!(genomes(&Search::<Point>::emigrants(&mut herd, 2)), [2, 1, 0, 3]);
    }

    #[test]
    fn every_place_on_the_front_leaves_in_time() {
        let front: Vec<_> = (0..12).map(|step| (step, 12 - step)).collect();
        let left = (0..60).flat_map(|epoch| {
            let mut herd = Herd::at(&[&front[..], &[(20, 20 + epoch)]].concat());
            genomes(&Search::<Point>::emigrants(&mut herd, 2))
        });
        assert_eq!(left.collect::<BTreeSet<_>>(), (0..12).collect());
    }
}
