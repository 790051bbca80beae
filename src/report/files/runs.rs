//! `runs.csv` and `summary.csv`.

use super::replace::{FillError, Output};
use super::sheet::Field::{Count, Exact, Figure};
use super::sheet::{Column, Field, Sheet};
use crate::report::claims::Claim;
use crate::report::results::{Case, Kind, Method, Results, Run};
use crate::report::statistics::{Spread, mean};
use crate::report::tally::Tally;
use crate::store::{Outcome, ProgramSummary, RunSummary};

struct RunRow<'a> {
    run: &'a Run,
    done: Option<&'a RunSummary>,
    case: &'a Case,
    kind: &'a Kind,
    method: &'a Method,
    claim: Option<Claim>,
}

impl RunRow<'_> {
    fn program(&self) -> Option<&ProgramSummary> {
        self.done?.program.as_deref()
    }

    fn status_and_note(&self) -> (&'static str, &str) {
        match &self.run.outcome {
            Outcome::Pending => ("missing", ""),
            Outcome::Failed(reason) => ("failed", reason),
            Outcome::Finished(summary) => {
                let status = match self.run.best {
                    None if self.run.is_infeasible(self.kind) => "infeasible",
                    None => "unsolved",
                    Some(_) if self.case.is_optimal(self.kind, self.run) => "optimal",
                    Some(_) => "solved",
                };
                (status, summary.note.as_deref().unwrap_or_default())
            }
        }
    }
}

pub(super) fn write_runs(results: &Results, output: &mut Output<'_>) -> Result<(), FillError> {
    let columns: &[Column<RunRow<'_>>] = &[
        ("instance", |r| Field::text(&r.case.name)),
        ("problem", |r| Field::text(&r.kind.name)),
        ("algorithm", |r| Field::text(&r.method.filed_as)),
        ("repeat", |r| Field::count(r.run.repeat)),
        ("islands", |r| Count(r.done.map(|done| done.islands.into()))),
        ("workers", |r| Count(r.done.map(|done| done.workers.into()))),
        ("evaluations", |r| Count(r.run.evaluations())),
        ("seconds", |r| Figure(r.done.map(|done| done.seconds))),
        ("best", |r| Exact(r.run.best)),
        ("lower_bound", |r| Exact(r.case.bound.filter(|_| !r.kind.maximised[0]))),
        ("best_known", |r| Exact(r.case.best_known)),
        ("hypervolume", |r| Exact(r.run.hypervolume())),
        ("set", |r| Field::text(&r.case.set)),
        ("parameters", |r| Field::text(r.method.configuration.parameters.to_string())),
        ("budget", |r| Field::text(r.method.budget_word())),
        ("seed", |r| Field::count(r.run.seed)),
        ("status", |r| Field::text(r.status_and_note().0)),
        ("upper_bound", |r| Exact(r.case.bound.filter(|_| r.kind.maximised[0]))),
        ("critical_path", |r| Exact(r.case.critical_path)),
        ("gap", |r| Figure(r.run.gap)),
        ("solutions", |r| Count(r.done.map(|_| r.run.solutions as u64))),
        ("best_second", |r| Exact(r.run.best_second)),
        ("igd_plus", |r| Figure(r.run.igd_plus)),
        ("reference_1", |r| Exact(r.done.and_then(|done| Some(done.reference?[0])))),
        ("reference_2", |r| Exact(r.done.and_then(|done| Some(done.reference?[1])))),
        ("fitness", |r| Exact(r.done.and_then(|done| done.fitness))),
        ("version", |r| Field::text(r.done.map_or("", |done| &done.version))),
        ("note", |r| Field::text(r.status_and_note().1)),
        ("cpu_seconds", |r| Figure(r.done.and_then(|done| done.cpu_seconds))),
        ("processor", |r| Field::text(r.done.map_or("", |done| &done.processors))),
        ("build", |r| Field::text(r.done.map_or("", |done| &done.builds))),
        ("project_delay", |r| Figure(r.run.project_delay)),
        ("start_from", |r| Field::text(r.method.start.as_deref().unwrap_or_default())),
        ("claim", |r| Field::text(r.claim.as_ref().map_or("", Claim::word))),
        ("claimed_bound", |r| Exact(r.program().and_then(|program| program.claimed_bound))),
        ("invalid_solutions", |r| Count(r.program().map(|program| program.invalid))),
        ("peak_memory_mib", |r| {
            Figure(r.program().and_then(|program| Some(program.peak_memory? as f64 / 1_048_576.0)))
        }),
        ("time_unit", |r| Field::text(r.case.time_unit().unwrap_or_default())),
    ];
    let rows = results.runs.iter().map(|run| {
        let (case, method) = (&results.cases[run.case], &results.methods[run.method]);
        let claim = Claim::of(results, run);
        RunRow { run, done: run.finished(), case, kind: results.kind(case), method, claim }
    });
    Ok(Sheet::new(columns, output)?.finish(rows)?)
}

