//! `skerry status`.

use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;

use super::endpoint::Credentials;
use super::progress::headline;
use super::{Exit, block_on, print};
use crate::coordinator::status_of_folder;
use crate::rpc::{CallError, proto};

const PATIENCE: Duration = Duration::from_secs(15);

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  skerry status out\n  skerry status --connect login1:7117 --token-file out/token --json"
)]
pub(super) struct Arguments {
    /// An output folder
    #[arg(value_name = "DIR", required_unless_present = "connect")]
    folder: Option<PathBuf>,
    /// Ask the coordinator at this address instead
    #[arg(long, value_name = "ADDR", conflicts_with = "folder")]
    connect: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    credentials: Credentials,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Exit> {
    let status = match (&arguments.connect, &arguments.folder) {
        (Some(address), _) => ask(address, &arguments.credentials)?,
        (None, folder) => status_of_folder(&folder.clone().unwrap_or_default())?,
    };
    if arguments.json {
        return print(serde_json::to_string(&status).map_err(std::io::Error::from)?);
    }
    print(describe(&status))
}

fn ask(address: &str, credentials: &Credentials) -> Result<proto::Status, Exit> {
    let dialer = credentials.dialer(address, None)?;
    block_on(async {
        let call = async { Ok(dialer.connect().await?.get_status(proto::StatusRequest {}).await?) };
        let answer = tokio::time::timeout(PATIENCE, call).await;
        let answer = answer.unwrap_or_else(|_| Err(CallError::Unreachable("no answer".to_owned())));
        answer.map(tonic::Response::into_inner).map_err(|e| Exit::Failed(format!("{address}: {e}")))
    })
}

fn describe(status: &proto::Status) -> String {
    let mut text = headline(status);
    let _ = match (status.live, status.done == status.runs) {
        (true, _) => write!(text, "\nThe coordinator listens on {}.", status.address),
        (false, true) => write!(text, "\nThe experiment is complete."),
        (false, false) => {
            write!(text, "\nNo coordinator is running. Its command again resumes it.")
        }
    };
    if let Some(width) = status.workers.iter().map(|worker| worker.name.len().max(6)).max() {
        let _ = write!(text, "\n\n{:width$}  slots  busy  evaluations/s", "worker");
        for proto::WorkerStatus { name, slots, busy, evaluations_per_second: rate, .. } in
            &status.workers
        {
            let _ = write!(text, "\n{name:width$}  {slots:>5}  {busy:>4}  {rate:>13.0}");
        }
    }
    text
}
