//! The answer for planners: each plan's best schedule in its own terms, and how it was read.

use std::io::Write;

use super::replace;
use super::sheet::Field::Figure;
use super::sheet::{Column, Field, Sheet};
use crate::problems::plan::Appointment;
use crate::report::figures::printable;
use crate::report::results::{Case, Results, Timing};
use crate::report::{ReportError, Request};

pub(in crate::report) const SCHEDULES: &str = "plan-schedules.csv";
pub(in crate::report) const ACCOUNTS: &str = "plan-readings.txt";

pub(in crate::report) fn write_plans(
    results: &Results,
    request: &Request<'_>,
) -> Result<(), ReportError> {
    let plans =
        Vec::from_iter(results.cases.iter().filter_map(|case| Some((case, case.plan.as_deref()?))));
    if plans.is_empty() {
        return Ok(());
    }
    replace(&request.out.join(ACCOUNTS), |output| {
        for (case, plan) in &plans {
            writeln!(output, "{}", printable(&case.title))?;
            plan.account.iter().try_for_each(|line| writeln!(output, "  {}", printable(line)))?;
        }
        Ok(())
    })?;
    let columns: &[Column<(&Case, Appointment<'_>)>] = &[
        ("instance", |(case, _)| Field::text(&case.title)),
        ("id", |(_, row)| Field::text(row.id)),
        ("name", |(_, row)| Field::text(row.name)),
        ("start", |(_, row)| Figure(Some(row.start))),
        ("finish", |(_, row)| Figure(Some(row.finish))),
        ("duration", |(_, row)| Figure(Some(row.duration))),
        ("slack", |(_, row)| Figure(Some(row.slack))),
        ("unit", |(case, _)| Field::text(case.time_unit().unwrap_or_default())),
        ("resources", |(_, row)| Field::text(&row.resources)),
        ("summary", |(_, row)| Field::text(if row.is_summary { "yes" } else { "" })),
    ];
    replace(&request.out.join(SCHEDULES), |output| {
        let mut sheet = Sheet::new(columns, output)?;
        for &(case, plan) in &plans {
            for drawing in
                results.draw(case, &case.best_solutions(), Timing::Early, request.registry)?
            {
                plan.timetable(&drawing.picture)
                    .into_iter()
                    .try_for_each(|row| sheet.push(&(case, row)))?;
            }
        }
        Ok(sheet.finish([])?)
    })
}
