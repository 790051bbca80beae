//! This very program, which the workers must run too.

use std::io;
use std::path::PathBuf;

use sha2::{Digest, Sha256};

/// Its file, even if that was replaced by an upgrade since it started.
pub(crate) fn own_binary() -> io::Result<PathBuf> {
    let path = std::env::current_exe()?;
    Ok(if path.exists() { path } else { PathBuf::from("/proc/self/exe") })
}

/// The program's bytes, to be copied to where workers can run them.
pub(super) struct Program {
    pub bytes: Vec<u8>,
    /// The command's name, which is not `skerry` in a build with someone's own algorithms.
    pub command: String,
    /// A name for copies that no other build shares.
    pub file_name: String,
}

impl Program {
    pub(super) fn read() -> Result<Self, String> {
        let failure = |error| format!("cannot read this program's file: {error}");
        let path = own_binary().map_err(failure)?;
        let bytes = std::fs::read(&path).map_err(failure)?;
        let command = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { file_name: format!("skerry-{}", fingerprint(&bytes)), command, bytes })
    }
}

pub(super) fn fingerprint(content: impl AsRef<[u8]>) -> String {
    hex::encode(&Sha256::digest(content)[..6])
}
