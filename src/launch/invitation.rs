//! What a launcher knows of the coordinator.

use std::net::SocketAddr;
use std::time::Duration;

use tokio::sync::watch;

use crate::rpc::{Token, proto};

/// What a launcher's workers need to join the coordinator.
pub(crate) struct Invitation {
    /// The address that the coordinator listens on, which may be a wildcard.
    pub listening: SocketAddr,
    pub token: Token,
    /// How long a worker may be silent.
    pub lease: Duration,
    pub status: watch::Receiver<proto::Status>,
    /// Set when the coordinator has ended.
    pub closing: watch::Receiver<bool>,
}

impl Invitation {
    /// Resolves when the coordinator has ended.
    pub(super) async fn closed(&self) {
        let _ = self.closing.clone().wait_for(|closing| *closing).await;
    }

    /// Waits, unless the coordinator ends first, and returns whether it still wants workers.
    pub(super) async fn is_open_after(&self, pause: Duration) -> bool {
        tokio::time::timeout(pause, self.closed()).await.is_err() && self.has_runs_left()
    }

    /// The share of the experiment that is done, counting runs under way.
    pub(super) fn progress(&self) -> f64 {
        self.status.borrow().progress
    }

    pub(super) fn has_runs_left(&self) -> bool {
        let status = self.status.borrow();
        status.done + status.failed < status.runs
    }

    pub(super) fn worker_count(&self) -> usize {
        self.status.borrow().workers.len()
    }
}
