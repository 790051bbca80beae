//! Tables, statistics and the HTML page, all derived from the stores of one or more experiments.

mod claims;
mod comparison;
mod figures;
mod files;
mod notices;
mod page;
mod results;
mod statistics;
mod summary;
mod tables;
mod tally;
mod targets;
mod typeset;
mod verdict;

use std::io;
use std::path::{Path, PathBuf};

pub(crate) use page::live_page;
pub(crate) use summary::Summary;

use crate::input::InputError;
use crate::problems::Registry;
use crate::store::StoreError;
use comparison::{Comparison, TRACED_RUNS, Target};
use results::Results;

pub(crate) struct Request<'a> {
    /// Output folders of experiments, finished or not.
    pub folders: &'a [PathBuf],
    pub out: &'a Path,
    /// Files of published bounds, besides those that the experiments were run with.
    pub bounds: &'a [PathBuf],
    pub registry: &'a Registry,
    /// Gaps in percent, to which the time is measured. Without any, some are chosen.
    pub targets: &'a [f64],
    /// Whether `schedules.csv` is wanted, and `traces.csv` however large.
    pub schedules: bool,
    pub traces: bool,
}

impl<'a> Request<'a> {
    /// For the usual files.
    pub(crate) fn of(folders: &'a [PathBuf], out: &'a Path, registry: &'a Registry) -> Self {
        Self { folders, out, registry, bounds: &[], targets: &[], schedules: false, traces: false }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReportError {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
}

impl ReportError {
    pub(crate) fn is_bad_input(&self) -> bool {
        matches!(self, Self::Input(_) | Self::Store(StoreError::Refused { .. }))
    }
}

/// Writes every derived file of an output folder, and returns what to print.
pub(crate) fn write(request: &Request<'_>) -> Result<Summary, ReportError> {
    let mut results = Results::read(request)?;
    files::prepare_folder(request)?;
    files::write_results(&results, request.out)?;
    files::write_plans(&results, request)?;
    files::write_traces(&results, request.out, request.traces)?;
    if request.schedules {
        files::write_schedules(&results, request)?;
    }
    let comparisons = compare(&mut results, request)?;
    files::write_tables(&tables::for_paper(&results, &comparisons), request.out)?;
    let summary = Summary::new(&results, &comparisons, notices::all(&results, false));
    page::write(&results, &comparisons, &summary, request)?;
    Ok(summary)
}

/// What the live page draws, as JSON. Nothing is written.
pub(crate) fn live_data(request: &Request<'_>) -> Result<String, ReportError> {
    let mut results = Results::read(request)?;
    let comparisons = compare(&mut results, request)?;
    Ok(page::live_data(&results, &comparisons, &notices::all(&results, true), request.registry)?)
}

fn compare(results: &mut Results, request: &Request<'_>) -> Result<Vec<Comparison>, StoreError> {
    results.narrow_to_test();
    let mut comparisons = Comparison::all(results);
    let most_runs = TRACED_RUNS / comparisons.len().max(1);
    for comparison in &mut comparisons {
        comparison.targets = Target::all(results, comparison, request.targets, most_runs)?;
    }
    Ok(comparisons)
}
