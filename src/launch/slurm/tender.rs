//! Keeps the wanted number of jobs in the queue, and says why they wait.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::ledger::Ledger;
use super::queue::{self, Cluster, Job, State};
use super::submission::{LARGEST_ARRAY, Submission};
use crate::launch::invitation::Invitation;
use crate::launch::process::tail;
use crate::worker::JOINED;

/// The queue is read often while it changes, and seldom otherwise: slurmctld serves everyone.
const SHORTEST_POLL: Duration = Duration::from_secs(1);
const LONGEST_POLL: Duration = Duration::from_secs(60);

/// With no worker and no job, errors of Slurm's commands are borne this long. At the start, one
/// that is not known to pass is most likely the user's.
const ERRORS_BORNE: Duration = Duration::from_secs(1_800);
const FIRST_ERRORS_BORNE: Duration = Duration::from_secs(2);

/// Slurm may give a reason such as InvalidAccount for a moment, before it has looked properly.
const UNSTARTABLE_BORNE: Duration = Duration::from_secs(20);

/// Names the other clusters that have taken jobs, for the coordinator that follows a killed one.
const CLUSTERS_FILE: &str = "clusters";

/// Cancels its jobs when dropped, so also when the user's second Ctrl-C cuts all short.
pub(super) struct Tender<'a> {
    submission: Submission<'a>,
    invitation: &'a Invitation,
    ledger: Ledger,
    clusters: BTreeSet<Cluster>,
    /// Whether Slurm may have a job of ours.
    has_submitted: bool,
    last_failure: String,
    /// Why jobs wait, as the log last said.
    reasons: Vec<String>,
    /// Since when all jobs have been unstartable.
    stuck_since: Option<Instant>,
}

impl<'a> Tender<'a> {
    pub(super) fn new(
        submission: Submission<'a>,
        workers: u32,
        invitation: &'a Invitation,
    ) -> Self {
        let named = submission.stage.read(CLUSTERS_FILE);
        Self {
            ledger: Ledger::new(submission.name.clone(), workers),
            clusters: named.lines().map(|name| Some(name.to_owned())).chain([None]).collect(),
            submission,
            invitation,
            has_submitted: false,
            last_failure: String::new(),
            reasons: Vec::new(),
            stuck_since: None,
        }
    }

    /// Returns only when there will be no workers, with the reason.
    pub(super) async fn tend(&mut self) -> String {
        let (mut poll, mut failing_since, mut ever_queued) = (SHORTEST_POLL, None, false);
        loop {
            let listed = queue::list(&self.submission.prefix, &self.clusters).await;
            let outcome = match &listed {
                Ok(jobs) => {
                    self.act_on(jobs).await.map_err(|e| format!("cannot submit workers: {e}"))
                }
                Err(cause) => Err(format!("cannot use Slurm: {cause}")),
            };
            let has_jobs = listed.is_ok() && !self.ledger.is_empty();
            let has_workers = self.invitation.worker_count() > 0;
            ever_queued |= has_jobs;
            failing_since.take_if(|_| outcome.is_ok() || has_jobs || has_workers);
            match outcome {
                Err(cause) => {
                    let may_pass = ever_queued || queue::is_passing(&cause);
                    let borne = if may_pass { ERRORS_BORNE } else { FIRST_ERRORS_BORNE };
                    if failing_since.get_or_insert_with(Instant::now).elapsed() >= borne {
                        return cause;
                    }
                    tracing::warn!("{cause}; Slurm will be asked again");
                }
                Ok(true) => poll = SHORTEST_POLL,
                Ok(false) if self.ledger.has_given_up() && !has_jobs => {
                    return format!("no worker is left: {}", self.last_failure);
                }
                Ok(false) => {}
            }
            if !has_workers && self.stuck_since.is_some_and(|at| at.elapsed() >= UNSTARTABLE_BORNE)
            {
                return format!("Slurm will never start these jobs: {}", self.reasons.join(", "));
            }
            poll = self.await_next_poll(poll).await;
        }
    }

    /// Returns whether any job was submitted.
    async fn act_on(&mut self, jobs: &[Job]) -> Result<bool, String> {
        let (stage, had_given_up) = (self.submission.stage, self.ledger.has_given_up());
        let joined = |id: &str| stage.read(&format!("{id}.log")).contains(JOINED);
        let review = self.ledger.review(jobs, self.invitation.progress(), joined);
        self.has_submitted |= !review.kept.is_empty();
        if let Some(id) = &review.failed {
            self.last_failure = self.account_of(id, jobs);
            tracing::warn!("{}", self.last_failure);
        }
        if self.ledger.has_given_up() && !had_given_up {
            tracing::warn!("workers keep failing, so no more are submitted");
        }
        self.note_reasons(&review.kept);
        queue::cancel(&review.cancel).await;
        let submits = review.submit > 0 && self.invitation.has_runs_left();
        if submits {
            self.submit(review.submit).await?;
        }
        Ok(submits)
    }

