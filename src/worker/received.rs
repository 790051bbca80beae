//! The files of users' code, which a session gets once and keeps.

use std::collections::BTreeMap;

use crate::experiment::{Code, CodeFile};
use crate::rpc::proto;

/// By the digest of the code.
#[derive(Default)]
pub(super) struct Received {
    files: BTreeMap<String, Vec<CodeFile>>,
    /// The parts so far of the file that is arriving.
    unfinished: Vec<u8>,
}

impl Received {
    pub(super) fn add(&mut self, part: proto::FilePart) {
        self.unfinished.extend_from_slice(&part.bytes);
        if let Some(proto::FileEnd { code, path, executable, sha256 }) = part.end {
            let bytes = std::mem::take(&mut self.unfinished).into();
            self.files.entry(code).or_default().push(CodeFile { path, executable, sha256, bytes });
        }
    }

    /// The code that an assignment names, if it names any.
    pub(super) fn code_for(&self, assign: &proto::Assign) -> Option<Code> {
        let files = self.files.get(&assign.code).cloned().unwrap_or_default();
        let program = assign.program.clone().map(Into::into);
        (!assign.code.is_empty()).then_some(Code { files, program })
    }
}
