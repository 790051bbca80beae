//! Worker processes on this machine.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::Arc;
use std::time::Duration;

use rustix::process::Signal;
use tokio::io::AsyncWriteExt;
use tokio::task::JoinSet;

use super::invitation::Invitation;
use super::needs::Needs;
use super::program::own_command;
use super::{address, process};

const RESTART_DELAY: Duration = Duration::from_millis(100);

/// A worker that fails this often in a row, while no run gets further, is not restarted.
/// That is more than a run that makes its workers exit is given.
const MOST_FALSE_STARTS: u32 = 20;

pub(super) async fn keep_workers(
    count: u32,
    needs: Needs,
    invitation: Invitation,
) -> Result<(), String> {
    let invitation = Arc::new(invitation);
    let mut keepers: JoinSet<_> =
        (0..count).map(|_| keep_one(needs, Arc::clone(&invitation))).collect();
    let mut given_up = Vec::new();
    while let Some(ended) = keepers.join_next().await {
        if let Ok(Err(cause)) = ended {
            tracing::warn!("{cause}");
            given_up.push(cause);
        }
    }
    match given_up.first() {
        Some(cause) if given_up.len() == count as usize => {
            Err(format!("no worker is left: {cause}"))
        }
        _ => Ok(()),
    }
}

async fn keep_one(needs: Needs, invitation: Arc<Invitation>) -> Result<(), String> {
    let mut false_starts = 0;
    loop {
        let progress_before = invitation.progress();
        let ended = run_once(needs, &invitation)
            .await
            .map_err(|e| format!("cannot start a worker: {e}"))?;
        let Some(status) = ended else { return Ok(()) };
        let in_vain = failed_by_itself(status) && invitation.progress() <= progress_before;
        false_starts = if in_vain { false_starts + 1 } else { 0 };
        if false_starts >= MOST_FALSE_STARTS {
            return Err(format!("a worker keeps failing ({status})"));
        }
        if !invitation.is_open_after(RESTART_DELAY).await {
            return Ok(());
        }
    }
}

fn failed_by_itself(status: ExitStatus) -> bool {
    let from_outside = [Signal::KILL, Signal::TERM, Signal::INT, Signal::HUP].map(Signal::as_raw);
    !status.success() && !status.signal().is_some_and(|signal| from_outside.contains(&signal))
}

/// Runs one worker, and says how it ended unless the coordinator ended first.
async fn run_once(needs: Needs, invitation: &Invitation) -> io::Result<Option<ExitStatus>> {
    let address = address::from_this_machine(invitation.listening).to_string();
    let mut command = process::prepared(own_command()?.into());
    let mut child = command
        .args(["worker", "--connect", &address, "--slots", "1", "--attached", "--quiet"])
        .args(needs.argument())
        .spawn()?;
    // The worker exits when this pipe closes, which it does however this process ends.
    let mut lifeline = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
    let _ = lifeline.write_all(format!("{}\n", invitation.token.reveal()).as_bytes()).await;
    tokio::select! {
        status = child.wait() => return status.map(Some),
        () = invitation.closed() => {}
    }
    // One that is stuck on a file system cannot die yet, and need not be waited for.
    let _ = tokio::time::timeout(Duration::from_secs(2), child.kill()).await;
    Ok(None)
}
