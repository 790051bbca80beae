//! What an algorithm implements to run on islands.

use std::cmp::Ordering;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::migration::{emigration, replacement};
use super::{Budget, Evaluator, IslandModel, Parameter, Parameters, Problem, Random, Score, Stop};

/// One member of a population.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Member<G> {
    /// The algorithm's own encoding of a solution.
    pub genome: G,
    /// What the evaluator said of it.
    pub score: Score,
}

/// What a search knows when it starts.
#[non_exhaustive]
pub struct Setup<'a, P> {
    /// The instance.
    pub problem: &'a P,
    /// What the user set.
    pub parameters: &'a Parameters,
    /// This island's share of the run's budget.
    pub budget: Budget,
    /// This island's index, from 0.
    pub island: u32,
    /// The number of islands in the run.
    pub islands: u32,
}

/// What a search works with.
#[non_exhaustive]
pub struct Context<'a, P: Problem> {
    /// The instance.
    pub problem: &'a P,
    /// Decodes, counts and remembers the best.
    pub evaluator: &'a mut Evaluator<P>,
    /// The island's random stream, and the only source of chance a search may use.
    pub random: &'a mut Random,
    pub(super) time_share: Option<f64>,
}

impl<P: Problem> Context<'_, P> {
    /// The share of the budget spent, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.time_share.unwrap_or_else(|| self.evaluator.spent_share()).min(1.0)
    }

    /// For one step of a search that has only the first `share` of the budget.
    pub(crate) fn first(&mut self, share: f64) -> Context<'_, P> {
        let time_share = Some(self.progress() / share);
        Context {
            problem: self.problem,
            evaluator: self.evaluator,
            random: self.random,
            time_share,
        }
    }
}

/// An algorithm, as the state of one island. A checkpoint is this value serialised with postcard,
/// so whatever affects later steps must be in it.
pub trait Search<P: Problem>: Sized + Send + Serialize + DeserializeOwned + 'static {
    /// The name for `--algorithm`.
    const NAME: &'static str;
    /// One line for `skerry algorithms`.
    const SUMMARY: &'static str;
    /// What `--set` may change.
    const PARAMETERS: &'static [Parameter] = &[];

    /// How members, and so migrants, encode a solution.
    type Genome: Clone + PartialEq + Serialize + DeserializeOwned;

    /// The state before any evaluation, or the reason why this algorithm refuses the instance.
    fn start(setup: &Setup<'_, P>) -> Result<Self, String>;

    /// Does a little work, such as one generation. Epochs end, checkpoints are taken and time
    /// budgets are checked between steps. After an `Err` the search is not called again.
    fn step(&mut self, context: &mut Context<'_, P>) -> Result<(), Stop>;

    /// Takes in a checked solution object of `--start-from`. It is called for each before the first
    /// step, the most wanted first. A search that ignores them still ends no worse than they are.
    fn start_from(&mut self, _solution: &Value, _context: &mut Context<'_, P>) -> Result<(), Stop> {
        Ok(())
    }

    /// The population, from which emigrants are copied and into which immigrants are put.
    fn population(&mut self) -> &mut Vec<Member<Self::Genome>>;

    /// The island model when the user sets none. It must not depend on the number of workers.
    fn island_model(_problem: &P, _parameters: &Parameters, budget: Budget) -> IslandModel {
        IslandModel::single(budget)
    }

    /// Orders members best first, for migration. With two objectives, where this merely sorts by
    /// the first, migration goes by dominance and crowding instead.
    fn rank(&self, a: &Member<Self::Genome>, b: &Member<Self::Genome>) -> Ordering {
        a.score.compare(&b.score)
    }

    /// Copies of the members that leave: the `count` best and, with two objectives, as many
    /// more Pareto members, from places on the front that change with the population.
    fn emigrants(&mut self, count: usize) -> Vec<Member<Self::Genome>> {
        emigration::elites_and_front(self, count)
    }

    /// Takes in immigrants and says how many stayed. Each replaces the worst member, if it is
    /// better and not already there.
    fn admit(
        &mut self,
        immigrants: Vec<Member<Self::Genome>>,
        _context: &mut Context<'_, P>,
    ) -> Result<usize, Stop> {
        Ok(replacement::replace_worst(self, immigrants))
    }

    /// How unlike each other the members are, from 0 to 1, for reports. By default, the share of
    /// members whose genome differs from the one before.
    fn diversity(&mut self) -> Option<f64> {
        let members = self.population();
        let unlike = members.windows(2).filter(|pair| pair[0].genome != pair[1].genome).count();
        (members.len() > 1).then(|| unlike as f64 / (members.len() - 1) as f64)
    }
}
