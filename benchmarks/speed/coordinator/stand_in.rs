//! Many workers in one process. Each has its own TLS connection and speaks the real protocol, but
//! replays a recorded result instead of searching.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use prost::Message as _;
use serde::{Deserialize, Serialize};
use tokio::sync::{Semaphore, mpsc, watch};
use tokio::task::JoinSet;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint};

use crate::proto::coordinator_client::CoordinatorClient;
use crate::proto::{self, from_worker, to_worker};
use crate::recording::Recording;
use crate::{Result, TOKEN};

/// The variable that makes the benchmark's program a stand-in.
pub const ORDERS: &str = "STAND_IN_ORDERS";

/// The progress that it claims for each checkpoint that it has sent or been sent. The coordinator's
/// status sums that, which counts them without getting in the way of its store.
pub const PER_CHECKPOINT: f64 = 0.001;

/// As often as real workers beat.
const BEAT: Duration = Duration::from_secs(2);

/// Real workers dial again when a handshake times out. Stand-ins avoid that by taking turns.
static DIALLING: Semaphore = Semaphore::const_new(16);

#[derive(Serialize, Deserialize)]
pub struct Orders {
    pub address: String,
    pub folder: PathBuf,
    pub workers: u64,
    /// The size of a run's checkpoint, where any is asked for.
    pub checkpoint_bytes: Option<u64>,
}

/// Results are held back until standard input closes.
pub fn main(orders: &Orders) -> Result<()> {
    let recording = Arc::new(Recording::read(&orders.folder.join("real"))?);
    let trusted = Certificate::from_pem(std::fs::read(orders.folder.join("cert.pem"))?);
    let tls = ClientTlsConfig::new().ca_certificate(trusted).domain_name("localhost");
    let endpoint = Endpoint::from_shared(format!("https://{}", orders.address))?.tls_config(tls)?;
    let (release, released) = watch::channel(false);
    std::thread::spawn(move || {
        let _ = std::io::read_to_string(std::io::stdin());
        release.send_replace(true);
    });
    let checkpoint_bytes = orders.checkpoint_bytes.unwrap_or(0);
    let stand_in = StandIn { endpoint, recording, released, checkpoint_bytes };
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let mut all: JoinSet<_> = (0..orders.workers).map(|_| stand_in.clone().work()).collect();
        let mut broken = Vec::new();
        while let Some(ended) = all.join_next().await {
            match ended? {
                Err(error) if !*stand_in.released.borrow() => return Err(error),
                outcome => broken.extend(outcome.err()),
            }
        }
        if let Some(first) = broken.first() {
            eprintln!("warning: {} sessions ended without a dismissal: {first}", broken.len());
        }
        Ok(())
    })
}

#[derive(Clone)]
struct StandIn {
    endpoint: Endpoint,
    recording: Arc<Recording>,
    released: watch::Receiver<bool>,
    checkpoint_bytes: u64,
}

impl StandIn {
    /// Any end but a dismissal is an error.
    async fn work(mut self) -> Result<()> {
        use from_worker::Message as Out;
        use to_worker::Message as In;
        let (outbox, outbound) = mpsc::unbounded_channel();
        let send = |message| drop(outbox.send(proto::FromWorker { message: Some(message) }));
        send(Out::Hello(self.hello()?));
        let mut request = tonic::Request::new(UnboundedReceiverStream::new(outbound));
        request.metadata_mut().insert("authorization", format!("Bearer {TOKEN}").parse()?);
        let turn = DIALLING.acquire().await?;
        let mut client = CoordinatorClient::new(self.endpoint.connect().await?);
        let mut inbound = client.work(request).await?.into_inner();
        drop(turn);
        let mut beats = tokio::time::interval(BEAT);
        let mut held: Option<proto::Assign> = None;
        let (mut pieces, mut progress) = (Vec::new(), 0.0);
        loop {
            tokio::select! {
                received = inbound.message() => match whole(received?, &mut pieces)? {
                    None => return Err("the coordinator closed a session".into()),
                    Some(In::Dismiss(_)) => return Ok(()),
                    Some(In::Assign(assign)) => {
                        let resumes = assign.snapshots.len() == assign.island_count as usize;
                        progress = if resumes { PER_CHECKPOINT } else { 0.0 };
                        held = Some(proto::Assign { snapshots: Vec::new(), ..assign });
                    }
                    Some(In::TakeCheckpoint(_)) => {
                        let bytes = self.checkpoint_bytes;
                        held.iter().flat_map(|assign| in_pieces(checkpoint(assign, bytes))).for_each(&send);
                        progress += PER_CHECKPOINT;
                    }
                    Some(_) => {}
                },
                _ = beats.tick() => {
                    let progress = held.iter().map(|assign| (assign.assignment, progress)).collect();
                    send(Out::Heartbeat(proto::Heartbeat { progress, ..Default::default() }));
                }
                Ok(()) = self.released.changed() => {}
            }
            if let Some(assign) = held.take_if(|_| *self.released.borrow()) {
                send(Out::Finished(self.recording.answer(&assign)));
            }
        }
    }

    fn hello(&self) -> Result<proto::Hello> {
        let process = getrandom::u64().map_err(|error| error.to_string())?;
        Ok(proto::Hello {
            version: self.recording.version.clone(),
            name: format!("stand-in:{process}"),
            process,
            slots: 1,
            takes_pieces: true,
            algorithms: vec!["rcpsp/auto".to_owned()],
            ..Default::default()
        })
    }
}

/// The coordinator never looks inside a checkpoint.
fn checkpoint(assign: &proto::Assign, bytes: u64) -> proto::Checkpointed {
    let state = vec![1; (bytes / u64::from(assign.island_count)) as usize];
    let snapshot = |offset| proto::Snapshot {
        island: assign.first_island + offset,
        epoch: 1,
        state: state.clone(),
    };
    let snapshots = (0..assign.island_count).map(snapshot).collect();
    proto::Checkpointed { assignment: assign.assignment, snapshots, ..Default::default() }
}

/// The message or, with its last piece, the one that the pieces make up.
fn whole(
    received: Option<proto::ToWorker>,
    pieces: &mut Vec<u8>,
) -> Result<Option<to_worker::Message>> {
    match received.and_then(|received| received.message) {
        Some(to_worker::Message::Piece(proto::Piece { bytes, last: true, .. })) => {
            Ok(proto::ToWorker::decode(&*[std::mem::take(pieces), bytes].concat())?.message)
        }
        Some(to_worker::Message::Piece(mut piece)) => {
            pieces.append(&mut piece.bytes);
            Ok(Some(to_worker::Message::Piece(piece)))
        }
        other => Ok(other),
    }
}

/// In pieces of the size that a real worker sends.
fn in_pieces(checkpoint: proto::Checkpointed) -> Vec<from_worker::Message> {
    let assignment = checkpoint.assignment;
    let message = Some(from_worker::Message::Checkpointed(checkpoint));
    let bytes = proto::FromWorker { message }.encode_to_vec();
    let parts = bytes.chunks(16 << 10).map(|part| (part.to_vec(), false));
    let piece =
        |(bytes, last)| from_worker::Message::Piece(proto::Piece { assignment, bytes, last });
    parts.chain([(Vec::new(), true)]).map(piece).collect()
}
