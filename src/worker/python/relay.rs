//! Passes one assignment to a host, and its messages back.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Receiver;
use std::sync::{Arc, PoisonError};
use std::time::Duration;

use super::hosts::{Hosts, Lodging};
use super::{ALGORITHM, frames};
use crate::experiment::Code;
use crate::rpc::proto::{self, from_worker, to_worker};
use crate::worker::command::Command;

/// How often a host that is at work sends a heartbeat. Its evaluations are those since the last.
pub(in crate::worker) const BEAT: Duration = Duration::from_millis(100);

pub(in crate::worker) struct Relay<'a> {
    pub hosts: &'a Hosts,
    pub code: &'a Code,
    pub on_heartbeat: &'a dyn Fn(proto::Heartbeat),
    pub on_message: &'a dyn Fn(from_worker::Message),
}

impl Relay<'_> {
    /// `inbox` closes when the assignment is taken away, which ends a host that still works on it.
    pub(in crate::worker) fn run(
        &self,
        assign: proto::Assign,
        inbox: Receiver<Command>,
    ) -> Result<(), String> {
        let mut lodging = self.hosts.take(self.code, &assign)?;
        let (assignment, writer) = (assign.assignment, Arc::clone(&lodging.writer));
        let send = move |message| {
            let socket = writer.lock().unwrap_or_else(PoisonError::into_inner);
            let _ = frames::write(&*socket, &proto::ToWorker { message: Some(message) });
        };
        let is_revoked = Arc::new(AtomicBool::new(false));
        let revoked = Arc::clone(&is_revoked);
        let forward = move || {
            send(to_worker::Message::Assign(proto::Assign {
                algorithm: ALGORITHM.into(),
                ..assign
            }));
            inbox.into_iter().for_each(|command| send(command.message(assignment)));
            revoked.store(true, Ordering::SeqCst);
            send(to_worker::Message::Revoke(proto::Revoke { assignment }));
        };
        std::thread::Builder::new()
            .spawn(forward)
            .map_err(|e| format!("cannot start a thread: {e}"))?;
        let last = match self.listen(&mut lodging) {
            Err(_) if is_revoked.load(Ordering::SeqCst) => return Ok(()),
            outcome => outcome?,
        };
        // The coordinator answers the last message with the next assignment, which needs the host.
        self.hosts.put_back(lodging);
        last.into_iter().for_each(self.on_message);
        Ok(())
    }

    /// Passes messages on until the host is idle, but for the one that ends the assignment.
    fn listen(&self, lodging: &mut Lodging) -> Result<Option<from_worker::Message>, String> {
        use from_worker::Message;
        if !std::mem::replace(&mut lodging.has_greeted, true) {
            lodging.host.describe()?;
        }
        let mut last = None;
        while let Ok(proto::FromWorker { message: Some(message) }) =
            frames::read(&mut lodging.host.socket)
        {
            match message {
                Message::Leaving(_) => return Ok(last),
                Message::Heartbeat(beat) => (self.on_heartbeat)(beat),
                Message::Finished(_) | Message::Failed(_) => last = Some(message),
                other => (self.on_message)(other),
            }
        }
        let status = lodging.host.end().map_or_else(|error| error.to_string(), |s| s.to_string());
        Err(format!("Python ended in the middle of the search ({status})"))
    }
}
