//! What goes into the scheduler and what comes out.

use std::ops::Range;
use std::time::Duration;

use crate::evolve::{Delivery, Routes};
use crate::store::{Checkpoint, RunId};

/// One session of a worker. A worker that reconnects gets a new id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct WorkerId(pub u64);

/// Never used twice, so a message about work that was taken away finds nothing and is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct AssignmentId(pub u64);

/// An assignment and the worker that holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket {
    pub worker: WorkerId,
    pub assignment: AssignmentId,
}

/// What placement needs to know of a run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub routes: Routes,
    /// It may get more islands, to fill more slots.
    pub elastic: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    pub lease: Duration,
    pub checkpoint_interval: Duration,
    /// How many workers a launcher is starting, if one is.
    pub expected_workers: Option<u32>,
    /// Under a time budget, the number of runs in the grid. More slots then give a better result,
    /// so every run gets the same number.
    pub timed_runs: Option<u64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Assignment {
    pub run: RunId,
    pub islands: Range<u32>,
    pub run_islands: u32,
    /// Whether the islands start from the checkpoint that was saved last.
    pub resumes: bool,
}

/// `R` is what an assignment hands in, which the scheduler only gathers.
#[derive(Debug, PartialEq)]
pub(crate) enum Action<R> {
    Assign(Ticket, Assignment),
    Deliver(Ticket, Delivery),
    RequestCheckpoint(Ticket),
    Revoke(Ticket),
    /// Tell a worker that asked to leave that it may.
    Dismiss(WorkerId),
    /// Close the session of a worker whose lease ran out.
    Expel(WorkerId),
    SaveCheckpoint(RunId, Checkpoint),
    /// The parts are in the order of their islands.
    Finish {
        run: RunId,
        parts: Vec<R>,
        workers: u32,
    },
    Fail(RunId, String),
}

/// Why a worker gave an assignment back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// A panic or an invalid result. The run gets a few more tries.
    Error(String),
    /// The algorithm does not take the instance, and never will.
    Refused(String),
    BadCheckpoint,
}
