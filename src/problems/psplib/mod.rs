//! PSPLIB's format, `.sm` and `.mm`, which `rcpsp` and `project` both read: a header of counts, then
//! tables under headings.

mod reader;
mod sections;

pub(super) use reader::{Job, read};
pub(super) use sections::{AVAILABILITIES, PRECEDENCE, PROJECT, REQUESTS};
