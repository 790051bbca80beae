//! `progress.csv`: when each run of a program improved.

use super::replace::{FillError, Output};
use super::sheet::Field::{Exact, Figure};
use super::sheet::{Column, Field, Sheet};
use crate::report::results::{Case, Method, Results, Run};
use crate::store::Moment;

struct Row<'a> {
    case: &'a Case,
    method: &'a Method,
    run: &'a Run,
    moment: Moment,
}

pub(super) fn write_progress(results: &Results, output: &mut Output<'_>) -> Result<(), FillError> {
    let columns: &[Column<Row<'_>>] = &[
        ("instance", |r| Field::text(&r.case.name)),
        ("algorithm", |r| Field::text(&r.method.filed_as)),
        ("repeat", |r| Field::count(r.run.repeat)),
        ("seconds", |r| Figure(Some(r.moment.seconds))),
        ("best", |r| Exact(Some(r.moment.best))),
        ("hypervolume", |r| Exact(r.moment.hypervolume)),
        ("budget", |r| Field::text(r.method.budget_word())),
        ("seed", |r| Field::count(r.run.seed)),
        ("start_from", |r| Field::text(r.method.start.as_deref().unwrap_or_default())),
    ];
    let mut sheet = Sheet::new(columns, output)?;
    let is_program = |&run: &usize| results.methods[results.runs[run].method].is_program();
    results.visit((0..results.runs.len()).filter(is_program), |index, _| {
        let run = &results.runs[index];
        let (case, method) = (&results.cases[run.case], &results.methods[run.method]);
        for moment in results.curve(run)? {
            sheet.push(&Row { case, method, run, moment })?;
        }
        Ok::<_, FillError>(())
    })?;
    Ok(sheet.finish([])?)
}
