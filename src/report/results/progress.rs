//! How a finished run's result grew.

use super::{Kind, Results, Run};
use crate::evolve::Sample;
use crate::store::{IslandTrace, StoreError};

/// A level that a run had reached, and what it had spent by then.
pub(in crate::report) struct Step {
    pub level: f64,
    /// Unknown for a program.
    pub evaluations: Option<u64>,
    pub seconds: f64,
}

/// What a sample shows of progress: hypervolume, or the one objective.
pub(in crate::report) fn level(kind: &Kind, sample: &Sample) -> Option<f64> {
    if kind.has_fronts() { sample.hypervolume } else { sample.best }
}

/// The samples of all islands in order, each with what all islands together had spent by then.
pub(in crate::report) fn timeline(islands: &[IslandTrace]) -> Vec<(u64, &Sample)> {
    let mut samples: Vec<&Sample> = islands.iter().flat_map(|island| &island.samples).collect();
    samples.sort_by_key(|sample| sample.evaluations);
    // Islands advance in step, each until it stops.
    let mut ends: Vec<u64> =
        islands.iter().filter_map(|i| Some(i.samples.last()?.evaluations)).collect();
    ends.sort_unstable_by(|a, b| b.cmp(a));
    let mut by_stopped = 0;
    let with_total = |sample| {
        let &Sample { evaluations, .. } = sample;
        while let Some(end) = ends.pop_if(|end| *end <= evaluations) {
            by_stopped += end;
        }
        (by_stopped + evaluations * ends.len() as u64, sample)
    };
    samples.into_iter().map(with_total).collect()
}

impl Results {
    /// In order of time, ending with the result. An island's time is taken to go with its evaluations.
    pub(in crate::report) fn steps(&self, run: &Run) -> Result<Vec<Step>, StoreError> {
        let kind = self.kind(&self.cases[run.case]);
        let Some(summary) = run.finished() else { return Ok(Vec::new()) };
        let mut steps = Vec::new();
        if summary.program.is_some() {
            for moment in self.curve(run)? {
                let level = if kind.has_fronts() { moment.hypervolume } else { Some(moment.best) };
                steps.extend(level.map(|level| Step {
                    level,
                    evaluations: None,
                    seconds: moment.seconds,
                }));
            }
        } else {
            for (spent, sample) in timeline(&self.traces(run)?) {
                let seconds = summary.seconds * spent as f64 / summary.evaluations.max(1) as f64;
                steps.extend(level(kind, sample).map(|level| Step {
                    level,
                    evaluations: Some(spent),
                    seconds,
                }));
            }
        }
        let result = if kind.has_fronts() { run.hypervolume() } else { run.best };
        steps.extend(result.map(|level| Step {
            level,
            evaluations: run.evaluations(),
            seconds: summary.seconds,
        }));
        Ok(steps)
    }
}
