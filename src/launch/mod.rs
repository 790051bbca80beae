//! Starting workers and keeping them going.

mod address;
mod invitation;
mod local;
mod needs;
mod process;
mod program;
mod slurm;
mod ssh;

use std::net::SocketAddr;

pub(crate) use self::invitation::Invitation;
pub(crate) use self::needs::Needs;
pub(crate) use self::program::own_command;
use crate::experiment::{ExperimentError, Launcher, Options};
use crate::rpc::MOST_SLOTS;

const MOST_WORKERS: u32 = 100_000;

/// The CPUs that this process may use, by its affinity and its control group.
pub(crate) fn usable_cpus() -> u32 {
    std::thread::available_parallelism().map_or(1, |cpus| cpus.get() as u32)
}

/// Which workers to start, and how. Making one starts nothing and writes nothing.
pub(crate) enum Plan {
    Local(u32, Needs),
    SlurmJobs(slurm::Jobs),
    SlurmStep(slurm::Step),
    Ssh(ssh::Fleet),
}

impl Plan {
    pub(crate) fn new(options: &Options, needs: Needs) -> Result<Self, ExperimentError> {
        let usage = ExperimentError::Usage;
        if options.workers.is_some_and(|count| !(1..=MOST_WORKERS).contains(&count)) {
            return Err(usage(format!(
                "workers must be from 1 to {MOST_WORKERS}; `skerry coordinator` starts none"
            )));
        }
        if options.cpus.is_some_and(|count| !(1..=MOST_SLOTS).contains(&count)) {
            return Err(usage(format!("cpus must be from 1 to {MOST_SLOTS}")));
        }
        warn_of_idle_options(options);
        let launcher = options.launcher.unwrap_or_default();
        if let Some(cpus) = options.cpus.filter(|_| launcher == Launcher::Slurm) {
            needs.fit(cpus, "--cpus").map_err(usage)?;
        }
        Ok(match launcher {
            Launcher::Local => {
                let count = process::most_children(options.workers.unwrap_or_else(usable_cpus));
                needs.fit(count, "--workers").map_err(usage)?;
                Self::Local(count, needs)
            }
            Launcher::Slurm if slurm::is_inside_allocation() => {
                Self::SlurmStep(slurm::Step::plan(options, needs).map_err(usage)?)
            }
            Launcher::Slurm => Self::SlurmJobs(slurm::Jobs::plan(options, needs).map_err(usage)?),
            Launcher::Ssh => Self::Ssh(ssh::Fleet::plan(options, needs)?),
        })
    }

    pub(crate) fn worker_count(&self) -> u32 {
        match self {
            Self::Local(count, _) => *count,
            Self::SlurmJobs(jobs) => jobs.workers,
            Self::SlurmStep(step) => step.workers,
            Self::Ssh(fleet) => fleet.worker_count(),
        }
    }

    /// Where to listen when the workers are on other machines and the user named no address.
    pub(crate) fn default_listen(&self) -> Option<SocketAddr> {
        (!matches!(self, Self::Local(..))).then(address::every_interface)
    }

    /// What [`Self::keep_workers`] would start, for a person to read.
    pub(crate) fn describe(&self, listening: SocketAddr) -> String {
        match self {
            Self::Local(count, _) => format!("{count} on this machine, with one slot each"),
            Self::SlurmJobs(jobs) => jobs.describe(listening),
            Self::SlurmStep(step) => step.describe(listening),
            Self::Ssh(fleet) => fleet.describe(listening),
        }
    }

    /// Keeps workers going until the coordinator ends, and leaves none behind. An error means
    /// that there will be no workers.
    pub(crate) async fn keep_workers(self, invitation: Invitation) -> Result<(), String> {
        match self {
            Self::Local(count, needs) => local::keep_workers(count, needs, invitation).await,
            Self::SlurmJobs(jobs) => jobs.keep_workers(&invitation).await,
            Self::SlurmStep(step) => step.keep_workers(&invitation).await,
            Self::Ssh(fleet) => fleet.keep_workers(invitation).await,
        }
    }
}

/// Someone who forgot `--launcher` would otherwise load a login node without a word.
fn warn_of_idle_options(options: &Options) {
    let for_slurm = options.partition.is_some()
        || options.account.is_some()
        || options.time_limit.is_some()
        || !options.sbatch_args.is_empty();
    if options.launcher.is_none() && (for_slurm || options.hosts.is_some()) {
        let launcher = if for_slurm { "slurm" } else { "ssh" };
        tracing::warn!("the workers run on this machine, since --launcher {launcher} is not set");
    }
}
