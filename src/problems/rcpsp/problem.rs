//! What the island model asks of the family.

use serde_json::{Value, json};

use super::{Rcpsp, bounds};
use crate::evolve::{Objective, Problem, Score};
use crate::problems::decoding::Decoder;

impl Problem for Rcpsp {
    const OBJECTIVES: &'static [Objective] = &[Objective::minimise("makespan")];

    /// An activity list: every activity once, each after its predecessors.
    type Genotype = [usize];
    type Decoder = Decoder;
    /// When each activity starts.
    type Solution = Vec<u32>;

    fn decoder(&self) -> Decoder {
        Decoder::new(&self.network, self.workload())
    }

    /// Starts each activity of the list in turn as early as precedence and resources allow.
    ///
    /// # Panics
    /// If `list` is not an activity list. The message names the activity at fault.
    fn decode(&self, decoder: &mut Decoder, list: &[usize]) -> Score {
        Score::single(decoder.decode(list).into())
    }

    fn solution(&self, decoder: &Decoder) -> Vec<u32> {
        decoder.starts()
    }

    fn export(&self, starts: &Vec<u32>) -> Value {
        json!({ "start": starts })
    }

    fn bound(&self) -> Option<f64> {
        Some(bounds::lower_bound(self).into())
    }
}
