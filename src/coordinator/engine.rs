//! The loop that feeds events to the scheduler and carries out its actions.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::mpsc;

use super::dispatch::{Catalogue, assign_message};
use super::event::{Event, Outbox};
use super::recorder::Recorder;
use super::results::{self, CheckedPart};
use super::scheduler::{
    Action, Assignment, AssignmentId, Failure, Policy, Scheduler, Ticket, WorkerId,
};
use super::status::Board;
use crate::experiment::Grid;
use crate::rpc::proto::{self, failed, from_worker, to_worker};
use crate::store::{Agenda, Change, RunId, StoreError};

/// How long a stopping coordinator waits for its last checkpoints.
const GRACE: Duration = Duration::from_secs(5);

pub(super) struct Engine {
    catalogue: Arc<Catalogue>,
    scheduler: Scheduler<CheckedPart>,
    outboxes: BTreeMap<WorkerId, Outbox>,
    recorder: Recorder,
    board: Board,
    stopped_at: Option<Instant>,
}

impl Engine {
    pub(super) fn new(
        grid: Arc<Grid>,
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
        Self { catalogue, scheduler, outboxes: BTreeMap::new(), recorder, board, stopped_at: None }
    }

    pub(super) fn run(mut self, mut inbox: mpsc::Receiver<Event>) -> Result<(), StoreError> {
        while self.has_work()
            && let Some(event) = inbox.blocking_recv()
        {
            self.handle(event);
            for action in self.scheduler.take_actions() {
                self.carry_out(action);
            }
        }
        // Workers of an unfinished experiment stay, to join the coordinator that resumes it.
        if self.board.all_ended() {
            for &worker in self.outboxes.keys() {
                self.send(worker, to_worker::Message::Dismiss(proto::Dismiss {}));
            }
        }
        self.board.publish(&self.scheduler);
        self.recorder.finish()
    }

