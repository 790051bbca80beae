//! sbatch, squeue and scancel.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use tokio::process::Command;

use crate::launch::process;

/// Slurm's own MessageTimeout is 10 s by default, after which its commands may try again.
const PATIENCE: Duration = Duration::from_secs(30);

/// For the scancel at the very end, which holds up the command's exit.
const LAST_PATIENCE: Duration = Duration::from_secs(7);

/// A cluster as sbatch names it, or `None` for the one that commands go to by default.
pub(super) type Cluster = Option<String>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Waiting,
    /// It waits for what will not come, such as more time than its partition allows.
    Unstartable,
    /// Slurm took it off its node and holds it until a person releases it.
    RequeuedHeld,
    Running,
    /// Its worker is gone or going, and Slurm does not say yet how it ended.
    Completing,
    /// It left by itself, or Slurm or a person ended it.
    Ended,
    Failed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Job {
    /// `12`, or `12_3` for a task of an array.
    pub id: String,
    pub cluster: Cluster,
    pub state: State,
    pub name: String,
    /// Why it does not run.
    pub reason: String,
}

impl Job {
    pub(super) fn is_waiting(&self) -> bool {
        matches!(self.state, State::Waiting | State::Unstartable)
    }

    /// The names are those under JOB STATE CODES and JOB REASON CODES in squeue(1).
    fn parse(line: &str, cluster: &Cluster) -> Option<Self> {
        let mut fields = line.trim().splitn(4, ' ');
        let (id, code, name) = (fields.next()?, fields.next()?, fields.next()?);
        let reason = fields.next().filter(|&reason| reason != "None").unwrap_or(code);
        let state = match code {
            "RUNNING" | "SIGNALING" | "RESIZING" => State::Running,
            "COMPLETING" | "STAGE_OUT" => State::Completing,
            "COMPLETED" | "CANCELLED" | "TIMEOUT" | "PREEMPTED" | "NODE_FAIL" => State::Ended,
            "FAILED" | "OUT_OF_MEMORY" | "BOOT_FAIL" | "DEADLINE" => State::Failed,
            "REQUEUE_HOLD" | "SPECIAL_EXIT" | "RESV_DEL_HOLD" => State::RequeuedHeld,
            // Such as `launch failed requeued held` and `job requeued in held state`.
            "PENDING" if reason.contains("requeued") && reason.contains("held") => {
                State::RequeuedHeld
            }
            "PENDING" if is_for_good(reason) => State::Unstartable,
            _ => State::Waiting,
        };
        let [id, name, reason] = [id, name, reason].map(process::tail);
        Some(Self { id, cluster: cluster.clone(), state, name, reason })
    }
}

fn is_for_good(reason: &str) -> bool {
    const REASONS: [&str; 10] = [
        "AccountNotAllowed",
        "BadConstraints",
        "DependencyNeverSatisfied",
        "InvalidAccount",
        "InvalidQOS",
        "MaxMemPerLimit",
        "PartitionConfig",
        "PartitionNodeLimit",
        "PartitionTimeLimit",
        "QOSNotAllowed",
    ];
    REASONS.contains(&reason) || reason.contains("PerJob")
}

/// Whether an error of Slurm's commands is of a kind that goes away by itself.
pub(super) fn is_passing(error: &str) -> bool {
    let signs =
        ["timed out", "unable to contact", "temporarily", "zero bytes", "standby", "maxsubmit"];
    signs.iter().any(|sign| error.to_lowercase().contains(sign))
}

/// Returns the id of the job or array, and the cluster that took it.
pub(super) async fn submit(
    arguments: &[String],
    script: &str,
) -> Result<(String, Cluster), String> {
    let mut sbatch = process::command("sbatch");
    sbatch.args(arguments).env_remove("SBATCH_WAIT").env_remove("SBATCH_ARRAY_INX");
    let answer = process::output(sbatch, script.as_bytes(), PATIENCE).await?;
    let answer = answer.trim().lines().last().unwrap_or_default().trim();
    Ok(match answer.split_once(';') {
        Some((id, cluster)) => (id.to_owned(), Some(cluster.to_owned())),
        None => (answer.to_owned(), None),
    })
}

