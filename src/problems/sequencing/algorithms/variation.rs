//! The standard operators on orders.

use serde_json::Value;

use crate::evolve::{Random, Variation};
use crate::problems::orders::cross_orders;
use crate::problems::sequencing::{Sequencing, check};

impl Variation for Sequencing {
    type Genome = Vec<usize>;

    fn random_genome(&self, random: &mut Random) -> Vec<usize> {
        self.random_order(random)
    }

    fn genome_of(&self, solution: &Value) -> Option<Vec<usize>> {
        let periods = check::periods(self, solution).ok()?;
        Some(self.network.order_by(|task| periods[task]))
    }

    /// One-point.
    fn cross(&self, pair: &mut [Vec<usize>; 2], random: &mut Random) {
        cross_orders(pair.each_mut(), random);
    }

    /// Moves tasks to anywhere between their predecessors and their successors.
    fn mutate(&self, order: &mut Vec<usize>, genes: f64, random: &mut Random) {
        self.network.shift_some(order, genes, random);
    }
}