    fn has_work(&self) -> bool {
        let out_of_grace = self.stopped_at.is_some_and(|moment| moment.elapsed() > GRACE);
        !(self.scheduler.is_over() || out_of_grace || self.recorder.has_failed())
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Joined(worker, hello, outbox) => {
                self.outboxes.insert(worker, outbox);
                self.scheduler.on_worker_joined(worker, hello.process, hello.slots);
                self.board.add_worker(worker, hello);
            }
            Event::Message(worker, message) => {
                self.scheduler.on_heard_from(worker);
                self.receive(worker, message);
            }
            Event::Lost(worker) => {
                if let Some(name) = self.part_with(worker) {
                    tracing::warn!("lost worker {name}; its work goes to others");
                }
                self.scheduler.on_worker_lost(worker);
            }
            Event::Tick(elapsed) => {
                self.scheduler.on_disk_load(self.recorder.is_behind());
                self.scheduler.on_tick(elapsed);
                self.board.publish_now_and_then(&self.scheduler);
            }
            Event::Stop => {
                self.stopped_at = Some(Instant::now());
                self.scheduler.on_stop();
            }
        }
    }

    fn receive(&mut self, worker: WorkerId, message: from_worker::Message) {
        use from_worker::Message;
        let ticket = |id| Ticket { worker, assignment: AssignmentId(id) };
        match message {
            Message::Hello(_) => {}
            Message::Piece(_) => self.send(worker, to_worker::Message::Alive(proto::Alive {})),
            Message::Heartbeat(beat) => {
                self.board.note_evaluations(worker, beat.evaluations);
                for (id, share) in beat.progress {
                    self.scheduler.on_progress(ticket(id), share);
                }
                self.send(worker, to_worker::Message::Alive(proto::Alive {}));
            }
            Message::Posted(posted) => {
                if let Some(letter) = posted.letter {
                    self.scheduler.on_letter(ticket(posted.assignment), letter.into());
                }
            }
            Message::Checkpointed(state) => self.scheduler.on_checkpoint(
                ticket(state.assignment),
                state.snapshots.into_iter().map(Into::into).collect(),
                state.letters.into_iter().map(Into::into).collect(),
            ),
            Message::Finished(finished) => self.check(ticket(finished.assignment), finished),
            Message::Failed(failed) => {
                let (ticket, kind) = (ticket(failed.assignment), failed.kind());
                if kind != failed::Kind::Refused {
                    self.warn_about(ticket, &failed.reason);
                }
                let failure = match kind {
                    failed::Kind::Error => Failure::Error(failed.reason),
                    failed::Kind::Refused => Failure::Refused(failed.reason),
                    failed::Kind::BadCheckpoint => Failure::BadCheckpoint,
                };
                self.scheduler.on_failed(ticket, failure);
            }
            Message::Leaving(_) => self.scheduler.on_worker_leaving(worker),
        }
    }

    fn check(&mut self, ticket: Ticket, finished: proto::Finished) {
        let held = self.scheduler.run_of(ticket).zip(self.scheduler.islands_of(ticket));
        let Some((run, islands)) = held else { return };
        match results::check(self.catalogue.model(run), islands, finished) {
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
            Action::Assign(ticket, assignment) => {
                self.assign(ticket, &assignment);
            }
            Action::Deliver(Ticket { worker, assignment }, delivery) => {
                let letters = delivery.letters.into_iter().map(Into::into).collect();
                let (assignment, epoch, over) = (assignment.0, delivery.epoch, delivery.over);
                self.send(
                    worker,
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
            Action::Dismiss(worker) => {
                self.send(worker, Message::Dismiss(proto::Dismiss {}));
                self.part_with(worker);
            }
            Action::Expel(worker) => {
                if let Some(name) = self.part_with(worker) {
                    tracing::warn!("worker {name} fell silent; its work goes to others");
                }
            }
            Action::SaveCheckpoint(run, checkpoint) => {
                self.recorder.record(Change::Checkpointed(run, checkpoint));
            }
            Action::Finish { run, parts, workers } => self.finish(run, parts, workers),
            Action::Fail(run, reason) => {
                tracing::error!("{} failed: {reason}", self.catalogue.describe(run));
                self.board.note_failed();
                self.recorder.record(Change::Failed(run, reason));
            }
        }
    }

    fn assign(&mut self, ticket: Ticket, assignment: &Assignment) {
        let checkpoint = assignment.resumes.then(|| self.recorder.checkpoint(assignment.run));
        if checkpoint == Some(None) {
            return self.scheduler.on_failed(ticket, Failure::BadCheckpoint);
        }
        let assign =
            assign_message(&self.catalogue, ticket.assignment, assignment, checkpoint.flatten());
        self.board.note_start();
        self.send(ticket.worker, to_worker::Message::Assign(assign));
    }

    fn finish(&mut self, run: RunId, parts: Vec<CheckedPart>, workers: u32) {
        let result = results::merge(self.catalogue.model(run), parts, workers);
        self.board.note_done();
        self.recorder.record(Change::Finished(run, Box::new(result)));
    }

    fn warn_about(&self, ticket: Ticket, what: &str) {
        if let Some(run) = self.scheduler.run_of(ticket) {
            let (run, worker) = (self.catalogue.describe(run), self.board.name_of(ticket.worker));
            tracing::warn!("{run}, on worker {worker}: {what}");
        }
    }

    /// Closes a worker's session, and returns its name if it was still open.
    fn part_with(&mut self, worker: WorkerId) -> Option<String> {
        self.outboxes.remove(&worker);
        self.board.remove_worker(worker)
    }

    /// A worker that cannot be reached is about to be reported lost.
    fn send(&self, worker: WorkerId, message: to_worker::Message) {
        if let Some(outbox) = self.outboxes.get(&worker) {
            let _ = outbox.send(Ok(message.into()));
        }
    }
}
