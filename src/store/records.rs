//! What the store holds.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hasher};

use serde::{Deserialize, Serialize};

use super::programs::{ProgramOutput, ProgramSummary};
use crate::evolve::{Letter, Sample, Snapshot};
use crate::published::Published;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RunId(pub i64);

/// One start of a coordinator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Launch {
    /// RFC 3339, in UTC.
    pub started: String,
    pub version: String,
    /// The command line, quoted for a POSIX shell.
    pub command: String,
    /// The coordinator's machine.
    pub hardware: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct InstanceRecord {
    pub id: i64,
    pub name: String,
    pub set: String,
    pub family: String,
    /// Equal for equal content.
    pub digest: String,
    pub critical_path: Option<f64>,
    pub published: Published,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RunRecord {
    pub id: RunId,
    pub instance: i64,
    pub configuration: i64,
    pub conditions: i64,
    /// Counted from 0.
    pub repeat: u32,
    pub outcome: Outcome,
}

#[derive(Clone, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "nearly all runs end up finished")]
pub(crate) enum Outcome {
    Pending,
    Failed(String),
    Finished(RunSummary),
}

/// The figures of a finished run. Objective values are as users see them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RunSummary {
    pub version: String,
    pub islands: u32,
    pub workers: u32,
    pub evaluations: u64,
    pub seconds: f64,
    /// Unknown for a run that was stored in format 1, whose next two are empty.
    pub cpu_seconds: Option<f64>,
    /// The models of the workers' CPUs, with `; ` between them.
    pub processors: String,
    /// The workers' programs, likewise.
    pub builds: String,
    /// Our own bound on the first objective: a lower bound, or an upper one when maximising.
    pub bound: Option<f64>,
    pub optimal: bool,
    /// The search's own fitness, when it folds two objectives into one.
    pub fitness: Option<f64>,
    pub hypervolume: Option<f64>,
    pub reference: Option<[f64; 2]>,
    /// The objectives of each solution, best first objective first. Empty if none was found.
    pub front: Vec<Vec<f64>>,
    /// Why there is no solution, and what a program did amiss.
    pub note: Option<String>,
    /// Set for the run of a program, whose evaluations are unknown.
    pub program: Option<Box<ProgramSummary>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RunResult {
    pub summary: RunSummary,
    /// A JSON array of solution objects, in the order of the summary's front.
    pub solutions: String,
    pub traces: Vec<IslandTrace>,
    pub output: Option<ProgramOutput>,
}

/// How one island fared.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct IslandTrace {
    pub immigrants: u64,
    pub immigrants_kept: u64,
    #[serde(with = "sample_rows")]
    pub samples: Vec<Sample>,
}

/// Samples as `[evaluations, best, hypervolume, diversity]`, a third of their size with keys.
mod sample_rows {
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::evolve::Sample;

    pub(super) fn serialize<S: Serializer>(samples: &[Sample], to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(samples.iter().map(|s| (s.evaluations, s.best, s.hypervolume, s.diversity)))
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Sample>, D::Error> {
        let sample = |(evaluations, best, hypervolume, diversity)| Sample {
            evaluations,
            best,
            hypervolume,
            diversity,
        };
        Ok(Vec::deserialize(from)?.into_iter().map(sample).collect())
    }
}

/// All that replaying a run needs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    /// One for each island, in order.
    pub snapshots: Vec<Snapshot>,
    pub letters: Vec<Letter>,
    pub effort: Effort,
}

/// What has gone into a run so far.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Effort {
    pub cpu_seconds: f64,
    /// The worker processes that took part.
    pub processes: BTreeSet<u64>,
    pub processors: BTreeSet<String>,
    pub builds: BTreeSet<String>,
}

/// What scheduling needs to know of a checkpoint. The islands' states stay on disk, since a
/// cluster's worth of them would not fit in memory.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Outline {
    pub islands: u32,
    pub effort: Effort,
    /// A hash of the states, which tells whether a later checkpoint is any further.
    pub fingerprint: u64,
}

impl Checkpoint {
    pub(crate) fn outline(&self) -> Outline {
        let mut states = DefaultHasher::new();
        self.snapshots.iter().for_each(|snapshot| states.write(&snapshot.state));
        Outline {
            islands: self.snapshots.len() as u32,
            effort: self.effort.clone(),
            fingerprint: states.finish(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        let states = self.snapshots.iter().map(|snapshot| snapshot.state.len());
        states.chain(self.letters.iter().map(|letter| letter.emigrants.len())).sum()
    }
}
