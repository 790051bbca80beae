//! Why an assignment is given back.

use crate::rpc::proto;
use crate::rpc::proto::failed::Kind;
use crate::rpc::proto::from_worker::Message;

pub(super) struct Fault(pub Kind, pub String);

impl From<String> for Fault {
    fn from(reason: String) -> Self {
        Self(Kind::Error, reason)
    }
}

impl Fault {
    pub(super) fn message(self, assignment: u64) -> Message {
        Message::Failed(proto::Failed { assignment, kind: self.0.into(), reason: self.1 })
    }
}
