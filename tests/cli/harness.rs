//! A scratch folder, and Skerry processes in it.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::TempDir;

/// Only a bound on a hang: no test measures time.
const PATIENCE: Duration = Duration::from_secs(300);

pub const SKERRY: &str = env!("CARGO_BIN_EXE_skerry");

/// The bundled instances are at `instances/` in it, and commands run there.
pub struct Lab {
    folder: TempDir,
    program: PathBuf,
}

#[derive(Debug)]
pub struct Output {
    /// `None` if a signal ended the process.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Killed when dropped.
pub struct Process {
    child: Child,
    logs: TempDir,
}

impl Lab {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let instances = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/instances");
        std::os::unix::fs::symlink(instances, folder.path().join("instances")).unwrap();
        Self { folder, program: SKERRY.into() }
    }

    /// A lab whose commands run one of the package's examples instead of `skerry`.
    pub fn for_example(name: &str) -> Self {
        let program = Path::new(SKERRY).with_file_name("examples").join(name);
        assert!(
            program.is_file(),
            "this test needs `cargo build --examples`, which `cargo test` does"
        );
        Self { program, ..Self::new() }
    }

    /// With the published benchmarks as its folder `data`.
    pub fn with_data() -> Self {
        let lab = Self::new();
        std::os::unix::fs::symlink(benchmark_data(), lab.path("data")).unwrap();
        lab
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// `arguments` are split as a shell would, with no expansion.
    pub fn command(&self, arguments: &str) -> Command {
        self.other_command(&self.program, arguments)
    }

    pub fn other_command(&self, program: impl AsRef<Path>, arguments: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(shlex::split(arguments).unwrap()).current_dir(self.folder.path());
        for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("SKERRY_")) {
            command.env_remove(name);
        }
        command
    }

    /// The lab's program, under a shell's `ulimit` with these arguments.
    pub fn spawn_limited(&self, limit: &str, arguments: &str) -> Process {
        let mut shell =
            self.other_command("sh", &format!("-c 'ulimit {limit} && exec \"$0\" \"$@\"'"));
        Process::spawn(shell.arg(&self.program).args(shlex::split(arguments).unwrap()))
    }

    /// Writes a program that runs as the lab's does, from another file's bytes.
    pub fn another_build(&self, name: &str) -> PathBuf {
        // A file that this process wrote could be held open by a child that another test forks.
        let script = r#"-c 'mkdir -p "${1%/*}" && cp "$0" "$1" && echo >> "$1"'"#;
        let mut copy = self.other_command("sh", script);
        Process::spawn(copy.arg(&self.program).arg(self.path(name))).wait().expect(0);
        self.path(name)
    }

    pub fn spawn(&self, arguments: &str) -> Process {
        Process::spawn(&mut self.command(arguments))
    }

    pub fn run(&self, arguments: &str) -> Output {
        self.spawn(arguments).wait()
    }

    #[track_caller]
    pub fn succeed(&self, arguments: &str) -> Output {
        self.run(arguments).expect(0)
    }

    /// Waits for a running coordinator of `out` whose status meets the condition.
    #[track_caller]
    pub fn await_status(&self, out: &str, condition: impl Fn(&Value) -> bool) -> Value {
        wait_for(|| {
            let status: Value =
                serde_json::from_str(&self.run(&format!("status {out} --json")).stdout).ok()?;
            (status["live"] == true && condition(&status)).then_some(status)
        })
    }

    /// The rows of a CSV file, by column name.
    pub fn table(&self, name: &str) -> Vec<BTreeMap<String, String>> {
        let mut reader = csv::Reader::from_path(self.path(name)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    /// The `solutions.jsonl` of an output folder, which must not be empty.
    #[track_caller]
    pub fn solutions(&self, out: &str) -> String {
        let text = self.read(&format!("{out}/solutions.jsonl"));
        assert!(text.contains("\"objectives\""), "{out} holds no solution");
        text
    }

    /// The number that a query on an output folder's store gives.
    pub fn count(&self, out: &str, query: &str) -> i64 {
        let store = rusqlite::Connection::open(self.path(out).join("experiment.sqlite")).unwrap();
        store.busy_timeout(PATIENCE).unwrap();
        store.query_row(query, [], |row| row.get(0)).unwrap()
    }
}

impl Output {
    #[track_caller]
    pub fn expect(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Demands the text on either stream.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        let said = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(said, "no `{text}` in:\n{}\n{}", self.stdout, self.stderr);
        self
    }
}

impl Process {
    pub fn spawn(command: &mut Command) -> Self {
        let logs = tempfile::tempdir().unwrap();
        let log = |name| File::create(logs.path().join(name)).unwrap();
        let child =
            command.stdin(Stdio::null()).stdout(log("stdout")).stderr(log("stderr")).spawn();
        Self { child: child.unwrap(), logs }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    pub fn stdout(&self) -> String {
        self.log("stdout")
    }

    pub fn stderr(&self) -> String {
        self.log("stderr")
    }

    /// Waits until its log has the text.
    #[track_caller]
    pub fn await_log(&mut self, text: &str) {
        wait_for(|| {
            let (running, log) = (self.is_running(), self.stderr());
            assert!(running || log.contains(text), "it has ended with no `{text}` in:\n{log}");
            log.contains(text).then_some(())
        });
    }

    /// The address that a coordinator says it listens on.
    #[track_caller]
    pub fn address(&mut self) -> String {
        wait_for(|| {
            let (running, log) = (self.is_running(), self.stderr());
            let line = log.split_once("listening on ").and_then(|(_, rest)| rest.split_once('\n'));
            assert!(running || line.is_some(), "the coordinator has ended:\n{log}");
            line.map(|(address, _)| address.to_owned())
        })
    }

    #[track_caller]
    pub fn wait(mut self) -> Output {
        let status = wait_for(|| self.child.try_wait().unwrap());
        Output { code: status.code(), stdout: self.log("stdout"), stderr: self.stderr() }
    }

    fn log(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.logs.path().join(name)).unwrap()).into_owned()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[track_caller]
pub fn wait_for<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting");
        std::thread::sleep(
            (started.elapsed() / 10).clamp(Duration::from_millis(2), Duration::from_millis(50)),
        );
    }
}

/// The process ids of the workers in a status.
pub fn worker_ids(status: &Value) -> Vec<Pid> {
    let id =
        |worker: &Value| Pid::from_raw(worker["name"].as_str()?.rsplit(':').next()?.parse().ok()?);
    status["workers"].as_array().unwrap().iter().map(|worker| id(worker).unwrap()).collect()
}

/// The folder of benchmark data, for tests that are ignored by default.
pub fn benchmark_data() -> PathBuf {
    let folder = std::env::var_os("BENCHMARK_DATA").expect("set BENCHMARK_DATA to the data folder");
    fs::canonicalize(folder).expect("BENCHMARK_DATA names no folder")
}
