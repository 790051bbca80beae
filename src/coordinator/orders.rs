//! Runs that are ordered while the coordinator works, by someone who waits for their results.

use std::sync::{Arc, mpsc as blocking};

use tokio::sync::{mpsc, watch};

use crate::experiment::{Cell, Grid};
use crate::rpc::proto;
use crate::store::{RunId, RunSummary};

/// `None` for a run that failed.
pub(super) type Ended = (RunId, Option<RunSummary>);

/// The grid differs from the coordinator's own in its configurations' parameters only.
#[derive(Clone)]
pub(crate) struct Order {
    pub run: RunId,
    pub grid: Arc<Grid>,
    pub cell: Cell,
}

/// The coordinator's end.
pub(crate) struct Counter {
    /// About how many runs there will be in all, those of earlier coordinators included.
    pub expected: u64,
    pub(super) orders: mpsc::UnboundedReceiver<Order>,
    pub(super) outcomes: blocking::Sender<Ended>,
}

/// The other end. The coordinator goes on until it is dropped.
pub(crate) struct Customer {
    orders: mpsc::UnboundedSender<Order>,
    /// Closed when the coordinator has ended.
    pub outcomes: blocking::Receiver<Ended>,
    status: watch::Receiver<proto::Status>,
}

impl Counter {
    pub(crate) fn open(expected: u64, status: watch::Receiver<proto::Status>) -> (Self, Customer) {
        let ((order, orders), (outcomes, ended)) = (mpsc::unbounded_channel(), blocking::channel());
        (Self { expected, orders, outcomes }, Customer { orders: order, outcomes: ended, status })
    }
}

impl Customer {
    pub(crate) fn order(&self, order: Order) {
        let _ = self.orders.send(order);
    }

    /// Of all workers, as last published.
    pub(crate) fn slots(&self) -> usize {
        self.status.borrow().workers.iter().map(|worker| worker.slots as usize).sum()
    }
}
