//! The loop that feeds events to the scheduler and carries out its actions.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use tokio::sync::mpsc;

use super::dispatch::{Catalogue, assign_message};
use super::event::{Event, Outbox};
use super::orders::{Ended, Order};
use super::recorder::Recorder;
use super::results::{self, CheckedPart};
use super::scheduler::{
    Action, AssignmentId, Failure, Policy, Profile, Scheduler, Ticket, WorkerId,
};
use super::status::Board;
use crate::experiment::Grid;
use crate::rpc::proto::{self, failed, from_worker, to_worker};
use crate::rpc::{file_parts, in_pieces};
use crate::store::{Agenda, Change, Outline, RunId, StoreError};

/// How long a stopping coordinator waits for its last checkpoints.
const GRACE: Duration = Duration::from_secs(5);

pub(super) struct Engine {
    catalogue: Arc<Catalogue>,
    scheduler: Scheduler<CheckedPart>,
    links: BTreeMap<WorkerId, Link>,
    recorder: Recorder,
    board: Board,
    /// Who is told how runs end, for as long as it may order more.
    customer: Option<Sender<Ended>>,
    /// Those of the runs that it may order.
    checkpoints: BTreeMap<RunId, Outline>,
    stopped_at: Option<Instant>,
    has_told_of_stretching: bool,
}

struct Link {
    outbox: Outbox,
    takes_pieces: bool,
    /// The digests of the code whose files it has been sent.
    has_code: BTreeSet<String>,
}

impl Engine {
    pub(super) fn new(
        grid: &Arc<Grid>,
        mut agenda: Agenda,
        policy: Policy,
        recorder: Recorder,
        board: Board,
    ) -> Self {
        let catalogue = Arc::new(Catalogue::new(grid, &agenda.runs));
        let shapes = Arc::clone(&catalogue);
        let mut scheduler = Scheduler::new(policy, move |run| shapes.shape(run));
        for (run, _) in agenda.runs {
            scheduler.add_run(run, agenda.checkpoints.remove(&run));
        }
        Self {
            catalogue,
            scheduler,
            links: BTreeMap::new(),
            recorder,
            board,
            customer: None,
            checkpoints: agenda.checkpoints,
            stopped_at: None,
            has_told_of_stretching: false,
        }
    }

    pub(super) fn serve(&mut self, customer: Sender<Ended>) {
        self.customer = Some(customer);
    }

    pub(super) fn run(mut self, mut inbox: mpsc::Receiver<Event>) -> Result<(), StoreError> {
        while self.has_work()
            && let Some(event) = inbox.blocking_recv()
        {
            self.handle(event)?;
            // A checkpoint that is at hand leads to further actions at once.
            while let actions = self.scheduler.take_actions()
                && !actions.is_empty()
            {
                actions.into_iter().for_each(|action| self.carry_out(action));
            }
        }
        drop(inbox);
        // Workers of an unfinished experiment stay, to join the coordinator that resumes it.
        if self.customer.take().is_none() && self.board.all_ended() {
            for &worker in self.links.keys() {
                self.send(worker, to_worker::Message::Dismiss(proto::Dismiss {}));
            }
        }
        self.board.publish(&self.scheduler, &self.catalogue, false);
        self.recorder.finish()
    }

    fn has_work(&self) -> bool {
        let out_of_grace = self.stopped_at.is_some_and(|moment| moment.elapsed() > GRACE);
        let expects_more = self.customer.is_some() && self.stopped_at.is_none();
        (expects_more || !self.scheduler.is_over()) && !out_of_grace
    }

    fn handle(&mut self, event: Event) -> Result<(), StoreError> {
        match event {
            Event::Joined(worker, hello, outbox) => {
                let (takes_pieces, has_code) = (hello.takes_pieces, BTreeSet::new());
                self.links.insert(worker, Link { outbox, takes_pieces, has_code });
                let proto::Hello { name, process, slots, processor, build, speed, cpus, .. } =
                    hello;
                self.board.add_worker(worker, name.clone(), slots);
                let profile = Profile { name, process, slots, processor, build, speed, cpus };
                self.scheduler.on_worker_joined(worker, profile);
            }
            Event::Message(worker, message) => {
                self.scheduler.on_heard_from(worker);
                self.receive(worker, message);
            }
            Event::Lost(worker) => {
                self.board.note_loss(worker);
                if let Some(name) = self.part_with(worker) {
                    tracing::warn!("lost worker {name}; its work goes to others");
                }
                self.scheduler.on_worker_lost(worker);
            }
            Event::Loaded(ticket, state) => self.scheduler.on_loaded(ticket, state.map(Arc::new)),
            Event::Ordered(Order { run, grid, cell }) => {
                self.recorder.record(Change::Ordered(run, Arc::clone(&grid), cell));
                self.catalogue.add(run, grid, cell);
                self.scheduler.add_run(run, self.checkpoints.remove(&run));
                self.board.note_order();
            }
            Event::LastOrder => self.customer = None,
            Event::Tick(elapsed) => {
                self.recorder.check(elapsed)?;
                self.scheduler.on_disk_load(self.recorder.disk_load());
                self.scheduler.on_tick(elapsed);
                if self.board.is_stale() {
                    self.board.publish(
                        &self.scheduler,
                        &self.catalogue,
                        self.recorder.is_stalled(),
                    );
                }
            }
            Event::Stop => {
                self.stopped_at = Some(Instant::now());
                self.scheduler.on_stop();
            }
        }
        Ok(())
    }

