//! What reaches the engine from the other threads.

use std::time::Duration;

use tokio::sync::mpsc;
use tonic::Status;

use super::orders::Order;
use super::scheduler::{Ticket, WorkerId};
use crate::rpc::proto::{self, from_worker};
use crate::store::Checkpoint;

/// The way to one worker. Dropping it ends the session.
pub(super) type Outbox = mpsc::UnboundedSender<Result<proto::ToWorker, Status>>;

pub(super) enum Event {
    Joined(WorkerId, proto::Hello, Outbox),
    Message(WorkerId, from_worker::Message),
    Lost(WorkerId),
    /// `None` if the checkpoint is damaged.
    Loaded(Ticket, Option<Checkpoint>),
    Ordered(Order),
    /// No more runs will be ordered.
    LastOrder,
    Tick(Duration),
    Stop,
}
