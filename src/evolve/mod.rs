//! The island model, independent of any problem, network or store.

mod archipelago;
mod archive;
mod chance;
mod evaluator;
mod front;
mod genetic;
mod indicators;
mod island;
mod migration;
mod model;
mod operators;
mod parameters;
mod post;
mod problem;
mod random;
mod ranking;
mod search;
mod snapshot;
mod stretch;
mod trace;

pub(crate) use archipelago::{Advance, Archipelago};
pub(crate) use archive::{Archive, non_dominated};
pub(crate) use chance::{Wheel, exponential, for_each_hit, log_uniform};
pub use evaluator::{Evaluator, Stop};
pub(crate) use front::Front;
pub use genetic::Genetic;
pub(crate) use genetic::Nsga2;
pub(crate) use indicators::hypervolume;
pub(crate) use island::{AnyIsland, Found, Glimpse, Island, IslandReport, IslandSpec};
pub(crate) use migration::Routes;
pub use migration::Topology;
pub(crate) use migration::emigration::elites;
pub use model::{Budget, IslandModel};
pub use operators::{Breeding, Operators, Variation};
pub(crate) use parameters::Values;
pub use parameters::{Parameter, Parameters};
pub(crate) use post::{Delivery, Letter, PostOffice, Standing};
pub use problem::{Objective, Problem, Score};
pub use random::Random;
pub(crate) use random::{Seed, random_from};
pub use ranking::best_first;
pub use search::{Context, Member, Search, Setup};
pub(crate) use snapshot::Snapshot;
pub(crate) use stretch::Stretch;
#[cfg(test)]
pub(crate) use testing::solve;
pub(crate) use trace::Sample;

#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
#[cfg(test)]
pub(crate) mod toy;
