//! Decides which worker runs which islands. Events come in as method calls and actions go out as
//! values; there is no socket, clock or disk here.

mod attempt;
mod checkpoints;
mod events;
mod history;
mod pace;
mod placement;
mod pool;
mod programs;
#[cfg(test)]
mod simulation;
mod standing;
mod state;
mod stragglers;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use self::state::Scheduler;
pub(crate) use self::terms::{
    Action, Assignment, AssignmentId, DiskLoad, Failure, Policy, Profile, Shape, Ticket, Timing,
    WorkerId,
};
