//! What an assignment is told while it runs.

use crate::evolve::Delivery;
use crate::rpc::proto::{self, to_worker::Message};

pub(super) enum Command {
    Deliver(Delivery),
    Checkpoint,
}

impl Command {
    /// The command in a message, and the assignment that it is for.
    pub(super) fn of(message: Message) -> Option<(u64, Self)> {
        match message {
            Message::Deliver(proto::Deliver { assignment, epoch, over, letters }) => {
                let letters = letters.into_iter().map(Into::into).collect();
                Some((assignment, Self::Deliver(Delivery { epoch, over, letters })))
            }
            Message::TakeCheckpoint(request) => Some((request.assignment, Self::Checkpoint)),
            _ => None,
        }
    }

    pub(super) fn message(self, assignment: u64) -> Message {
        match self {
            Self::Deliver(Delivery { epoch, over, letters }) => {
                let letters = letters.into_iter().map(Into::into).collect();
                Message::Deliver(proto::Deliver { assignment, epoch, over, letters })
            }
            Self::Checkpoint => Message::TakeCheckpoint(proto::TakeCheckpoint { assignment }),
        }
    }
}
