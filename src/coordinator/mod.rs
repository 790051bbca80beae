//! The coordinator: hands out runs, relays migrants, checks results and stores them.

mod dispatch;
mod engine;
mod event;
mod gallery;
mod orders;
mod recorder;
mod results;
mod scheduler;
mod service;
mod status;
mod writer;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, watch};

use self::engine::Engine;
use self::event::Event;
pub(crate) use self::orders::{Counter, Customer, Order};
use self::recorder::Recorder;
pub(crate) use self::scheduler::{Policy, Timing};
use self::service::Service;
pub(crate) use self::status::{last_status, status_of_folder};
use self::writer::Writer;
use crate::experiment::Grid;
use crate::rpc::{Listener, Security, proto};
use crate::store::{Agenda, OutsideCode, Store, StoreError};

const TICK: Duration = Duration::from_millis(50);

/// A coordinator that was itself suspended must not take its workers for silent or slow.
const LONGEST_TICK: Duration = Duration::from_millis(100);

/// How long dismissed workers get to hang up.
const FAREWELL: Duration = Duration::from_secs(2);
const FAREWELL_PER_WORKER: Duration = Duration::from_millis(10);

/// Events that may wait for the engine before workers are made to.
const BACKLOG: usize = 1_024;

pub(crate) struct Coordinator {
    pub grid: Arc<Grid>,
    pub code: OutsideCode,
    pub agenda: Agenda,
    /// Set if runs are ordered on the way.
    pub counter: Option<Counter>,
    pub store: Store,
    pub folder: PathBuf,
    pub policy: Policy,
    pub listener: Listener,
    pub security: Security,
    pub status: watch::Sender<proto::Status>,
}

impl Coordinator {
    /// Runs the agenda to its end or, once `stop` resolves, to a checkpoint of all that is under
    /// way. Everything is in the store when it returns.
    pub(crate) async fn run(self, stop: impl Future<Output = ()>) -> Result<(), StoreError> {
        let (events, inbox) = mpsc::channel(BACKLOG);
        let lease = self.policy.lease;
        let service =
            Service::new(&self.grid, self.code, lease, events.clone(), self.status.subscribe());
        let expected = self.counter.as_ref().map_or(0, |counter| counter.expected);
        let board = status::Board::new(&self.agenda, expected, self.listener.address, self.status);
        let status = board.subscribe();
        let (store, folder) = (self.store, self.folder);
        let recorder = Recorder::start(Writer {
            store,
            folder,
            status: board.subscribe(),
            events: events.clone(),
        });
        let mut engine = Engine::new(&self.grid, self.agenda, self.policy, recorder, board);
        if let Some(Counter { orders, outcomes, .. }) = self.counter {
            engine.serve(outcomes);
            tokio::spawn(relay_orders(orders, events.clone()));
        }
        let engine = tokio::task::spawn_blocking(move || engine.run(inbox));
        let (close, closing) = watch::channel(false);
        let server = tokio::spawn(self.listener.serve(service, self.security, lease, closing));
        tokio::spawn(tick(events.clone()));
        let relay_stop = async {
            stop.await;
            let _ = events.send(Event::Stop).await;
            std::future::pending().await
        };
        tokio::select! {
            () = events.closed() => {}
            () = relay_stop => {}
        }
        let outcome =
            engine.await.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()));
        close.send_replace(true);
        let abort = server.abort_handle();
        let farewell = FAREWELL + FAREWELL_PER_WORKER * status.borrow().workers.len() as u32;
        if tokio::time::timeout(farewell, server).await.is_err() {
            abort.abort();
        }
        outcome
    }
}

async fn relay_orders(mut orders: mpsc::UnboundedReceiver<Order>, events: mpsc::Sender<Event>) {
    while let Some(order) = orders.recv().await {
        let _ = events.send(Event::Ordered(order)).await;
    }
    let _ = events.send(Event::LastOrder).await;
}

/// Ticks share the queue with workers' messages, so a backlog delays leases and heartbeats alike.
async fn tick(events: mpsc::Sender<Event>) {
    loop {
        let before = Instant::now();
        tokio::time::sleep(TICK).await;
        if events.send(Event::Tick(before.elapsed().min(LONGEST_TICK))).await.is_err() {
            return;
        }
    }
}
