//! `traces.csv`: the samples of each island's progress.

use std::path::Path;

use super::replace;
use super::replace::FillError;
use super::sheet::Field::{Exact, Figure};
use super::sheet::{Column, Field, Sheet};
use crate::evolve::Sample;
use crate::report::ReportError;
use crate::report::results::{Case, Method, Results, Run};

/// With more islands than this in all runs, the file is written only on request: it has some
/// twenty rows for each.
const MOST_UNASKED: u64 = 20_000;

struct Row<'a> {
    case: &'a Case,
    method: &'a Method,
    run: &'a Run,
    island: usize,
    sample: Sample,
}

pub(in crate::report) fn write_traces(
    results: &Results,
    out: &Path,
    is_asked_for: bool,
) -> Result<(), ReportError> {
    let path = out.join("traces.csv");
    let islands: u64 =
        results.runs.iter().filter_map(Run::finished).map(|run| u64::from(run.islands)).sum();
    if islands > MOST_UNASKED && !is_asked_for {
        let stale = if path.exists() { ", and the one that is there is out of date" } else { "" };
        tracing::info!(
            "traces.csv would be large, so only `skerry report --traces` writes it{stale}"
        );
        return Ok(());
    }
    let columns: &[Column<Row<'_>>] = &[
        ("instance", |r| Field::text(&r.case.name)),
        ("algorithm", |r| Field::text(&r.method.filed_as)),
        ("repeat", |r| Field::count(r.run.repeat)),
        ("island", |r| Field::count(r.island)),
        ("evaluations", |r| Field::count(r.sample.evaluations)),
        ("best", |r| Exact(r.sample.best)),
        ("hypervolume", |r| Exact(r.sample.best.and(r.sample.hypervolume))),
        ("diversity", |r| Figure(r.sample.diversity.map(f64::from))),
        ("budget", |r| Field::text(r.method.budget_word())),
        ("seed", |r| Field::count(r.run.seed)),
        ("start_from", |r| Field::text(r.method.start.as_deref().unwrap_or_default())),
    ];
    replace(&path, |output| {
        let mut sheet = Sheet::new(columns, output)?;
        results.visit(0..results.runs.len(), |index, _| {
            let run = &results.runs[index];
            let (case, method) = (&results.cases[run.case], &results.methods[run.method]);
            for (island, trace) in results.traces(run)?.into_iter().enumerate() {
                for sample in trace.samples {
                    sheet.push(&Row { case, method, run, island, sample })?;
                }
            }
            Ok::<_, FillError>(())
        })?;
        Ok(sheet.finish([])?)
    })
}