    fn receive(&mut self, worker: WorkerId, message: from_worker::Message) {
        use from_worker::Message;
        let ticket = |id| Ticket { worker, assignment: AssignmentId(id) };
        match message {
            Message::Hello(_) => {}
            Message::Piece(_) => self.send(worker, to_worker::Message::Alive(proto::Alive {})),
            Message::Heartbeat(beat) => {
                self.board.note_evaluations(worker, beat.evaluations);
                self.scheduler.on_cpu_share(worker, beat.cpu_share);
                for (id, share) in beat.progress {
                    self.scheduler.on_progress(ticket(id), share);
                }
                self.send(worker, to_worker::Message::Alive(proto::Alive {}));
            }
            Message::Glimpse(glimpse) => {
                if let Some(run) = self.scheduler.run_of(ticket(glimpse.assignment)) {
                    let objective = self.catalogue.model(run).objectives()[0];
                    self.board.note_glimpse(run, worker, glimpse, objective);
                }
            }
            Message::Posted(posted) => {
                if let Some(letter) = posted.letter {
                    self.scheduler.on_letter(
                        ticket(posted.assignment),
                        letter.into(),
                        posted.island_seconds,
                    );
                }
            }
            Message::Checkpointed(state) => {
                self.scheduler.on_cpu_time(ticket(state.assignment), state.cpu_seconds);
                self.scheduler.on_checkpoint(
                    ticket(state.assignment),
                    state.snapshots.into_iter().map(Into::into).collect(),
                    state.letters.into_iter().map(Into::into).collect(),
                );
            }
            Message::Finished(finished) => self.check(ticket(finished.assignment), finished),
            Message::Failed(failed) => {
                let (ticket, kind) = (ticket(failed.assignment), failed.kind());
                if matches!(kind, failed::Kind::Error | failed::Kind::BadCheckpoint) {
                    self.warn_about(ticket, &failed.reason);
                }
                let failure = match kind {
                    failed::Kind::Error => Failure::Error(failed.reason),
                    failed::Kind::Refused => Failure::Refused(failed.reason),
                    failed::Kind::BadCheckpoint => Failure::BadCheckpoint,
                    failed::Kind::Worker => Failure::Worker(failed.reason),
                };
                self.scheduler.on_failed(ticket, failure);
            }
            Message::Leaving(_) => self.scheduler.on_worker_leaving(worker),
        }
    }

    fn check(&mut self, ticket: Ticket, finished: proto::Finished) {
        let held = self.scheduler.run_of(ticket).zip(self.scheduler.islands_of(ticket));
        let Some((run, islands)) = held else { return };
        self.scheduler.on_cpu_time(ticket, finished.cpu_seconds);
        match results::check(&*self.catalogue.model(run), islands, finished) {
            Ok(part) => self.scheduler.on_finished(ticket, part),
            Err(cause) => {
                let reason = format!("rejected an invalid solution: {cause}");
                self.warn_about(ticket, &reason);
                self.scheduler.on_failed(ticket, Failure::Error(reason));
            }
        }
    }

