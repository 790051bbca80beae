//! `OUT/slurm`, where the nodes find the program and the token and write their logs.

use std::fs::{self, File};
use std::io::{self, Write};
use std::net::SocketAddr;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use rustix::fs::{Access, access};

use crate::experiment::{Advertised, Options};
use crate::launch::address;
use crate::launch::needs::Needs;
use crate::launch::process::quoted;
use crate::launch::program::Program;
use crate::rpc::Token;

pub(super) struct Stage {
    /// Absolute, and text, since it goes into scripts.
    pub folder: String,
    program: Program,
    advertise: Option<Advertised>,
    needs: Needs,
}

impl Stage {
    pub(super) fn plan(options: &Options, needs: Needs) -> Result<Self, String> {
        let out = std::path::absolute(options.out()).map_err(|error| error.to_string())?;
        let folder = resolved(&out).join("slurm").into_os_string().into_string();
        let folder = folder.map_err(|path| format!("{} is not UTF-8", path.display()))?;
        Ok(Self { folder, program: Program::read()?, advertise: options.advertise.clone(), needs })
    }

    pub(super) fn path(&self, name: &str) -> String {
        format!("{}/{name}", self.folder)
    }

    /// Empty if the file cannot be read.
    pub(super) fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap_or_default()).into_owned()
    }

    /// A worker's command, for a shell. It names the token's file, so Slurm never stores the token.
    pub(super) fn worker_line(&self, listening: SocketAddr) -> String {
        let address = address::advertised(self.advertise.as_ref(), listening);
        let (program, token) = (self.path(&self.program.file_name), self.path("token"));
        let program = self.program.in_python.clone().unwrap_or_else(|| quoted([program]));
        let words = ["worker", "--connect", &address, "--token-file", &token];
        format!("{program} {}", quoted(words.into_iter().chain(self.needs.argument())))
    }

    /// Writes the token and a copy of the program. A job that starts days later then runs the
    /// coordinator's version, whatever was rebuilt meanwhile.
    pub(super) fn set_up(&self, token: &Token) -> Result<(), String> {
        self.write(token).map_err(|error| format!("{}: {error}", self.folder))
    }

    fn write(&self, token: &Token) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        let (draft, copy) = (self.path("draft"), self.path(&self.program.file_name));
        token.save(Path::new(&draft))?;
        fs::rename(&draft, self.path("token"))?;
        if self.program.in_python.is_some() || Path::new(&copy).exists() {
            return Ok(());
        }
        let mut file = File::options().write(true).create_new(true).mode(0o700).open(&draft)?;
        file.write_all(&self.program.bytes)?;
        file.sync_all()?;
        drop(file);
        if access(&draft, Access::EXEC_OK).is_ok() {
            return fs::rename(draft, copy);
        }
        // The file system is mounted `noexec`.
        fs::remove_file(draft)?;
        std::os::unix::fs::symlink(std::env::current_exe()?, copy)
    }

    /// Leaves only the logs.
    pub(super) fn clear(&self) {
        for name in ["token", &self.program.file_name] {
            let _ = fs::remove_file(self.path(name));
        }
        let _ = fs::remove_dir(&self.folder);
    }
}

/// One spelling for a folder that may not exist yet, so that its jobs are found again.
fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => resolved(parent).join(name),
        _ => path.to_owned(),
    })
}
