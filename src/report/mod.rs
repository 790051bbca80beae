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
mod typeset;
mod verdict;

use std::io;
use std::path::{Path, PathBuf};

pub(crate) use summary::Summary;

use crate::input::InputError;
use crate::problems::Registry;
use crate::store::StoreError;
use comparison::Comparison;
use results::Results;

pub(crate) struct Request<'a> {
    /// Output folders of experiments, finished or not.
    pub folders: &'a [PathBuf],
    pub out: &'a Path,
    /// Files of published bounds, besides those that the experiments were run with.
    pub bounds: &'a [PathBuf],
    pub registry: &'a Registry,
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
    publish(&Results::read(request)?, request)
}

/// As [`write`], and `schedules.csv` too.
pub(crate) fn write_with_schedules(request: &Request<'_>) -> Result<Summary, ReportError> {
    let results = Results::read(request)?;
    let summary = publish(&results, request)?;
    files::write_schedules(&results, request)?;
    Ok(summary)
}

fn publish(results: &Results, request: &Request<'_>) -> Result<Summary, ReportError> {
    files::prepare_folder(request)?;
    files::write_results(results, request.out)?;
    let comparisons = Comparison::all(results);
    files::write_tables(&tables::for_paper(results, &comparisons), request.out)?;
    let summary = Summary::new(results, &comparisons, notices::all(results));
    page::write(results, &comparisons, &summary, request)?;
    Ok(summary)
}
