//! The inside of a [`python`](super::python) host. Its standard input is a socket to its worker.

use std::io::{self, BufReader, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use rustix::process::{Signal, kill_current_process_group};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};

use super::assignment::{Handle, Slot};
use super::command::Command;
use super::fault::Fault;
use super::python::{BEAT, frames};
use super::shared::Shared;
use crate::problems::Registry;
use crate::rpc::proto::failed::Kind;
use crate::rpc::proto::{self, from_worker, to_worker};

/// Fails the run of the search that calls it. The fault would come again, so there is no second try.
pub fn fail(reason: String) -> ! {
    std::panic::resume_unwind(Box::new(Fault(Kind::Refused, reason)))
}

/// Sends the line that `greet` returns, and then searches on this thread, which is Python's main
/// one. Once the worker has gone, `scratch` is removed and the whole process group ends.
pub fn serve(
    registry: Registry,
    scratch: Option<PathBuf>,
    greet: impl FnOnce() -> String,
) -> io::Result<()> {
    let mut socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let (mut reader, (received, orders)) =
        (BufReader::new(socket.try_clone()?), unbounded_channel());
    std::thread::Builder::new().spawn(move || {
        while let Ok(proto::ToWorker { message: Some(message) }) = frames::read(&mut reader) {
            let _ = received.send(message);
        }
        let _ = scratch.map(std::fs::remove_dir_all);
        end_all()
    })?;
    let (slots, work) = mpsc::channel();
    let shared =
        Arc::new(Shared::new(Arc::new(registry), false, || Err(io::ErrorKind::Unsupported.into())));
    let mut clerk = Clerk { socket: socket.try_clone()?, orders, slots, shared };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    std::thread::Builder::new().spawn(move || runtime.block_on(clerk.attend()))?;
    socket.write_all((greet() + "\n").as_bytes())?;
    work.into_iter().for_each(|(slot, assign)| slot.run(assign, None));
    Ok(())
}

/// A search cannot be stopped in the middle of a step in any other way.
fn end_all() -> ! {
    let _ = kill_current_process_group(Signal::KILL);
    std::process::exit(1)
}

/// Stands between the socket and the slot.
struct Clerk {
    socket: UnixStream,
    orders: UnboundedReceiver<to_worker::Message>,
    slots: mpsc::Sender<(Slot, proto::Assign)>,
    shared: Arc<Shared>,
}

impl Clerk {
    async fn attend(&mut self) {
        while let Some(order) = self.orders.recv().await {
            // Any other order is a late one, for an assignment that has ended.
            if let to_worker::Message::Assign(assign) = order {
                self.see_through(assign).await;
            }
        }
    }

    async fn see_through(&mut self, assign: proto::Assign) {
        let (id, (outbox, mut messages)) = (assign.assignment, unbounded_channel());
        let (handle, slot) = Handle::new(id, Arc::clone(&self.shared), outbox);
        let _ = self.slots.send((slot, assign));
        let mut beats = tokio::time::interval(BEAT);
        beats.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
        loop {
            tokio::select! {
                message = messages.recv() => match message.and_then(|message| message.message) {
                    Some(message) => self.send(message),
                    None => break,
                },
                Some(order) = self.orders.recv() => match order {
                    to_worker::Message::Revoke(revoke) if revoke.assignment == id => end_all(),
                    order => match Command::of(order) {
                        Some((assignment, command)) if assignment == id => handle.send(command),
                        _ => {}
                    },
                },
                _ = beats.tick() => self.beat(id, &handle),
            }
        }
        self.beat(id, &handle);
        self.send(from_worker::Message::Leaving(proto::Leaving {}));
    }

    fn beat(&self, id: u64, handle: &Handle) {
        let mut counters = self.shared.counters();
        let beat = proto::Heartbeat {
            evaluations: std::mem::take(&mut counters.evaluations),
            cpu_share: counters.take_cpu_share().unwrap_or(0.0),
            progress: [(id, handle.progress())].into(),
        };
        drop(counters);
        // Before its first step, the host may still have to greet.
        if beat.evaluations > 0 {
            self.send(from_worker::Message::Heartbeat(beat));
        }
    }

    fn send(&self, message: from_worker::Message) {
        let _ = frames::write(&self.socket, &proto::FromWorker::from(message));
    }
}
