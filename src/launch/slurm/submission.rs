//! What sbatch is given.

use std::net::SocketAddr;

use super::stage::Stage;
use crate::launch::process::quoted;
use crate::launch::program::fingerprint;

/// Slurm's default MaxArraySize allows this many tasks.
pub(super) const LARGEST_ARRAY: u32 = 1_000;

/// Jobs are named `skerry-FOLDER-SCRIPT`, by fingerprints of both.
pub(super) struct Submission<'a> {
    pub stage: &'a Stage,
    /// What the user asked of sbatch.
    request: &'a [String],
    pub prefix: String,
    pub name: String,
    pub script: String,
}

impl<'a> Submission<'a> {
    pub(super) fn new(stage: &'a Stage, request: &'a [String], listening: SocketAddr) -> Self {
        let worker = stage.worker_line(listening);
        // With `exec`, the SIGTERM at the time limit reaches the worker, which checkpoints.
        let script = format!("#!/bin/sh\nexec {worker} --slots \"${{SLURM_CPUS_ON_NODE:-1}}\"\n");
        let prefix = format!("skerry-{}-", fingerprint(&stage.folder));
        let name = format!("{prefix}{}", fingerprint(quoted(request) + &script));
        Self { stage, request, prefix, name, script }
    }

    /// The last of two like options wins, also over variables, and those that we depend on come last.
    pub(super) fn arguments(&self, count: u32) -> Vec<String> {
        let mut arguments = self.request.to_vec();
        arguments.extend(["--parsable", "--nodes=1", "--ntasks=1"].map(String::from));
        arguments.push(format!("--job-name={}", self.name));
        let (folder, id) =
            (self.stage.folder.replace('%', "%%"), if count == 1 { "%j" } else { "%A_%a" });
        arguments.extend(["output", "error"].map(|stream| format!("--{stream}={folder}/{id}.log")));
        arguments.extend((count > 1).then(|| format!("--array=0-{}", count - 1)));
        arguments
    }
}
