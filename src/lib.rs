//! Skerry runs island-model genetic algorithms over suites of project-scheduling instances.

#![deny(unsafe_code)]

mod cli;
mod coordinator;
mod evolve;
mod experiment;
mod input;
mod launch;
mod problems;
mod published;
#[doc(hidden)]
pub mod python;
mod report;
mod rpc;
mod store;
mod tuning;
mod watch;
mod worker;

pub use cli::main;
pub use evolve::{
    Breeding, Budget, Context, Evaluator, Genetic, IslandModel, Member, Objective, Operators,
    Parameter, Parameters, Problem, Random, Score, Search, Setup, Stop, Topology, Variation,
    best_first,
};
pub use input::{InputError, Source};
pub use problems::drcpsp::Drcpsp;
pub use problems::project::{Plan as ProjectPlan, Project};
pub use problems::rcpsp::{Rcpsp, Scheme};
pub use problems::sequencing::Sequencing;
pub use problems::staffing::{Dedication, Staffing};
pub use problems::time_cost::{Plan as TimeCostPlan, TimeCost};
pub use problems::{Direction, Family, Registry, Schedule};

/// The release, and a fingerprint of the code that decides results.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("SKERRY_FINGERPRINT"));
