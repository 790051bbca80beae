//! Methods that faced the same problem with the same budget and start, ranked and tested.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::figures::{counted, natural_order};
use super::results::{Method, Results, Run, Series};
use super::statistics::{Friedman, SignedRank, critical_difference, holm, mean};

pub(super) const SIGNIFICANCE: f64 = 0.05;

/// Charts, and tables with a column for each method, show the best so many.
pub(super) const MOST_METHODS: usize = 8;

/// The traces of about so many runs are read, for all comparisons together.
pub(super) const TRACED_RUNS: usize = 20_000;

/// With fewer instances than this, tests pair single runs if there are repeats.
const FEW_INSTANCES: usize = 10;

/// With more methods than this, only the leader is tested against the others.
const MOST_FOR_ALL_PAIRS: usize = 8;

pub(super) struct Comparison {
    /// All of them: those in `standings` first, in that order.
    pub methods: Vec<usize>,
    /// The cases on which every method that has results has one.
    pub cases: Vec<usize>,
    /// Least mean gap first. Empty if there are no such cases.
    pub standings: Vec<Standing>,
    /// How many paired values each test had.
    pub blocks: usize,
    /// Whether those are single runs, not instances.
    pub pairs_runs: bool,
    pub friedman_p: Option<f64>,
    pub duels: Vec<Duel>,
    /// Empty until they are measured.
    pub targets: Vec<Target>,
}

pub(super) struct Standing {
    pub method: usize,
    /// Its series on each of the common cases.
    pub series: Vec<usize>,
    pub mean_gap: f64,
    pub mean_rank: f64,
}

/// One target in one comparison.
pub(super) struct Target {
    pub gap: f64,
    /// For each of the first standings, an effort for each run.
    pub efforts: Vec<Vec<Effort>>,
}

/// What a run spent until it reached a target or, if it never did, in all.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub reached: bool,
    pub evaluations: Option<u64>,
    pub seconds: f64,
}

/// Two standings, by position, the better one first.
pub(super) struct Duel {
    pub sides: [usize; 2],
    pub test: SignedRank,
    pub adjusted_p: f64,
}

impl Duel {
    /// Whether the test confirms the order of the means.
    pub(super) fn is_decided(&self) -> bool {
        self.adjusted_p < SIGNIFICANCE && self.test.effect > 0.0
    }
}

impl Comparison {
    /// By family, then model, then start, then from the largest budget to the smallest.
    pub(super) fn all(results: &Results) -> Vec<Self> {
        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (index, method) in results.methods.iter().enumerate() {
            let key = (method.kind, &method.model, &method.start, Reverse(method.budget_order()));
            if !method.series.is_empty() {
                groups.entry(key).or_default().push(index);
            }
        }
        groups.into_values().map(|methods| Self::of(results, methods)).collect()
    }

    fn of(results: &Results, mut methods: Vec<usize>) -> Self {
        methods.sort_by(|&a, &b| natural_order(&results.methods[a].name, &results.methods[b].name));
        let (cases, mut standings) = common_ground(results, &methods);
        standings.sort_by(|a, b| a.mean_gap.total_cmp(&b.mean_gap));
        let place = |method: &usize| standings.iter().position(|s| s.method == *method);
        methods.sort_by_cached_key(|method| place(method).unwrap_or(usize::MAX));
        let by_run = (cases.len() < FEW_INSTANCES).then(|| gaps_by_run(results, &standings));
        let by_run = by_run.filter(|gaps| gaps.first().is_some_and(|g| g.len() > cases.len()));
        let pairs_runs = by_run.is_some();
        let samples = by_run.unwrap_or_else(|| {
            standings.iter().map(|standing| mean_gaps(results, &standing.series)).collect()
        });
        let friedman = Friedman::of(&samples);
        for (standing, &rank) in standings.iter_mut().zip(&friedman.mean_ranks) {
            standing.mean_rank = rank;
        }
        let blocks = samples.first().map_or(0, Vec::len);
        let duels = duels(&samples);
        Self {
            methods,
            cases,
            standings,
            blocks,
            pairs_runs,
            friedman_p: friedman.p,
            duels,
            targets: Vec::new(),
        }
    }

    /// Whether a method that won every pair would be significantly better.
    pub(super) fn has_enough_pairs(&self) -> bool {
        let least_p = 2.0 * 0.5f64.powf(self.blocks as f64);
        least_p * (pairs_among(self.standings.len()) as f64) < SIGNIFICANCE
    }

    /// By how much two mean ranks must differ for Nemenyi's test.
    pub(super) fn critical_difference(&self) -> Option<f64> {
        let count = self.standings.len();
        (count > 1 && self.blocks > 1)
            .then(|| critical_difference(count, self.blocks, SIGNIFICANCE))
    }

    /// `30 instances` or `12 paired runs`.
    pub(super) fn blocks_phrase(&self) -> String {
        counted(self.blocks, if self.pairs_runs { "paired run" } else { "instance" })
    }

