//! The gRPC shell: admits workers and turns their streams into events.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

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
use crate::store::OutsideCode;

const LONGEST_NAME: usize = 200;

/// Well under the shortest lease.
const SIGN_OF_LIFE: Duration = Duration::from_millis(100);

pub(super) struct Service {
    needed: BTreeSet<String>,
    /// The families that users' code runs on.
    coded_families: BTreeSet<String>,
    code: OutsideCode,
    /// The other builds that the log has told of.
    other_builds: Mutex<BTreeSet<String>>,
    lease: Duration,
    events: mpsc::Sender<Event>,
    status: watch::Receiver<proto::Status>,
    sessions: AtomicU64,
}

impl Service {
    pub(super) fn new(
        grid: &Grid,
        code: OutsideCode,
        lease: Duration,
        events: mpsc::Sender<Event>,
        status: watch::Receiver<proto::Status>,
    ) -> Self {
        let compiled = grid.configurations.iter().filter(|c| c.code.is_none());
        let needed = compiled.map(|c| capability(&c.family, &c.algorithm)).collect();
        let coded = grid.configurations.iter().filter(|c| c.code.is_some());
        let coded_families = coded.map(|c| c.family.clone()).collect();
        let (other_builds, sessions) = Default::default();
        Self { needed, coded_families, code, other_builds, lease, events, status, sessions }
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
        if let Some(missing) = missing {
            return Some(format!("it lacks the algorithm {missing}"));
        }
        let has = |family| hello.algorithms.iter().any(|a| a.starts_with(&capability(family, "")));
        if let Some(missing) = self.coded_families.iter().find(|family| !has(family)) {
            return Some(format!("it lacks the family {missing}"));
        }
        if !self.coded_families.is_empty() && !hello.allows_commands {
            let advice = "If you trust this coordinator, start the worker with --allow-commands";
            return Some(format!("the experiment runs code of its own. {advice}"));
        }
        let OutsideCode { algorithms, build, any_build } = &self.code;
        let (_, outside) = algorithms.first().filter(|_| hello.build != *build && !any_build)?;
        Some(format!(
            "it is build {} and the coordinator is build {build}, so its {outside} may differ. Run \
             the same file on both, or give the coordinator --any-build",
            hello.build
        ))
    }

    fn mention_another_build(&self, proto::Hello { name, build, .. }: &proto::Hello) {
        let is_news = || self.other_builds.lock().is_ok_and(|mut told| told.insert(build.clone()));
        if !build.is_empty() && *build != self.code.build && is_news() {
            tracing::warn!(
                "worker {name} runs another build ({build}) of this version. Its dependencies may \
                 differ, and with them its results; runs.csv names each run's builds"
            );
        }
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
        for words in [&mut hello.name, &mut hello.build, &mut hello.processor] {
            *words = printable(words);
        }
        if let Some(objection) = self.objection_to(&hello) {
            let refusal = format!("worker {} is refused: {objection}", hello.name);
            tracing::warn!("{refusal}");
            return Err(Status::failed_precondition(refusal));
        }
        if self.events.is_closed() {
            return Err(Status::unavailable("the coordinator is ending"));
        }
        self.mention_another_build(&hello);
        let worker = WorkerId(self.sessions.fetch_add(1, Ordering::Relaxed));
        let (outbox, outbound) = mpsc::unbounded_channel();
        let welcome = proto::Welcome { lease_millis: self.lease.as_millis() as u64 };
        let _ = outbox.send(Ok(to_worker::Message::Welcome(welcome).into()));
        let events = self.events.clone();
        tokio::spawn(async move {
            events.send(Event::Joined(worker, hello, outbox)).await?;
            let (mut assembler, mut last_sign) = (Assembler::default(), Instant::now());
            while let Ok(Some(received)) = inbound.message().await {
                let message = match assembler.take(received) {
                    Ok(Some(whole)) => whole.message,
                    // Heartbeats queue behind a long upload, so its pieces stand in for them.
                    Ok(None) => (last_sign.elapsed() >= SIGN_OF_LIFE)
                        .then(|| from_worker::Message::Piece(proto::Piece::default())),
                    Err(cause) => {
                        tracing::warn!("closing a worker's session: {cause}");
                        break;
                    }
                };
                if let Some(message) = message {
                    events.send(Event::Message(worker, message)).await?;
                    last_sign = Instant::now();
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
