//! `skerry run` and `skerry coordinator`.

use std::sync::Arc;

use super::session::{Arguments, Ending, Job, Workers};
use super::{Exit, dry_run, print, report};
use crate::experiment::Grid;
use crate::problems::Registry;

pub(super) const RUN_EXAMPLES: &str = "\
Examples:
  skerry run j120.sm.zip --bounds j120hrs.sm --evaluations 50000 --out out
  skerry run instances/ --algorithm auto --algorithm hga --repeats 10
  skerry run 'j30*.sm' --algorithm hga --set population=20,40,80
  skerry run project.csv --time 10s
  skerry run experiment.toml --launcher slurm --workers 64 --dry-run

Each option is also a variable (SKERRY_SEED) and a key of the experiment file (seed).";

pub(super) const COORDINATOR_EXAMPLES: &str = "\
Example:
  skerry coordinator experiment.toml --listen 0.0.0.0:7117 --token-file token
  skerry worker --connect HOST:7117 --token-file token      # on each machine";

pub(super) fn run(
    arguments: &Arguments,
    registry: &Arc<Registry>,
    workers: Workers,
) -> Result<(), Exit> {
    let experiment = arguments.experiment()?;
    let mut grid = Grid::build(&experiment, Arc::clone(registry))?;
    let (runs, folder) = (grid.run_count(), experiment.options.out());
    let job = Job::new(arguments, &experiment.options, &mut grid, workers, runs)?;
    if arguments.dry_run {
        return print(dry_run::describe(&grid, None, job.plan.as_ref(), job.address));
    }
    job.open(None, |session| {
        if session.agenda.finished > 0 {
            tracing::info!("{} of {runs} runs are already finished", session.agenda.finished);
        }
        match session.coordinate(None)? {
            Ending::Early(exit) => Err(report::write_before(exit, &folder, registry)),
            Ending::Complete if report::write(&folder, registry)?.is_complete() => Ok(()),
            Ending::Complete => Err(Exit::Failed(
                "the experiment is incomplete: runs failed or are missing".to_owned(),
            )),
        }
    })
}
