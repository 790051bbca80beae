//! The pictures of one instance.

use serde::Serialize;
use serde_json::{Value, json};

use super::convergence::{Axis, Band};
use super::{brief, thin};
use crate::problems::{Bar, Profile, Registry, number};
use crate::report::figures::rounded;
use crate::report::results::{Case, Drawing, Kind, Point, Results, Series, Timing, level};
use crate::report::tables;
use crate::report::typeset::Table;
use crate::store::{IslandTrace, StoreError};

const MOST_REPEATS: usize = 100;
const MOST_ISLANDS: usize = 16;
const MOST_POINTS: usize = 300;
const MOST_PROFILES: usize = 40;
/// Of a front, so many schedules are drawn: its ends and some between.
const MOST_SCHEDULES: usize = 5;

#[derive(Serialize)]
pub(super) struct Detail<'a> {
    name: &'a str,
    repeats: Table,
    methods: Vec<Traced<'a>>,
    /// The best known value, or the hypervolume of the merged front.
    target: Option<f64>,
    reference: Option<[f64; 2]>,
    front: Vec<[Value; 2]>,
    schedules: Vec<Value>,
    /// For a plan, the names of its tasks and its unit of time.
    names: Vec<&'a str>,
    unit: Option<&'a str>,
}

/// How one method got on with one case.
#[derive(Serialize)]
pub(super) struct Traced<'a> {
    /// The method's place in its comparison.
    pub entrant: usize,
    #[serde(skip)]
    series: &'a Series,
    #[serde(skip)]
    pub migrants: [u64; 2],
    curve: Band,
    front: Vec<[Value; 2]>,
    /// Its best repeat, island by island.
    run: Value,
}

impl<'a> Traced<'a> {
    pub(super) fn all(
        results: &'a Results,
        case: &'a Case,
        methods: &[usize],
        axis: &Axis,
    ) -> Result<Vec<Self>, StoreError> {
        let kind = results.kind(case);
        let mut all = Vec::new();
        for (entrant, &method) in methods.iter().enumerate() {
            let Some(series) = results.series_on(case).find(|s| s.method == method) else {
                continue;
            };
            let (mut curves, mut migrants, mut best) = (Vec::new(), [0, 0], None);
            let finished =
                series.runs.clone().filter(|&run| results.runs[run].finished().is_some());
            results.visit(finished.take(MOST_REPEATS), |_, run| {
                let islands = results.traces(run)?;
                curves.push(axis.read(results, run, &islands)?);
                for island in &islands {
                    migrants =
                        [migrants[0] + island.immigrants, migrants[1] + island.immigrants_kept];
                }
                if best.as_ref().is_none_or(|(gap, _, _)| run.gap < *gap) {
                    best = Some((run.gap, run.repeat, islands));
                }
                Ok::<_, StoreError>(())
            })?;
            all.extend(best.map(|(_, repeat, islands)| {
                let shown = islands.iter().take(MOST_ISLANDS).map(|trace| island(kind, trace));
                let run = json!({
                    "repeat": repeat, "count": islands.len(), "islands": Value::from_iter(shown),
                });
                let curve = Band::over_repeats(&curves);
                Self { entrant, series, migrants, curve, front: Vec::new(), run }
            }));
        }
        Ok(all)
    }

    /// The curve as gaps, which can be averaged over instances.
    pub(super) fn gaps(&self, kind: &Kind, case: &Case) -> Vec<Option<[f64; 3]>> {
        let gaps = |point: &Option<[f64; 3]>| {
            let [mean, a, b] = (*point)?.map(|value| case.gap(kind, value));
            Some([mean?, a?.min(b?), a?.max(b?)])
        };
        self.curve.0.iter().map(gaps).collect()
    }
}

fn island(kind: &Kind, trace: &IslandTrace) -> Value {
    let samples = trace.samples.iter().map(|sample| {
        let diversity = sample.diversity.map(|diversity| number(rounded(diversity.into(), 3)));
        json!([sample.evaluations, level(kind, sample).map(brief), diversity])
    });
    json!({ "migrants": [trace.immigrants, trace.immigrants_kept], "samples": Value::from_iter(samples) })
}

impl<'a> Detail<'a> {
    pub(super) fn of(
        results: &Results,
        case: &'a Case,
        mut methods: Vec<Traced<'a>>,
        registry: &Registry,
    ) -> Result<Self, StoreError> {
        let kind = results.kind(case);
        let plotted = |front: Vec<Point>| {
            Vec::from_iter(thin(front, MOST_POINTS).iter().map(|p| p.values.map(brief)))
        };
        for method in methods.iter_mut().filter(|_| kind.has_fronts()) {
            method.front = plotted(results.merged_front(kind, method.series.runs.clone())?);
        }
        let drawings = results.draw(
            case,
            &thin(case.best_solutions(), MOST_SCHEDULES),
            Timing::Early,
            registry,
        )?;
        let shown: Vec<_> = methods.iter().map(|method| method.series.method).collect();
        Ok(Self {
            name: &case.name,
            repeats: tables::repeats_on(results, case, &shown),
            methods,
            target: if kind.has_fronts() { case.hypervolume } else { case.best_known },
            reference: case.reference,
            names: case.plan.iter().flat_map(|plan| plan.task_names()).collect(),
            unit: case.time_unit(),
            front: plotted(case.front.clone()),
            schedules: drawings.iter().map(|drawing| schedule(results, drawing)).collect(),
        })
    }
}

fn schedule(results: &Results, drawing: &Drawing) -> Value {
    // Times keep every digit, because the page exports them.
    let bar = |Bar { task, start, finish, assigned }: &Bar| {
        let times = [task.as_str().into(), number(*start), number(*finish)];
        Value::from_iter(times.into_iter().chain(assigned.as_deref().map(Value::from)))
    };
    let profile = |Profile { name, limit, steps }: &Profile| {
        let steps = steps.iter().flat_map(|&(time, level)| [brief(time), brief(level)]);
        json!({ "name": name, "limit": limit, "steps": Value::from_iter(steps) })
    };
    let (Drawing { point, picture }, run) = (drawing, &results.runs[drawing.point.run]);
    json!({
        "values": point.values.map(brief),
        "by": format!("{}, repeat {}", results.methods[run.method].label, run.repeat),
        "bars": Value::from_iter(picture.bars.iter().map(bar)),
        "profiles": Value::from_iter(picture.profiles.iter().take(MOST_PROFILES).map(profile)),
        "hidden": picture.profiles.len().saturating_sub(MOST_PROFILES),
    })
}