struct SetRow<'a> {
    method: &'a Method,
    set: &'a str,
    tally: Tally<'a>,
    gaps: Vec<Spread>,
}

pub(super) fn write_summary(results: &Results, output: &mut Output<'_>) -> Result<(), FillError> {
    let columns: &[Column<SetRow<'_>>] = &[
        ("problem", |r| Field::text(&r.method.configuration.family)),
        ("algorithm", |r| Field::text(&r.method.filed_as)),
        ("set", |r| Field::text(r.set)),
        ("parameters", |r| Field::text(r.method.configuration.parameters.to_string())),
        ("budget", |r| Field::text(r.method.budget_word())),
        ("instances", |r| Field::count(r.tally.instances())),
        ("runs", |r| Field::count(r.tally.finished())),
        ("unsolved", |r| Field::count(r.tally.unsolved())),
        ("failed", |r| Field::count(r.tally.failed())),
        ("missing", |r| Field::count(r.tally.missing())),
        ("mean_best", |r| Figure(r.tally.mean(|run| run.best))),
        ("mean_above_critical_path", |r| Figure(r.tally.above_critical_path())),
        ("mean_gap_to_best_known", |r| Figure(r.tally.gap_to_best_known())),
        ("with_best_known", |r| Field::count(r.tally.with_best_known())),
        ("at_best_known", |r| Count(r.tally.at_best_known().map(|count| count as u64))),
        ("proven_optimal", |r| Field::count(r.tally.proven_optimal())),
        ("mean_gap", |r| Figure(r.tally.mean(|run| run.gap))),
        ("median_gap", |r| Figure(Spread::of(r.gaps.iter().map(|g| g.mean)).map(|s| s.median))),
        ("best_gap", |r| Figure(mean(r.gaps.iter().map(|gaps| gaps.least)))),
        ("sd_gap", |r| Figure(mean(r.gaps.iter().filter_map(|gaps| gaps.deviation)))),
        ("mean_hypervolume", |r| Figure(r.tally.mean(Run::hypervolume))),
        ("mean_igd_plus", |r| Figure(r.tally.igd_plus())),
        ("mean_fitness", |r| Figure(r.tally.mean(|run| run.finished()?.fitness))),
        ("evaluations", |r| Exact(r.tally.evaluations())),
        ("seconds", |r| Figure(Some(r.tally.seconds()))),
        ("evaluations_per_second", |r| Exact(r.tally.evaluations_per_second().map(f64::round))),
        ("infeasible", |r| Field::count(r.tally.infeasible())),
        ("mean_project_delay", |r| Figure(r.tally.mean(|run| run.project_delay))),
        ("start_from", |r| Field::text(r.method.start.as_deref().unwrap_or_default())),
    ];
    let mut methods: Vec<&Method> = results.methods.iter().collect();
    methods.sort_by_key(|method| (method.kind, &method.name, &method.start, method.budget_order()));
    let rows = methods.into_iter().flat_map(|method| {
        let sets = Tally::by_set(results, method).into_iter();
        sets.map(move |(set, tally)| SetRow { method, set, gaps: tally.gaps(), tally })
    });
    Ok(Sheet::new(columns, output)?.finish(rows)?)
}
