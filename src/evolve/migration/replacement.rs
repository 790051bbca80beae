//! Whom immigrants replace.

use super::merit::best_first;
use crate::evolve::{Member, Problem, Search};

/// Each immigrant that is not there yet takes the place of the worst member, if it ranks better.
/// With two objectives a valid immigrant that no member dominates takes that of the worst
/// dominated member, if there is one. Returns how many stayed.
pub(in crate::evolve) fn replace_worst<P: Problem, S: Search<P>>(
    search: &mut S,
    immigrants: Vec<Member<S::Genome>>,
) -> usize {
    let mut population = std::mem::take(search.population());
    let mut stayed = 0;
    for immigrant in immigrants {
        if population.iter().any(|member| member.genome == immigrant.genome) {
            continue;
        }
        let (newest, is_valid) = (population.len(), immigrant.score.is_valid());
        population.push(immigrant);
        let dominated = |&index: &usize| {
            population.iter().any(|member| member.score.dominates(&population[index].score))
        };
        let on_front = P::OBJECTIVES.len() > 1 && is_valid && !dominated(&newest);
        let order = best_first(search, &population);
        let displaced = on_front.then(|| order.iter().copied().rfind(dominated)).flatten();
        let loser = displaced.unwrap_or(order[newest]);
        population.swap_remove(loser);
        stayed += usize::from(loser != newest);
    }
    *search.population() = population;
    stayed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evolve::Score;
    use crate::evolve::toy::{Herd, Point, Remainder, genomes};

    #[test]
    fn only_a_new_and_better_immigrant_replaces_the_worst() {
        let member = |genome| Member { genome, score: Score::single((genome / 10) as f64) };
        let mut herd = Herd::with([10, 50, 30].map(member).into());
        let immigrants = [10, 51, 60, 20].map(member).into();
        assert_eq!(replace_worst::<Remainder, _>(&mut herd, immigrants), 1);
        assert_eq!(genomes(&herd.members), [10, 20, 30]);
    }

    /// The genomes after an immigrant at `point`, whose genome is 9.
    fn after(mut herd: Herd, point: (f64, f64)) -> Vec<u64> {
        let immigrant = Member { genome: 9, score: Score::pair(point.0, point.1) };
        let stayed = replace_worst::<Point, _>(&mut herd, vec![immigrant]);
        assert_eq!(stayed == 1, genomes(&herd.members).contains(&9));
        genomes(&herd.members)
    }

    #[test]
    fn a_pareto_member_replaces_a_dominated_one_whatever_its_rank() {
        let mut herd = Herd::at(&[(1, 5), (2, 6), (5, 2)]);
        herd.ranks_by_sum = true;
        assert_eq!(after(herd, (99.0, 1.0)), [0, 9, 2]);
    }

    #[test]
    fn a_short_but_dominated_immigrant_does_not_push_out_the_cheap_end() {
        assert_eq!(after(Herd::at(&[(1, 5), (3, 3), (9, 1)]), (2.0, 8.0)), [0, 1, 2]);
    }

    #[test]
    fn on_a_full_front_an_immigrant_that_fills_a_gap_replaces_the_most_crowded() {
        let front = [(0, 20), (1, 19), (2, 18), (20, 0)];
        assert_eq!(after(Herd::at(&front), (10.0, 10.0)), [0, 9, 2, 3]);
    }
}
