//! Decides which worker runs which islands. Events come in as method calls and actions go out as
//! values; there is no socket, clock or disk here.

mod attempt;
mod checkpoints;
mod events;
mod history;
mod placement;
mod pool;
#[cfg(test)]
mod simulation;
mod state;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use self::state::Scheduler;
pub(crate) use self::terms::{
    Action, Assignment, AssignmentId, Failure, Policy, Shape, Ticket, WorkerId,
};
