//! The gRPC shell: admits workers and turns their streams into events.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tokio::sync::{mpsc, watch};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Request, Response, Status, Streaming};

use super::event::Event;
use super::scheduler::WorkerId;
use crate::VERSION;
use crate::experiment::Grid;
use crate::rpc::proto::coordinator_server::Coordinator;
use crate::rpc::proto::{self, from_worker, to_worker};
use crate::rpc::{Assembler, MOST_SLOTS, capability};

const LONGEST_NAME: usize = 200;

pub(super) struct Service {
    needed: BTreeSet<String>,
    lease: Duration,
    events: mpsc::Sender<Event>,
    status: watch::Receiver<proto::Status>,
    sessions: AtomicU64,
}

impl Service {
    pub(super) fn new(
        grid: &Grid,
        lease: Duration,
        events: mpsc::Sender<Event>,
        status: watch::Receiver<proto::Status>,
    ) -> Self {
        let needed =
            grid.configurations.iter().map(|c| capability(&c.family, &c.algorithm)).collect();
        Self { needed, lease, events, status, sessions: AtomicU64::new(0) }
    }

    fn objection_to(&self, hello: &proto::Hello) -> Option<String> {
        if hello.version != VERSION {
            let version = printable(&hello.version);
            return Some(format!("it is Skerry {version} and the coordinator is Skerry {VERSION}"));
        }
        if !(1..=MOST_SLOTS).contains(&hello.slots) {
            return Some(format!("a worker has 1 to {MOST_SLOTS} slots"));
        }
        let missing = self.needed.iter().find(|needed| !hello.algorithms.contains(needed));
        missing.map(|missing| format!("it lacks the algorithm {missing}"))
    }
}

#[tonic::async_trait]
impl Coordinator for Service {
    type WorkStream = UnboundedReceiverStream<Result<proto::ToWorker, Status>>;

    async fn work(
        &self,
        request: Request<Streaming<proto::FromWorker>>,
    ) -> Result<Response<Self::WorkStream>, Status> {
        let mut inbound = request.into_inner();
        let first = tokio::time::timeout(self.lease, inbound.message()).await;
        let first = first.map_err(|_| Status::deadline_exceeded("no Hello came"))??;
        let Some(from_worker::Message::Hello(mut hello)) = first.and_then(|first| first.message)
        else {
            return Err(Status::invalid_argument("a session opens with Hello"));
        };
        hello.name = printable(&hello.name);
        if let Some(objection) = self.objection_to(&hello) {
            let refusal = format!("worker {} is refused: {objection}", hello.name);
            tracing::warn!("{refusal}");
            return Err(Status::failed_precondition(refusal));
        }
        let worker = WorkerId(self.sessions.fetch_add(1, Ordering::Relaxed));
        let (outbox, outbound) = mpsc::unbounded_channel();
        let welcome = proto::Welcome { lease_millis: self.lease.as_millis() as u64 };
        let _ = outbox.send(Ok(to_worker::Message::Welcome(welcome).into()));
        let events = self.events.clone();
        tokio::spawn(async move {
            events.send(Event::Joined(worker, hello, outbox)).await?;
            let mut assembler = Assembler::default();
            while let Ok(Some(received)) = inbound.message().await {
                match assembler.take(received) {
                    Ok(Some(message)) => events.send(Event::Message(worker, message)).await?,
                    Ok(None) => {}
                    Err(cause) => {
                        tracing::warn!("closing a worker's session: {cause}");
                        break;
                    }
                }
            }
            events.send(Event::Lost(worker)).await
        });
        Ok(Response::new(UnboundedReceiverStream::new(outbound)))
    }

    async fn get_status(
        &self,
        _: Request<proto::StatusRequest>,
    ) -> Result<Response<proto::Status>, Status> {
        Ok(Response::new(self.status.borrow().clone()))
    }
}

/// A worker's words, made safe for a terminal.
fn printable(text: &str) -> String {
    text.chars().filter(|c| !c.is_control()).take(LONGEST_NAME).collect()
}
