//! Idle hosts, kept because Python takes longer to start than a short run lasts.

use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tempfile::TempDir;

use crate::experiment::{Code, Host};
use crate::rpc::proto;

pub(super) struct Lodging {
    pub host: Host,
    /// Whole frames go through it, also late ones of an earlier assignment.
    pub writer: Arc<Mutex<UnixStream>>,
    /// Whether it has said that its file is loaded.
    pub has_greeted: bool,
    /// The digest of its files, and the name of the one that it has loaded.
    search: [String; 2],
    _folder: TempDir,
}

#[derive(Default)]
pub(in crate::worker) struct Hosts {
    /// The longest idle first.
    idle: Mutex<Vec<Lodging>>,
}

/// Searches take turns in a grid, and each slot keeps a host for a few of them.
const KEPT_FOR_OTHERS: usize = 3;

impl Hosts {
    fn idle(&self) -> MutexGuard<'_, Vec<Lodging>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn take(&self, code: &Code, assign: &proto::Assign) -> Result<Lodging, String> {
        let search = [assign.code.clone(), assign.algorithm.clone()];
        let mut idle = self.idle();
        idle.retain(|lodging| !lodging.host.has_ended());
        if let Some(at) = idle.iter().rposition(|lodging| lodging.search == search) {
            return Ok(idle.remove(at));
        }
        let evicted = (idle.len() > KEPT_FOR_OTHERS).then(|| idle.remove(0));
        drop((idle, evicted));
        let unpacked = tempfile::Builder::new().prefix("skerry-").tempdir().and_then(|folder| {
            code.unpack(folder.path())?;
            Ok(folder)
        });
        let folder =
            unpacked.map_err(|error| format!("cannot write the search's files: {error}"))?;
        let host = Host::start(folder.path(), Path::new(&assign.algorithm), true)?;
        let writer = host.socket.get_ref().try_clone().map_err(|error| error.to_string())?;
        let writer = Arc::new(Mutex::new(writer));
        Ok(Lodging { host, writer, has_greeted: false, search, _folder: folder })
    }

    pub(super) fn put_back(&self, lodging: Lodging) {
        self.idle().push(lodging);
    }
}
