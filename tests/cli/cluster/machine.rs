//! A machine with a daemon on it, made of namespaces. Its only network is its own loopback, so
//! nothing can reach it or leave it, and all that the daemon started ends with it.

use std::fs;
use std::process::Command;

use rustix::process::Pid;

use super::in_repository;
use crate::harness::{Lab, Output, Process, SKERRY, wait_for};

/// glibc resolves no name, even from /etc/hosts, while 127.0.0.1 is the only address.
const BOOT: &str = r#"
    ip link set lo up && ip address add 127.0.0.2/8 dev lo && hostname localhost && exec "$0" "$1"
"#;

pub struct Machine {
    pub lab: Lab,
    daemon: Process,
}

impl Machine {
    /// Runs a script of `.ci` that keeps its files in `daemon/`, and waits until it is ready.
    pub fn start(script: &str) -> Self {
        let lab = Lab::new();
        let namespaces = "--net --uts --pid --mount-proc --kill-child sh -c";
        let mut boot = lab.other_command("unshare", namespaces);
        boot.arg(BOOT).arg(in_repository(".ci").join(script)).arg(lab.path("daemon"));
        let mut daemon = Process::spawn(&mut boot);
        wait_for(|| {
            assert!(daemon.is_running(), "{script} has ended:\n{}", daemon.stderr());
            lab.path("daemon/ready").exists().then_some(())
        });
        Self { lab, daemon }
    }

    /// What its daemon has logged.
    pub fn log(&self) -> String {
        self.daemon.stderr()
    }

    /// `line` is a program and its arguments, split as a shell would.
    pub fn command(&self, line: &str) -> Command {
        let enter = format!("--target {} --net --uts", self.daemon.id());
        let mut command = self.lab.other_command("nsenter", &format!("{enter} {line}"));
        for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("SLURM_")) {
            command.env_remove(name);
        }
        command.env("SLURM_CONF", self.lab.path("daemon/slurm.conf"));
        command
    }

    pub fn skerry(&self, arguments: &str) -> Command {
        self.command(&format!("'{SKERRY}' {arguments}"))
    }

    pub fn run(&self, arguments: &str) -> Output {
        Process::spawn(&mut self.skerry(arguments)).wait()
    }

    #[track_caller]
    pub fn ask(&self, line: &str) -> String {
        Process::spawn(&mut self.command(line)).wait().expect(0).stdout
    }

    /// Its processes, with their arguments.
    pub fn processes(&self) -> Vec<(Pid, Vec<String>)> {
        let network = |id: i32| fs::read_link(format!("/proc/{id}/ns/net")).ok();
        let ours = network(self.daemon.id().cast_signed()).unwrap();
        let describe = |entry: fs::DirEntry| {
            let id = entry.file_name().to_str()?.parse().ok()?;
            network(id).filter(|network| *network == ours)?;
            let line = fs::read_to_string(entry.path().join("cmdline")).ok()?;
            Some((Pid::from_raw(id)?, line.split('\0').map(str::to_owned).collect()))
        };
        fs::read_dir("/proc").unwrap().flatten().filter_map(describe).collect()
    }

    pub fn workers(&self) -> Vec<Pid> {
        let is_worker = |line: &[String]| line.get(1).is_some_and(|word| word == "worker");
        self.processes().into_iter().filter(|(_, line)| is_worker(line)).map(|(id, _)| id).collect()
    }

    /// Waits until exactly `count` workers run and have joined the coordinator of `out`.
    #[track_caller]
    pub fn await_workers(&self, out: &str, count: usize) -> serde_json::Value {
        self.lab.await_status(out, |status| {
            status["workers"].as_array().unwrap().len() == count && self.workers().len() == count
        })
    }

    #[track_caller]
    pub fn await_no_workers(&self) {
        wait_for(|| self.workers().is_empty().then_some(()));
    }

    /// Kills one of `count` workers, and waits until another has its place.
    #[track_caller]
    pub fn assert_a_killed_worker_is_replaced(&self, out: &str, count: usize) {
        let before = self.await_workers(out, count)["workers"].clone();
        rustix::process::kill_process(self.workers()[0], rustix::process::Signal::KILL).unwrap();
        let is_new = |worker: &serde_json::Value| {
            before.as_array().unwrap().iter().all(|old| old["name"] != worker["name"])
        };
        self.lab.await_status(out, |now| now["workers"].as_array().unwrap().iter().any(is_new));
        self.await_workers(out, count);
    }

    #[track_caller]
    pub fn assert_no_command_line_has(&self, text: &str) {
        for (_, line) in self.processes() {
            assert!(!line.concat().contains(text), "{line:?}");
        }
    }
}
