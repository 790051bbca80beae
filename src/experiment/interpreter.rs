//! The Python that runs users' searches, each in a process of its own: a host.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::OnceLock;

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};
use serde::Deserialize;

use crate::VERSION;

/// Names the interpreter, where it is neither the one that runs Skerry nor `python3`.
const VARIABLE: &str = "SKERRY_PYTHON";

/// A slot is one CPU, and the order of a set of strings must not change from run to run.
const SETTINGS: [(&str, &str); 4] = [
    ("OMP_NUM_THREADS", "1"),
    ("OPENBLAS_NUM_THREADS", "1"),
    ("MKL_NUM_THREADS", "1"),
    ("PYTHONHASHSEED", "0"),
];

/// The Python in which Skerry runs as an extension module.
pub struct Interpreter {
    /// Its program.
    pub executable: PathBuf,
    /// The file of the extension module.
    pub library: PathBuf,
}

/// Set if this process is such a Python.
pub(crate) static EMBEDDING: OnceLock<Interpreter> = OnceLock::new();

/// What a file's search says of itself.
#[derive(Deserialize)]
pub(crate) struct Description {
    pub families: Option<Vec<String>>,
    pub parameters: BTreeMap<String, ValueType>,
    pub island_model: BTreeMap<String, String>,
    /// The files beside it that it imports.
    pub modules: Vec<PathBuf>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ValueType {
    Bool,
    Int,
    Float,
    Str,
}

/// A host's first line.
#[derive(Deserialize)]
struct Greeting {
    version: String,
    search: Option<Description>,
    error: Option<String>,
}

/// It ends when this is dropped, and by itself when its socket closes.
pub(crate) struct Host {
    process: Child,
    is_reaped: bool,
    pub socket: BufReader<UnixStream>,
    python: PathBuf,
}

impl Host {
    /// Has Python load `file` in `folder`. If `is_scratch`, a host that is left alone removes that.
    pub(crate) fn start(folder: &Path, file: &Path, is_scratch: bool) -> Result<Self, String> {
        let chosen = std::env::var_os(VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from);
        let python = chosen.or_else(|| Some(EMBEDDING.get()?.executable.clone()));
        let python = python.unwrap_or_else(|| "python3".into());
        let spawn = || -> io::Result<Self> {
            let (socket, theirs) = UnixStream::pair()?;
            let is_path = python.components().count() > 1;
            let mut command =
                Command::new(if is_path { std::path::absolute(&python)? } else { python.clone() });
            command.args(["-B", "-P", "-u", "-X", "faulthandler", "-m", "skerry._host"]);
            command.arg(file).args(is_scratch.then_some("--scratch")).current_dir(folder);
            command.envs(SETTINGS).env_remove("SKERRY_TOKEN").env_remove("SKERRY_TOKEN_FILE");
            command.process_group(0).stdin(OwnedFd::from(theirs)).stdout(io::stderr());
            let (socket, python) = (BufReader::new(socket), python.clone());
            Ok(Self { process: command.spawn()?, is_reaped: false, socket, python })
        };
        spawn().map_err(|error| advice(&format!("cannot run {}: {error}", python.display())))
    }

    /// Waits until the file is loaded.
    pub(crate) fn describe(&mut self) -> Result<Description, String> {
        let (mut line, python) = (String::new(), self.python.display().to_string());
        let _ = self.socket.read_line(&mut line);
        let Ok(Greeting { version, search, error }) = serde_json::from_str(&line) else {
            let status = self.end().map_or_else(|error| error.to_string(), |s| s.to_string());
            return Err(advice(&format!(
                "{python} ended before it had loaded the file ({status})"
            )));
        };
        if version != VERSION {
            return Err(advice(&format!("{python} has Skerry {version}")));
        }
        search.ok_or_else(|| error.unwrap_or_default())
    }

    pub(crate) fn has_ended(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(waitid(WaitId::Pid(Pid::from_child(&self.process)), options), Ok(None))
    }

    /// Kills what is left of it and of its children. One that is exiting keeps its own status.
    pub(crate) fn end(&mut self) -> io::Result<ExitStatus> {
        // Once it is reaped, its number may be another's.
        if !std::mem::replace(&mut self.is_reaped, true) {
            let _ = kill_process_group(Pid::from_child(&self.process), Signal::KILL);
        }
        self.process.wait()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        let _ = self.end();
    }
}

fn advice(cause: &str) -> String {
    format!(
        "{cause}. A search in Python needs Python 3.11 or later with Skerry {VERSION} installed; \
         {VARIABLE} can name one"
    )
}
