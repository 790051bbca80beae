//! A search's own front, which doubles as its population.

use serde::{Deserialize, Serialize};

use super::{Archive, Member, Score};

/// For searches that breed from the members of a front and keep no other population.
#[derive(Serialize, Deserialize)]
#[serde(bound(deserialize = "G: Deserialize<'de>"))]
pub(crate) struct Front<G> {
    archive: Archive<Resident<G>>,
    #[serde(skip)]
    copies: Vec<Member<G>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Resident<G> {
    pub genome: G,
    score: Score,
    has_left: bool,
}

impl<G: Clone> Resident<G> {
    fn member(&self) -> Member<G> {
        Member { genome: self.genome.clone(), score: self.score }
    }
}

impl<G: Clone> Front<G> {
    pub(crate) fn new() -> Self {
        Self { archive: Archive::default(), copies: Vec::new() }
    }

    /// Keeps the genome unless a member is as good in both objectives, and says whether it did.
    /// The violation plays no part.
    pub(crate) fn offer(&mut self, score: Score, genome: impl FnOnce() -> G) -> bool {
        self.archive.offer(score.values, || Resident { genome: genome(), score, has_left: false })
    }

    /// Sorted by the first objective.
    pub(crate) fn entries(&self) -> &[([f64; 2], Resident<G>)] {
        self.archive.entries()
    }

    pub(crate) fn record_at(&self, first: f64) -> f64 {
        self.archive.record_at(first)
    }

    /// The members that have not left yet, immigrants included, so that news travels on and none
    /// is sent twice. The `count` elites are those that add most hypervolume, the two ends first.
    /// Up to `count` more are spread evenly over the others.
    pub(crate) fn emigrants(&mut self, count: usize) -> Vec<Member<G>> {
        let archive = &self.archive;
        let is_news = |&index: &usize| !archive.entries()[index].1.has_left;
        let mut leaving: Vec<usize> = (0..archive.entries().len()).filter(is_news).collect();
        leaving.sort_by(|&a, &b| archive.contribution(b).total_cmp(&archive.contribution(a)));
        let mut others = leaving.split_off(count.min(leaving.len()));
        others.sort_unstable();
        let places = count.min(others.len());
        leaving.extend((0..places).map(|at| others[(2 * at + 1) * others.len() / (2 * places)]));
        let mut residents: Vec<_> = self.archive.solutions_mut().collect();
        let depart = |index: usize| {
            residents[index].has_left = true;
            residents[index].member()
        };
        leaving.into_iter().map(depart).collect()
    }

    /// Offers each immigrant, and says how many stayed.
    pub(crate) fn admit(&mut self, immigrants: Vec<Member<G>>) -> usize {
        let stays = |member: Member<G>| usize::from(self.offer(member.score, || member.genome));
        immigrants.into_iter().map(stays).sum()
    }

    /// The share of genes that differ between neighbours.
    pub(crate) fn unlikeness<T: PartialEq>(&self, genes: impl Fn(&G) -> &[T]) -> Option<f64> {
        let (mut unlike, mut all) = (0, 0);
        for pair in self.entries().windows(2) {
            let (ours, theirs) = (genes(&pair[0].1.genome), genes(&pair[1].1.genome));
            unlike += ours.iter().zip(theirs).filter(|(a, b)| a != b).count();
            all += ours.len();
        }
        (all > 0).then(|| unlike as f64 / all as f64)
    }

    /// The members as a population. Changing it leaves the front as it is.
    pub(crate) fn copies(&mut self) -> &mut Vec<Member<G>> {
        self.copies = self.entries().iter().map(|(_, resident)| resident.member()).collect();
        &mut self.copies
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evolve::toy::{Herd, genomes};

    fn front(points: &[(u8, u8)]) -> Front<u64> {
        let mut front = Front::new();
        assert_eq!(front.admit(Herd::at(points).members), points.len());
        front
    }

    #[test]
    fn the_ends_and_the_knee_leave_first_and_then_every_member_once() {
        let mut front = front(&[(0, 40), (1, 39), (2, 38), (3, 4), (37, 3), (38, 2), (39, 1)]);
        assert_eq!(genomes(&front.emigrants(3)), [0, 6, 3, 1, 4, 5]);
        assert_eq!(genomes(&front.emigrants(3)), [2]);
        assert_eq!(front.emigrants(3), []);
    }

    #[test]
    fn an_immigrant_stays_unless_a_member_is_as_good_and_then_travels_on() {
        let mut front = front(&[(1, 9), (5, 5), (9, 1)]);
        front.emigrants(9);
        let immigrant = |(genome, a, b)| Member { genome, score: Score::pair(a, b) };
        let immigrants = [(7, 1.0, 9.0), (8, 6.0, 6.0), (9, 4.0, 5.0)].map(immigrant);
        assert_eq!(front.admit(immigrants.into()), 1);
        assert_eq!(genomes(front.copies()), [0, 9, 2]);
        assert_eq!(genomes(&front.emigrants(9)), [9]);
    }
}
