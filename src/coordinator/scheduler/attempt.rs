//! One try at a run: its islands on their slots. If any part fails, the whole attempt ends and the
//! run starts again from its checkpoint, since the other parts would wait for its migrants.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use super::pace::Pace;
use super::terms::{Action, Assignment, Ticket, WorkerId};
use crate::evolve::{Letter, PostOffice, Routes, Snapshot};
use crate::rpc::MOST_MESSAGE_BYTES;
use crate::store::{Checkpoint, Effort, RunId};

/// Leaves room for the instance, in the message that resumes a run.
const MOST_CHECKPOINT_BYTES: usize = MOST_MESSAGE_BYTES / 4 * 3;

pub(super) struct Attempt<R> {
    parts: Vec<Part<R>>,
    routes: Routes,
    stretch: f64,
    /// Unset while its checkpoint is read from the disk.
    pub has_begun: bool,
    /// Present when the islands are spread over several slots.
    office: Option<PostOffice>,
    pub pace: Pace,
    pub started: Duration,
    /// The CPU time that went into the checkpoint that it began from.
    cpu_seconds_before: f64,
    /// When a checkpoint was last asked for.
    pub last_checkpoint: Duration,
    /// The moment that a replay would go back to.
    pub saved: Duration,
    /// Set while the parts' answers to a request for a checkpoint are coming in.
    collecting: Option<Vec<Letter>>,
    /// The attempt ends with its next checkpoint.
    pub pausing: bool,
    /// It ends then even without one.
    pub deadline: Option<Duration>,
    /// When its one worker was last asked how it fares, and whether the answer is still due.
    pub polled: (Duration, bool),
    /// Set for a program: the slots that stay idle for its other threads.
    pub reserved: Option<Vec<WorkerId>>,
}

struct Part<R> {
    ticket: Ticket,
    islands: Range<u32>,
    progress: f64,
    cpu_seconds: f64,
    snapshots: Option<Vec<Snapshot>>,
    result: Option<R>,
}

/// The state of a checkpoint after one part has answered.
pub(super) enum Collected {
    NotYet,
    /// Too large, or not what was asked for. The run goes on without it.
    Unusable,
    Complete(Checkpoint),
}

impl<R> Attempt<R> {
    /// Deals the islands out evenly over the tickets.
    pub(super) fn new(tickets: &[Ticket], routes: Routes, stretch: f64, now: Duration) -> Self {
        let boundary = |part: usize| (part * routes.islands as usize / tickets.len()) as u32;
        let part = |(index, &ticket)| Part {
            ticket,
            islands: boundary(index)..boundary(index + 1),
            progress: 0.0,
            cpu_seconds: 0.0,
            snapshots: None,
            result: None,
        };
        Self {
            parts: tickets.iter().enumerate().map(part).collect(),
            routes,
            stretch,
            has_begun: false,
            office: None,
            pace: Pace::new(routes.islands, tickets.len()),
            started: now,
            cpu_seconds_before: 0.0,
            last_checkpoint: now,
            saved: now,
            collecting: None,
            pausing: false,
            deadline: None,
            polled: (now, false),
            reserved: None,
        }
    }

    /// Hands each part its islands, and the deliveries that a resumed attempt starts with.
    pub(super) fn begin(&mut self, run: RunId, from: Option<Arc<Checkpoint>>) -> Vec<Action<R>> {
        let letters = || from.as_ref().map_or(Vec::new(), |from| from.letters.clone());
        self.office = (self.parts.len() > 1).then(|| PostOffice::new(self.routes, letters()));
        self.cpu_seconds_before = from.as_ref().map_or(0.0, |from| from.effort.cpu_seconds);
        self.has_begun = true;
        let (run_islands, stretch) = (self.islands(), self.stretch);
        let assign = |(ticket, islands)| {
            let from = from.clone();
            Action::Assign(ticket, Assignment { run, islands, run_islands, from, stretch })
        };
        let epochs = self.office.iter().flat_map(PostOffice::complete_epochs);
        self.open_parts().map(assign).chain(epochs.flat_map(|e| self.deliveries(e))).collect()
    }

    pub(super) fn islands(&self) -> u32 {
        self.routes.islands
    }

    pub(super) fn ticket(&self, position: usize) -> Ticket {
        self.parts[position].ticket
    }

    pub(super) fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// The parts that are still searching.
    pub(super) fn open_parts(&self) -> impl Iterator<Item = (Ticket, Range<u32>)> {
        let open = self.parts.iter().filter(|part| part.result.is_none());
        open.map(|part| (part.ticket, part.islands.clone()))
    }

    pub(super) fn islands_of(&self, ticket: Ticket) -> Option<Range<u32>> {
        self.position(ticket).map(|at| self.parts[at].islands.clone())
    }

    fn position(&self, ticket: Ticket) -> Option<usize> {
        self.parts.binary_search_by_key(&ticket.assignment, |part| part.ticket.assignment).ok()
    }

