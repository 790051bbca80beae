//! A child process, with its CPU time and peak memory.

use std::fs;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::Result;

pub const SKERRY: &str = env!("CARGO_BIN_EXE_skerry");

/// USER_HZ, the unit of the times in /proc.
const TICKS_PER_SECOND: f64 = 100.0;

/// Only a bound on a hang.
const PATIENCE: Duration = Duration::from_secs(1_200);

/// It is collected only when dropped, so that its times can be read after it has ended.
pub struct Measured {
    child: Child,
    started: Instant,
    peak_kibibytes: u64,
}

impl Measured {
    pub fn start(command: &mut Command) -> Result<Self> {
        let child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn()?;
        Ok(Self { child, started: Instant::now(), peak_kibibytes: 0 })
    }

    pub fn close_input(&mut self) {
        self.child.stdin = None;
    }

    /// Keeps a coordinator from reporting each worker that is ended before it.
    pub fn freeze(&self) -> Result<()> {
        Ok(kill_process(Pid::from_child(&self.child), Signal::STOP)?)
    }

    /// Lets it run for a moment.
    pub fn pause(&mut self) -> Result<()> {
        if self.has_ended() || self.started.elapsed() > PATIENCE {
            return Err("a process ended too soon, or hangs".into());
        }
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id()))?;
        let peak = status.split_once("VmHWM:").and_then(|(_, rest)| rest.split_whitespace().next());
        self.peak_kibibytes = self.peak_kibibytes.max(peak.map_or(Ok(0), str::parse)?);
        std::thread::sleep(Duration::from_millis(50));
        Ok(())
    }

    /// Lets it run until `look` finds something.
    pub fn until<T>(&mut self, mut look: impl FnMut() -> Option<T>) -> Result<T> {
        loop {
            match look() {
                Some(found) => return Ok(found),
                None => self.pause()?,
            }
        }
    }

    /// Lets it run to its end, which must be a success.
    pub fn finish(&mut self) -> Result<()> {
        while self.pause().is_ok() {}
        match self.field("stat", 52)?.as_str() {
            "0" if self.has_ended() => Ok(()),
            status => Err(format!("a process hangs, or ended with wait status {status}").into()),
        }
    }

    pub fn has_ended(&self) -> bool {
        self.field("stat", 3).is_ok_and(|state| state == "Z")
    }

    pub fn peak_megabytes(&self) -> f64 {
        self.peak_kibibytes as f64 * 1024.0 / 1e6
    }

    pub fn cpu_seconds(&self) -> Result<f64> {
        self.seconds("stat")
    }

    /// A worker's main thread does its networking, and no searching.
    pub fn main_thread_seconds(&self) -> Result<f64> {
        self.seconds(&format!("task/{}/stat", self.child.id()))
    }

    fn seconds(&self, file: &str) -> Result<f64> {
        let (user, system) = (self.field(file, 14)?, self.field(file, 15)?);
        Ok((user.parse::<f64>()? + system.parse::<f64>()?) / TICKS_PER_SECOND)
    }

    /// Fields are numbered as in proc_pid_stat(5).
    fn field(&self, file: &str, number: usize) -> Result<String> {
        let stat = fs::read_to_string(format!("/proc/{}/{file}", self.child.id()))?;
        let after_name = stat.rsplit_once(')').ok_or("no name")?.1;
        Ok(after_name.split_whitespace().nth(number - 3).ok_or("too few fields")?.to_owned())
    }
}

impl Drop for Measured {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
