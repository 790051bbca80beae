//! The thread that has the store.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, watch};

use super::event::Event;
use super::scheduler::Ticket;
use super::status;
use crate::rpc::proto;
use crate::store::{Change, RunId, Store, StoreError};

/// Changes are committed together, this long after the first of them. A result that a crash
/// catches in between is simply computed again.
const BATCH_TIME: Duration = Duration::from_millis(200);
const BATCH_CHANGES: usize = 4_096;
const BATCH_BYTES: usize = 48 << 20;

const STATUS_INTERVAL: Duration = Duration::from_secs(1);

/// A store that cannot be opened is tried this often, a second apart.
const MOST_TRIES: u32 = 60;

pub(super) enum Order {
    Record(Change),
    Load(Ticket, RunId),
}

/// How far behind the writer is.
#[derive(Default)]
pub(super) struct Backlog {
    pub changes: AtomicUsize,
    pub checkpoint_bytes: AtomicUsize,
    /// Grows several times a second unless the disk holds the writer up.
    pub rounds: AtomicUsize,
}

pub(super) fn checkpoint_bytes(change: &Change) -> usize {
    if let Change::Checkpointed(_, checkpoint) = change { checkpoint.bytes() } else { 0 }
}

pub(super) struct Writer {
    pub store: Store,
    pub folder: PathBuf,
    pub status: watch::Receiver<proto::Status>,
    pub events: mpsc::Sender<Event>,
}

impl Writer {
    pub(super) fn run(&self, inbox: &Receiver<Order>, backlog: &Backlog) -> Result<(), StoreError> {
        let mut status_due = Instant::now();
        loop {
            if Instant::now() >= status_due {
                let current = self.status.borrow().clone();
                status::save(&self.folder, &current);
                status_due = Instant::now() + STATUS_INTERVAL;
            }
            match inbox.recv_timeout(BATCH_TIME) {
                Ok(first) => self.carry_out_batch(first, inbox, backlog)?,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
            backlog.rounds.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// A batch ends early at a load, for which slots are waiting.
    fn carry_out_batch(
        &self,
        first: Order,
        inbox: &Receiver<Order>,
        backlog: &Backlog,
    ) -> Result<(), StoreError> {
        let due = Instant::now() + BATCH_TIME;
        let (mut batch, mut bytes, mut next) = (Vec::new(), 0, Some(first));
        while let Some(Order::Record(change)) = next {
            bytes += checkpoint_bytes(&change);
            batch.push(change);
            let has_room = batch.len() < BATCH_CHANGES && bytes < BATCH_BYTES;
            let left = due.checked_duration_since(Instant::now()).filter(|_| has_room);
            next = left.and_then(|left| inbox.recv_timeout(left).ok());
        }
        if let Some(Order::Load(ticket, run)) = next {
            let _ = self.events.blocking_send(Event::Loaded(ticket, self.store.checkpoint(run)?));
        }
        if !batch.is_empty() {
            self.commit(&batch)?;
        }
        backlog.changes.fetch_sub(batch.len(), Ordering::Relaxed);
        backlog.checkpoint_bytes.fetch_sub(bytes, Ordering::Relaxed);
        Ok(())
    }

    /// Each commit opens a journal, for which the system may have no file to spare just now.
    fn commit(&self, batch: &[Change]) -> Result<(), StoreError> {
        for _ in 1..MOST_TRIES {
            match self.store.apply(batch) {
                Err(StoreError::Unavailable { .. }) => std::thread::sleep(Duration::from_secs(1)),
                outcome => return outcome,
            }
        }
        self.store.apply(batch)
    }
}
