//! The worker's end of a supervisor: its news and the program's output, as one stream of events.

use std::io::{self, BufRead, BufReader, Read};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::Instant;

use super::supervisor::{News, Order, tell};
use crate::rpc::Token;

const CHUNK_BYTES: usize = 64 << 10;

/// A program that prints faster than it is checked has to wait, so that memory stays bounded.
const BACKLOG: usize = 16;

pub(super) enum Event {
    News(News),
    Output(Vec<u8>, Instant),
    ErrorOutput(Vec<u8>),
}

/// Dropping it calls the run off, and waits until its processes are gone.
pub(super) struct Link {
    supervisor: Child,
    socket: UnixStream,
    pub events: Receiver<Event>,
}

impl Link {
    /// `skerry` is this program, without arguments.
    pub(super) fn open(mut skerry: Command, order: &Order) -> io::Result<Self> {
        let (socket, theirs) = UnixStream::pair()?;
        skerry.arg("supervise").env_remove(Token::VARIABLE).env_remove("SKERRY_TOKEN_FILE");
        // In a group of its own, it survives a signal to the worker's, and can clear up.
        skerry.process_group(0).stdin(OwnedFd::from(theirs));
        let supervisor = skerry.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let (sender, events) = mpsc::sync_channel(BACKLOG);
        let mut link = Self { supervisor, socket, events };
        tell(&mut link.socket, order)?;

        let streams = link.supervisor.stdout.take().zip(link.supervisor.stderr.take());
        let (output, errors) = streams.ok_or(io::ErrorKind::BrokenPipe)?;
        relay(output, sender.clone(), |bytes| Event::Output(bytes, Instant::now()))?;
        relay(errors, sender.clone(), Event::ErrorOutput)?;
        let lines = BufReader::new(link.socket.try_clone()?).lines();
        let mut news = lines.map_while(|line| serde_json::from_str(&line.ok()?).ok());
        std::thread::Builder::new()
            .spawn(move || news.try_for_each(|news| sender.send(Event::News(news)).ok()))?;
        Ok(link)
    }

    pub(super) fn has_ended(&mut self) -> bool {
        !matches!(self.supervisor.try_wait(), Ok(None))
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Write);
        let _ = self.supervisor.wait();
    }
}

fn relay(
    mut stream: impl Read + Send + 'static,
    sender: SyncSender<Event>,
    event: fn(Vec<u8>) -> Event,
) -> io::Result<()> {
    let work = move || {
        let mut chunk = vec![0; CHUNK_BYTES];
        loop {
            match stream.read(&mut chunk) {
                Ok(length @ 1..) if sender.send(event(chunk[..length].to_vec())).is_ok() => {}
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => return,
            }
        }
    };
    std::thread::Builder::new().spawn(work).map(drop)
}
