//! What the island model needs to know about a problem.

use std::cmp::Ordering;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// An instance that searches can work on. Its decoder turns a genotype into a solution.
pub trait Problem: Sized + Send + Sync + 'static {
    /// One or two objectives.
    const OBJECTIVES: &'static [Objective];

    /// What a search hands to the decoder, such as a list of tasks.
    type Genotype: ?Sized;
    /// Working memory of one island. It carries nothing from one evaluation to the next that
    /// changes a result, because checkpoints leave it out.
    type Decoder: Send;
    /// A decoded solution, as archives keep it.
    type Solution: Clone + Send + Serialize + DeserializeOwned;

    /// Makes a decoder for this instance.
    fn decoder(&self) -> Self::Decoder;

    /// Builds one complete solution inside the decoder and scores it.
    fn decode(&self, decoder: &mut Self::Decoder, genotype: &Self::Genotype) -> Score;

    /// What the last [`Problem::decode`] cost beyond one evaluation: so many placements, of which
    /// so many make an evaluation.
    #[doc(hidden)]
    fn overrun(&self, _decoder: &Self::Decoder) -> Option<(usize, usize)> {
        None
    }

    /// The solution that the decoder built last.
    fn solution(&self, decoder: &Self::Decoder) -> Self::Solution;

    /// The solution as users see it: a JSON object, to which `objectives` is added.
    fn export(&self, solution: &Self::Solution) -> serde_json::Value;

    /// A value of the first objective that no solution can beat. With one objective, reaching it
    /// ends a run.
    fn bound(&self) -> Option<f64> {
        None
    }

    /// With two objectives, the point against which hypervolume is measured. It depends on the
    /// instance alone.
    fn reference_point(&self) -> Option<[f64; 2]> {
        None
    }
}

/// The name and direction of an objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective {
    pub(crate) name: &'static str,
    pub(crate) maximised: bool,
}

impl Objective {
    /// An objective for which less is better.
    pub const fn minimise(name: &'static str) -> Self {
        Self { name, maximised: false }
    }

    /// An objective for which more is better. A [`Score`] holds its negation.
    pub const fn maximise(name: &'static str) -> Self {
        Self { name, maximised: true }
    }

    /// What outputs call it.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Converts between a value as users see it and as a score holds it, either way.
    pub fn orient(self, value: f64) -> f64 {
        if self.maximised { 0.0 - value } else { value }
    }
}

/// How good a solution is. Less is always better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Score {
    /// The objectives; the second is 0 when there is only one.
    pub values: [f64; 2],
    /// How far the solution is from valid; 0 when it is valid.
    pub violation: f64,
}

impl Score {
    /// A valid solution of a problem with one objective.
    pub fn single(value: f64) -> Self {
        Self::pair(value, 0.0)
    }

    /// A valid solution of a problem with two objectives.
    pub fn pair(first: f64, second: f64) -> Self {
        Self { values: [first, second], violation: 0.0 }
    }

    /// Whether the solution meets every constraint.
    pub fn is_valid(&self) -> bool {
        self.violation == 0.0
    }

    /// Best first: by violation, then by each objective in turn.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.violation
            .total_cmp(&other.violation)
            .then(self.values[0].total_cmp(&other.values[0]))
            .then(self.values[1].total_cmp(&other.values[1]))
    }

    /// Pareto dominance, in which a smaller violation always wins.
    pub fn dominates(&self, other: &Self) -> bool {
        if self.violation != other.violation {
            return self.violation < other.violation;
        }
        self.values[0] <= other.values[0]
            && self.values[1] <= other.values[1]
            && self.values != other.values
    }
}