    fn carry_out(&mut self, action: Action<CheckedPart>) {
        use to_worker::Message;
        match action {
            Action::Load(ticket, run) => {
                if let Some(at_hand) = self.recorder.load(ticket, run) {
                    self.scheduler.on_loaded(ticket, Some(at_hand));
                }
            }
            Action::Assign(ticket, assignment) => {
                let is_shown = self.board.note_start(assignment.run, assignment.run_islands);
                if assignment.stretch > 1.0
                    && !std::mem::replace(&mut self.has_told_of_stretching, true)
                {
                    tracing::info!(
                        "runs that lack their share of slots last longer than --time, for equal \
                         CPU time; this one {:.1} times as long",
                        assignment.stretch
                    );
                }
                self.send_files(ticket.worker, assignment.run);
                let assign =
                    assign_message(&self.catalogue, ticket.assignment, &assignment, is_shown);
                self.send_large(ticket, Message::Assign(assign));
            }
            Action::Deliver(ticket, delivery) => {
                let letters = delivery.letters.into_iter().map(Into::into).collect();
                let (assignment, epoch, over) =
                    (ticket.assignment.0, delivery.epoch, delivery.over);
                self.send_large(
                    ticket,
                    Message::Deliver(proto::Deliver { assignment, epoch, over, letters }),
                );
            }
            Action::RequestCheckpoint(Ticket { worker, assignment }) => {
                let request = proto::TakeCheckpoint { assignment: assignment.0 };
                self.send(worker, Message::TakeCheckpoint(request));
            }
            Action::Revoke(Ticket { worker, assignment }) => {
                self.send(worker, Message::Revoke(proto::Revoke { assignment: assignment.0 }));
            }
            Action::Poll(worker) => self.send(worker, Message::Poll(proto::Poll {})),
            Action::Dismiss(worker) => {
                self.send(worker, Message::Dismiss(proto::Dismiss {}));
                self.part_with(worker);
            }
            Action::Expel(worker) => {
                self.board.note_loss(worker);
                if let Some(name) = self.part_with(worker) {
                    tracing::warn!("worker {name} fell silent; its work goes to others");
                }
            }
            Action::Reject(worker, reason) => {
                let refusal =
                    format!("worker {} is sent away: {reason}", self.board.name_of(worker));
                tracing::warn!("{refusal}");
                if let Some(link) = self.links.get(&worker) {
                    let _ = link.outbox.send(Err(tonic::Status::failed_precondition(refusal)));
                }
                self.part_with(worker);
            }
            Action::SaveCheckpoint(run, checkpoint) => {
                self.recorder.record(Change::Checkpointed(run, Arc::new(checkpoint)));
            }
            Action::SaveShare(slots) => self.recorder.record(Change::TimedShare(slots)),
            Action::Finish { run, parts, effort } => {
                let given = self.catalogue.start(run);
                let result = results::merge(&*self.catalogue.model(run), &given, parts, effort);
                self.board.note_done(run);
                self.tell_customer(|| (run, Some(result.summary.clone())));
                self.recorder.record(Change::Finished(run, Box::new(result)));
            }
            Action::Fail(run, reason) => {
                tracing::error!("{} failed: {reason}", self.catalogue.describe(run));
                self.board.note_failed(run);
                self.tell_customer(|| (run, None));
                self.recorder.record(Change::Failed(run, reason));
            }
        }
    }

    fn tell_customer(&self, news: impl FnOnce() -> Ended) {
        if let Some(customer) = &self.customer {
            let _ = customer.send(news());
        }
    }

    fn warn_about(&self, ticket: Ticket, what: &str) {
        if let Some(run) = self.scheduler.run_of(ticket) {
            let (run, worker) = (self.catalogue.describe(run), self.board.name_of(ticket.worker));
            tracing::warn!("{run}, on worker {worker}: {what}");
        }
    }

    /// Closes a worker's session, and returns its name if it was still open.
    fn part_with(&mut self, worker: WorkerId) -> Option<String> {
        self.links.remove(&worker);
        self.board.remove_worker(worker)
    }

    /// A worker that cannot be reached is about to be reported lost.
    fn send(&self, worker: WorkerId, message: to_worker::Message) {
        if let Some(link) = self.links.get(&worker) {
            let _ = link.outbox.send(Ok(message.into()));
        }
    }

    /// Sends the files of the run's code, unless the worker has them.
    fn send_files(&mut self, worker: WorkerId, run: RunId) {
        if let Some(((digest, code), link)) =
            self.catalogue.code(run).zip(self.links.get_mut(&worker))
            && link.has_code.insert(digest.clone())
        {
            for part in code.files.iter().flat_map(|file| file_parts(&digest, file)) {
                let _ = link.outbox.send(Ok(to_worker::Message::FilePart(part).into()));
            }
        }
    }

    fn send_large(&self, Ticket { worker, assignment }: Ticket, message: to_worker::Message) {
        match self.links.get(&worker) {
            Some(Link { outbox, takes_pieces: true, .. }) => {
                let pieces = in_pieces(assignment.0, proto::ToWorker::from(message));
                let _ = pieces.into_iter().try_for_each(|piece| outbox.send(Ok(piece)).ok());
            }
            _ => self.send(worker, message),
        }
    }
}
