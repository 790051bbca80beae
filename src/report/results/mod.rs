//! The runs of all folders as one experiment.

mod case;
mod delays;
mod drawings;
mod fronts;
mod kind;
mod merge;
mod method;
mod plans;
mod progress;
mod tuning;

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;

pub(super) use case::Case;
pub(super) use drawings::{Drawing, Timing};
pub(super) use fronts::Point;
pub(super) use kind::Kind;
pub(super) use method::Method;
pub(super) use progress::{level, timeline};

use super::{ReportError, Request};
use crate::experiment::{Conditions, Settings};
use crate::store::{Launch, Outcome, RUNS_PER_LOCK, RunId, RunSummary, Store, StoreError, Tuning};

/// The store keeps such a proof as a note that begins with these words.
const PROOF_OF_NONE: &str = "no valid schedule exists";

pub(super) struct Results {
    pub folders: Vec<Folder>,
    pub kinds: Vec<Kind>,
    pub cases: Vec<Case>,
    pub methods: Vec<Method>,
    pub series: Vec<Series>,
    /// Sorted by instance name, method label, seed and repeat.
    pub runs: Vec<Run>,
    /// What the reader should know of how the folders and bounds were put together.
    pub remarks: Vec<String>,
}

pub(super) struct Folder {
    pub path: PathBuf,
    pub store: Store,
    pub settings: Settings,
    pub conditions: Vec<Conditions>,
    pub launches: Vec<Launch>,
    pub tuning: Option<Tuning>,
}

/// The repeats of one method on one case.
pub(super) struct Series {
    pub case: usize,
    pub method: usize,
    pub runs: Range<usize>,
}

pub(super) struct Run {
    pub folder: usize,
    pub id: RunId,
    pub case: usize,
    pub method: usize,
    pub seed: u64,
    pub repeat: u32,
    /// Without its front, which is read again where needed: all fronts may not fit in memory.
    pub outcome: Outcome,
    /// The best value of the first objective.
    pub best: Option<f64>,
    pub best_second: Option<f64>,
    pub solutions: usize,
    /// What methods are compared by; see [`Case::gap`].
    pub gap: Option<f64>,
    pub igd_plus: Option<f64>,
    pub project_delay: Option<f64>,
}

impl Run {
    pub(super) fn finished(&self) -> Option<&RunSummary> {
        match &self.outcome {
            Outcome::Finished(summary) => Some(summary),
            Outcome::Pending | Outcome::Failed(_) => None,
        }
    }

    /// Whether it proved that there is no schedule.
    pub(super) fn is_infeasible(&self, kind: &Kind) -> bool {
        let note = self.finished().and_then(|summary| summary.note.as_deref());
        kind.is_project() && note.is_some_and(|note| note.starts_with(PROOF_OF_NONE))
    }

    /// Unknown for a program.
    pub(super) fn evaluations(&self) -> Option<u64> {
        self.finished().filter(|run| run.program.is_none()).map(|run| run.evaluations)
    }

    /// A run without a valid schedule has none.
    pub(super) fn hypervolume(&self) -> Option<f64> {
        self.best.and(self.finished()?.hypervolume)
    }
}

impl Results {
    pub(super) fn read(request: &Request<'_>) -> Result<Self, ReportError> {
        let mut results = merge::merge(request)?;
        plans::adopt(&mut results)?;
        for kind in 0..results.kinds.len() {
            if !results.kinds[kind].is_described {
                results.kinds[kind] = kind::infer(&results, kind)?;
            }
        }
        for case in 0..results.cases.len() {
            if results.kind(&results.cases[case]).has_fronts() {
                fronts::measure(&mut results, case)?;
            }
            if results.kind(&results.cases[case]).is_project() {
                delays::measure(&mut results, case, request.registry)?;
            }
            case::assess(&mut results, case);
        }
        Ok(results)
    }

    pub(super) fn kind(&self, case: &Case) -> &Kind {
        &self.kinds[case.kind]
    }

    pub(super) fn runs_in(&self, series: &Series) -> &[Run] {
        &self.runs[series.runs.clone()]
    }

    pub(super) fn series_on<'a>(&'a self, case: &'a Case) -> impl Iterator<Item = &'a Series> {
        case.series.iter().map(|&series| &self.series[series])
    }

    pub(super) fn series_by<'a>(&'a self, method: &'a Method) -> impl Iterator<Item = &'a Series> {
        method.series.iter().map(|&series| &self.series[series])
    }

    /// Positions in `runs`.
    pub(super) fn runs_on<'a>(&'a self, case: &'a Case) -> impl Iterator<Item = usize> {
        self.series_on(case).flat_map(|series| series.runs.clone())
    }

    pub(super) fn has_several_seeds(&self) -> bool {
        self.conditions_differ(|conditions| conditions.seed)
    }

    pub(super) fn has_several_budgets(&self) -> bool {
        self.conditions_differ(|conditions| conditions.budget)
    }

    /// The names of the folders and files that runs started from.
    pub(super) fn starts(&self) -> BTreeSet<&str> {
        self.methods.iter().filter_map(|method| method.start.as_deref()).collect()
    }

    fn conditions_differ<T: PartialEq>(&self, part: impl Fn(&Conditions) -> T) -> bool {
        let mut all = self.folders.iter().flat_map(|folder| &folder.conditions).map(part);
        all.next().is_some_and(|first| all.any(|other| other != first))
    }

    pub(super) fn is_complete(&self) -> bool {
        self.runs.iter().all(|run| run.finished().is_some())
    }

    pub(super) fn store(&self, run: &Run) -> &Store {
        &self.folders[run.folder].store
    }

    /// Lets `read` query the stores about each finished run among `runs`. A finished run never
    /// changes, so the lock can be given up every so often.
    pub(super) fn visit<E: From<StoreError>>(
        &self,
        runs: impl IntoIterator<Item = usize>,
        mut read: impl FnMut(usize, &Run) -> Result<(), E>,
    ) -> Result<(), E> {
        let finished = runs.into_iter().filter(|&run| self.runs[run].finished().is_some());
        for batch in finished.collect::<Vec<_>>().chunks(RUNS_PER_LOCK) {
            self.folders.iter().try_for_each(|folder| folder.store.hold_still())?;
            let done = batch.iter().try_for_each(|&run| read(run, &self.runs[run]));
            self.folders.iter().try_for_each(|folder| folder.store.let_go())?;
            done?;
        }
        Ok(())
    }

    /// Names a run in a message.
    pub(super) fn describe(&self, run: &Run) -> String {
        let (case, method) = (&self.cases[run.case], &self.methods[run.method]);
        let seed = self.has_several_seeds().then(|| format!(", seed {}", run.seed));
        format!(
            "{}, {}{}, repeat {}",
            case.name,
            method.label,
            seed.unwrap_or_default(),
            run.repeat
        )
    }
}
