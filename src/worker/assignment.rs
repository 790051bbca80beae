//! One assignment, on a thread of its own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::time::{Duration, Instant};

use prost::Message as _;

use super::command::Command;
use super::fault::Fault;
use super::meter::Meter;
use super::program;
use super::python::{BEAT, Relay};
use super::shared::Shared;
use crate::evolve::{Advance, Archipelago, Budget, IslandSpec, Snapshot};
use crate::experiment::Code;
use crate::rpc::proto;
use crate::rpc::proto::failed::Kind;
use crate::rpc::proto::from_worker::Message;
use crate::rpc::{MOST_MESSAGE_BYTES, in_pieces};

/// As much as a main thread has, which is where authors of algorithms try them out.
const STACK_BYTES: usize = 8 << 20;

/// Counters that other threads read are updated this seldom, to keep slots out of each other's way.
const REPORT_INTERVAL: Duration = Duration::from_millis(20);

/// Of a run that the live page shows, the first islands are described this often.
const GLIMPSE_INTERVAL: Duration = Duration::from_millis(400);
const GLIMPSED_ISLANDS: u32 = 64;

pub(super) type Outbox = tokio::sync::mpsc::UnboundedSender<proto::FromWorker>;

/// Dropping it stops the thread after its current step.
pub(super) struct Handle {
    commands: Sender<Command>,
    /// The bits of an `f64`. The thread holds the only other reference.
    progress: Arc<AtomicU64>,
}

impl Handle {
    /// The slot is yet to be run.
    pub(super) fn new(id: u64, shared: Arc<Shared>, outbox: Outbox) -> (Self, Slot) {
        let ((commands, inbox), progress) = (mpsc::channel(), Arc::new(AtomicU64::new(0)));
        let slot = Slot { id, shared, outbox, inbox, progress: Arc::clone(&progress) };
        (Self { commands, progress }, slot)
    }

    pub(super) fn spawn(
        assign: proto::Assign,
        code: Option<Code>,
        shared: Arc<Shared>,
        outbox: Outbox,
    ) -> Self {
        let id = assign.assignment;
        let (handle, slot) = Self::new(id, shared, outbox.clone());
        let thread = std::thread::Builder::new().name("search".to_owned()).stack_size(STACK_BYTES);
        if let Err(error) = thread.spawn(move || slot.run(assign, code)) {
            let fault = Fault(Kind::Worker, format!("it cannot start a thread: {error}"));
            let _ = outbox.send(fault.message(id).into());
        }
        handle
    }

    pub(super) fn send(&self, command: Command) {
        let _ = self.commands.send(command);
    }

    pub(super) fn is_running(&self) -> bool {
        Arc::strong_count(&self.progress) > 1
    }

    pub(super) fn progress(&self) -> f64 {
        f64::from_bits(self.progress.load(Ordering::Relaxed))
    }
}

pub(super) struct Slot {
    id: u64,
    shared: Arc<Shared>,
    outbox: Outbox,
    inbox: Receiver<Command>,
    progress: Arc<AtomicU64>,
}

impl Slot {
    pub(super) fn run(self, assign: proto::Assign, code: Option<Code>) {
        if let Some(code) = &code
            && code.program.is_none()
            && self.shared.allows_commands
        {
            return self.hand_to_python(assign, code);
        }
        let outcome =
            catch_unwind(AssertUnwindSafe(|| self.work(assign, code))).unwrap_or_else(|panic| {
                let panic = match panic.downcast::<Fault>() {
                    Ok(fault) => return Err(*fault),
                    Err(other) => other,
                };
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
                Err(format!("the search panicked: {text}").into())
            });
        match outcome {
            Ok(None) => {}
            Ok(Some(finished)) => self.send(Message::Finished(finished)),
            Err(fault) => self.send(fault.message(self.id)),
        }
    }

    fn hand_to_python(self, assign: proto::Assign, code: &Code) {
        let Self { id, shared, outbox, inbox, progress } = self;
        let on_message = &|message: Message| drop(outbox.send(message.into()));
        let on_heartbeat = &|beat: proto::Heartbeat| {
            beat.progress
                .values()
                .for_each(|share| progress.store(share.to_bits(), Ordering::Relaxed));
            let mut counters = shared.counters();
            counters.evaluations += beat.evaluations;
            if beat.cpu_share > 0.0 {
                counters.searching += BEAT;
                counters.cpu_time += BEAT.mul_f64(beat.cpu_share);
            }
        };
        let relay = Relay { hosts: &shared.hosts, code, on_heartbeat, on_message };
        if let Err(reason) = relay.run(assign, inbox) {
            on_message(Fault::from(reason).message(id));
        }
    }