    fn note_reasons(&mut self, jobs: &[&Job]) {
        let mut counts: BTreeMap<_, u32> = BTreeMap::new();
        for job in jobs.iter().filter(|job| job.is_waiting() && job.reason != "PENDING") {
            *counts.entry(job.reason.clone()).or_default() += 1;
        }
        let is_unstartable = |job: &&Job| job.state == State::Unstartable;
        if !counts.keys().eq(&self.reasons) && !counts.is_empty() {
            let counted: Vec<_> =
                counts.iter().map(|(why, count)| format!("{count} {why}")).collect();
            let needs_a_person = |job: &&Job| is_unstartable(job) || job.reason.contains("Held");
            match jobs.iter().any(needs_a_person) {
                true => tracing::warn!("jobs cannot start as they are: {}", counted.join(", ")),
                false => tracing::info!("jobs wait in the queue: {}", counted.join(", ")),
            }
        }
        self.reasons = counts.into_keys().collect();
        let is_stuck = !jobs.is_empty() && jobs.iter().all(is_unstartable);
        self.stuck_since = is_stuck.then(|| self.stuck_since.unwrap_or_else(Instant::now));
    }

    /// Submits arrays, and smaller ones where the site limits their size or the user's jobs.
    async fn submit(&mut self, mut count: u32) -> Result<(), String> {
        let mut size = LARGEST_ARRAY;
        self.has_submitted = true;
        while count > 0 {
            size = size.min(count);
            let (id, cluster) = match queue::submit(
                &self.submission.arguments(size),
                &self.submission.script,
            )
            .await
            {
                Ok(answer) => answer,
                // After a time-out the jobs may be there all the same, which the next listing shows.
                Err(cause) if size == 1 || cause.contains("timed out") => return Err(cause),
                Err(_) => {
                    size /= 2;
                    continue;
                }
            };
            let on = cluster.as_ref().map_or(String::new(), |name| format!(" on {name}"));
            let progress = self.invitation.progress();
            if size == 1 {
                tracing::info!("submitted a worker as job {id}{on}");
                self.ledger.watch(id, progress);
            } else {
                tracing::info!("submitted {size} workers as job {id}{on}");
                (0..size).for_each(|task| self.ledger.watch(format!("{id}_{task}"), progress));
            }
            if self.clusters.insert(cluster) {
                let names: String =
                    self.clusters.iter().flatten().map(|name| format!("{name}\n")).collect();
                let _ = std::fs::write(self.submission.stage.path(CLUSTERS_FILE), names);
            }
            count -= size;
        }
        Ok(())
    }

    fn account_of(&self, id: &str, jobs: &[Job]) -> String {
        let (stage, file) = (self.submission.stage, format!("{id}.log"));
        let (path, log) = (stage.path(&file), tail(&stage.read(&file)));
        match jobs.iter().find(|job| job.id == id && job.state == State::RequeuedHeld) {
            Some(held) => format!("Slurm holds job {id} ({}), so it is replaced", held.reason),
            None if log.is_empty() => format!(
                "job {id} ended and wrote nothing to {path}; was it cancelled, or do the nodes \
                 not share this folder?"
            ),
            None => format!("the worker of job {id} failed; {path} ends:\n  {log}"),
        }
    }

    /// Waits for `poll`, or until a worker has left. Returns the wait for the next time.
    async fn await_next_poll(&self, poll: Duration) -> Duration {
        let (started, mut connected) = (Instant::now(), self.invitation.worker_count());
        while started.elapsed() < poll {
            tokio::time::sleep(SHORTEST_POLL).await;
            if std::mem::replace(&mut connected, self.invitation.worker_count()) > connected {
                return SHORTEST_POLL;
            }
        }
        (poll * 2).min(LONGEST_POLL)
    }
}

impl Drop for Tender<'_> {
    fn drop(&mut self) {
        if self.has_submitted {
            queue::cancel_all(&self.submission.name, &self.clusters);
        }
        let _ = std::fs::remove_file(self.submission.stage.path(CLUSTERS_FILE));
        self.submission.stage.clear();
    }
}
