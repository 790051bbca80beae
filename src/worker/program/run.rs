//! One run of a program, from its start to a result or a fault.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::Arc;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use super::findings::Findings;
use super::folder;
use super::job::Job;
use super::link::{Event, Link};
use super::supervisor::{Ending, News};
use crate::rpc::proto;
use crate::rpc::proto::failed::Kind;
use crate::worker::fault::Fault;
use crate::worker::shared::Shared;

/// On both streams together.
const MOST_OUTPUT_BYTES: usize = 1 << 30;
const LOOK_INTERVAL: Duration = Duration::from_millis(50);
const LONGEST_DRAIN: Duration = Duration::from_secs(2);

/// `is_wanted` is told the share of the time that has passed. `None` once it has said no.
pub(in crate::worker) fn run(
    job: &Job<'_>,
    shared: &Shared,
    mut is_wanted: impl FnMut(f64) -> bool,
) -> Result<Option<proto::Finished>, Fault> {
    let (_scratch, order) =
        folder::prepare(job).map_err(|error| format!("cannot prepare a folder for it: {error}"))?;
    let link = (shared.own_command)().and_then(|skerry| Link::open(skerry, &order));
    let mut link =
        link.map_err(|e| Fault(Kind::Worker, format!("it cannot start a process: {e}")))?;
    let mut findings = Findings::new(Arc::clone(job.instance));
    let (mut started, mut ending, mut printed) = (None::<Instant>, None, 0);
    let mut idle = Duration::ZERO;
    loop {
        let seconds_at = |at: Instant| started.map_or(0.0, |start| (at - start).as_secs_f64());
        if !is_wanted(seconds_at(Instant::now()) / order.time_limit.as_secs_f64()) {
            return Ok(None);
        }
        match link.events.recv_timeout(LOOK_INTERVAL) {
            Ok(Event::Output(bytes, at)) => {
                printed += bytes.len();
                findings.read(&bytes, seconds_at(at));
            }
            Ok(Event::ErrorOutput(bytes)) => {
                printed += bytes.len();
                findings.log.add(&bytes);
            }
            Ok(Event::News(News::Started)) => started = Some(Instant::now()),
            Ok(Event::News(News::Ended(how))) => ending = Some(how),
            // Another worker may have it.
            Ok(Event::News(News::CannotStart { is_missing, cause })) => {
                return Err(why_no_start(job, is_missing, &cause).into());
            }
            Err(RecvTimeoutError::Disconnected) => break,
            // A process that could not be killed may hold the streams open.
            Err(RecvTimeoutError::Timeout) if idle >= LONGEST_DRAIN => break,
            Err(RecvTimeoutError::Timeout) => idle += LOOK_INTERVAL * u32::from(link.has_ended()),
        }
        if printed > MOST_OUTPUT_BYTES {
            let cause = format!("printed more than {} GiB", MOST_OUTPUT_BYTES >> 30);
            return Err(failure(job, &findings, &cause));
        }
    }
    let ending = ending.ok_or_else(|| findings.log.after("the program's supervisor was killed"))?;
    findings.end_line(ending.seconds);
    match why_failed(job, &findings, &ending) {
        Some(cause) => Err(failure(job, &findings, &cause)),
        None => Ok(Some(result(job, findings, &ending))),
    }
}

fn why_no_start(job: &Job<'_>, is_missing: bool, cause: &str) -> String {
    let name = job.program.command.first().map_or("", String::as_str);
    let is_sent = job.code.files.iter().any(|file| file.path == name.trim_start_matches("./"));
    let advice = match (is_missing, is_sent) {
        (true, false) => "; list it under `files`, or install it on every worker",
        (true, true) => "; is the interpreter on its first line there, without a Windows line end?",
        (false, true) => {
            "; it must be executable (chmod +x) and built for the worker's machine, and the \
             worker's TMPDIR must not be mounted noexec"
        }
        (false, false) => "",
    };
    format!("cannot run `{name}`: {cause}{advice}")
}

/// What the program did wrong. How it takes the request to stop is its own affair.
fn why_failed(job: &Job<'_>, findings: &Findings, ending: &Ending) -> Option<String> {
    let status = ExitStatus::from_raw(ending.status);
    if let Some(cap) = job.program.memory.filter(|&cap| ending.peak_memory > cap) {
        return Some(format!("took more than its {} MiB of memory", cap >> 20));
    }
    match (status.success(), ending.reached_time_limit) {
        (true, _) => None,
        (false, true) => findings
            .is_empty()
            .then(|| format!("had printed no solution when it was stopped after {}", limit(job))),
        (false, false) => Some(format!("ended with {status}")),
    }
}

fn limit(job: &Job<'_>) -> String {
    humantime::format_duration(job.time_limit()).to_string()
}

/// A program's own faults would come again, so the run gets no second try.
fn failure(job: &Job<'_>, findings: &Findings, cause: &str) -> Fault {
    let objective = job.instance.objectives()[0].name;
    let so_far = findings.best().map(|best| format!("; its best {objective} was {best}"));
    let sentence = format!("the program {cause}{}", so_far.unwrap_or_default());
    Fault(Kind::Refused, findings.log.after(&sentence))
}

fn result(job: &Job<'_>, findings: Findings, ending: &Ending) -> proto::Finished {
    let mut remarks = findings.remarks();
    if ending.reached_time_limit && job.spec.budget.evaluations().is_some() {
        remarks.insert(0, format!("stopped at its timeout of {}", limit(job)));
    }
    let mut note = remarks.join("; ");
    if findings.best().is_none() {
        note = findings.log.after(&note);
    }
    let found = findings.solutions().into_iter().map(Into::into).collect();
    let (log, peak_memory) = (findings.log.tail(), ending.peak_memory);
    proto::Finished {
        assignment: job.assign.assignment,
        islands: vec![proto::IslandReport { seconds: ending.seconds, found, ..Default::default() }],
        bound: job.instance.proven_bound(),
        cpu_seconds: ending.cpu_seconds,
        program: Some(proto::ProgramReport { note, log, peak_memory, ..findings.report }),
    }
}
