//! Between the protocol's messages and the island model's types.

use std::time::Duration;

use super::proto::{self, from_worker, run_spec, to_worker};
use crate::evolve::{
    Budget, Found, Glimpse, IslandModel, IslandReport, IslandSpec, Letter, Parameters, Sample,
    Seed, Snapshot, Standing, Topology,
};
use crate::experiment::Program;

impl From<from_worker::Message> for proto::FromWorker {
    fn from(message: from_worker::Message) -> Self {
        Self { message: Some(message) }
    }
}

impl From<to_worker::Message> for proto::ToWorker {
    fn from(message: to_worker::Message) -> Self {
        Self { message: Some(message) }
    }
}

impl From<Letter> for proto::Letter {
    fn from(Letter { epoch, island, standing, emigrants }: Letter) -> Self {
        let (finished, optimal) = (standing != Standing::Searching, standing == Standing::Optimal);
        Self { epoch, island, finished, optimal, emigrants }
    }
}

impl From<proto::Letter> for Letter {
    fn from(letter: proto::Letter) -> Self {
        let standing = match (letter.finished, letter.optimal) {
            (_, true) => Standing::Optimal,
            (true, _) => Standing::Finished,
            _ => Standing::Searching,
        };
        Self { epoch: letter.epoch, island: letter.island, standing, emigrants: letter.emigrants }
    }
}

impl From<Snapshot> for proto::Snapshot {
    fn from(Snapshot { island, epoch, state }: Snapshot) -> Self {
        Self { island, epoch, state }
    }
}

impl From<proto::Snapshot> for Snapshot {
    fn from(snapshot: proto::Snapshot) -> Self {
        Self { island: snapshot.island, epoch: snapshot.epoch, state: snapshot.state }
    }
}

impl From<IslandSpec> for proto::RunSpec {
    fn from(spec: IslandSpec) -> Self {
        Self {
            parameters: spec.parameters.0.into_iter().collect(),
            budget: Some(match spec.budget {
                Budget::Evaluations(count) => run_spec::Budget::Evaluations(count),
                Budget::Time(time) => run_spec::Budget::Nanoseconds(time.as_nanos() as u64),
            }),
            seed: spec.seed.0.to_vec(),
            early_stop: spec.early_stop,
            islands: spec.model.islands,
            topology: spec.model.topology.name().to_owned(),
            migrants: spec.model.migrants,
            interval: spec.model.interval,
            start: spec.start.iter().map(ToString::to_string).collect(),
        }
    }
}

impl TryFrom<proto::RunSpec> for IslandSpec {
    type Error = String;

    fn try_from(spec: proto::RunSpec) -> Result<Self, String> {
        let start: Result<_, _> =
            spec.start.iter().map(|text| serde_json::from_str(text)).collect();
        Ok(Self {
            parameters: Parameters(spec.parameters.into_iter().collect()),
            budget: match spec.budget.ok_or("the assignment has no budget")? {
                run_spec::Budget::Evaluations(count) => Budget::Evaluations(count),
                run_spec::Budget::Nanoseconds(time) => Budget::Time(Duration::from_nanos(time)),
            },
            seed: Seed(spec.seed.try_into().map_err(|_| "a seed has 32 bytes")?),
            early_stop: spec.early_stop,
            start: start.map_err(|error| format!("a schedule to start from: {error}"))?,
            model: IslandModel {
                islands: spec.islands,
                topology: Topology::named(&spec.topology).ok_or("unknown topology")?,
                migrants: spec.migrants,
                interval: spec.interval,
            },
        })
    }
}

impl From<IslandReport> for proto::IslandReport {
    fn from(report: IslandReport) -> Self {
        let sample = |Sample { evaluations, best, hypervolume, diversity }| proto::Sample {
            evaluations,
            best,
            hypervolume,
            diversity,
        };
        Self {
            island: report.island,
            evaluations: report.evaluations,
            seconds: report.seconds,
            optimal: report.optimal,
            immigrants: report.immigrants,
            immigrants_kept: report.immigrants_kept,
            trace: report.trace.into_iter().map(sample).collect(),
            found: report.found.into_iter().map(Into::into).collect(),
        }
    }
}

impl From<Found> for proto::Found {
    fn from(Found { objectives, fitness, solution }: Found) -> Self {
        Self { objectives, fitness, solution_json: solution.to_string() }
    }
}

impl From<Program> for proto::Program {
    fn from(Program { command, threads, memory, timeout }: Program) -> Self {
        let timeout_nanoseconds = timeout.map(|time| time.as_nanos() as u64);
        Self { command, threads, memory_bytes: memory, timeout_nanoseconds }
    }
}

impl From<proto::Program> for Program {
    fn from(program: proto::Program) -> Self {
        let proto::Program { command, threads, memory_bytes, timeout_nanoseconds } = program;
        let timeout = timeout_nanoseconds.map(Duration::from_nanos);
        Self { command, threads, memory: memory_bytes, timeout }
    }
}

impl From<Glimpse> for proto::IslandStatus {
    fn from(glimpse: Glimpse) -> Self {
        let Glimpse { island, epoch, evaluations, immigrants, immigrants_kept, front } = glimpse;
        let front = front.into_flattened();
        Self { island, epoch, evaluations, immigrants, immigrants_kept, front, ..Self::default() }
    }
}

impl From<proto::Sample> for Sample {
    fn from(proto::Sample { evaluations, best, hypervolume, diversity }: proto::Sample) -> Self {
        Self { evaluations, best, hypervolume, diversity }
    }
}