/// The user's jobs whose names start with `prefix`, including those that ended lately.
pub(super) async fn list(prefix: &str, clusters: &BTreeSet<Cluster>) -> Result<Vec<Job>, String> {
    let (mut jobs, mut seen) = (Vec::new(), BTreeSet::new());
    for cluster in clusters {
        let mut squeue = on_own_jobs("squeue", cluster);
        squeue.args(["--noheader", "--all", "--array", "--states=all", "--format=%i %T %j %r"]);
        let listing = process::output(squeue, &[], PATIENCE).await?;
        let listed = listing.lines().filter_map(|line| Job::parse(line, cluster));
        // The default cluster may be among the named ones too.
        jobs.extend(
            listed.filter(|job| job.name.starts_with(prefix) && seen.insert(job.id.clone())),
        );
    }
    Ok(jobs)
}

/// A job may have ended meanwhile, and one that has not is in the next listing.
pub(super) async fn cancel(jobs: &[&Job]) {
    for some in jobs.chunk_by(|a, b| a.cluster == b.cluster).flat_map(|jobs| jobs.chunks(1_000)) {
        let mut scancel = on_own_jobs("scancel", &some[0].cluster);
        scancel.args(some.iter().map(|job| &job.id));
        if let Err(cause) = process::output(scancel, &[], PATIENCE).await {
            tracing::debug!("{cause}");
        }
    }
}

/// Cancels all jobs of a name. It blocks, so that it can be called where a future is dropped.
pub(super) fn cancel_all(name: &str, clusters: &BTreeSet<Cluster>) {
    let deadline = Instant::now() + LAST_PATIENCE;
    let start = |cluster| on_own_jobs("scancel", cluster).arg(format!("--name={name}")).spawn();
    for (scancel, cluster) in
        clusters.iter().map(start).collect::<Vec<_>>().into_iter().zip(clusters)
    {
        let status = scancel.ok().and_then(|mut scancel| {
            while Instant::now() < deadline && matches!(scancel.try_wait(), Ok(None)) {
                std::thread::sleep(Duration::from_millis(10));
            }
            scancel.try_wait().ok()?
        });
        if !status.is_some_and(|status| status.success()) {
            let on = cluster.as_ref().map_or(String::new(), |name| format!(" --clusters={name}"));
            tracing::warn!("cannot cancel the workers' jobs; run `scancel --name={name}{on}`");
        }
    }
}

fn on_own_jobs(tool: &str, cluster: &Cluster) -> Command {
    let mut command = process::command(tool);
    // A user's default such as SQUEUE_PARTITION would hide jobs, which would be submitted twice.
    let defaults = format!("{}_", tool.to_uppercase());
    for (name, _) in std::env::vars_os() {
        if name.as_encoded_bytes().starts_with(defaults.as_bytes()) || name == "SLURM_CLUSTERS" {
            command.env_remove(name);
        }
    }
    command.arg(format!("--user={}", rustix::process::getuid().as_raw()));
    command.args(cluster.as_ref().map(|name| format!("--clusters={name}")));
    command
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_waits_is_told_from_one_that_never_will_start() {
        let state = |words: &str| {
            let (code, reason) = words.split_once(' ').unwrap();
            Job::parse(&format!("7_1 {code} ours {reason}"), &None).unwrap().state
        };
        for waits in ["PENDING Priority", "PENDING JobHeldUser", "PENDING QOSMaxJobsPerUserLimit"] {
            assert_eq!(state(waits), State::Waiting);
        }
        for never in ["PENDING PartitionTimeLimit", "PENDING QOSMaxWallDurationPerJobLimit"] {
            assert_eq!(state(never), State::Unstartable);
        }
        for held in ["REQUEUE_HOLD None", "PENDING launch failed requeued held"] {
            assert_eq!(state(held), State::RequeuedHeld);
        }
    }
}
