//! Ctrl-C for a coordinator. It is heard on a thread of its own, so it ends the command even while
//! that waits for a disk or for another program.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::runtime::Runtime;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

use super::exit::Exit;
use super::signals::Signals;

/// A batch system may pass one signal on by several routes at once.
const ECHO: Duration = Duration::from_millis(200);

/// The time for stopping in order, and then for cancelling jobs. Slurm and Kubernetes allow 30 s.
const ORDERLY: Duration = Duration::from_secs(20);
const HASTY: Duration = Duration::from_secs(8);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Urgency {
    None,
    AtACheckpoint,
    AtOnce,
}

pub(super) struct Interrupts {
    urgency: watch::Receiver<Urgency>,
    /// Unless it is set, there is nothing to save and a signal just ends the process.
    is_coordinating: Arc<AtomicBool>,
}

impl Interrupts {
    /// The runtime must have a thread of its own.
    pub(super) fn catch(runtime: &Runtime) -> io::Result<Self> {
        let signals = runtime.block_on(async { Signals::catch() })?;
        let ((raise, urgency), is_coordinating) = (watch::channel(Urgency::None), Arc::default());
        runtime.spawn(listen(signals, raise, Arc::clone(&is_coordinating)));
        Ok(Self { urgency, is_coordinating })
    }

    /// Has `work` heed [`Self::reach`], for a while, before a signal ends the process.
    pub(super) async fn defer_to<T>(&self, work: impl Future<Output = T>) -> Result<T, Exit> {
        self.is_coordinating.store(true, Ordering::Relaxed);
        let outcome = tokio::select! {
            outcome = work => Ok(outcome),
            () = self.reach(Urgency::AtOnce) => Err(interrupted()),
        };
        self.is_coordinating.store(false, Ordering::Relaxed);
        outcome
    }

    pub(super) async fn reach(&self, level: Urgency) {
        let _ = self.urgency.clone().wait_for(|urgency| *urgency >= level).await;
    }

    pub(super) fn has_come(&self) -> bool {
        *self.urgency.borrow() > Urgency::None
    }
}

pub(super) fn interrupted() -> Exit {
    Exit::Interrupted(
        "interrupted; what is stored is safe. Run the same command to resume".to_owned(),
    )
}

async fn listen(mut signals: Signals, raise: watch::Sender<Urgency>, flag: Arc<AtomicBool>) {
    let is_coordinating = || flag.load(Ordering::Relaxed);
    signals.next().await;
    if is_coordinating() {
        raise.send_replace(Urgency::AtACheckpoint);
        tracing::info!("stopping at a checkpoint; Ctrl-C again stops at once");
        let _ = timeout(ECHO, async {
            loop {
                signals.next().await;
            }
        })
        .await;
        let overdue = async {
            sleep(ORDERLY).await;
            if !is_coordinating() {
                // A large report takes its time.
                std::future::pending::<()>().await;
            }
            tracing::warn!("stopping takes too long; what is not stored yet will be run again");
        };
        tokio::select! {
            _ = signals.next() => {}
            () = overdue => {}
        }
    }
    if is_coordinating() {
        raise.send_replace(Urgency::AtOnce);
        let _ = timeout(HASTY, signals.next()).await;
    }
    interrupted().report();
    std::process::exit(130);
}
