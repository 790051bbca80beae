//! One connection to the coordinator. It runs on the async runtime and searches run on threads of
//! their own, so a busy worker still sends its heartbeats.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{mpsc, watch};
use tokio::time::{MissedTickBehavior, timeout};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::Streaming;

use super::assignment::{Handle, Outbox};
use super::command::Command;
use super::received::Received;
use super::shared::Shared;
use crate::rpc::proto::{self, from_worker, to_worker};
use crate::rpc::{Assembler, CallError, Dialer};

/// The log line by which launchers know that a worker got through.
pub(crate) const JOINED: &str = "joined the coordinator";

const WELCOME_TIMEOUT: Duration = Duration::from_secs(30);
const LONGEST_BEAT: Duration = Duration::from_secs(2);

/// How long a leaving worker waits to be dismissed. Slurm and Kubernetes allow 30 s by default.
const GRACE: Duration = Duration::from_secs(8);

pub(super) enum Ending {
    Done,
    Broken(CallError),
}

/// Dropping it stops its assignments: the coordinator gives them to others.
pub(super) struct Session {
    shared: Arc<Shared>,
    outbox: Outbox,
    inbound: Streaming<proto::ToWorker>,
    assembler: Assembler,
    received: Received,
    lease: Duration,
    assignments: BTreeMap<u64, Handle>,
}

impl Session {
    pub(super) async fn open(
        dialer: &Dialer,
        hello: proto::Hello,
        shared: Arc<Shared>,
    ) -> Result<Self, CallError> {
        let mut client = dialer.connect().await?;
        let (outbox, outbound) = mpsc::unbounded_channel();
        let _ = outbox.send(from_worker::Message::Hello(hello).into());
        let greeting = async {
            let mut inbound =
                client.work(UnboundedReceiverStream::new(outbound)).await?.into_inner();
            let first = inbound.message().await?.and_then(|first| first.message);
            Ok::<_, CallError>((inbound, first))
        };
        let no_welcome = || CallError::Unreachable("no welcome".to_owned());
        let (inbound, first) =
            timeout(WELCOME_TIMEOUT, greeting).await.map_err(|_| no_welcome())??;
        let Some(to_worker::Message::Welcome(welcome)) = first else {
            return Err(no_welcome());
        };
        tracing::info!("{JOINED}");
        let lease = Duration::from_millis(welcome.lease_millis.max(4));
        let (assembler, received, assignments) = Default::default();
        Ok(Self { shared, outbox, inbound, assembler, received, lease, assignments })
    }

    pub(super) async fn run(mut self, leave: &mut watch::Receiver<bool>) -> Ending {
        tokio::select! {
            ending = self.converse() => return ending,
            _ = leave.wait_for(|leave| *leave) => {}
        }
        let _ = self.outbox.send(from_worker::Message::Leaving(proto::Leaving {}).into());
        let _ = timeout(GRACE, self.converse()).await;
        Ending::Done
    }

    async fn converse(&mut self) -> Ending {
        let period = (self.lease / 4).min(LONGEST_BEAT);
        let mut beats = tokio::time::interval(period);
        beats.set_missed_tick_behavior(MissedTickBehavior::Delay);
        // Counted in beats and not on the clock, so that being suspended is not taken for silence.
        let mut silence = Duration::ZERO;
        let broken = |cause: &str| Ending::Broken(CallError::Unreachable(cause.to_owned()));
        loop {
            tokio::select! {
                received = self.inbound.message() => match received {
                    Ok(Some(received)) => {
                        silence = Duration::ZERO;
                        let whole = match self.assembler.take(received) {
                            Ok(whole) => whole.and_then(|whole| whole.message),
                            Err(cause) => return broken(&cause),
                        };
                        if whole.is_some_and(|message| self.obey(message)) {
                            return Ending::Done;
                        }
                    }
                    Ok(None) => return broken("it closed the session"),
                    Err(status) => return Ending::Broken(status.into()),
                },
                _ = beats.tick() => {
                    if silence > self.lease {
                        return broken("it fell silent");
                    }
                    silence += period;
                    self.beat();
                }
            }
        }
    }

    /// Returns whether the worker is dismissed.
    fn obey(&mut self, message: to_worker::Message) -> bool {
        use to_worker::Message;
        match message {
            Message::Dismiss(_) => return true,
            Message::Welcome(_) | Message::Alive(_) | Message::Piece(_) => {}
            Message::Poll(_) => self.beat(),
            Message::FilePart(part) => self.received.add(part),
            Message::Assign(assign) => {
                self.assignments.retain(|_, handle| handle.is_running());
                let (id, code) = (assign.assignment, self.received.code_for(&assign));
                let handle =
                    Handle::spawn(assign, code, Arc::clone(&self.shared), self.outbox.clone());
                self.assignments.insert(id, handle);
            }
            Message::Deliver(_) | Message::TakeCheckpoint(_) => {
                if let Some((assignment, command)) = Command::of(message)
                    && let Some(handle) = self.assignments.get(&assignment)
                {
                    handle.send(command);
                }
            }
            Message::Revoke(revoke) => drop(self.assignments.remove(&revoke.assignment)),
        }
        false
    }

    fn beat(&self) {
        let running = self.assignments.iter().filter(|(_, handle)| handle.is_running());
        let mut counters = self.shared.counters();
        let beat = proto::Heartbeat {
            evaluations: counters.evaluations,
            cpu_share: counters.take_cpu_share().unwrap_or(0.0),
            progress: running.map(|(&id, handle)| (id, handle.progress())).collect(),
        };
        let _ = self.outbox.send(from_worker::Message::Heartbeat(beat).into());
    }
}
