//! Inside an allocation, the workers are the tasks of one srun.

use std::net::SocketAddr;
use std::time::Duration;

use super::ledger::MOST_FALSE_STARTS;
use super::stage::Stage;
use crate::experiment::Options;
use crate::launch::invitation::Invitation;
use crate::launch::needs::Needs;
use crate::launch::process::{self, ALARM, Attached, quoted};

/// Workers also leave when the allocation ends. This gives our own SIGTERM time to arrive.
const RESTART_DELAY: Duration = Duration::from_secs(2);

/// A worker that lasted this many seconds did not die of its start.
const GOOD_START: u32 = 10;

/// srun's defaults that would take the workers' log, or the step itself, elsewhere.
const DIVERSIONS: [&str; 3] = ["SLURM_STDERRMODE", "SRUN_ERROR", "SLURM_CLUSTERS"];

pub(crate) struct Step {
    pub workers: u32,
    cpus: u32,
    stage: Stage,
}

impl Step {
    /// Unless the user says otherwise, the workers fill the allocation.
    pub(crate) fn plan(options: &Options, needs: Needs) -> Result<Self, String> {
        let variable = |name| std::env::var(name).ok();
        let number = |name| variable(name)?.parse().ok().filter(|&number: &u32| number > 0);
        let each = number("SLURM_CPUS_PER_TASK").unwrap_or(1);
        let chosen = options.cpus.or(needs.cpus().filter(|&needed| needed > each));
        let cpus = chosen.unwrap_or(each);
        let tasks = number("SLURM_NTASKS").filter(|_| chosen.is_none());
        let fitting = || tasks_that_fit(&variable("SLURM_JOB_CPUS_PER_NODE")?, cpus);
        let workers = options.workers.or(tasks).or_else(fitting).unwrap_or(1).max(1);
        Ok(Self { workers, cpus, stage: Stage::plan(options, needs)? })
    }

    pub(crate) fn describe(&self, listening: SocketAddr) -> String {
        let arguments = quoted(self.arguments(listening));
        format!("{} in this Slurm allocation, started as\n\nsrun {arguments}", self.workers)
    }

    fn arguments(&self, listening: SocketAddr) -> Vec<String> {
        let (worker, cpus) = (self.stage.worker_line(listening), self.cpus);
        // srun replaces no single task, so each starts its worker again when a signal kills it.
        let task = format!(
            "trap exit TERM; deaths=0; while began=$(date +%s); do \
             {worker} --slots {cpus} --attached && exit; code=$?; \
             [ $code -gt 128 ] && end=\"died of signal $((code - 128))\" || end=\"exited with $code\"; \
             echo \"{ALARM}the worker on $(uname -n) $end\" >&2; \
             [ $(($(date +%s) - began)) -lt {GOOD_START} ] && deaths=$((deaths + 1)) || deaths=0; \
             [ $code -gt 128 ] && [ $deaths -lt {MOST_FALSE_STARTS} ] || exit 1; sleep 1; done"
        );
        let sizes = [format!("--ntasks={}", self.workers), format!("--cpus-per-task={cpus}")];
        // `--overlap`, because the shell that we run in may be a step that holds the CPUs.
        let rest = ["--overlap", "--kill-on-bad-exit=0", "--wait=0", "--input=all", "--mpi=none"];
        let command = ["--job-name=skerry-workers", "/bin/sh", "-c", &task];
        sizes.into_iter().chain(rest.into_iter().chain(command).map(String::from)).collect()
    }

    pub(crate) async fn keep_workers(&self, invitation: &Invitation) -> Result<(), String> {
        self.stage.set_up(&invitation.token)?;
        let outcome = self.repeat_step(invitation).await;
        self.stage.clear();
        outcome
    }

    async fn repeat_step(&self, invitation: &Invitation) -> Result<(), String> {
        let mut false_starts = 0;
        loop {
            let mut srun = process::command("srun");
            srun.args(self.arguments(invitation.listening));
            for name in DIVERSIONS {
                srun.env_remove(name);
            }
            let progress_before = invitation.progress();
            let mut step = Attached::start(srun, "").await?;
            tracing::info!("starting {} workers in this allocation", self.workers);
            let ended = tokio::select! {
                last_words = step.ends() => Some(last_words),
                () = invitation.closed() => None,
            };
            step.close().await;
            let Some(last_words) = ended else { return Ok(()) };
            false_starts =
                if invitation.progress() > progress_before { 0 } else { false_starts + 1 };
            if false_starts >= MOST_FALSE_STARTS {
                return Err(format!("the workers keep failing:\n  {last_words}"));
            }
            if !invitation.is_open_after(RESTART_DELAY).await {
                return Ok(());
            }
            tracing::warn!("the workers have ended:\n  {last_words}");
        }
    }
}

/// `nodes` lists their CPUs as Slurm does: `72(x2),36`.
fn tasks_that_fit(nodes: &str, cpus: u32) -> Option<u32> {
    let in_group = |group: &str| {
        let (each, count) = group.trim_end_matches(')').split_once("(x").unwrap_or((group, "1"));
        (each.parse::<u32>().ok()? / cpus).checked_mul(count.parse().ok()?)
    };
    nodes.split(',').try_fold(0u32, |sum, group| sum.checked_add(in_group(group)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tasks_fill_each_node_without_straddling_two() {
        assert_eq!(tasks_that_fit("72(x2),36", 1), Some(180));
        assert_eq!(tasks_that_fit("72(x2),36", 16), Some(10));
        assert_eq!(tasks_that_fit("many", 1), None);
    }
}
