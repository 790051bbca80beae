//! Survival that keeps members apart. The distance demanded and the population both shrink as the
//! budget is spent, so the search explores first and converges just in time, whatever the budget.

use serde::{Deserialize, Serialize};

use super::genome::Genome;
use super::pace::{draw, glide};
use super::roster::Roster;
use crate::evolve::{Random, Score};
use crate::problems::decoding::{Time, Vectors};

pub(super) const FEWEST: usize = 4;
/// The share of the first population's size that is left at the end.
const FINAL_SIZE: f64 = 0.1;
/// The distance demanded at first, as a share of the mean distance in the first population.
const FIRST_SPACING: f64 = 0.4;

#[derive(Serialize, Deserialize)]
pub(super) struct Population {
    /// Best first, and the youngest first among equals.
    pub members: Roster,
    first_size: usize,
    /// The mean distance in the first population, once that is complete.
    first_distance: Option<f64>,
    /// Members nearer than this are rivals.
    spacing: u32,
    #[serde(skip, default = "Vectors::from_environment")]
    vectors: Vectors,
}

impl Population {
    pub(super) fn new(size: usize, durations: &[Time]) -> Self {
        Self {
            members: Roster::new(durations),
            first_size: size,
            first_distance: None,
            spacing: 1,
            vectors: Vectors::from_environment(),
        }
    }

    pub(super) fn is_founded(&self) -> bool {
        self.first_distance.is_some()
    }

    pub(super) fn is_under_half_founded(&self) -> bool {
        self.members.len() < self.first_size / 2
    }

    /// Adds a member of the first population, which in a hurry is complete with few.
    pub(super) fn found_with(&mut self, genome: Genome, hurries: bool) {
        self.members.push(genome.into_member());
        self.move_up(self.members.len() - 1);
        if self.members.len() >= if hurries { FEWEST } else { self.first_size } {
            self.first_distance = Some(self.mean_distance());
        }
    }

    /// Sets size and spacing for the share of the budget that is spent.
    pub(super) fn narrow(&mut self, progress: f64) {
        let size = self.first_size as f64 * glide([1.0, FINAL_SIZE], progress);
        self.members.truncate((size as usize).max(FEWEST));
        let left = 1.0 - progress;
        let first_spacing = FIRST_SPACING * self.first_distance.unwrap_or(0.0);
        self.spacing = (first_spacing * left * left.sqrt()) as u32 + 1;
    }

    /// The mother is the one of `compared` members that has had the fewest children, and the father
    /// the one of two others that is less like her.
    pub(super) fn parents(&mut self, compared: usize, random: &mut Random) -> [&Genome; 2] {
        let count = self.members.len();
        let ranks = (0..compared).map(|_| draw(0..count, random));
        let rank = ranks.min_by_key(|&rank| self.members[rank].genome.children).unwrap_or(0);
        let children = &mut self.members[rank].genome.children;
        *children = children.saturating_add(1);
        let mother = &self.members[rank].genome;
        let mut other = || {
            let other = draw(0..count - 1, random);
            &self.members[other + usize::from(other >= rank)].genome
        };
        let (a, b) = (other(), other());
        let a_is_further = self.vectors.widened(
            #[inline(always)]
            || mother.distance(a, self.vectors) > mother.distance(b, self.vectors),
        );
        [mother, if a_is_further { a } else { b }]
    }

    pub(super) fn worst_makespan(&self) -> Time {
        self.members.last().map_or(0, |member| member.genome.makespan())
    }

    /// Whom the newcomer replaces: the worst of its rivals, or the worst of all if it has none.
    /// `None` if a rival is better, or everybody is.
    pub(super) fn place_for(&self, newcomer: &Genome) -> Option<usize> {
        let better = self.count_better(newcomer.score());
        if better == self.members.len() {
            return None;
        }
        self.vectors.widened(
            #[inline(always)]
            || {
                let vectors = self.vectors;
                let (above, below) = self.members.split_at(better);
                for member in above {
                    if member.genome.distance(newcomer, vectors) < self.spacing {
                        return None;
                    }
                }
                for (rank, member) in below.iter().enumerate().rev() {
                    if member.genome.distance(newcomer, vectors) < self.spacing {
                        return Some(better + rank);
                    }
                }
                Some(self.members.len() - 1)
            },
        )
    }

    /// The children that count as the newcomer's: those of an equally long rival whom it replaces,
    /// or drifting on a plateau would draw all the work.
    pub(super) fn inherited_children(&self, place: usize, newcomer: &Genome) -> u32 {
        let replaced = &self.members[place].genome;
        let is_heir = replaced.makespan() == newcomer.makespan()
            && replaced.distance(newcomer, self.vectors) < self.spacing;
        if is_heir { replaced.children } else { 0 }
    }

    /// Swaps the newcomer with the member at `place`, whose memory the next child then reuses.
    pub(super) fn replace(&mut self, place: usize, newcomer: &mut Genome) {
        self.members[place].score = newcomer.score();
        std::mem::swap(&mut self.members[place].genome, newcomer);
        self.move_up(place);
    }

    /// The mean distance, with 1 for schedules that have nothing in common.
    pub(super) fn diversity(&self) -> Option<f64> {
        // Two independent uniform numbers differ by a third of their range, on average.
        let unrelated = self.members.get(1)?.genome.tasks() as f64 * f64::from(u8::MAX) / 3.0;
        Some((self.mean_distance() / unrelated).min(1.0))
    }

    fn count_better(&self, score: Score) -> usize {
        self.members.partition_point(|member| member.score.values[0] < score.values[0])
    }

    fn move_up(&mut self, place: usize) {
        let own = self.members[place].score.values[0];
        let rank = self.members[..place].partition_point(|other| other.score.values[0] < own);
        self.members[rank..=place].rotate_right(1);
    }

    /// Estimated from neighbours in rank.
    fn mean_distance(&self) -> f64 {
        let distances = self
            .members
            .windows(2)
            .map(|pair| pair[0].genome.distance(&pair[1].genome, self.vectors));
        distances.map(f64::from).sum::<f64>() / (self.members.len() - 1) as f64
    }
}
