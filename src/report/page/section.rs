//! The part of the page about one comparison.

use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};

use super::convergence::{Axis, Band};
use super::detail::{Detail, Traced};
use super::{Exhibit, brief, model_sweeps, thin};
use crate::evolve::Parameters;
use crate::problems::Registry;
use crate::report::comparison::{Comparison, Effort, MOST_METHODS, TRACED_RUNS, Target};
use crate::report::results::Results;
use crate::report::statistics::quantiles;
use crate::report::tables::{self, MOST_INSTANCES};
use crate::report::tally::Tally;
use crate::report::targets::arrivals;
use crate::report::typeset::Table;
use crate::report::verdict::{Verdict, yardstick};
use crate::store::StoreError;

// Whatever the size of the experiment, all sections together keep within this.
const ROWS: usize = 2_000;

const MOST_GAPS: usize = 200;

/// What is left of the page's size, shared evenly by the sections still to come.
pub(super) struct Allowance {
    sections: usize,
    remaining: usize,
    bytes: usize,
}

impl Allowance {
    pub(super) fn for_sections(sections: usize, bytes: usize) -> Self {
        Self { sections, remaining: sections, bytes }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Section<'a> {
    title: String,
    problem: String,
    objectives: &'a [String],
    maximised: [bool; 2],
    yardstick: &'static str,
    verdict: Verdict,
    entrants: Vec<Entrant<'a>>,
    #[serde(flatten)]
    axis: Axis,
    /// How many instances the curves are averaged over.
    traced: usize,
    ranking: Exhibit,
    duels: Exhibit,
    critical_difference: Option<f64>,
    /// How many methods have a rank, and on what.
    ranked_count: usize,
    blocks: String,
    targets: Vec<Value>,
    target_table: Exhibit,
    /// The sweep of model parameters that it would be part of.
    group: String,
    sets: Exhibit,
    classes: Exhibit,
    instances: Table,
    /// For the first rows of `instances`.
    details: Vec<Box<RawValue>>,
}

/// A method, and its figures on the common cases.
#[derive(Serialize)]
struct Entrant<'a> {
    name: &'a str,
    algorithm: &'a str,
    parameters: &'a Parameters,
    gap: Option<f64>,
    rank: Option<f64>,
    objective: Option<f64>,
    fitness: Option<f64>,
    evaluations: Option<f64>,
    /// The gaps of its runs at every fifth percentile.
    quantiles: Vec<Value>,
    /// The gaps of its runs in order, or evenly spaced ones among them.
    gaps: Vec<Value>,
    curve: Band,
    /// Immigrants that arrived, and that were kept.
    migrants: [u64; 2],
}

