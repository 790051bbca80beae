//! Progress by evaluations, from the traces of islands, or by time where programs take part.

use std::collections::BTreeSet;

use serde::{Serialize, Serializer};

use super::brief;
use crate::report::results::{Kind, Results, Run, level, timeline};
use crate::report::statistics::mean;
use crate::store::{IslandTrace, Moment, StoreError};

/// Where the curves of one comparison are read.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Axis {
    marks: Vec<u64>,
    /// Whether the marks are milliseconds, since a program's evaluations are unknown.
    pub is_timed: bool,
}

impl Axis {
    pub(super) fn of<'a>(runs: impl Iterator<Item = &'a Run>) -> Self {
        let (mut is_timed, mut evaluations, mut seconds) = (false, 0, 0.0f64);
        for summary in runs.filter_map(Run::finished) {
            is_timed |= summary.program.is_some();
            (evaluations, seconds) =
                (summary.evaluations.max(evaluations), summary.seconds.max(seconds));
        }
        if !is_timed {
            return Self { marks: marks(evaluations), is_timed };
        }
        // A program's start-up can take much of its time, so the end needs more marks.
        let last = milliseconds(seconds);
        let even = (1..20).map(|step| (last * step).div_ceil(20));
        let marks = BTreeSet::from_iter(marks(last).into_iter().chain(even));
        Self { marks: marks.into_iter().collect(), is_timed }
    }

    /// A finished run's level at each mark. An island's time is taken to go with its evaluations.
    pub(super) fn read(
        &self,
        results: &Results,
        run: &Run,
        islands: &[IslandTrace],
    ) -> Result<Vec<Option<f64>>, StoreError> {
        let kind = results.kind(&results.cases[run.case]);
        let Some(summary) = run.finished().filter(|_| self.is_timed) else {
            return Ok(progress(kind, islands, &self.marks));
        };
        if summary.program.is_none() {
            let spent = |&mark: &u64| {
                let share = mark as f64 / milliseconds(summary.seconds) as f64;
                (share * summary.evaluations as f64) as u64
            };
            return Ok(progress(kind, islands, &Vec::from_iter(self.marks.iter().map(spent))));
        }
        let curve = results.curve(run)?;
        let at = |&mark: &u64| {
            let is_due =
                |moment: &&Moment| milliseconds(moment.seconds.min(summary.seconds)) <= mark;
            let moment = curve.iter().rfind(is_due)?;
            if kind.has_fronts() { moment.hypervolume } else { Some(moment.best) }
        };
        Ok(self.marks.iter().map(at).collect())
    }
}

fn milliseconds(seconds: f64) -> u64 {
    ((seconds * 1_000.0).ceil() as u64).max(1)
}

/// The counts at which curves are read: six for each factor of ten, and the last.
fn marks(last: u64) -> Vec<u64> {
    let decades =
        (1..18).flat_map(|power| [10, 15, 20, 30, 50, 70].map(|m| m * 10u64.pow(power - 1)));
    // Earlier than this, an island has hardly been sampled.
    decades.skip_while(|&mark| mark < 30).take_while(|&mark| mark < last).chain([last]).collect()
}

/// The level of a run's best island when all its islands together had spent each mark.
fn progress(kind: &Kind, islands: &[IslandTrace], marks: &[u64]) -> Vec<Option<f64>> {
    let samples = timeline(islands);
    let better = |a: f64, b: f64| if kind.has_fronts() { a.max(b) } else { kind.better(a, b) };
    let (mut best, mut read) = (None, 0);
    let at = |&mark: &u64| {
        let due = samples.partition_point(|&(spent, _)| spent <= mark);
        let levels = samples[read..due].iter().filter_map(|(_, sample)| level(kind, sample));
        (best, read) = (best.into_iter().chain(levels).reduce(better), due);
        best
    };
    marks.iter().map(at).collect()
}

/// At each mark the mean, the least and the greatest, where every member has a value.
#[derive(Clone, Default)]
pub(super) struct Band(pub Vec<Option<[f64; 3]>>);

impl Band {
    pub(super) fn over_repeats(repeats: &[Vec<Option<f64>>]) -> Self {
        Self::combine(repeats, |values| {
            let values = || values.iter().copied();
            Some([mean(values())?, values().reduce(f64::min)?, values().reduce(f64::max)?])
        })
    }

    pub(super) fn over_instances(bands: &[Vec<Option<[f64; 3]>>]) -> Self {
        Self::combine(bands, |points| {
            let average = |i: usize| mean(points.iter().map(|point| point[i]));
            Some([average(0)?, average(1)?, average(2)?])
        })
    }

    fn combine<T: Copy>(rows: &[Vec<Option<T>>], join: impl Fn(&[T]) -> Option<[f64; 3]>) -> Self {
        let at = |mark: usize| join(&rows.iter().map(|row| row[mark]).collect::<Option<Vec<_>>>()?);
        Self((0..rows.first().map_or(0, Vec::len)).map(at).collect())
    }
}

/// A point without spread is one number.
impl Serialize for Band {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.0.iter().map(|point| match *point {
            Some([mean, least, most]) if least == most => brief(mean),
            Some(values) => values.into_iter().map(brief).collect(),
            None => serde_json::Value::Null,
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evolve::Sample;

    #[test]
    fn a_run_is_charged_for_the_evaluations_of_all_its_islands() {
        let island = |samples: &[(u64, f64)]| IslandTrace {
            immigrants: 0,
            immigrants_kept: 0,
            samples: Vec::from_iter(samples.iter().map(|&(evaluations, best)| Sample {
                evaluations,
                best: Some(best),
                hypervolume: None,
                diversity: None,
            })),
        };
        let islands = [island(&[(10, 9.0), (20, 7.0)]), island(&[(10, 8.0), (50, 5.0)])];
        let levels = progress(&Kind::default(), &islands, &[10, 20, 39, 40, 69, 70]);
        assert_eq!(levels, [None, Some(8.0), Some(8.0), Some(7.0), Some(7.0), Some(5.0)]);
    }
}
