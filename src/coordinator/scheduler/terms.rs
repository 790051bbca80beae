//! What goes into the scheduler and what comes out.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use crate::evolve::{Delivery, Routes};
use crate::store::{Checkpoint, Effort, RunId};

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

/// What a worker says of itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct Profile {
    pub name: String,
    /// The same for all sessions of one process.
    pub process: u64,
    pub slots: u32,
    pub processor: String,
    pub build: String,
    /// Of one of its CPUs, in a unit that all workers share.
    pub speed: f64,
    /// Equal for workers on the same CPUs of one machine.
    pub cpus: String,
}

/// What placement needs to know of a run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub routes: Routes,
    /// It may get more islands, to fill more slots.
    pub elastic: bool,
    /// Set for a program, which takes so many slots on one machine and has no checkpoints.
    pub threads: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    pub lease: Duration,
    pub checkpoint_interval: Duration,
    /// How many workers a launcher is starting, if one is.
    pub expected_workers: Option<u32>,
    /// Set under a time budget.
    pub timing: Option<Timing>,
}

/// Under a time budget more slots give a better result, so every run gets the same CPU time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    /// The number of runs in the grid.
    pub runs: u64,
    /// The slots that each run is due, once that is settled.
    pub share: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DiskLoad {
    Light,
    /// So many checkpoints wait for it that no more are taken.
    Behind,
    /// So many results wait for it that no more runs start.
    Swamped,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Assignment {
    pub run: RunId,
    pub islands: Range<u32>,
    pub run_islands: u32,
    /// Where the islands resume.
    pub from: Option<Arc<Checkpoint>>,
    /// What a time budget is multiplied by, to make up for slots that the run lacks.
    pub stretch: f64,
}

/// `R` is what an assignment hands in, which the scheduler only gathers.
#[derive(Debug, PartialEq)]
pub(crate) enum Action<R> {
    /// Fetch the checkpoint that was saved last, and pass it to `on_loaded` with this ticket.
    Load(Ticket, RunId),
    Assign(Ticket, Assignment),
    Deliver(Ticket, Delivery),
    RequestCheckpoint(Ticket),
    Revoke(Ticket),
    /// Ask for a heartbeat now.
    Poll(WorkerId),
    /// Tell a worker that asked to leave that it may.
    Dismiss(WorkerId),
    /// Close the session of a worker whose lease ran out.
    Expel(WorkerId),
    /// Tell a broken worker why it is not wanted.
    Reject(WorkerId, String),
    SaveCheckpoint(RunId, Checkpoint),
    /// Keep [`Timing::share`] for the coordinators that follow.
    SaveShare(u32),
    /// The parts are in the order of their islands.
    Finish {
        run: RunId,
        parts: Vec<R>,
        effort: Effort,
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
    /// The worker could not have run anything.
    Worker(String),
}
