//! All the processes of one program. They share a process group, and on Linux those that leave it
//! are still found, since orphans become this process's children.

use std::fs;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{
    Pid, Signal, WaitOptions, getpgid, getpid, kill_process, kill_process_group, wait,
};

/// Kills its group when its input closes, which covers a `kill -9` of every Skerry process.
const GUARD: &str = "trap '' TERM INT HUP; echo; read line; kill -9 0";

/// A process that is stuck on a file system dies only when that answers.
const LONGEST_DEATH: Duration = Duration::from_secs(5);

/// Dropping it kills them all.
pub(super) struct Processes {
    first: Pid,
    group: Pid,
    /// Absent on a machine without a shell.
    guard: Option<Child>,
    first_status: Option<ExitStatus>,
}

impl Processes {
    pub(super) fn start(command: &mut Command) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        let _ = rustix::process::set_child_subreaper(Some(getpid()));
        let guard = start_guard();
        let leader = guard.as_ref().map(Pid::from_child);
        command.process_group(Pid::as_raw(leader)).stdin(Stdio::null());
        let first = Pid::from_child(&spawn(command)?);
        Ok(Self { first, group: leader.unwrap_or(first), guard, first_status: None })
    }

    /// How the command's own process ended, once it has.
    pub(super) fn first_status(&mut self) -> Option<ExitStatus> {
        self.reap();
        self.first_status
    }

    /// Returns whether any child is left.
    fn reap(&mut self) -> bool {
        loop {
            match wait(WaitOptions::NOHANG) {
                Ok(Some((pid, status))) if pid == self.first => {
                    self.first_status = Some(ExitStatus::from_raw(status.as_raw()));
                }
                Ok(Some(_)) => {}
                Ok(None) => return true,
                Err(_) => return false,
            }
        }
    }

    pub(super) fn living(&self) -> Vec<Pid> {
        let mut all = children_of(getpid());
        let mut visited = 0;
        while let Some(&parent) = all.get(visited) {
            all.extend(children_of(parent));
            visited += 1;
        }
        all.retain(|&pid| Some(pid) != self.guard.as_ref().map(Pid::from_child));
        // Not every system lists children.
        if all.is_empty() && self.first_status.is_none() {
            all.push(self.first);
        }
        all
    }

    /// Each process gets it once, since many take a second signal as an order to abort.
    pub(super) fn signal(&self, signal: Signal) {
        let mut strays = self.living();
        strays.retain(|&pid| getpgid(Some(pid)).is_ok_and(|group| group != self.group));
        let _ = kill_process_group(self.group, signal);
        for stray in strays {
            let _ = kill_process(stray, signal);
        }
    }

    pub(super) fn kill(&mut self) {
        let started = Instant::now();
        while self.reap() && started.elapsed() < LONGEST_DEATH {
            self.signal(Signal::KILL);
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// The most bytes that they have held in memory together, given the answer at the last look.
    /// A page that several share counts once.
    pub(super) fn peak_memory(&self, so_far: u64) -> u64 {
        let living = self.living();
        let amount = |pid: &Pid, key| bytes_in(*pid, "status", key).unwrap_or(0);
        // This catches what came and went between two looks.
        let peak = living.iter().map(|pid| amount(pid, "VmHWM:")).fold(so_far, u64::max);
        // Shares are slow to read, and matter only for a new peak.
        if living.len() == 1 || living.iter().map(|pid| amount(pid, "VmRSS:")).sum::<u64>() <= peak
        {
            return peak;
        }
        let share = |pid: &Pid| bytes_in(*pid, "smaps_rollup", "Pss:").unwrap_or(0);
        peak.max(living.iter().map(share).sum())
    }
}

impl Drop for Processes {
    fn drop(&mut self) {
        self.kill();
    }
}

/// The CPU time of all the descendants that have ended: `cutime` and `cstime` of proc_pid_stat(5).
pub(super) fn cpu_seconds_of_the_dead() -> Option<f64> {
    const TICKS_PER_SECOND: f64 = 100.0;
    let line = fs::read_to_string("/proc/self/stat").ok()?;
    let times = line.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    Some(times.map(|ticks| ticks.parse::<f64>().ok()).sum::<Option<f64>>()? / TICKS_PER_SECOND)
}

fn start_guard() -> Option<Child> {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", GUARD]).env_clear().process_group(0);
    let pipes = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut guard = pipes.spawn().ok()?;
    // From its first line on, it outlasts a request to stop.
    io::Read::read_exact(&mut guard.stdout.take()?, &mut [0]).ok()?;
    Some(guard)
}

/// A file that the worker has just written may be open a little longer, in another slot's child.
fn spawn(command: &mut Command) -> io::Result<Child> {
    for _ in 0..100 {
        match command.spawn() {
            Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy => {
                std::thread::sleep(Duration::from_millis(10));
            }
            outcome => return outcome,
        }
    }
    command.spawn()
}

fn children_of(parent: Pid) -> Vec<Pid> {
    let threads = fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten();
    let lists =
        threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok());
    let ids: String = lists.collect();
    ids.split_whitespace().filter_map(|id| Pid::from_raw(id.parse().ok()?)).collect()
}

/// The amount on a line such as `VmRSS:   1234 kB`.
fn bytes_in(pid: Pid, file: &str, key: &str) -> Option<u64> {
    let text = fs::read(format!("/proc/{pid}/{file}")).ok()?;
    let text = String::from_utf8_lossy(&text);
    let amount = text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?;
    Some(amount.parse::<u64>().ok()? << 10)
}
