//! How far an experiment is: kept while it runs, and read from its folder.

use std::collections::{BTreeMap, VecDeque};
use std::net::SocketAddr;
use std::path::Path;
use std::time::{Duration, Instant};

use tokio::sync::watch;

use super::dispatch::Catalogue;
use super::gallery::Gallery;
use super::scheduler::{Scheduler, WorkerId};
use crate::evolve::Objective;
use crate::rpc::proto;
use crate::store::{Agenda, FolderLock, RunId, Store, StoreError};

const FILE_NAME: &str = ".status.json";
const REFRESH: Duration = Duration::from_millis(250);
const MOST_LOST: usize = 100;

/// A worker's rate is measured over at least this long.
const RATE_WINDOW: Duration = Duration::from_millis(500);

pub(super) struct Board {
    published: watch::Sender<proto::Status>,
    published_at: Instant,
    address: SocketAddr,
    runs: u64,
    /// How many there may be in the end, if they are ordered on the way.
    expected: u64,
    done_before: u64,
    done: u64,
    failed: u64,
    started: Option<Instant>,
    workers: BTreeMap<WorkerId, Meter>,
    losses: u64,
    /// The latest that have not come back, oldest first.
    lost: VecDeque<proto::WorkerStatus>,
    gallery: Gallery,
    has_asked_for_machine: bool,
}

struct Meter {
    name: String,
    slots: u32,
    /// The last count of evaluations, and when it came.
    reading: Option<(u64, Instant)>,
    rate: f64,
    losses: u32,
}

impl Board {
    pub(super) fn new(
        agenda: &Agenda,
        expected: u64,
        address: SocketAddr,
        published: watch::Sender<proto::Status>,
    ) -> Self {
        let board = Self {
            published,
            published_at: Instant::now(),
            address,
            runs: agenda.finished + agenda.runs.len() as u64,
            expected,
            done_before: agenda.finished,
            done: agenda.finished,
            failed: 0,
            started: None,
            workers: BTreeMap::new(),
            losses: 0,
            lost: VecDeque::new(),
            gallery: Gallery::default(),
            has_asked_for_machine: false,
        };
        board.published.send_replace(board.totals(0.0));
        board
    }

    pub(super) fn subscribe(&self) -> watch::Receiver<proto::Status> {
        self.published.subscribe()
    }

    pub(super) fn add_worker(&mut self, worker: WorkerId, name: String, slots: u32) {
        tracing::debug!("worker {name} joined with {slots} slots");
        let earlier = self.lost.iter().position(|lost| lost.name == name);
        let losses = earlier.and_then(|at| self.lost.remove(at)).map_or(0, |lost| lost.losses);
        self.workers.insert(worker, Meter { name, slots, reading: None, rate: 0.0, losses });
    }

    /// Comes before the worker is removed.
    pub(super) fn note_loss(&mut self, worker: WorkerId) {
        let Some(meter) = self.workers.get(&worker) else { return };
        let (name, slots, losses) = (meter.name.clone(), meter.slots, meter.losses + 1);
        self.losses += 1;
        // It may have opened its next session before this one was given up.
        match self.workers.iter_mut().find(|(id, other)| **id != worker && other.name == name) {
            Some((_, next)) => next.losses += losses,
            None => self.lost.push_back(proto::WorkerStatus {
                name,
                slots,
                losses,
                ..Default::default()
            }),
        }
        self.lost.drain(..self.lost.len().saturating_sub(MOST_LOST));
    }

    pub(super) fn note_glimpse(
        &mut self,
        run: RunId,
        worker: WorkerId,
        glimpse: proto::Glimpse,
        objective: Objective,
    ) {
        let name = self.workers.get(&worker).map_or("", |meter| &meter.name);
        self.gallery.note(run, name, glimpse, objective);
    }

    pub(super) fn note_order(&mut self) {
        self.runs += 1;
    }

    pub(super) fn remove_worker(&mut self, worker: WorkerId) -> Option<String> {
        self.workers.remove(&worker).map(|meter| meter.name)
    }

    pub(super) fn name_of(&self, worker: WorkerId) -> &str {
        self.workers.get(&worker).map_or("", |meter| &meter.name)
    }

    pub(super) fn note_evaluations(&mut self, worker: WorkerId, count: u64) {
        let Some(meter) = self.workers.get_mut(&worker) else { return };
        match meter.reading {
            Some((_, at)) if at.elapsed() < RATE_WINDOW => return,
            Some((last, at)) => {
                meter.rate = count.saturating_sub(last) as f64 / at.elapsed().as_secs_f64();
            }
            None => {}
        }
        meter.reading = Some((count, Instant::now()));
    }

