//! Each worker is an open file or more, and the store must never be left without one.

use std::os::fd::AsRawFd;

use rustix::process::{Resource, getrlimit, setrlimit};

/// Kept free for the store's journal, the outputs and the launchers' commands.
const RESERVE: u64 = 32;

/// Lifts the soft limit, usually 1,024, to the hard one, and returns how many files may be open
/// before the reserve is touched.
pub(crate) fn most_open_files() -> u64 {
    let mut files = getrlimit(Resource::Nofile);
    files.current = files.maximum;
    if let Err(error) = setrlimit(Resource::Nofile, files) {
        tracing::debug!("cannot raise the limit on open files: {error}");
    }
    let limit = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
    limit - RESERVE.min(limit / 4)
}

/// A new file gets the lowest free number, so all below it are in use.
pub(super) fn is_among_the_first(count: u64, file: &impl AsRawFd) -> bool {
    u64::from(file.as_raw_fd().unsigned_abs()) < count
}
