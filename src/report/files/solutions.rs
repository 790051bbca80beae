//! `solutions.jsonl` and `fronts.csv`, in which nothing depends on timing or placement.

use std::io::Write;

use serde_json::Value;

use super::replace::{FillError, Output};
use super::sheet::{Column, Field, Sheet};
use crate::report::results::{Case, Point, Results};

pub(super) fn write_solutions(results: &Results, output: &mut Output<'_>) -> Result<(), FillError> {
    let (several_seeds, several_budgets) =
        (results.has_several_seeds(), results.has_several_budgets());
    results.visit(0..results.runs.len(), |_, run| {
        let instance = Value::from(results.cases[run.case].name.as_str());
        let method = &results.methods[run.method];
        let algorithm = Value::from(method.filed_as.as_str());
        let (repeat, solutions) = (run.repeat, results.solutions(run)?);
        write!(output, r#"{{"instance":{instance},"algorithm":{algorithm},"repeat":{repeat},"#)?;
        if several_seeds {
            write!(output, r#""seed":{},"#, run.seed)?;
        }
        if several_budgets {
            let budget = method.budget.evaluations().map(Value::from);
            write!(
                output,
                r#""budget":{},"#,
                budget.unwrap_or_else(|| method.budget_word().into())
            )?;
        }
        if let Some(start) = &method.start {
            write!(output, r#""start_from":{},"#, Value::from(start.as_str()))?;
        }
        Ok(writeln!(output, r#""solutions":{solutions}}}"#)?)
    })
}

pub(super) fn write_fronts(results: &Results, output: &mut Output<'_>) -> Result<(), FillError> {
    let mut columns: Vec<Column<(&Results, &Case, &Point)>> = vec![
        ("instance", |(_, case, _)| Field::text(&case.title)),
        ("duration", |(.., point)| Field::Exact(Some(point.values[0]))),
        ("cost", |(.., point)| Field::Exact(Some(point.values[1]))),
        ("algorithm", |(all, _, point)| {
            Field::text(&all.methods[all.runs[point.run].method].filed_as)
        }),
        ("repeat", |(all, _, point)| Field::count(all.runs[point.run].repeat)),
    ];
    if results.has_several_seeds() {
        columns.push(("seed", |(all, _, point)| Field::count(all.runs[point.run].seed)));
    }
    if results.has_several_budgets() {
        columns.push(("budget", |(all, _, point)| {
            Field::text(all.methods[all.runs[point.run].method].budget_word())
        }));
    }
    if !results.starts().is_empty() {
        columns.push(("start_from", |(all, _, point)| {
            Field::text(
                all.methods[all.runs[point.run].method].start.as_deref().unwrap_or_default(),
            )
        }));
    }
    let cases = results.cases.iter();
    let rows = cases.flat_map(|case| case.front.iter().map(move |point| (results, case, point)));
    Ok(Sheet::new(&columns, output)?.finish(rows)?)
}
