//! Time to a target: what runs spend before their gap is small enough.

use super::comparison::{Comparison, Effort, MOST_METHODS, Standing, Target};
use super::results::{Results, Run};
use crate::store::StoreError;

/// Gaps in percent. Unless the user names some, the targets are those of them that the best
/// method's runs first reach in each of these shares.
const LADDER: [f64; 10] = [0.0, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0];
const SHARES: [f64; 3] = [0.1, 0.5, 0.9];

fn reaches(gap: Option<f64>, target: f64) -> bool {
    gap.is_some_and(|gap| gap <= target + 1e-9)
}

impl Target {
    /// On about `most_runs` runs. There is none where every run is its own yardstick.
    pub(super) fn all(
        results: &Results,
        comparison: &Comparison,
        wanted: &[f64],
        most_runs: usize,
    ) -> Result<Vec<Self>, StoreError> {
        let cases = comparison.sample(results, most_runs);
        let runs_of = |standing: &Standing| {
            let series = standing.series(results).filter(|s| cases.binary_search(&s.case).is_ok());
            let runs = series.flat_map(|series| series.runs.clone());
            Vec::from_iter(runs.filter(|&run| results.runs[run].finished().is_some()))
        };
        let runs: Vec<Vec<usize>> =
            comparison.standings.iter().take(MOST_METHODS).map(runs_of).collect();
        let gaps = if wanted.is_empty() { telling_gaps(results, &runs) } else { wanted.to_vec() };
        let target = |gap| Self { gap, efforts: vec![Vec::new(); runs.len()] };
        let mut targets: Vec<_> = gaps.into_iter().map(target).collect();
        for (place, runs) in runs.into_iter().enumerate() {
            if !targets.is_empty() {
                results.visit(runs, |_, run| Self::time(results, run, place, &mut targets))?;
            }
        }
        Ok(targets)
    }

    fn time(
        results: &Results,
        run: &Run,
        place: usize,
        targets: &mut [Self],
    ) -> Result<(), StoreError> {
        let (case, steps) = (&results.cases[run.case], results.steps(run)?);
        let seconds = run.finished().map_or(0.0, |summary| summary.seconds);
        let in_vain = Effort { reached: false, evaluations: run.evaluations(), seconds };
        for Self { gap, efforts } in targets {
            let first =
                steps.iter().find(|step| reaches(case.gap(results.kind(case), step.level), *gap));
            // A search that returns only its fittest schedule may have passed a better front.
            let first = first.filter(|_| reaches(run.gap, *gap));
            efforts[place].push(first.map_or(in_vain, |step| Effort {
                reached: true,
                evaluations: step.evaluations,
                seconds: step.seconds,
            }));
        }
        Ok(())
    }
}

fn telling_gaps(results: &Results, runs: &[Vec<usize>]) -> Vec<f64> {
    let share = |own: &Vec<usize>, target| {
        let reached = own.iter().filter(|&&run| reaches(results.runs[run].gap, target));
        reached.count() as f64 / own.len().max(1) as f64
    };
    let has_yardstick = |&run: &usize| {
        let case = &results.cases[results.runs[run].case];
        case.best_known.is_some() || results.runs_on(case).nth(1).is_some()
    };
    if !runs.iter().flatten().any(has_yardstick) {
        return Vec::new();
    }
    let first =
        |wanted| LADDER.into_iter().find(|&gap| runs.iter().any(|own| share(own, gap) >= wanted));
    let mut gaps: Vec<f64> = SHARES.into_iter().filter_map(first).collect();
    gaps.dedup();
    gaps
}

/// The expected running time of Hansen et al.: all that was spent, for each run that got there.
pub(super) fn expected(efforts: &[Effort], spent: fn(&Effort) -> Option<f64>) -> Option<f64> {
    let reached = efforts.iter().filter(|effort| effort.reached).count();
    let total: f64 = efforts.iter().map(spent).sum::<Option<f64>>()?;
    (reached > 0).then(|| total / reached as f64)
}

/// What it took for half of the runs to get there.
pub(super) fn median(efforts: &[Effort], spent: fn(&Effort) -> Option<f64>) -> Option<f64> {
    arrivals(efforts, spent).get(efforts.len().saturating_sub(1) / 2).copied()
}

/// What the runs that got there spent, in ascending order.
pub(super) fn arrivals(efforts: &[Effort], spent: fn(&Effort) -> Option<f64>) -> Vec<f64> {
    let mut all: Vec<f64> =
        efforts.iter().filter(|effort| effort.reached).filter_map(spent).collect();
    all.sort_by(f64::total_cmp);
    all
}

impl Effort {
    pub(super) fn evaluations(&self) -> Option<f64> {
        self.evaluations.map(|count| count as f64)
    }

    pub(super) fn milliseconds(&self) -> Option<f64> {
        Some(self.seconds * 1_000.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_that_never_get_there_count_in_both_figures() {
        let effort = |(reached, count)| Effort { reached, evaluations: Some(count), seconds: 0.0 };
        let efforts =
            [(true, 30), (false, 100), (true, 10), (false, 100), (false, 100)].map(effort);
        assert_eq!(expected(&efforts, Effort::evaluations), Some(170.0));
        assert_eq!(median(&efforts, Effort::evaluations), None);
        assert_eq!(median(&efforts[..4], Effort::evaluations), Some(30.0));
        assert_eq!(expected(&efforts[3..], Effort::evaluations), None);
    }
}
