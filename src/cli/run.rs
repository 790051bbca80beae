//! `skerry run` and `skerry coordinator`.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tokio::runtime::Runtime;
use tokio::sync::{Notify, watch};

use super::endpoint::{Port, listen_address};
use super::interrupts::{Interrupts, Urgency, interrupted};
use super::{Exit, dry_run, print, progress, provenance, report, start_from};
use crate::coordinator::{Coordinator, Policy, Timing};
use crate::experiment::{Experiment, Grid, Options};
use crate::launch::{Invitation, Needs, Plan};
use crate::problems::Registry;
use crate::rpc::proto;
use crate::store::{Agenda, FolderLock, OutsideCode, Store};

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(30);
const LEASE: Duration = Duration::from_secs(15);
const SHORTEST_LEASE: Duration = Duration::from_millis(500);
const SLOW_START: Duration = Duration::from_secs(10);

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

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    options: Options,
    /// Print the number of runs, an estimate of CPU time and the workers' commands, and stop
    #[arg(long, help_heading = "Workers")]
    dry_run: bool,
    /// With algorithms of your own: take results and workers from other builds of this program
    #[arg(long, env = "SKERRY_ANY_BUILD", help_heading = "Workers")]
    #[arg(value_parser = clap::builder::FalseyValueParser::new())]
    any_build: bool,
}

/// Who starts the workers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Workers {
    Launched,
    ByHand,
}

pub(super) fn run(
    arguments: Arguments,
    registry: Arc<Registry>,
    workers: Workers,
) -> Result<(), Exit> {
    let lossless = |(name, value): (std::ffi::OsString, std::ffi::OsString)| {
        name.into_string().ok().zip(value.into_string().ok())
    };
    let experiment = Experiment::load(arguments.options, std::env::vars_os().filter_map(lossless))?;
    let options = &experiment.options;
    let mut grid = Grid::build(&experiment, Arc::clone(&registry))?;
    if let Some(path) = &options.start_from {
        start_from::attach(&mut grid, path, &options.out())?;
    }
    let grid = Arc::new(grid);
    let needs = Needs { commands: grid.runs_code(), threads: grid.most_threads() };
    let plan = (workers == Workers::Launched).then(|| Plan::new(options, needs)).transpose()?;
    let policy = policy(options, &grid, plan.as_ref())?;
    let address = listen_address(options, plan.as_ref())?;
    if arguments.dry_run {
        return print(dry_run::describe(&grid, plan.as_ref(), address));
    }
    let port = Port::plan(options, address, plan.is_some())?;
    let code = provenance::outside_code(&grid, arguments.any_build);

    // The network and signals get a thread of their own, since this one touches the disk.
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
    let outcome = conduct(Job { options, grid, code, policy, port, plan }, &runtime);
    runtime.shutdown_background();
    outcome
}

fn conduct(job: Job<'_>, runtime: &Runtime) -> Result<(), Exit> {
    let interrupts = Interrupts::catch(runtime)?;
    let (folder, registry) = (job.options.out(), Arc::clone(&job.grid.registry));
    let (_lock, store, agenda) = open(&folder, &job, runtime)?;
    if agenda.finished > 0 {
        tracing::info!("{} of {} runs are already finished", agenda.finished, job.grid.run_count());
    }
    let ending =
        runtime.block_on(interrupts.defer_to(coordinate(job, store, agenda, &interrupts)))?;
    let written = || report::write(&folder, &registry);
    match ending? {
        Ending::Complete if written()?.is_complete() => Ok(()),
        Ending::Complete => {
            Err(Exit::Failed("the experiment is incomplete: runs failed or are missing".to_owned()))
        }
        Ending::Early(exit) => {
            if let Err(Exit::BadInput(cause) | Exit::Failed(cause)) = written() {
                tracing::debug!("{cause}");
            }
            Err(exit)
        }
    }
}

fn open(
    folder: &Path,
    job: &Job<'_>,
    runtime: &Runtime,
) -> Result<(FolderLock, Store, Agenda), Exit> {
    let reminder = format!("still opening the store in {}", folder.display());
    let reminder = runtime.spawn(async move {
        tokio::time::sleep(SLOW_START).await;
        tracing::warn!("{reminder}");
    });
    let lock = FolderLock::acquire(folder)?;
    let store = Store::create(&lock)?;
    let agenda = store.register(&job.grid, &provenance::this_launch(), &job.code)?;
    reminder.abort();
    Ok((lock, store, agenda))
}

fn policy(options: &Options, grid: &Grid, plan: Option<&Plan>) -> Result<Policy, Exit> {
    let lease = options.lease.map_or(LEASE, |span| span.0);
    if lease < SHORTEST_LEASE {
        return Err(Exit::BadInput("the lease must be at least 500ms".to_owned()));
    }
    Ok(Policy {
        lease,
        checkpoint_interval: options.checkpoint_interval.map_or(CHECKPOINT_INTERVAL, |span| span.0),
        expected_workers: plan.map(Plan::worker_count),
        timing: grid.is_timed().then(|| Timing { runs: grid.run_count(), share: None }),
    })
}

struct Job<'a> {
    options: &'a Options,
    grid: Arc<Grid>,
    code: OutsideCode,
    policy: Policy,
    port: Port,
    plan: Option<Plan>,
}

enum Ending {
    Complete,
    /// What is finished can be reported, and then the command ends like this.
    Early(Exit),
}

async fn coordinate(
    job: Job<'_>,
    store: Store,
    agenda: Agenda,
    interrupts: &Interrupts,
) -> Result<Ending, Exit> {
    let Job { options, grid, code, mut policy, mut port, plan } = job;
    if agenda.runs.is_empty() {
        return Ok(Ending::Complete);
    }
    let token = plan.is_some().then(|| port.ensure_token(options)).transpose()?;
    policy.timing.iter_mut().for_each(|timing| timing.share = agenda.timed_share);
    let folder = options.out();
    let (listener, security) = port.open(&folder)?;
    let listening = listener.address;
    let plural = if agenda.runs.len() == 1 { "" } else { "s" };
    tracing::info!("{} run{plural} to do; listening on {listening}", agenda.runs.len());

    let (status, watcher) = watch::channel(proto::Status::default());
    let (close, closing) = watch::channel(false);
    let no_workers = Notify::new();
    let invitation = token.map(|token| Invitation {
        listening,
        token,
        lease: policy.lease,
        status: watcher.clone(),
        closing,
    });
    let launcher = async {
        let (plan, invitation) = plan.zip(invitation)?;
        plan.keep_workers(invitation).await.err().inspect(|_| no_workers.notify_one())
    };
    let stop = async {
        tokio::select! {
            () = no_workers.notified() => {}
            () = interrupts.reach(Urgency::AtACheckpoint) => {}
        }
    };
    let coordinator = async {
        let coordinator =
            Coordinator { grid, code, agenda, store, folder, policy, listener, security, status };
        let outcome = coordinator.run(stop).await;
        close.send_replace(true);
        outcome
    };
    let (outcome, failure, ()) = tokio::join!(coordinator, launcher, progress::show(watcher));
    outcome?;
    let early = interrupts.has_come().then(interrupted).or(failure.map(Exit::Failed));
    Ok(early.map_or(Ending::Complete, Ending::Early))
}
