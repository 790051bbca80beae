//! The derived files of an output folder.

mod plans;
mod progress;
mod replace;
mod runs;
mod schedules;
mod sheet;
mod solutions;
mod traces;

use std::fs;
use std::io::Write;
use std::path::Path;

pub(super) use plans::{ACCOUNTS, SCHEDULES, write_plans};
pub(super) use replace::replace;
pub(super) use schedules::write_schedules;
pub(super) use traces::write_traces;

use super::results::{Method, Results};
use super::typeset::Table;
use super::{ReportError, Request};
use crate::input::InputError;
use crate::store::Store;

/// Makes the folder, unless that would overwrite the files of an experiment not asked about.
pub(super) fn prepare_folder(request: &Request<'_>) -> Result<(), InputError> {
    let refusal = |cause: String| InputError::in_file(request.out.display(), cause);
    let out = fs::create_dir_all(request.out).and_then(|()| request.out.canonicalize());
    let out = out.map_err(|error| refusal(format!("cannot write here: {error}")))?;
    let is_read = request.folders.iter().any(|path| path.canonicalize().is_ok_and(|p| p == out));
    if !is_read && Store::exists_in(&out) {
        return Err(refusal(
            "it holds another experiment; choose another folder with --out".into(),
        ));
    }
    Ok(())
}

pub(super) fn write_results(results: &Results, out: &Path) -> Result<(), ReportError> {
    replace(&out.join("runs.csv"), |file| runs::write_runs(results, file))?;
    replace(&out.join("summary.csv"), |file| runs::write_summary(results, file))?;
    replace(&out.join("fronts.csv"), |file| solutions::write_fronts(results, file))?;
    if results.methods.iter().any(Method::is_program) {
        replace(&out.join("progress.csv"), |file| progress::write_progress(results, file))?;
    }
    replace(&out.join("solutions.jsonl"), |file| solutions::write_solutions(results, file))
}

pub(super) fn write_tables(tables: &[Table], out: &Path) -> Result<(), ReportError> {
    let write = |name: &str, opening: &str, set: fn(&Table) -> String| {
        replace(&out.join(name), |file| {
            writeln!(file, "{opening}")?;
            Ok(tables.iter().try_for_each(|table| write!(file, "\n{}", set(table)))?)
        })
    };
    write("tables.md", "# Results", Table::markdown)?;
    write("tables.tex", r"% Needs \usepackage{booktabs,graphicx,longtable}.", Table::latex)
}
