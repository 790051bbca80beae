//! Which members count as the best and the worst, for leaving and for being replaced.

use crate::evolve::ranking::pareto_order;
use crate::evolve::{Member, Problem, Score, Search};

/// The indices of the members, best first by the search's rank. Equals keep their order.
///
/// With two objectives, a rank that merely sorts by the first would prize one end of the front and
/// throw the other away. Dominance and crowding then decide, which put both ends first.
pub(super) fn best_first<P: Problem, S: Search<P>>(
    search: &S,
    members: &[Member<S::Genome>],
) -> Vec<usize> {
    let mut order: Vec<usize> = (0..members.len()).collect();
    order.sort_by(|&a, &b| search.rank(&members[a], &members[b]));
    let scores: Vec<Score> = members.iter().map(|member| member.score).collect();
    if P::OBJECTIVES.len() > 1 && order.is_sorted_by(|&a, &b| scores[a].compare(&scores[b]).is_le())
    {
        return pareto_order(&scores);
    }
    order
}
