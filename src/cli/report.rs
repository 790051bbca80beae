//! `skerry report`.

use std::path::{Path, PathBuf};

use super::{Exit, print};
use crate::problems::Registry;
use crate::report::{self, Request, Summary};

/// Where several folders are merged, so that each keeps the files of its own experiment.
const MERGED: &str = "skerry-report";

#[derive(clap::Args)]
#[command(after_help = "Example:\n  skerry report part-1 part-2 --out merged --bounds j120hrs.sm")]
pub(super) struct Arguments {
    /// Output folders, finished or not
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Where to write [default: the folder itself, or skerry-report for several]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Published bounds and best-known values (repeatable)
    #[arg(long, value_name = "FILE")]
    bounds: Vec<PathBuf>,
    /// Also write schedules.csv: the tasks and times of each instance's best schedules
    #[arg(long)]
    schedules: bool,
    /// Write traces.csv however many runs there are
    #[arg(long)]
    traces: bool,
    /// Measure the time to this gap, in percent (repeatable) [default: chosen from the results]
    #[arg(long, value_name = "GAP", value_delimiter = ',', value_parser = percentage)]
    target: Vec<f64>,
}

fn percentage(text: &str) -> Result<f64, String> {
    let gap = text.trim().trim_end_matches('%').parse::<f64>().ok().filter(|gap| gap.is_finite());
    gap.ok_or_else(|| "write a gap in percent, such as 0.5".to_owned())
}

pub(super) fn run(arguments: &Arguments, registry: &Registry) -> Result<(), Exit> {
    let Arguments { folders, out, bounds, schedules, traces, target } = arguments;
    let out = match (out, folders.as_slice()) {
        (Some(out), _) | (None, [out]) => out,
        (None, _) => Path::new(MERGED),
    };
    let (targets, schedules, traces) = (target, *schedules, *traces);
    publish(&Request { folders, out, bounds, registry, targets, schedules, traces }).map(drop)
}

/// Writes a folder's own outputs and prints the summary.
pub(super) fn write(folder: &Path, registry: &Registry) -> Result<Summary, Exit> {
    publish(&Request::of(&[folder.to_owned()], folder, registry))
}

/// Reports what is finished, if it can, for a command that ends early with `exit`.
pub(super) fn write_before(exit: Exit, folder: &Path, registry: &Registry) -> Exit {
    if let Err(Exit::BadInput(cause) | Exit::Failed(cause)) = write(folder, registry) {
        tracing::debug!("{cause}");
    }
    exit
}

fn publish(request: &Request<'_>) -> Result<Summary, Exit> {
    let summary = report::write(request).map_err(|error| {
        let exit = if error.is_bad_input() { Exit::BadInput } else { Exit::Failed };
        exit(error.to_string())
    })?;
    summary.asides().for_each(|aside| tracing::info!("{aside}"));
    print(&summary)?;
    tracing::info!("the report is in {}", request.out.join("report.html").display());
    Ok(summary)
}
