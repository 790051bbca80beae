//! The standard operators on activity lists.

use serde_json::Value;

use crate::evolve::{Evaluator, Random, Score, Stop, Variation};
use crate::problems::decoding::Direction;
use crate::problems::orders::cross_orders;
use crate::problems::rcpsp::{Rcpsp, Scheme, list_by_regret};

impl Variation for Rcpsp {
    type Genome = Vec<usize>;

    /// Regret-based sampling with the latest-finish-time rule.
    fn random_genome(&self, random: &mut Random) -> Vec<usize> {
        let tails = Direction::Backward.heads(&self.network, &self.durations);
        list_by_regret(self, &tails, random).into_iter().map(|task| task as usize).collect()
    }

    fn genome_of(&self, solution: &Value) -> Option<Vec<usize>> {
        self.network.order_in(solution)
    }

    /// One-point.
    fn cross(&self, pair: &mut [Vec<usize>; 2], random: &mut Random) {
        cross_orders(pair.each_mut(), random);
    }

    /// Moves activities to anywhere between their predecessors and their successors.
    fn mutate(&self, list: &mut Vec<usize>, genes: f64, random: &mut Random) {
        self.network.shift_some(list, genes, random);
    }

    /// Forward, backward and forward again: three evaluations.
    fn develop(list: &mut Vec<usize>, evaluator: &mut Evaluator<Self>) -> Result<Score, Stop> {
        let forward = evaluator.schedule(list, Direction::Forward, Scheme::Serial)?;
        let backward = evaluator.justified(&forward)?;
        let forward = evaluator.justified(&backward)?;
        *list = forward.list();
        Ok(forward.score())
    }
}
