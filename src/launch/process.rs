//! Running other programs: sbatch, srun, ssh and workers.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::io;
use std::process::{ExitStatus, Stdio};
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, Split};
use tokio::process::{Child, ChildStderr, ChildStdin, Command};
use tokio::time::timeout;

use crate::rpc::{Token, most_open_files};
use crate::worker::JOINED;

/// The secret, and what would make a worker connect otherwise than its launcher says.
const WITHHELD: [&str; 4] =
    [Token::VARIABLE, "SKERRY_TOKEN_FILE", "SKERRY_TLS_CA", "SKERRY_PLAINTEXT"];

/// A line of a worker's log that starts like this is shown to the user, with those before it.
pub(super) const ALARM: &str = "skerry-alarm: ";

const TAIL_LINES: usize = 10;

/// How long remote workers get to exit after their input has closed.
const FAREWELL: Duration = Duration::from_secs(5);

/// `wanted`, or as many workers as can be given pipes and a connection each.
pub(super) fn most_children(wanted: u32) -> u32 {
    const FILES_EACH: u64 = 4;
    const OUR_OWN_FILES: u64 = 16;
    let most = (most_open_files().saturating_sub(OUR_OWN_FILES) / FILES_EACH).max(1);
    if u64::from(wanted) > most {
        tracing::warn!("the limit on open files allows only {most} workers; raise `ulimit -n`");
    }
    most.min(wanted.into()) as u32
}

pub(super) fn command(program: impl AsRef<OsStr>) -> Command {
    prepared(Command::new(program))
}

pub(super) fn prepared(mut command: Command) -> Command {
    for name in WITHHELD {
        command.env_remove(name);
    }
    // Out of reach of the terminal's Ctrl-C, so that the coordinator can ask for checkpoints.
    command.process_group(0).kill_on_drop(true).stdin(Stdio::piped()).stdout(Stdio::null());
    command
}

/// Words as one line for a shell, in which each stays one word and is not expanded.
pub(super) fn quoted(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let quoter = shlex::Quoter::new().allow_nul(true);
    let quote = |word: &str| match word.split_once('=') {
        // shlex would quote all of `--option=value`, which is harder to read.
        Some((option, value))
            if option.starts_with("--")
                && option.chars().all(|c| c == '-' || c.is_ascii_lowercase()) =>
        {
            format!("{option}={}", quoter.quote(value).unwrap_or_default())
        }
        _ => quoter.quote(word).unwrap_or_default().into_owned(),
    };
    words.into_iter().map(|word| quote(word.as_ref())).collect::<Vec<_>>().join(" ")
}

/// Runs a command to its end on `input`. Returns what it printed, or else why it failed.
pub(super) async fn output(
    mut command: Command,
    input: &[u8],
    patience: Duration,
) -> Result<String, String> {
    let mut child = start(command.stdout(Stdio::piped()))?;
    let stdin = child.stdin.take();
    let feed = async move { stdin?.write_all(input).await.ok() };
    let ended = timeout(patience, async { tokio::join!(feed, child.wait_with_output()) }).await;
    let (_, ended) = ended.map_err(|_| {
        let (program, patience) =
            (command.as_std().get_program(), humantime::format_duration(patience));
        format!("{} timed out after {patience}", program.display())
    })?;
    let ended = ended.map_err(|error| error.to_string())?;
    if ended.status.success() {
        return Ok(String::from_utf8_lossy(&ended.stdout).into_owned());
    }
    Err(last_words(&String::from_utf8_lossy(&ended.stderr), ended.status))
}

fn start(command: &mut Command) -> Result<Child, String> {
    command.stderr(Stdio::piped()).spawn().map_err(|error| {
        let program = command.as_std().get_program().display();
        match error.kind() {
            io::ErrorKind::NotFound => format!("`{program}` is not installed, or not on the PATH"),
            _ => format!("cannot run `{program}`: {error}"),
        }
    })
}

fn last_words(log: &str, status: ExitStatus) -> String {
    Some(tail(log)).filter(|tail| !tail.is_empty()).unwrap_or_else(|| status.to_string())
}

/// The end of a log, made safe for a terminal.
pub(super) fn tail(log: &str) -> String {
    let lines: Vec<_> = log.lines().filter(|line| !line.trim().is_empty()).collect();
    let tail = lines[lines.len().saturating_sub(TAIL_LINES)..].join("\n  ");
    tail.chars().filter(|&c| c == '\n' || !c.is_control()).collect()
}

/// An ssh or srun that runs workers with `--attached`. They exit when its input closes, which it
/// does however this process ends.
pub(super) struct Attached {
    child: Child,
    lifeline: Option<ChildStdin>,
    log: Split<BufReader<ChildStderr>>,
    recent: VecDeque<String>,
}

impl Attached {
    pub(super) async fn start(mut command: Command, input: &str) -> Result<Self, String> {
        let mut child = start(&mut command)?;
        let (mut lifeline, log) = child.stdin.take().zip(child.stderr.take()).ok_or("no pipes")?;
        let _ = lifeline.write_all(input.as_bytes()).await;
        let log = BufReader::new(log).split(b'\n');
        Ok(Self { child, lifeline: Some(lifeline), log, recent: VecDeque::new() })
    }

    /// Waits until a worker has joined the coordinator, and returns false if none ever will.
    pub(super) async fn joins(&mut self) -> bool {
        while let Ok(Some(line)) = self.log.next_segment().await {
            let line = tail(&String::from_utf8_lossy(&line));
            if line.contains(JOINED) {
                self.recent.clear();
                return true;
            }
            match line.split_once(ALARM) {
                Some((_, alarm)) => {
                    let before: String =
                        self.recent.iter().rev().map(|line| format!("\n  {line}")).collect();
                    tracing::warn!("{alarm}{before}");
                }
                None => tracing::debug!("a worker says: {line}"),
            }
            self.recent.truncate(TAIL_LINES - 1);
            self.recent.push_front(line.replace(ALARM, ""));
        }
        false
    }

    /// Waits for the end, and returns the last that was said.
    pub(super) async fn ends(&mut self) -> String {
        while self.joins().await {}
        let log: Vec<_> = self.recent.iter().rev().map(String::as_str).collect();
        let status = self.child.wait().await;
        status.map_or_else(|error| error.to_string(), |status| last_words(&log.join("\n"), status))
    }

    /// Tells the workers to exit, and waits a little until they have.
    pub(super) async fn close(mut self) {
        self.lifeline = None;
        let _ = timeout(FAREWELL, self.ends()).await;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoted_words_reach_a_program_unchanged() {
        let words = ["a b", "it's", "\"$HOME\"", "`id`;*", "--x=$(id) '", "--$(id)=1", "", "a\nb"];
        let line = format!("printf '%s|' {}", quoted(words));
        let printed = std::process::Command::new("sh").args(["-c", &line]).output().unwrap();
        assert_eq!(String::from_utf8(printed.stdout).unwrap(), words.join("|") + "|");
    }

    #[test]
    fn a_tail_is_the_last_lines_without_escape_codes() {
        let log = "early\n".repeat(50) + "\u{1b}[2Jlast\r\n\n";
        assert_eq!(tail(&log).lines().count(), TAIL_LINES);
        assert!(tail(&log).ends_with("early\n  [2Jlast"));
    }
}
