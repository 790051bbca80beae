//! The operators that NSGA-II uses on dedication matrices.

use rand::RngExt;
use serde_json::Value;

use crate::evolve::{Random, Variation, for_each_hit};
use crate::problems::staffing::{Dedication, Staffing, checker};

impl Variation for Staffing {
    type Genome = Dedication;

    fn random_genome(&self, random: &mut Random) -> Dedication {
        Dedication((0..self.cells()).map(|_| random.random_range(0..=self.rules.steps)).collect())
    }

    fn genome_of(&self, solution: &Value) -> Option<Dedication> {
        let rows = checker::work_out(self, solution).ok()?.steps;
        let team = |task: usize| rows.iter().map(move |row| row[task] as u8);
        Some(Dedication((0..self.tasks.len()).flat_map(team).collect()))
    }

    /// Uniform, on whole teams.
    fn cross(&self, [a, b]: &mut [Dedication; 2], random: &mut Random) {
        let size = self.employees.len();
        for (ours, theirs) in a.0.chunks_exact_mut(size).zip(b.0.chunks_exact_mut(size)) {
            if random.random() {
                ours.swap_with_slice(theirs);
            }
        }
    }

    fn mutate(&self, dedication: &mut Dedication, genes: f64, random: &mut Random) {
        for_each_hit(self.cells(), genes / self.cells() as f64, random, |cell, random| {
            dedication.0[cell] = random.random_range(0..=self.rules.steps);
        });
    }
}