    pub(super) fn note_progress(&mut self, ticket: Ticket, share: f64) {
        if let Some(at) = self.position(ticket).filter(|_| (0.0..=1.0).contains(&share)) {
            self.parts[at].progress = share;
        }
    }

    pub(super) fn progress(&self) -> f64 {
        self.parts.iter().map(|part| part.progress).sum::<f64>() / self.parts.len() as f64
    }

    pub(super) fn note_cpu_time(&mut self, ticket: Ticket, seconds: f64) {
        if let Some(at) = self.position(ticket).filter(|_| seconds.is_finite() && seconds >= 0.0) {
            self.parts[at].cpu_seconds = seconds;
        }
    }

    /// All that went into the run's present state. Work that was lost does not count.
    pub(super) fn cpu_seconds(&self) -> f64 {
        self.cpu_seconds_before + self.parts.iter().map(|part| part.cpu_seconds).sum::<f64>()
    }

    /// Files a letter. One that completes its epoch sends the epoch's news to every part.
    pub(super) fn post(
        &mut self,
        ticket: Ticket,
        letter: Letter,
        island_seconds: f64,
        now: Duration,
    ) -> Vec<Action<R>> {
        let own =
            self.position(ticket).filter(|&at| self.parts[at].islands.contains(&letter.island));
        let Some(at) = own else { return Vec::new() };
        let epoch = letter.epoch;
        self.pace.note_letter(at, island_seconds, now);
        // A part takes its islands through each epoch in their order.
        if letter.island + 1 == self.parts[at].islands.end {
            self.pace.note_through(at, epoch.saturating_add(1));
        }
        if !self.office.as_mut().is_some_and(|office| office.post(letter)) {
            return Vec::new();
        }
        self.pace.note_complete_epoch(now);
        let deliveries = self.deliveries(epoch);
        // A part that has already answered may need these letters when it is replayed.
        if let (Some(office), None) = (&mut self.office, &self.collecting) {
            office.prune();
        }
        deliveries
    }

    fn deliveries(&self, epoch: u64) -> Vec<Action<R>> {
        let deliver = |(ticket, islands): (Ticket, Range<u32>)| {
            let delivery = self.office.as_ref()?.delivery(epoch, &islands.collect::<Vec<_>>())?;
            Some(Action::Deliver(ticket, delivery))
        };
        self.open_parts().filter_map(deliver).collect()
    }

    pub(super) fn is_collecting(&self) -> bool {
        self.collecting.is_some()
    }

    /// Whether it has a state that can be saved and moved.
    pub(super) fn is_movable(&self) -> bool {
        self.has_begun && self.reserved.is_none()
    }

    /// Not while a checkpoint is under way, or the run is about to end.
    pub(super) fn can_checkpoint(&self) -> bool {
        self.is_movable()
            && !self.is_collecting()
            && self.parts.iter().all(|part| part.result.is_none())
    }

    /// Asks every part for its state.
    pub(super) fn request_checkpoint(&mut self, now: Duration) -> Vec<Action<R>> {
        self.collecting = Some(Vec::new());
        self.last_checkpoint = now;
        self.parts.iter().map(|part| Action::RequestCheckpoint(part.ticket)).collect()
    }

    pub(super) fn collect(
        &mut self,
        ticket: Ticket,
        snapshots: Vec<Snapshot>,
        letters: Vec<Letter>,
    ) -> Collected {
        let (Some(at), Some(collected)) = (self.position(ticket), &mut self.collecting) else {
            return Collected::NotYet;
        };
        *collected = letters;
        self.parts[at].snapshots = Some(snapshots);
        if self.parts.iter().any(|part| part.snapshots.is_none()) {
            return Collected::NotYet;
        }
        let mut letters = self.collecting.take().unwrap_or_default();
        let snapshots: Vec<_> =
            self.parts.iter_mut().filter_map(|part| part.snapshots.take()).flatten().collect();
        if let Some(office) = &self.office {
            letters =
                office.letters_for_replay(&snapshots.iter().map(|s| s.epoch).collect::<Vec<_>>());
        }
        let is_whole = snapshots.iter().map(|snapshot| snapshot.island).eq(0..self.islands());
        let checkpoint = Checkpoint { snapshots, letters, effort: Effort::default() };
        if !is_whole || checkpoint.bytes() > MOST_CHECKPOINT_BYTES {
            return Collected::Unusable;
        }
        self.saved = self.last_checkpoint;
        Collected::Complete(checkpoint)
    }

    /// Keeps a part's result, and returns all results once it was the last.
    pub(super) fn finish(&mut self, ticket: Ticket, result: R) -> Option<Vec<R>> {
        let at = self.position(ticket)?;
        self.parts[at].result = Some(result);
        self.parts[at].progress = 1.0;
        self.pace.note_through(at, u64::MAX);
        let all_in = self.parts.iter().all(|part| part.result.is_some());
        all_in.then(|| self.parts.iter_mut().filter_map(|part| part.result.take()).collect())
    }
}
