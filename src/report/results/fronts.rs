//! Pareto fronts merged over runs.

use super::{Kind, Results};
use crate::evolve::{hypervolume, non_dominated};
use crate::report::statistics::igd_plus;
use crate::store::StoreError;

/// A solution on a merged front.
#[derive(Clone, Copy)]
pub(in crate::report) struct Point {
    /// As users see them.
    pub values: [f64; 2],
    /// The first run that found it, and its position among that run's solutions.
    pub run: usize,
    pub solution: usize,
}

impl Results {
    /// The solutions of these runs that none of them dominates, best first objective first.
    pub(in crate::report) fn merged_front(
        &self,
        kind: &Kind,
        runs: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<Point>, StoreError> {
        let mut merged = Vec::new();
        self.visit(runs, |index, run| {
            let front = self.store(run).front(run.id)?.into_iter().enumerate();
            merged.extend(front.map(|(solution, values)| Point { values, run: index, solution }));
            merged = non_dominated(std::mem::take(&mut merged), |p| kind.orient_both(p.values));
            Ok::<_, StoreError>(())
        })?;
        merged.shrink_to_fit();
        Ok(merged)
    }
}

/// Merges a case's fronts, and measures each run's distance from the result.
pub(super) fn measure(results: &mut Results, index: usize) -> Result<(), StoreError> {
    let case = &results.cases[index];
    let kind = results.kind(case);
    let front = results.merged_front(kind, results.runs_on(case))?;
    let oriented: Vec<_> = front.iter().map(|point| kind.orient_both(point.values)).collect();
    let reference = results.runs_on(case).find_map(|run| results.runs[run].finished()?.reference);
    let area = reference
        .filter(|_| !front.is_empty())
        .map(|point| hypervolume(oriented.clone(), kind.orient_both(point)));

    // Objectives have different units, so each is scaled by the merged front's extent.
    let ends = oriented.first().zip(oriented.last());
    let extents = [0, 1].map(|i| {
        let (range, size) = ends.map_or((0.0, 0.0), |(a, b)| ((a[i] - b[i]).abs(), a[i].abs()));
        if range > 0.0 { range } else { size.max(1.0) }
    });
    let scale = |values: [f64; 2]| [0, 1].map(|i| values[i] / extents[i]);
    let targets: Vec<_> = oriented.into_iter().map(scale).collect();
    let mut distances = Vec::new();
    results.visit(results.runs_on(case), |index, run| {
        let own = results.store(run).front(run.id)?.into_iter();
        let own = own.map(|values| scale(kind.orient_both(values))).collect();
        distances.push((index, igd_plus(own, &targets)));
        Ok::<_, StoreError>(())
    })?;

    for (run, distance) in distances {
        results.runs[run].igd_plus = distance;
    }
    let case = &mut results.cases[index];
    (case.front, case.reference, case.hypervolume) = (front, reference, area);
    Ok(())
}
