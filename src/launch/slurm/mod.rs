//! Workers placed by Slurm: jobs of their own, or one step of the allocation that we are in.

mod jobs;
mod ledger;
mod queue;
mod stage;
mod step;
mod submission;
mod tender;

pub(super) use jobs::Jobs;
pub(super) use step::Step;

pub(super) fn is_inside_allocation() -> bool {
    std::env::var_os("SLURM_JOB_ID").is_some_and(|id| !id.is_empty())
}
