//! Plans as people keep them: tables of tasks and Microsoft Project's XML. A reader fills a
//! draft, which becomes a [`Plan`], which states itself as an `rcpsp` or `project` document.

mod account;
mod compile;
mod dates;
mod draft;
mod faults;
mod flatten;
mod model;
mod ms_project;
mod options;
mod table;
#[cfg(test)]
mod tests;
mod time;
mod timetable;

pub(crate) use model::Plan;
pub(crate) use options::{Capacity, ColumnChoice, PlanOptions};
pub(crate) use timetable::Appointment;

use crate::input::{InputError, Source};

/// Every workbook counts as `xlsx`.
pub(super) const FORMATS: [&str; 4] = ["csv", "tsv", "xlsx", "xml"];

pub(super) fn read(source: &Source, options: &PlanOptions) -> Result<Plan, InputError> {
    if source.sheets().iter().all(|sheet| sheet.text().trim().is_empty()) {
        return Err(source.error(1, "the file is empty"));
    }
    options.check().map_err(|cause| InputError::in_file(source.name(), cause))?;
    compile::compile(match source.extension().as_str() {
        "xml" => ms_project::read(source, options)?,
        _ => table::read(source, options)?,
    })
}