    /// Says whether the run is one whose islands are shown.
    pub(super) fn note_start(&mut self, run: RunId, islands: u32) -> bool {
        self.started.get_or_insert_with(Instant::now);
        self.gallery.admit(run, islands)
    }

    pub(super) fn note_done(&mut self, run: RunId) {
        self.gallery.keep(|other| other != run);
        self.done += 1;
    }

    pub(super) fn note_failed(&mut self, run: RunId) {
        self.gallery.keep(|other| other != run);
        self.failed += 1;
    }

    pub(super) fn all_ended(&self) -> bool {
        self.done + self.failed == self.runs
    }

    pub(super) fn is_stale(&self) -> bool {
        self.published_at.elapsed() >= REFRESH
    }

    pub(super) fn publish<R>(
        &mut self,
        scheduler: &Scheduler<R>,
        catalogue: &Catalogue,
        store_is_stalled: bool,
    ) {
        self.gallery.keep(|run| scheduler.is_running(run));
        let machine = scheduler.unplaceable_threads().map(|threads| {
            format!("a machine with {threads} slots, for a program with threads = {threads}")
        });
        if let Some(machine) = machine.as_ref().filter(|_| !self.has_asked_for_machine) {
            tracing::warn!("waiting for {machine}");
            self.has_asked_for_machine = true;
        }
        let waiting_for = match (store_is_stalled, self.workers.is_empty()) {
            (true, _) => "the store",
            (_, false) if scheduler.awaits_more_workers() => "more workers, briefly",
            _ => machine.as_deref().unwrap_or_default(),
        };
        let worker = |(&id, meter): (&WorkerId, &Meter)| proto::WorkerStatus {
            name: meter.name.clone(),
            slots: meter.slots,
            busy: scheduler.busy_slots(id),
            evaluations_per_second: meter.rate.round(),
            losses: meter.losses,
        };
        self.published.send_replace(proto::Status {
            running: scheduler.running() as u64,
            workers: self.workers.iter().map(worker).collect(),
            waiting_for: waiting_for.to_owned(),
            shown: self.gallery.show(catalogue),
            losses: self.losses,
            lost: self.lost.iter().cloned().collect(),
            ..self.totals(scheduler.partial_progress())
        });
        self.published_at = Instant::now();
    }

    /// The ETA assumes that the remaining runs go at the mean pace of this coordinator so far.
    fn totals(&self, under_way: f64) -> proto::Status {
        let runs = self.runs.max(self.expected);
        let ended = (self.done + self.failed) as f64 + under_way;
        let (gained, left) = (ended - self.done_before as f64, runs as f64 - ended);
        let pace =
            self.started.filter(|_| gained > 0.0).map(|at| at.elapsed().as_secs_f64() / gained);
        proto::Status {
            live: true,
            address: self.address.to_string(),
            runs,
            done: self.done,
            failed: self.failed,
            progress: ended / runs.max(1) as f64,
            eta_seconds: pace.map(|pace| (pace * left).max(0.0).round()),
            ..proto::Status::default()
        }
    }
}

/// Leaves the status in the folder for `skerry status DIR`. Nothing else depends on it.
pub(super) fn save(folder: &Path, status: &proto::Status) {
    let draft = folder.join(format!("{FILE_NAME}.new"));
    let saved = serde_json::to_vec(status)
        .map_err(std::io::Error::from)
        .and_then(|json| std::fs::write(&draft, json))
        .and_then(|()| std::fs::rename(&draft, folder.join(FILE_NAME)));
    if let Err(error) = saved {
        tracing::debug!("cannot save the status: {error}");
    }
}

/// What the latest coordinator of a folder last said, whether or not it still runs.
pub(crate) fn last_status(folder: &Path) -> Option<proto::Status> {
    serde_json::from_slice(&std::fs::read(folder.join(FILE_NAME)).ok()?).ok()
}

/// The running coordinator's status, or else the counts in the store.
pub(crate) fn status_of_folder(folder: &Path) -> Result<proto::Status, StoreError> {
    if let Some(status) = last_status(folder).filter(|_| FolderLock::is_held(folder)) {
        return Ok(status);
    }
    let (runs, done, failed) = Store::open(folder)?.run_counts()?;
    Ok(proto::Status {
        runs: runs.into(),
        done: done.into(),
        failed: failed.into(),
        progress: f64::from(done + failed) / f64::from(runs.max(1)),
        ..proto::Status::default()
    })
}
