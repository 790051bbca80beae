//! Checks what workers hand in, and merges the islands of a run.

use std::ops::Range;

use serde_json::Value;

use crate::VERSION;
use crate::evolve::{Found, IslandReport, Objective, hypervolume, non_dominated};
use crate::problems::Instance;
use crate::rpc::proto;
use crate::store::{
    Effort, IslandTrace, Moment, ProgramOutput, ProgramSummary, RunResult, RunSummary,
};

/// The result of one assignment, every solution of which has passed the family's checker.
pub(super) struct CheckedPart {
    islands: Vec<IslandReport>,
    bound: Option<f64>,
    program: Option<proto::ProgramReport>,
}

pub(super) fn check(
    instance: &dyn Instance,
    islands: Range<u32>,
    finished: proto::Finished,
) -> Result<CheckedPart, String> {
    if !finished.islands.iter().map(|report| report.island).eq(islands) {
        return Err("it reports on other islands than it was given".to_owned());
    }
    let islands = finished.islands.into_iter().map(|report| check_island(instance, report));
    let bound = finished.bound.filter(|bound| bound.is_finite());
    Ok(CheckedPart {
        islands: islands.collect::<Result<_, _>>()?,
        bound,
        program: finished.program,
    })
}

fn check_island(
    instance: &dyn Instance,
    report: proto::IslandReport,
) -> Result<IslandReport, String> {
    if !(report.seconds.is_finite() && report.seconds >= 0.0) {
        return Err(format!("an island claims {} seconds", report.seconds));
    }
    let found = report.found.into_iter().map(|found| check_solution(instance, &found));
    Ok(IslandReport {
        island: report.island,
        evaluations: report.evaluations,
        seconds: report.seconds,
        optimal: report.optimal,
        bound: None,
        immigrants: report.immigrants,
        immigrants_kept: report.immigrants_kept,
        trace: report.trace.into_iter().map(Into::into).collect(),
        found: found.collect::<Result<_, _>>()?,
    })
}

fn check_solution(instance: &dyn Instance, found: &proto::Found) -> Result<Found, String> {
    let solution = serde_json::from_str(&found.solution_json).map_err(|error| error.to_string())?;
    let solution = instance.with_objectives(&found.objectives, solution);
    // The checker of an outside family is no more trusted not to panic than its search is.
    let verify = std::panic::AssertUnwindSafe(|| instance.verify(&solution));
    let objectives = std::panic::catch_unwind(verify).map_err(|_| "the checker panicked")??;
    Ok(Found { objectives, fitness: found.fitness, solution })
}

/// `parts` are in the order of their islands, so ties fall the same way on any number of workers.
pub(super) fn merge(
    instance: &dyn Instance,
    given: &[Value],
    mut parts: Vec<CheckedPart>,
    effort: Effort,
) -> RunResult {
    // They differ only where a search raised a lower bound.
    let bound = parts.iter().filter_map(|part| part.bound).reduce(f64::max);
    let program = parts.iter_mut().find_map(|part| part.program.take());
    let mut islands: Vec<_> = parts.into_iter().flat_map(|part| part.islands).collect();
    let found: Vec<_> = islands.iter_mut().flat_map(|island| island.found.drain(..)).collect();
    let kept = with_given(instance, keep_best(instance, found), given);
    let reference = instance.hypervolume_reference();
    let points = || kept.iter().map(|found| instance.minimised(&found.objectives));
    let meets_bound = |found: &Found| matches!(found.objectives[..], [only] if Some(only) == bound);
    let proven = islands.iter().any(|island| island.optimal);
    let remarks = program.as_ref().map(|program| program.note.clone());
    let notes = kept.is_empty().then(|| why_nothing(instance, proven)).into_iter().chain(remarks);
    let notes = Vec::from_iter(notes.filter(|note| !note.is_empty()));
    let (program, output) = program.map(program_records).unzip();
    let summary = RunSummary {
        version: VERSION.to_owned(),
        islands: islands.len() as u32,
        workers: effort.processes.len() as u32,
        evaluations: islands.iter().fold(0, |sum, island| island.evaluations.saturating_add(sum)),
        seconds: islands.iter().map(|island| island.seconds).sum(),
        cpu_seconds: Some(effort.cpu_seconds),
        processors: Vec::from_iter(effort.processors).join("; "),
        builds: Vec::from_iter(effort.builds).join("; "),
        bound,
        optimal: kept.first().is_some_and(|best| proven || meets_bound(best)),
        fitness: kept.first().and_then(|found| found.fitness),
        hypervolume: reference.map(|point| hypervolume(points(), instance.minimised(&point))),
        reference,
        front: kept.iter().map(|found| found.objectives.clone()).collect(),
        note: (!notes.is_empty()).then(|| notes.join("; ")),
        program: program.map(Box::new),
    };
    let solutions = kept.into_iter().map(|f| instance.with_objectives(&f.objectives, f.solution));
    let trace = |island: IslandReport| IslandTrace {
        immigrants: island.immigrants,
        immigrants_kept: island.immigrants_kept,
        samples: island.trace,
    };
    RunResult {
        summary,
        solutions: Value::Array(solutions.collect()).to_string(),
        traces: islands.into_iter().map(trace).collect(),
        output,
    }
}

fn program_records(report: proto::ProgramReport) -> (ProgramSummary, ProgramOutput) {
    let summary = ProgramSummary {
        valid: report.valid,
        invalid: report.invalid,
        claimed_bound: report.bound.filter(|bound| bound.is_finite()),
        claims_infeasible: report.infeasible,
        peak_memory: Some(report.peak_memory).filter(|&bytes| bytes > 0),
    };
    let moment =
        |proto::Moment { seconds, best, hypervolume }| Moment { seconds, best, hypervolume };
    let curve = report.curve.into_iter().map(moment);
    let curve = curve.filter(|m| m.seconds.is_finite() && m.best.is_finite()).collect();
    (summary, ProgramOutput { curve, log: report.log })
}

/// The fittest nominee if the search named any, else the front, which with one objective is the
/// best solution.
fn keep_best(instance: &dyn Instance, found: Vec<Found>) -> Vec<Found> {
    let nominees = found.iter().filter_map(|found| Some((found.fitness?, found)));
    match nominees.min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((_, fittest)) => vec![fittest.clone()],
        None => non_dominated(found, |found| instance.minimised(&found.objectives)),
    }
}

/// Whatever the search made of the schedules that it was given, the run ends no worse.
fn with_given(instance: &dyn Instance, mut kept: Vec<Found>, given: &[Value]) -> Vec<Found> {
    let found = |solution: &Value| {
        let value = |objective: &Objective| solution["objectives"][objective.name].as_f64();
        let objectives = instance.objectives().iter().map(value).collect::<Option<_>>()?;
        Some(Found { objectives, fitness: None, solution: solution.clone() })
    };
    kept.extend(given.iter().filter_map(found));
    non_dominated(kept, |found| instance.minimised(&found.objectives))
}

fn why_nothing(instance: &dyn Instance, proven: bool) -> String {
    match instance.why_impossible() {
        Some(reason) => format!("no valid schedule exists: {reason}"),
        None if proven => "no valid schedule exists: a complete search found none".to_owned(),
        None => "no valid schedule was found within the budget".to_owned(),
    }
}
