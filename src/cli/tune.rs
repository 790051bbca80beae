//! `skerry tune`.

use std::path::Path;
use std::sync::Arc;

use super::session::{self, Ending, Job, Session, Workers};
use super::{Exit, dry_run, print, report};
use crate::coordinator::Counter;
use crate::problems::Registry;
use crate::store::{Store, Tuning};
use crate::tuning::{self, Dispatcher, Task, TuningOptions, write_winner};

const EXAMPLES: &str = "\
Examples:
  skerry tune j120.sm.zip --algorithm hga --evaluations 5000 --runs 2000 --out tuning
  skerry tune j60.sm.zip --test j120.sm.zip --range islands=1..8 --range topology --runs 500
  skerry run tuning/tuned.toml";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    session: session::Arguments,
    #[command(flatten)]
    tuning: TuningOptions,
    /// Start no workers, as `skerry coordinator` does
    #[arg(long, help_heading = "Workers", conflicts_with_all = ["workers", "launcher"])]
    workers_by_hand: bool,
}

pub(super) fn run(arguments: &Arguments, registry: &Arc<Registry>) -> Result<(), Exit> {
    let mut experiment = arguments.session.experiment()?;
    let mut task = Task::new(&mut experiment, &arguments.tuning, registry)?;
    let (options, runs) = (&experiment.options, task.runs as u64);
    let workers = if arguments.workers_by_hand { Workers::ByHand } else { Workers::Launched };
    let job = Job::new(&arguments.session, options, &mut task.grid, workers, runs)?;
    if arguments.session.dry_run {
        task.grid.repeats = 1;
        let size = Some((runs, task.describe()));
        return print(dry_run::describe(&task.grid, size, job.plan.as_ref(), job.address));
    }
    let folder = options.out();
    job.open(Some(&task.terms()), |session| {
        let found = match session.store.tuning()?.filter(|found| found.is_final) {
            Some(found) => found,
            None => race(&task, session, &folder)?,
        };
        let file = write_winner(options, &task.grid, &found)?;
        report::write(&folder, registry)?;
        tracing::info!("the winner is in {}", file.display());
        Ok(())
    })
}

fn race(task: &Task, mut session: Session<'_>, folder: &Path) -> Result<Tuning, Exit> {
    let store = Store::open(folder)?;
    let (counter, customer) = Counter::open(task.runs as u64, session.status.subscribe());
    let runs = Dispatcher::new(task, customer, &store)?;
    session.agenda.finished = store.run_counts()?.1.into();
    if session.agenda.finished > 0 {
        tracing::info!("{} runs are already finished", session.agenda.finished);
    }
    let (ending, raced) = std::thread::scope(|scope| {
        let tuner = scope.spawn(move || tuning::tune(task, runs, &store).map(|end| (end, store)));
        (session.coordinate(Some(counter)), tuner.join())
    });
    let raced = raced.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    let exit = match (ending?, raced?) {
        (Ending::Early(exit), _) => exit,
        (Ending::Complete, (tuning::Ending::Found(found, used), store)) => {
            store.conclude_tuning(&found, &used)?;
            return Ok(*found);
        }
        (Ending::Complete, _) => Exit::Failed(
            "no run of the first race has a result, so there is nothing to tune by".to_owned(),
        ),
    };
    Err(report::write_before(exit, folder, &task.grid.registry))
}
