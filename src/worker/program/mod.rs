//! Runs a user's program as an algorithm.

mod findings;
mod folder;
mod job;
mod link;
mod log;
mod processes;
mod run;
mod supervisor;

pub(super) use job::Job;
pub(super) use run::run;
pub(crate) use supervisor::supervise;