impl<'a> Section<'a> {
    pub(super) fn of(
        results: &'a Results,
        comparison: &Comparison,
        registry: &Registry,
        allowance: &mut Allowance,
    ) -> Result<Self, StoreError> {
        let kind = &results.kinds[comparison.example(results).kind];
        let rows = ROWS / allowance.sections;
        let cases = comparison.all_cases(results);
        let entrants =
            (0..comparison.methods.len().min(rows)).map(|i| Entrant::of(results, comparison, i));
        let axis = Axis::of(comparison.runs(results));
        let is_timed = axis.is_timed;
        let mut section = Self {
            title: comparison.title(results),
            problem: comparison.example(results).problem(),
            objectives: &kind.objectives,
            maximised: kind.maximised,
            yardstick: yardstick(results, comparison),
            verdict: Verdict::of(results, comparison),
            entrants: entrants.collect(),
            axis,
            traced: 0,
            ranking: Exhibit::of(tables::ranking(results, comparison), rows / 4),
            duels: Exhibit::of(tables::duels(results, comparison), rows / 4),
            critical_difference: comparison.critical_difference(),
            ranked_count: comparison.standings.len(),
            blocks: comparison.blocks_phrase(),
            targets: comparison
                .targets
                .iter()
                .map(|target| target_curves(target, is_timed))
                .collect(),
            target_table: Exhibit::of(tables::targets(results, comparison), rows),
            group: model_sweeps::group(comparison.example(results)),
            sets: Exhibit::of(tables::sets(results, std::slice::from_ref(comparison)), rows),
            classes: Exhibit::of(tables::classes(results, comparison), rows),
            instances: tables::instances(
                results,
                comparison,
                &cases,
                MOST_INSTANCES / allowance.sections,
            ),
            details: Vec::new(),
        };
        let leaders = &comparison.methods[..comparison.methods.len().min(MOST_METHODS)];
        let share = allowance.bytes / allowance.remaining;
        let sampled = comparison.sample(results, TRACED_RUNS / allowance.sections);
        let mut gap_curves = vec![Vec::new(); leaders.len()];
        let mut bytes = 0;
        for (row, index) in cases.into_iter().enumerate() {
            let case = &results.cases[index];
            let is_shown = row < section.instances.rows.len() && bytes < share;
            let is_sampled = sampled.binary_search(&index).is_ok();
            if !is_shown && !is_sampled {
                continue;
            }
            let traced = Traced::all(results, case, leaders, &section.axis)?;
            for traced in traced.iter().filter(|_| is_sampled) {
                gap_curves[traced.entrant].push(traced.gaps(kind, case));
                let totals = &mut section.entrants[traced.entrant].migrants;
                *totals = [0, 1].map(|i| totals[i] + traced.migrants[i]);
            }
            if is_shown {
                let detail = Detail::of(results, case, traced, registry)?;
                let detail = to_raw_value(&detail).expect("a detail has only string keys");
                bytes += detail.get().len();
                section.details.push(detail);
            }
        }
        for (entrant, curves) in section.entrants.iter_mut().zip(gap_curves) {
            entrant.curve = Band::over_instances(&curves);
        }
        section.traced = sampled.len();
        allowance.bytes = allowance.bytes.saturating_sub(bytes);
        allowance.remaining -= 1;
        Ok(section)
    }
}

/// For each leader, points of an effort and the percentage of its runs that got there with it.
fn target_curves(target: &Target, is_timed: bool) -> Value {
    let curve = |efforts: &Vec<Effort>| {
        let spent =
            arrivals(efforts, if is_timed { Effort::milliseconds } else { Effort::evaluations });
        let points = Vec::from_iter(spent.into_iter().zip(1..));
        let percent = |count: usize| brief(100.0 * count as f64 / efforts.len() as f64);
        Value::from_iter(
            thin(points, MOST_GAPS).into_iter().map(|(at, count)| [brief(at), percent(count)]),
        )
    };
    json!({ "gap": target.gap, "curves": Value::from_iter(target.efforts.iter().map(curve)) })
}

impl<'a> Entrant<'a> {
    fn of(results: &'a Results, comparison: &Comparison, place: usize) -> Self {
        let method = &results.methods[comparison.methods[place]];
        let series = comparison.standings.get(place).into_iter().flat_map(|s| s.series(results));
        let tally = Tally::new(results, method, series.collect());
        let gaps = tally.runs().filter_map(|run| run.gap).filter(|_| place < MOST_METHODS);
        let mut gaps: Vec<f64> = gaps.collect();
        gaps.sort_by(f64::total_cmp);
        Self {
            name: &method.name,
            algorithm: &method.configuration.algorithm,
            parameters: &method.configuration.parameters,
            gap: tally.mean(|run| run.gap),
            rank: comparison.standings.get(place).map(|standing| standing.mean_rank),
            objective: tally.mean(|run| run.best),
            fitness: tally.mean(|run| run.finished()?.fitness),
            evaluations: tally.mean(|run| Some(run.evaluations()? as f64)),
            quantiles: quantiles(gaps.clone(), 20).into_iter().map(brief).collect(),
            gaps: thin(gaps, MOST_GAPS).into_iter().map(brief).collect(),
            curve: Band::default(),
            migrants: [0, 0],
        }
    }
}
