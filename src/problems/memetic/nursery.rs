//! What a family brings to the search.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::genome::Genome;
use super::triage::Triage;
use crate::evolve::{Context, Problem, Stop};
use crate::problems::decoding::{Direction, Time};

/// A problem whose schedules the search can breed.
pub(crate) trait Bred: Problem {
    /// One line for `skerry algorithms`.
    const SUMMARY: &'static str;
    /// The first population is this many times the root of the evaluations per task.
    const SIZE_FACTOR: f64;
    /// The share of the budget after which a first population that is still too small must do.
    const MOST_FOUNDING: f64 = 1.0;

    /// What a checkpoint keeps of the search for first members.
    type Notes: Default + Send + Serialize + DeserializeOwned;

    /// By task. They set the scale of the search.
    fn durations(&self) -> &[Time];
    fn nursery(&self) -> Box<dyn Nursery<Self>>;

    /// Gives `child` the modes of a checked solution object, and a forward schedule that is no
    /// longer than it. Says whether that was possible.
    fn lay_out(
        solution: &Value,
        child: &mut Genome,
        context: &mut Context<'_, Self>,
    ) -> Result<bool, Stop>;
}

/// Working memory for one child at a time. It carries nothing from one child to the next.
pub(crate) trait Nursery<P: Bred>: Send {
    fn child(&mut self) -> &mut Genome;

    /// Of so many random members, the mother is the one that has had the fewest children.
    fn mothers_compared(&self) -> usize {
        1
    }

    /// Tries to make a member of the first population, justified, and says whether it did.
    fn sample(&mut self, notes: &mut P::Notes, context: &mut Context<'_, P>) -> Result<bool, Stop>;

    /// Makes a child of a mother and a father. Returns the direction in which it has a complete
    /// schedule, or `None` if it has none or is its mother again. `halfway` may judge a child
    /// that is partly placed.
    fn breed(
        &mut self,
        parents: [&Genome; 2],
        halfway: &mut Triage,
        context: &mut Context<'_, P>,
    ) -> Result<Option<Direction>, Stop>;

    /// Justifies and signs the child, unless it is longer than `limit`. Says whether it did.
    fn raise(
        &mut self,
        complete: Direction,
        limit: Time,
        context: &mut Context<'_, P>,
    ) -> Result<bool, Stop>;

    /// Readies the child to be a parent.
    fn settle(&mut self, problem: &P);

    /// Readies a member from a checkpoint or another island to be a parent.
    fn adopt(&self, genome: &mut Genome) {
        genome.locate();
    }
}