    /// Common cases, evenly spaced, on which the leading methods have about `most_runs` runs or fewer.
    pub(super) fn sample(&self, results: &Results, most_runs: usize) -> Vec<usize> {
        let leaders = self.standings.iter().take(MOST_METHODS);
        let runs: usize =
            leaders.flat_map(|s| s.series(results)).map(|series| series.runs.len()).sum();
        self.cases.iter().copied().step_by(runs.div_ceil(most_runs.max(1)).max(1)).collect()
    }

    /// One of its methods, for the family, model and budget that they share.
    pub(super) fn example<'a>(&self, results: &'a Results) -> &'a Method {
        &results.methods[self.methods[0]]
    }

    pub(super) fn title(&self, results: &Results) -> String {
        let method = self.example(results);
        let instances = match results.tuning() {
            Some(tuning) if tuning.test_instances.is_empty() => {
                ", on training instances, with no test"
            }
            Some(_) => ", on test instances",
            None => "",
        };
        format!("{}, {}{instances}", method.problem(), method.budget_phrase())
    }

    pub(super) fn runs<'a>(&'a self, results: &'a Results) -> impl Iterator<Item = &'a Run> {
        let series = self.methods.iter().flat_map(|&m| results.series_by(&results.methods[m]));
        series.flat_map(|series| results.runs_in(series))
    }

    /// Every case that one of its methods was to run, in natural order.
    pub(super) fn all_cases(&self, results: &Results) -> Vec<usize> {
        let mut cases: Vec<usize> = self.runs(results).map(|run| run.case).collect();
        cases.sort_unstable();
        cases.dedup();
        cases.sort_by(|&a, &b| natural_order(&results.cases[a].name, &results.cases[b].name));
        cases
    }
}

impl Standing {
    pub(super) fn series<'a>(&'a self, results: &'a Results) -> impl Iterator<Item = &'a Series> {
        self.series.iter().map(|&series| &results.series[series])
    }
}

/// The cases that all the methods with any result have in common, and their standings on those.
pub(super) fn common_ground(results: &Results, methods: &[usize]) -> (Vec<usize>, Vec<Standing>) {
    let has_gap = |series: &usize| {
        results.runs_in(&results.series[*series]).iter().any(|run| run.gap.is_some())
    };
    let mut standings = Vec::new();
    let mut attendance: BTreeMap<usize, usize> = BTreeMap::new();
    for &method in methods {
        let series: Vec<_> =
            results.methods[method].series.iter().copied().filter(has_gap).collect();
        for &series in &series {
            *attendance.entry(results.series[series].case).or_default() += 1;
        }
        if !series.is_empty() {
            standings.push(Standing { method, series, mean_gap: 0.0, mean_rank: 1.0 });
        }
    }
    attendance.retain(|_, present| *present == standings.len());
    standings.retain_mut(|standing| {
        standing.series.retain(|&series| attendance.contains_key(&results.series[series].case));
        let gap = mean(mean_gaps(results, &standing.series));
        gap.map(|gap| standing.mean_gap = gap).is_some()
    });
    (attendance.into_keys().collect(), standings)
}

fn mean_gaps(results: &Results, series: &[usize]) -> Vec<f64> {
    let runs = series.iter().map(|&series| results.runs_in(&results.series[series]));
    runs.filter_map(|runs| mean(runs.iter().filter_map(|run| run.gap))).collect()
}

/// For each standing, its gaps in the runs that all of them have finished.
fn gaps_by_run(results: &Results, standings: &[Standing]) -> Vec<Vec<f64>> {
    let mut blocks: BTreeMap<_, Vec<f64>> = BTreeMap::new();
    let series = standings.iter().flat_map(|standing| standing.series(results));
    for run in series.flat_map(|series| results.runs_in(series)) {
        blocks.entry((run.case, run.seed, run.repeat)).or_default().extend(run.gap);
    }
    blocks.retain(|_, gaps| gaps.len() == standings.len());
    (0..standings.len()).map(|side| blocks.values().map(|gaps| gaps[side]).collect()).collect()
}

fn pairs_among(count: usize) -> usize {
    count * count.saturating_sub(1) / 2
}

fn duels(samples: &[Vec<f64>]) -> Vec<Duel> {
    let count = samples.len();
    let firsts = if count <= MOST_FOR_ALL_PAIRS { count } else { 1 };
    let sides: Vec<_> = (0..firsts).flat_map(|a| (a + 1..count).map(move |b| [a, b])).collect();
    let tests: Vec<_> =
        sides.iter().map(|&[a, b]| SignedRank::of(&samples[a], &samples[b])).collect();
    // The data chose the leader, so the correction is for all pairs even if fewer are shown.
    let p_values: Vec<_> = tests.iter().map(|test| test.p).collect();
    let adjusted = holm(&p_values, pairs_among(count));
    let duels = sides.into_iter().zip(tests).zip(adjusted);
    duels.map(|((sides, test), adjusted_p)| Duel { sides, test, adjusted_p }).collect()
}
