//! The process between a worker and one run of a program. It enforces the limits, and clears up
//! however the worker ends. Its standard input is a socket to the worker, with a JSON value on each
//! line; its other two streams go to the program.

use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use rustix::process::Signal;
use serde::{Deserialize, Serialize};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::oneshot;

use super::processes::{Processes, cpu_seconds_of_the_dead};

/// Between the request to stop and the kill.
const GRACE: Duration = Duration::from_secs(2);
/// How long the rest of a job's processes may take to get a signal that one of them has got.
const SIGNAL_SPREAD: Duration = Duration::from_millis(500);
const LOOK_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Serialize, Deserialize)]
pub(super) struct Order {
    pub command: Vec<String>,
    pub variables: Vec<(String, String)>,
    pub folder: PathBuf,
    /// Holds `folder`, and is removed at the end.
    pub scratch: PathBuf,
    pub time_limit: Duration,
    pub memory: Option<u64>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum News {
    Started,
    CannotStart { is_missing: bool, cause: String },
    Ended(Ending),
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Ending {
    /// The raw wait status of the command's own process.
    pub status: i32,
    pub reached_time_limit: bool,
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_memory: u64,
}

/// All that `skerry supervise` does.
pub(crate) async fn supervise() -> io::Result<()> {
    let mut worker = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let order: Order = serde_json::from_str(&line)?;
    let outcome = carry_out(&order, &mut worker).await;
    let _ = std::fs::remove_dir_all(&order.scratch);
    outcome?.map_or(Ok(()), |news| tell(&mut worker, &news))
}

pub(super) fn tell(other: &mut UnixStream, message: &impl Serialize) -> io::Result<()> {
    other.write_all((serde_json::to_string(message)? + "\n").as_bytes())
}

/// `None` if the run was called off.
async fn carry_out(order: &Order, worker: &mut UnixStream) -> io::Result<Option<News>> {
    let (mut terminate, mut interrupt) =
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    let mut child_ended = signal(SignalKind::child())?;
    let (hang_up, mut hung_up) = oneshot::channel::<()>();
    std::thread::Builder::new().spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        drop(hang_up);
    })?;

    let (program, arguments) = order.command.split_first().ok_or(io::ErrorKind::InvalidInput)?;
    let mut command = Command::new(program);
    command.args(arguments).envs(order.variables.clone()).current_dir(&order.folder);
    let mut processes = match Processes::start(&mut command) {
        Ok(processes) => processes,
        Err(error) => {
            let is_missing = error.kind() == io::ErrorKind::NotFound;
            return Ok(Some(News::CannotStart { is_missing, cause: error.to_string() }));
        }
    };
    let started = Instant::now();
    tell(worker, &News::Started)?;

    let (mut ending, mut deadline) = (Ending::default(), started + order.time_limit);
    loop {
        // Sooner at first, so that a short run's memory is seen too.
        let pause = (started.elapsed() / 2).min(LOOK_INTERVAL);
        let pause = pause.min(deadline.saturating_duration_since(Instant::now()));
        tokio::select! {
            biased;
            _ = &mut hung_up => return Ok(None),
            _ = terminate.recv() => return Ok(None),
            _ = interrupt.recv() => return Ok(None),
            _ = child_ended.recv() => {}
            () = tokio::time::sleep(pause) => {}
        }
        // A wrapper script dies of the request to stop at once, while its solver still has to print.
        let has_exited = processes.first_status().is_some();
        if has_exited && (!ending.reached_time_limit || processes.living().is_empty()) {
            break;
        }
        ending.peak_memory = processes.peak_memory(ending.peak_memory);
        if order.memory.is_some_and(|cap| ending.peak_memory > cap) {
            break;
        }
        if Instant::now() >= deadline {
            if std::mem::replace(&mut ending.reached_time_limit, true) {
                break;
            }
            processes.signal(Signal::TERM);
            deadline = Instant::now() + GRACE;
        }
    }
    ending.seconds = started.elapsed().as_secs_f64();
    processes.kill();
    ending.status = processes.first_status().map_or(Signal::KILL.as_raw(), ExitStatusExt::into_raw);
    // Slurm ends a job by signalling each of its processes, which is no fault of the program.
    if !ending.reached_time_limit && is_termination(ending.status) {
        tokio::select! {
            _ = hung_up => return Ok(None),
            _ = terminate.recv() => return Ok(None),
            () = tokio::time::sleep(SIGNAL_SPREAD) => {}
        }
    }
    ending.cpu_seconds = cpu_seconds_of_the_dead().unwrap_or(0.0);
    Ok(Some(News::Ended(ending)))
}

/// Whether a process died of SIGTERM, or says so as a shell does.
fn is_termination(status: i32) -> bool {
    let (status, signal) = (ExitStatus::from_raw(status), Signal::TERM.as_raw());
    status.signal() == Some(signal) || status.code() == Some(128 + signal)
}
