//! What `run`, `coordinator` and `tune` share: an output folder, a coordinator on it and its workers.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::runtime::Runtime;
use tokio::sync::{Notify, watch};

use super::endpoint::{Port, listen_address};
use super::interrupts::{Interrupts, Urgency, interrupted};
use super::{Exit, print, progress, provenance, start_from};
use crate::coordinator::{Coordinator, Counter, Policy, Timing};
use crate::experiment::{Experiment, Grid, Options};
use crate::launch::{Invitation, Needs, Plan};
use crate::rpc::proto;
use crate::store::{Agenda, FolderLock, OutsideCode, Store};
use crate::watch::Watch;

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(30);
const LEASE: Duration = Duration::from_secs(15);
const SHORTEST_LEASE: Duration = Duration::from_millis(500);
const SLOW_START: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
#[group(id = "session")]
pub(super) struct Arguments {
    #[command(flatten)]
    options: Options,
    /// Print the number of runs, an estimate of CPU time and the workers' commands, and stop
    #[arg(long, help_heading = "Workers")]
    pub dry_run: bool,
    /// Serve a live page, at a free port on loopback or at =ADDR
    #[arg(long, value_name = "ADDR", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = super::watch::LOOPBACK)]
    watch: Option<String>,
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

impl Arguments {
    pub(super) fn experiment(&self) -> Result<Experiment, Exit> {
        let lossless = |(name, value): (std::ffi::OsString, std::ffi::OsString)| {
            name.into_string().ok().zip(value.into_string().ok())
        };
        Ok(Experiment::load(self.options.clone(), std::env::vars_os().filter_map(lossless))?)
    }
}

/// All that is settled before the folder is touched.
pub(super) struct Job<'a> {
    arguments: &'a Arguments,
    options: &'a Options,
    pub grid: Arc<Grid>,
    policy: Policy,
    pub plan: Option<Plan>,
    pub address: SocketAddr,
}

impl<'a> Job<'a> {
    /// The grid gets its schedules to start from here. `runs` are all that there will be.
    pub(super) fn new(
        arguments: &'a Arguments,
        options: &'a Options,
        grid: &mut Grid,
        workers: Workers,
        runs: u64,
    ) -> Result<Self, Exit> {
        if let Some(path) = &options.start_from {
            start_from::attach(grid, path, &options.out())?;
        }
        let needs = Needs { commands: grid.runs_code(), threads: grid.most_threads() };
        let plan = (workers == Workers::Launched).then(|| Plan::new(options, needs)).transpose()?;
        let lease = options.lease.map_or(LEASE, |span| span.0);
        if lease < SHORTEST_LEASE {
            return Err(Exit::BadInput("the lease must be at least 500ms".to_owned()));
        }
        let policy = Policy {
            lease,
            checkpoint_interval: options
                .checkpoint_interval
                .map_or(CHECKPOINT_INTERVAL, |span| span.0),
            expected_workers: plan.as_ref().map(Plan::worker_count),
            timing: grid.is_timed().then_some(Timing { runs, share: None }),
        };
        let address = listen_address(options, plan.as_ref())?;
        Ok(Self { arguments, options, grid: Arc::new(grid.clone()), policy, plan, address })
    }

    /// Enters the grid into the folder, and has `work` do the rest. A tuning has `terms`.
    pub(super) fn open(
        self,
        terms: Option<&BTreeMap<String, String>>,
        work: impl FnOnce(Session<'_>) -> Result<(), Exit>,
    ) -> Result<(), Exit> {
        let port = Port::plan(self.options, self.address, self.plan.is_some())?;
        // The network and signals get a thread of their own, since this one touches the disk.
        let runtime =
            tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
        let outcome = self.hold_folder(port, &runtime, terms, work);
        runtime.shutdown_background();
        outcome
    }

    fn hold_folder(
        self,
        port: Port,
        runtime: &Runtime,
        terms: Option<&BTreeMap<String, String>>,
        work: impl FnOnce(Session<'_>) -> Result<(), Exit>,
    ) -> Result<(), Exit> {
        let (interrupts, folder) = (Interrupts::catch(runtime)?, self.options.out());
        let serve = |listen| super::watch::start(&folder, listen, Arc::clone(&self.grid.registry));
        let page = self.arguments.watch.as_deref().map(serve).transpose()?;
        let code = provenance::outside_code(&self.grid, self.arguments.any_build);
        let reminder = format!("still opening the store in {}", folder.display());
        let reminder = runtime.spawn(async move {
            tokio::time::sleep(SLOW_START).await;
            tracing::warn!("{reminder}");
        });
        let lock = FolderLock::acquire(&folder)?;
        let store = Store::create(&lock)?;
        store.dedicate(terms)?;
        let agenda = store.register(&self.grid, &provenance::this_launch(), &code)?;
        reminder.abort();
        if let Some(page) = &page {
            // On standard output, since whoever asked needs it however quiet the logs are.
            print(format!("The live page is at {}", page.url()))?;
        }
        let status = watch::Sender::default();
        let outcome = work(Session {
            job: self,
            runtime,
            interrupts: &interrupts,
            port,
            code,
            store,
            agenda,
            status,
        });
        drop(lock);
        page.iter().for_each(Watch::linger);
        outcome
    }
}

pub(super) struct Session<'a> {
    job: Job<'a>,
    runtime: &'a Runtime,
    interrupts: &'a Interrupts,
    port: Port,
    code: OutsideCode,
    pub store: Store,
    pub agenda: Agenda,
    pub status: watch::Sender<proto::Status>,
}

pub(super) enum Ending {
    Complete,
    /// What is finished can be reported, and then the command ends like this.
    Early(Exit),
}

impl Session<'_> {
    /// Runs the agenda, and what is ordered at the counter.
    pub(super) fn coordinate(self, counter: Option<Counter>) -> Result<Ending, Exit> {
        let (runtime, interrupts) = (self.runtime, self.interrupts);
        runtime.block_on(interrupts.defer_to(self.serve(counter)))?
    }

    async fn serve(self, counter: Option<Counter>) -> Result<Ending, Exit> {
        let Self { job, interrupts, mut port, code, store, agenda, status, .. } = self;
        let Job { options, grid, mut policy, plan, .. } = job;
        let expected =
            counter.as_ref().map(|counter| counter.expected.saturating_sub(agenda.finished));
        if agenda.runs.is_empty() && counter.is_none() {
            return Ok(Ending::Complete);
        }
        let token = plan.is_some().then(|| port.ensure_token(options)).transpose()?;
        policy.timing.iter_mut().for_each(|timing| timing.share = agenda.timed_share);
        let folder = options.out();
        let (listener, security) = port.open(&folder)?;
        let listening = listener.address;
        let runs = expected.unwrap_or(agenda.runs.len() as u64);
        let plural = if runs == 1 { "" } else { "s" };
        tracing::info!("{runs} run{plural} to do; listening on {listening}");

        let watcher = status.subscribe();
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
            let coordinator = Coordinator {
                grid,
                code,
                agenda,
                counter,
                store,
                folder,
                policy,
                listener,
                security,
                status,
            };
            let outcome = coordinator.run(stop).await;
            close.send_replace(true);
            outcome
        };
        let (outcome, failure, ()) = tokio::join!(coordinator, launcher, progress::show(watcher));
        outcome?;
        let early = interrupts.has_come().then(interrupted).or(failure.map(Exit::Failed));
        Ok(early.map_or(Ending::Complete, Ending::Early))
    }
}
