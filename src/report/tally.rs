//! The figures of one method over many instances, each of which weighs the same.

use std::collections::BTreeMap;

use super::results::{Case, Kind, Method, Results, Run, Series};
use super::statistics::{Spread, mean};
use crate::store::Outcome;

pub(super) struct Tally<'a> {
    results: &'a Results,
    kind: &'a Kind,
    series: Vec<&'a Series>,
}

impl<'a> Tally<'a> {
    pub(super) fn new(results: &'a Results, method: &Method, series: Vec<&'a Series>) -> Self {
        Self { results, kind: &results.kinds[method.kind], series }
    }

    pub(super) fn by_set(results: &'a Results, method: &'a Method) -> BTreeMap<&'a str, Self> {
        let mut sets = BTreeMap::new();
        for series in results.series_by(method) {
            let set = sets.entry(results.cases[series.case].set.as_str());
            set.or_insert_with(|| Self::new(results, method, Vec::new())).series.push(series);
        }
        sets
    }

    pub(super) fn runs(&self) -> impl Iterator<Item = &'a Run> {
        self.series.iter().flat_map(|series| self.results.runs_in(series))
    }

    pub(super) fn finished(&self) -> usize {
        self.runs().filter_map(Run::finished).count()
    }

    pub(super) fn failed(&self) -> usize {
        self.runs().filter(|run| matches!(run.outcome, Outcome::Failed(_))).count()
    }

    pub(super) fn missing(&self) -> usize {
        self.runs().filter(|run| run.outcome == Outcome::Pending).count()
    }

    /// Runs that proved that there is no schedule.
    pub(super) fn infeasible(&self) -> usize {
        self.runs().filter(|run| run.is_infeasible(self.kind)).count()
    }

    /// The other finished runs that found no valid schedule.
    pub(super) fn unsolved(&self) -> usize {
        let empty = self.runs().filter(|run| run.finished().is_some() && run.best.is_none());
        empty.count() - self.infeasible()
    }

    /// Instances with a finished run.
    pub(super) fn instances(&self) -> usize {
        self.count(|_, run| run.finished().is_some())
    }

    /// The mean over instances of the mean over repeats.
    pub(super) fn mean(&self, measure: impl Fn(&Run) -> Option<f64>) -> Option<f64> {
        let runs = self.series.iter().map(|series| self.results.runs_in(series));
        mean(runs.filter_map(|runs| mean(runs.iter().filter_map(&measure))))
    }

    /// The gaps of each instance's repeats.
    pub(super) fn gaps(&self) -> Vec<Spread> {
        let runs = self.series.iter().map(|series| self.results.runs_in(series));
        runs.filter_map(|runs| Spread::of(runs.iter().filter_map(|run| run.gap))).collect()
    }

    pub(super) fn above_critical_path(&self) -> Option<f64> {
        self.mean(|run| self.results.cases[run.case].above_critical_path(run))
    }

    pub(super) fn gap_to_best_known(&self) -> Option<f64> {
        self.mean(|run| self.results.cases[run.case].gap_to_best_known(self.kind, run))
    }

    /// Leaves out a run that is alone on its instance, since it is its own reference.
    pub(super) fn igd_plus(&self) -> Option<f64> {
        let has_rival = |case| self.results.runs_on(case).nth(1).is_some();
        self.mean(|run| run.igd_plus.filter(|_| has_rival(&self.results.cases[run.case])))
    }

    /// Instances on which some repeat is as good as the best known value, if any has one.
    pub(super) fn at_best_known(&self) -> Option<usize> {
        let reaches = |case: &Case, run: &Run| {
            run.best.zip(case.best_known).is_some_and(|(best, known)| !self.kind.beats(known, best))
        };
        (self.with_best_known() > 0).then(|| self.count(reaches))
    }

    pub(super) fn with_best_known(&self) -> usize {
        self.count(|case, run| case.best_known.is_some() && run.finished().is_some())
    }

    pub(super) fn proven_optimal(&self) -> usize {
        self.count(|case, run| case.is_optimal(self.kind, run))
    }

    /// Unknown for a program.
    pub(super) fn evaluations(&self) -> Option<f64> {
        let is_program = self.series.iter().any(|s| self.results.methods[s.method].is_program());
        (!is_program).then(|| self.runs().filter_map(Run::evaluations).map(|n| n as f64).sum())
    }

    pub(super) fn seconds(&self) -> f64 {
        self.runs().filter_map(Run::finished).map(|summary| summary.seconds).sum()
    }

    /// Per second of search on one core.
    pub(super) fn evaluations_per_second(&self) -> Option<f64> {
        Some(self.evaluations()? / self.seconds()).filter(|rate| rate.is_finite())
    }

    /// Instances on which some repeat passes the test.
    fn count(&self, test: impl Fn(&Case, &Run) -> bool) -> usize {
        let passes = |series: &&&Series| {
            let case = &self.results.cases[series.case];
            self.results.runs_in(series).iter().any(|run| test(case, run))
        };
        self.series.iter().filter(passes).count()
    }
}
