//! One job for each worker, submitted with sbatch and replaced when it ends.

use std::net::SocketAddr;

use super::stage::Stage;
use super::submission::{LARGEST_ARRAY, Submission};
use super::tender::Tender;
use crate::experiment::Options;
use crate::launch::invitation::Invitation;
use crate::launch::needs::Needs;
use crate::launch::process::quoted;
use crate::launch::usable_cpus;

pub(crate) struct Jobs {
    pub workers: u32,
    /// What the user asked of sbatch.
    request: Vec<String>,
    stage: Stage,
}

impl Jobs {
    pub(crate) fn plan(options: &Options, needs: Needs) -> Result<Self, String> {
        let named = [
            options.partition.as_ref().map(|name| format!("--partition={name}")),
            options.account.as_ref().map(|name| format!("--account={name}")),
            options.time_limit.as_ref().map(|limit| format!("--time={limit}")),
            options.cpus.or(needs.cpus()).map(|count| format!("--cpus-per-task={count}")),
        ];
        let stage = Stage::plan(options, needs)?;
        if stage.folder.contains('\\') {
            return Err("Slurm cannot write logs to a folder with a backslash in its path".into());
        }
        Ok(Self {
            workers: options.workers.unwrap_or_else(usable_cpus),
            request: named.into_iter().flatten().chain(options.sbatch_args.clone()).collect(),
            stage,
        })
    }

    pub(crate) fn describe(&self, listening: SocketAddr) -> String {
        let submission = Submission::new(&self.stage, &self.request, listening);
        let arguments = quoted(submission.arguments(self.workers.min(LARGEST_ARRAY)));
        let (workers, script) = (self.workers, submission.script);
        format!("{workers} Slurm jobs, submitted as\n\nsbatch {arguments} <<'END'\n{script}END")
    }

    pub(crate) async fn keep_workers(&self, invitation: &Invitation) -> Result<(), String> {
        self.stage.set_up(&invitation.token)?;
        let submission = Submission::new(&self.stage, &self.request, invitation.listening);
        let mut tender = Tender::new(submission, self.workers, invitation);
        tokio::select! {
            cause = tender.tend() => Err(cause),
            () = invitation.closed() => Ok(()),
        }
    }
}