    /// `None` if the assignment was taken away.
    fn work(
        &self,
        mut assign: proto::Assign,
        code: Option<Code>,
    ) -> Result<Option<proto::Finished>, Fault> {
        let spec = IslandSpec::try_from(assign.spec.take().unwrap_or_default())?;
        let registry = &self.shared.registry;
        let instance =
            self.shared.instances.get(registry, &assign.family, &assign.instance_json)?;
        let instance = instance.configured(&spec.parameters)?;
        if let Some(code) = &code {
            // The coordinator does not send any, but the choice is not the coordinator's.
            if !self.shared.allows_commands {
                return Err(Fault(Kind::Worker, "it lacks --allow-commands".to_owned()));
            }
            if let Some(program) = &code.program {
                let job = program::Job {
                    assign: &assign,
                    spec: &spec,
                    instance: &instance,
                    code,
                    program,
                };
                return program::run(&job, &self.shared, |share| self.is_wanted_at(share));
            }
        }
        let algorithm = registry.family(&assign.family)?.algorithm(&assign.algorithm)?;
        let indices = assign.first_island..assign.first_island + assign.island_count;
        let mut finished = proto::Finished { assignment: self.id, ..proto::Finished::default() };
        if instance.why_impossible().is_some() {
            let idle = |island| proto::IslandReport { island, ..proto::IslandReport::default() };
            finished.islands = indices.map(idle).collect();
            return Ok(Some(finished));
        }

        let islands = indices.map(|index| (algorithm.start)(&instance, &spec, index));
        let mut islands: Vec<_> =
            islands.collect::<Result<_, _>>().map_err(|reason| Fault(Kind::Refused, reason))?;
        for (island, snapshot) in islands.iter_mut().zip(assign.snapshots) {
            island
                .restore(&Snapshot::from(snapshot))
                .map_err(|why| Fault(Kind::BadCheckpoint, why))?;
        }
        let letters = assign.letters.into_iter().map(Into::into).collect();
        let mut archipelago = Archipelago::new(islands, spec.routes(), letters);
        let own_share = f64::from(assign.island_count) / f64::from(spec.model.islands);
        let mut meter = Meter::start(archipelago.evaluations());
        if !self.evolve(&mut archipelago, &spec, own_share, assign.is_shown, &mut meter)? {
            return Ok(None);
        }
        let reports = archipelago.reports();
        let raised = reports.iter().filter_map(|report| report.bound);
        finished.bound = raised.chain(instance.proven_bound()).reduce(f64::max);
        finished.islands = reports.into_iter().map(Into::into).collect();
        finished.cpu_seconds = meter.cpu_seconds();
        if finished.encoded_len() >= MOST_MESSAGE_BYTES {
            let reason =
                format!("its result is over {} MiB; use fewer islands", MOST_MESSAGE_BYTES >> 20);
            return Err(Fault(Kind::Refused, reason));
        }
        Ok(Some(finished))
    }

    /// Notes a program's progress. It takes no commands, but may be taken away.
    fn is_wanted_at(&self, share: f64) -> bool {
        self.progress.store(share.min(1.0).to_bits(), Ordering::Relaxed);
        !matches!(self.inbox.try_recv(), Err(TryRecvError::Disconnected))
    }

    /// Returns whether the run came to its end.
    fn evolve(
        &self,
        archipelago: &mut Archipelago,
        spec: &IslandSpec,
        own_share: f64,
        is_shown: bool,
        meter: &mut Meter,
    ) -> Result<bool, Fault> {
        let (started, share_before) = (Instant::now(), archipelago.time_share());
        let time_share = |now: Instant| match spec.budget {
            Budget::Time(all) => Some(share_before + (now - started).div_duration_f64(all)),
            Budget::Evaluations(_) => None,
        };
        let (mut now, mut reported_at, mut shown_at) = (started, started, started);
        loop {
            let island = archipelago.current();
            let advance = archipelago.advance(time_share(now))?;
            let before = std::mem::replace(&mut now, Instant::now());
            meter.searching += now - before;
            if advance == Advance::Over || now - reported_at >= REPORT_INTERVAL {
                let spent = archipelago.evaluations();
                meter.share(spent, &self.shared);
                let own_budget = spec.budget.evaluations().unwrap_or(1) as f64 * own_share;
                let share = time_share(now).unwrap_or(spent as f64 / own_budget);
                self.progress.store(share.min(1.0).to_bits(), Ordering::Relaxed);
                reported_at = now;
                if is_shown && now - shown_at >= GLIMPSE_INTERVAL {
                    let islands = archipelago.glimpses(GLIMPSED_ISLANDS).map(Into::into).collect();
                    let (assignment, progress) = (self.id, share.min(1.0));
                    self.send(Message::Glimpse(proto::Glimpse { assignment, progress, islands }));
                    shown_at = now;
                }
            }
            let command = match advance {
                Advance::Over => return Ok(true),
                Advance::Waiting => self.inbox.recv().map_err(TryRecvError::from),
                Advance::Worked | Advance::Posted(_) => {
                    archipelago.add_seconds(island, (now - before).as_secs_f64());
                    if let Advance::Posted(letter) = advance {
                        let (assignment, letter) = (self.id, Some(letter.into()));
                        let island_seconds =
                            meter.seconds_for(spec.model.interval, archipelago.evaluations());
                        self.send(Message::Posted(proto::Posted {
                            assignment,
                            letter,
                            island_seconds,
                        }));
                    }
                    self.inbox.try_recv()
                }
            };
            match command {
                Err(TryRecvError::Empty) => continue,
                Err(TryRecvError::Disconnected) => return Ok(false),
                Ok(Command::Deliver(delivery)) => archipelago.deliver(delivery),
                Ok(Command::Checkpoint) => self.send_checkpoint(archipelago, meter)?,
            }
            now = Instant::now();
        }
    }

    fn send_checkpoint(&self, archipelago: &Archipelago, meter: &Meter) -> Result<(), Fault> {
        let (snapshots, letters) = archipelago.checkpoint()?;
        let mut state = proto::Checkpointed {
            assignment: self.id,
            snapshots: snapshots.into_iter().map(Into::into).collect(),
            letters: letters.into_iter().map(Into::into).collect(),
            cpu_seconds: meter.cpu_seconds(),
        };
        if state.encoded_len() >= MOST_MESSAGE_BYTES {
            state = proto::Checkpointed { assignment: self.id, ..proto::Checkpointed::default() };
        }
        self.send(Message::Checkpointed(state));
        Ok(())
    }

    fn send(&self, message: Message) {
        let _ = in_pieces(self.id, proto::FromWorker::from(message))
            .into_iter()
            .try_for_each(|piece| self.outbox.send(piece).ok());
    }
}
