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
mod report;
mod rpc;
mod store;
mod worker;

pub use cli::main;
pub use evolve::{
    Budget, Context, Evaluator, IslandModel, Member, Objective, Parameter, Parameters, Problem,
    Random, Score, Search, Setup, Stop, Topology,
};
pub use input::{InputError, Source};
pub use problems::drcpsp::Drcpsp;
pub use problems::rcpsp::Rcpsp;
pub use problems::sequencing::Sequencing;
pub use problems::staffing::{Dedication, Staffing};
pub use problems::time_cost::{Plan as TimeCostPlan, TimeCost};
pub use problems::{Family, Registry};

/// The release, and a fingerprint of the code that decides results.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("SKERRY_FINGERPRINT"));
