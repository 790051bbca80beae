//! This very program, which the workers must run too.

use std::io;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

use sha2::{Digest, Sha256};

use super::process::quoted;
use crate::experiment::EMBEDDING;

/// What makes Python run the package's command, whatever files the current folder has.
const AS_SKERRY: [&str; 3] = ["-P", "-m", "skerry"];

/// Its file, even if that was replaced by an upgrade since it started.
fn own_binary() -> io::Result<PathBuf> {
    let path = std::env::current_exe()?;
    Ok(if path.exists() { path } else { PathBuf::from("/proc/self/exe") })
}

/// Starts it again, on this machine.
pub(crate) fn own_command() -> io::Result<Command> {
    let python = EMBEDDING.get().map(|python| Ok(python.executable.clone()));
    let mut command = Command::new(python.unwrap_or_else(own_binary)?);
    match (EMBEDDING.get(), std::env::args_os().next()) {
        (Some(_), _) => command.args(AS_SKERRY),
        (None, name) => command.arg0(name.unwrap_or_default()),
    };
    Ok(command)
}

/// The program's bytes, to be copied to where workers can run them.
pub(super) struct Program {
    pub bytes: Vec<u8>,
    /// The command's name, which is not `skerry` in a build with someone's own algorithms.
    pub command: String,
    /// A name for copies that no other build shares.
    pub file_name: String,
    /// A Python environment cannot be copied. This line for a shell runs Skerry in it, and `bytes`
    /// are a script that does so.
    pub in_python: Option<String>,
}

impl Program {
    pub(super) fn read() -> Result<Self, String> {
        let new = |bytes: Vec<u8>, command, in_python| {
            Ok(Self {
                file_name: format!("skerry-{}", fingerprint(&bytes)),
                command,
                bytes,
                in_python,
            })
        };
        if let Some(python) = EMBEDDING.get() {
            let line = quoted([&*python.executable.to_string_lossy()].into_iter().chain(AS_SKERRY));
            let script = format!("#!/bin/sh\nexec {line} \"$@\"\n");
            return new(script.into(), "skerry".to_owned(), Some(line));
        }
        let failure = |error| format!("cannot read this program's file: {error}");
        let path = own_binary().map_err(failure)?;
        let command = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        new(std::fs::read(&path).map_err(failure)?, command, None)
    }
}

pub(super) fn fingerprint(content: impl AsRef<[u8]>) -> String {
    hex::encode(&Sha256::digest(content)[..6])
}
