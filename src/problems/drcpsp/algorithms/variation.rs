//! The standard operators on priorities.

use rand::RngExt;
use serde_json::Value;

use crate::evolve::{Random, Variation, for_each_hit};
use crate::problems::drcpsp::Drcpsp;

/// The chance that a mutation rules a task out.
const RULING_OUT: f64 = 0.25;

impl Drcpsp {
    /// The task's profit for each unit of cost, give or take 1.
    fn random_priority(&self, task: usize, random: &mut Random) -> f64 {
        self.tasks[task].ratio() + random.random_range(-1.0..1.0)
    }
}

impl Variation for Drcpsp {
    type Genome = Vec<f64>;

    fn random_genome(&self, random: &mut Random) -> Vec<f64> {
        (0..self.tasks()).map(|task| self.random_priority(task, random)).collect()
    }

    /// The earlier a task is activated, the higher its priority.
    fn genome_of(&self, solution: &Value) -> Option<Vec<f64>> {
        let priority = |period: &Value| period.as_f64().map_or(f64::NEG_INFINITY, |period| -period);
        Some(solution["period"].as_array()?.iter().map(priority).collect())
    }

    /// Uniform.
    fn cross(&self, [a, b]: &mut [Vec<f64>; 2], random: &mut Random) {
        let swapped = a.iter_mut().zip(b).filter(|_| random.random());
        swapped.for_each(|(ours, theirs)| std::mem::swap(ours, theirs));
    }

    /// Draws priorities anew, or rules their tasks out.
    fn mutate(&self, priorities: &mut Vec<f64>, genes: f64, random: &mut Random) {
        for_each_hit(self.tasks(), genes / self.tasks() as f64, random, |task, random| {
            priorities[task] = match random.random_bool(RULING_OUT) {
                true => f64::NEG_INFINITY,
                false => self.random_priority(task, random),
            };
        });
    }
}
