//! The engine's way to the store. Nothing here waits for the disk while workers wait for answers.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Weak};
use std::time::Duration;

use super::scheduler::{DiskLoad, Ticket};
use super::writer::{Backlog, Order, Writer, checkpoint_bytes};
use crate::store::{Change, Checkpoint, PATIENCE, RunId, StoreError};

/// What may wait in memory for the disk.
const MOST_CHANGES: usize = 8_192;
const MOST_CHECKPOINT_BYTES: usize = 96 << 20;

/// A writer that is held up this long is reported, and again each time that the wait has doubled.
const STALL: Duration = Duration::from_secs(5);

pub(super) struct Recorder {
    /// Closed by [`Self::finish`].
    orders: Option<Sender<Order>>,
    outcome: Receiver<Result<(), StoreError>>,
    backlog: Arc<Backlog>,
    /// Each run's latest checkpoint, which lives until it is on disk.
    latest: BTreeMap<RunId, Weak<Checkpoint>>,
    folder: PathBuf,
    /// The writer's rounds at the last look, how long they have stood still, and when to say so.
    rounds: usize,
    stalled: Duration,
    next_warning: Duration,
}

impl Recorder {
    pub(super) fn start(writer: Writer) -> Self {
        let ((orders, inbox), (ended, outcome)) = (mpsc::channel(), mpsc::channel());
        let (backlog, folder) = (Arc::<Backlog>::default(), writer.folder.clone());
        let shared = Arc::clone(&backlog);
        std::thread::spawn(move || ended.send(writer.run(&inbox, &shared)));
        Self {
            orders: Some(orders),
            outcome,
            backlog,
            latest: BTreeMap::new(),
            folder,
            rounds: 0,
            stalled: Duration::ZERO,
            next_warning: STALL,
        }
    }

    /// If the writer has failed, [`Self::check`] says why.
    pub(super) fn record(&mut self, change: Change) {
        match &change {
            Change::Checkpointed(run, state) => {
                drop(self.latest.insert(*run, Arc::downgrade(state)))
            }
            Change::Finished(run, _) | Change::Failed(run, _) => drop(self.latest.remove(run)),
            Change::Ordered(..) | Change::TimedShare(_) => {}
        }
        self.backlog.changes.fetch_add(1, Ordering::Relaxed);
        self.backlog.checkpoint_bytes.fetch_add(checkpoint_bytes(&change), Ordering::Relaxed);
        self.order(Order::Record(change));
    }

    /// The run's latest checkpoint if that is still in memory. If not, it comes as an event.
    pub(super) fn load(&self, ticket: Ticket, run: RunId) -> Option<Arc<Checkpoint>> {
        let at_hand = self.latest.get(&run).and_then(Weak::upgrade);
        if at_hand.is_none() {
            self.order(Order::Load(ticket, run));
        }
        at_hand
    }

    fn order(&self, order: Order) {
        if let Some(orders) = &self.orders {
            let _ = orders.send(order);
        }
    }

    pub(super) fn disk_load(&self) -> DiskLoad {
        if self.backlog.changes.load(Ordering::Relaxed) >= MOST_CHANGES {
            DiskLoad::Swamped
        } else if self.backlog.checkpoint_bytes.load(Ordering::Relaxed) >= MOST_CHECKPOINT_BYTES {
            DiskLoad::Behind
        } else {
            DiskLoad::Light
        }
    }

    pub(super) fn is_stalled(&self) -> bool {
        self.stalled >= STALL
    }

    /// Called as time passes. Fails if the writer has, or has been held up for too long.
    pub(super) fn check(&mut self, elapsed: Duration) -> Result<(), StoreError> {
        self.await_end(Duration::ZERO).unwrap_or_else(|| self.watch_for_stall(elapsed))
    }

    /// Waits until all is on disk.
    pub(super) fn finish(mut self) -> Result<(), StoreError> {
        self.orders = None;
        loop {
            let look = Duration::from_secs(1);
            if let Some(outcome) = self.await_end(look) {
                return outcome;
            }
            self.watch_for_stall(look)?;
        }
    }

    fn await_end(&self, wait: Duration) -> Option<Result<(), StoreError>> {
        match self.outcome.recv_timeout(wait) {
            Ok(outcome) => Some(outcome),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Err(self.failure("its writer panicked"))),
        }
    }

    fn watch_for_stall(&mut self, elapsed: Duration) -> Result<(), StoreError> {
        let rounds = self.backlog.rounds.load(Ordering::Relaxed);
        if std::mem::replace(&mut self.rounds, rounds) != rounds {
            if self.is_stalled() {
                tracing::info!("the store works again");
            }
            (self.stalled, self.next_warning) = (Duration::ZERO, STALL);
            return Ok(());
        }
        self.stalled += elapsed;
        if self.stalled >= self.next_warning {
            tracing::warn!(
                "nothing could be stored in {} for {}; results and checkpoints wait in memory",
                self.folder.display(),
                humantime::format_duration(self.next_warning),
            );
            self.next_warning *= 2;
        }
        if self.stalled < PATIENCE {
            return Ok(());
        }
        Err(self
            .failure("the store is stalled; what it holds is safe, and the same command resumes"))
    }

    fn failure(&self, cause: &str) -> StoreError {
        StoreError::Failed { path: self.folder.clone(), cause: cause.to_owned() }
    }
}
