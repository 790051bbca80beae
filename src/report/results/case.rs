//! An instance under one model, and what is known of its optimum.

use std::sync::Arc;

use super::{Kind, Method, Point, Results, Run};
use crate::evolve::Parameters;
use crate::problems::plan::Plan;
use crate::published::Published;
use crate::report::figures::amount;
use crate::store::InstanceRecord;

#[derive(Default)]
pub(in crate::report) struct Case {
    pub name: String,
    /// The name, and the model if the instance was run under several.
    pub title: String,
    pub set: String,
    pub kind: usize,
    pub model: Parameters,
    /// The folder that holds the instance, and its id there.
    pub(super) origin: (usize, i64),
    pub series: Vec<usize>,
    /// If the instance was read from a table of tasks or the like.
    pub plan: Option<Arc<Plan>>,
    pub critical_path: Option<f64>,
    /// About the instance as it was published, so not about one under model parameters.
    pub published: Published,
    pub best_known: Option<f64>,
    /// The tightest value of the first objective that nothing can beat, ours or published.
    pub bound: Option<f64>,
    /// How published figures conflict with these results.
    pub contradiction: Option<String>,
    /// The first run with the best value of the first objective, and that value.
    pub champion: Option<(usize, f64)>,
    /// With two objectives, the front merged over all runs.
    pub front: Vec<Point>,
    pub reference: Option<[f64; 2]>,
    pub hypervolume: Option<f64>,
}

/// `part` as a percentage of the size of `whole`, or of 1 if that is 0.
fn percent(part: f64, whole: f64) -> f64 {
    100.0 * part / if whole == 0.0 { 1.0 } else { whole.abs() }
}

impl Case {
    pub(super) fn new(record: &InstanceRecord, folder: usize, method: &Method) -> Self {
        Self {
            name: record.name.clone(),
            title: record.name.clone(),
            set: record.set.clone(),
            kind: method.kind,
            model: method.model.clone(),
            origin: (folder, record.id),
            critical_path: record.critical_path.filter(|_| method.model.0.is_empty()),
            published: record.published,
            ..Self::default()
        }
    }

    pub(in crate::report) fn time_unit(&self) -> Option<&str> {
        self.plan.as_ref()?.unit.as_deref()
    }

    pub(in crate::report) fn best_found(&self) -> Option<f64> {
        self.champion.map(|(_, value)| value)
    }

    /// How far a result falls short, in percent. With one objective: of the best known value, or
    /// of the best found if none is published. With two: of the merged front's hypervolume.
    pub(in crate::report) fn gap(&self, kind: &Kind, result: f64) -> Option<f64> {
        if kind.has_fronts() {
            let whole = self.hypervolume.filter(|&whole| whole > 0.0)?;
            return Some(percent(whole - result, whole));
        }
        let target = self.best_known.or(self.best_found())?;
        Some(percent(kind.orient(result - target), target))
    }

    pub(in crate::report) fn gap_to_best_known(&self, kind: &Kind, run: &Run) -> Option<f64> {
        Some(percent(kind.orient(run.best? - self.best_known?), self.best_known?))
    }

    pub(in crate::report) fn above_critical_path(&self, run: &Run) -> Option<f64> {
        let path = self.critical_path.filter(|&path| path > 0.0)?;
        Some(percent(run.best? - path, path))
    }

    pub(in crate::report) fn is_optimal(&self, kind: &Kind, run: &Run) -> bool {
        let meets_bound = run.best.zip(self.bound).is_some_and(|(best, b)| !kind.beats(b, best));
        let proven = run.best.is_some() && run.finished().is_some_and(|summary| summary.optimal);
        proven || (meets_bound && !kind.has_fronts())
    }

    /// Adopts the published figures, except for a bound that a schedule disproves.
    fn weigh_published(&mut self, kind: &Kind) {
        if self.published.is_infeasible() {
            return;
        }
        let Published { lower, upper } = self.published;
        let (bound, best_known) = if kind.maximised[0] { (upper, lower) } else { (lower, upper) };
        self.best_known = best_known;
        if let (Some(known), Some(proven)) = (best_known, self.bound)
            && kind.beats(known, proven)
        {
            let (known, proven) = (amount(known), amount(proven));
            self.contradiction =
                Some(format!("the best known value {known} beats the proven bound {proven}"));
        }
        match (bound, self.best_found()) {
            (Some(bound), Some(found)) if kind.beats(found, bound) => {
                let (found, bound) = (amount(found), amount(bound));
                self.contradiction =
                    Some(format!("a valid schedule of {found} beats the published bound {bound}"));
            }
            _ => self.bound = tightest(kind, [self.bound, bound].into_iter().flatten()),
        }
    }
}

fn tightest(kind: &Kind, bounds: impl Iterator<Item = f64>) -> Option<f64> {
    bounds.max_by(|a, b| kind.orient(*a).total_cmp(&kind.orient(*b)))
}

/// Finds a case's best run and bounds, and then the gap of each of its runs.
pub(super) fn assess(results: &mut Results, index: usize) {
    let runs: Vec<usize> = results.runs_on(&results.cases[index]).collect();
    let case = &mut results.cases[index];
    let kind = &results.kinds[case.kind];
    let values = runs.iter().filter_map(|&run| Some((run, results.runs[run].best?)));
    case.champion = values.min_by(|a, b| kind.orient(a.1).total_cmp(&kind.orient(b.1)));
    let proofs = runs.iter().map(|&run| &results.runs[run]).filter_map(|run| {
        let summary = run.finished()?;
        run.best.filter(|_| summary.optimal && !kind.has_fronts()).or(summary.bound)
    });
    case.bound = tightest(kind, proofs);
    if case.model.0.is_empty() {
        case.weigh_published(kind);
    }
    if let Some(known) = case.best_known
        && runs.iter().any(|&run| results.runs[run].is_infeasible(kind))
    {
        let known = amount(known);
        case.contradiction =
            Some(format!("it has no schedule, yet {known} is given as best known"));
    }
    let gap =
        |run: &Run| case.gap(kind, if kind.has_fronts() { run.hypervolume()? } else { run.best? });
    // A run that found nothing must not look better than one that found something poor.
    let worst = runs.iter().filter_map(|&run| gap(&results.runs[run])).reduce(f64::max);
    for run in runs {
        let run = &mut results.runs[run];
        run.gap = run.finished().and_then(|_| gap(run).or(Some(worst?.max(100.0))));
    }
}
