//! `schedules.csv`: the tasks and times of each instance's best schedules.

use super::replace;
use super::sheet::{Column, Field, Sheet};
use crate::problems::Bar;
use crate::report::results::{Case, Method, Results, Run, Timing};
use crate::report::{ReportError, Request};

struct TaskRow<'a> {
    case: &'a Case,
    method: &'a Method,
    run: &'a Run,
    solution: usize,
    bar: Bar,
}

pub(in crate::report) fn write_schedules(
    results: &Results,
    request: &Request<'_>,
) -> Result<(), ReportError> {
    let mut columns: Vec<Column<TaskRow<'_>>> = vec![
        ("instance", |r| Field::text(&r.case.title)),
        ("algorithm", |r| Field::text(&r.method.filed_as)),
        ("seed", |r| Field::count(r.run.seed)),
        ("repeat", |r| Field::count(r.run.repeat)),
        ("solution", |r| Field::count(r.solution)),
        ("task", |r| Field::text(&r.bar.task)),
        ("start", |r| Field::Exact(Some(r.bar.start))),
        ("finish", |r| Field::Exact(Some(r.bar.finish))),
        ("assigned", |r| Field::text(r.bar.assigned.as_deref().unwrap_or_default())),
    ];
    if results.has_several_budgets() {
        columns.push(("budget", |r| Field::text(r.method.budget_word())));
    }
    if !results.starts().is_empty() {
        columns
            .push(("start_from", |r| Field::text(r.method.start.as_deref().unwrap_or_default())));
    }
    replace(&request.out.join("schedules.csv"), |output| {
        let mut sheet = Sheet::new(&columns, output)?;
        for case in &results.cases {
            for drawing in
                results.draw(case, &case.best_solutions(), Timing::AsStored, request.registry)?
            {
                let (run, solution) = (&results.runs[drawing.point.run], drawing.point.solution);
                let method = &results.methods[run.method];
                for bar in drawing.picture.bars {
                    sheet.push(&TaskRow { case, method, run, solution, bar })?;
                }
            }
        }
        Ok(sheet.finish([])?)
    })
}
