//! Results instance by instance.

use crate::report::comparison::{Comparison, MOST_METHODS};
use crate::report::results::{Case, Kind, Results, Run, Series};
use crate::report::statistics::Spread;
use crate::report::typeset::{Cell, Table};

/// What the repeats are summarised by: hypervolume, or the one objective.
pub(super) fn measure(kind: &Kind) -> (&str, fn(&Run) -> Option<f64>) {
    if kind.has_fronts() {
        ("hypervolume", Run::hypervolume)
    } else {
        (kind.objective(), |r| r.best)
    }
}

pub(super) fn more_is_better(kind: &Kind) -> bool {
    kind.has_fronts() || kind.maximised[0]
}

fn spread(results: &Results, series: &Series) -> Option<Spread> {
    let (_, measure) = measure(results.kind(&results.cases[series.case]));
    Spread::of(results.runs_in(series).iter().filter_map(measure))
}

fn bound_heading(kind: &Kind) -> &'static str {
    if kind.maximised[0] { "upper bound" } else { "lower bound" }
}

/// A row for each of the first `most` cases, and a column for each method.
pub(in crate::report) fn instances(
    results: &Results,
    comparison: &Comparison,
    cases: &[usize],
    most: usize,
) -> Table {
    let kind = &results.kinds[comparison.example(results).kind];
    let methods = &comparison.methods[..comparison.methods.len().min(MOST_METHODS)];
    let mut table = Table::new(
        format!("Results by instance: {}", comparison.title(results)),
        format!("An algorithm's column has its mean {} over repeats.", measure(kind).0),
    );
    if methods.len() < comparison.methods.len() {
        table.caption += &format!(" The best {MOST_METHODS} algorithms are shown.");
    }
    let several_sets = cases.iter().any(|&c| results.cases[c].set != results.cases[cases[0]].set);
    for case in cases.iter().take(most).map(|&case| &results.cases[case]) {
        let mut means: Vec<_> = (methods.iter())
            .map(|&method| results.series_on(case).find(|series| series.method == method))
            .map(|series| Cell::mean(series.and_then(|series| Some(spread(results, series)?.mean))))
            .collect();
        Cell::mark_best(&mut means, more_is_better(kind));
        let found = format!("best {}", if kind.has_fronts() { kind.objective() } else { "found" });
        let known = [
            ("instance", Cell::text(&case.name)),
            ("set", if several_sets { Cell::text(&case.set) } else { Cell::Empty }),
            ("critical path", Cell::amount(case.critical_path)),
            (bound_heading(kind), Cell::amount(case.bound)),
            ("best known", Cell::amount(case.best_known)),
            (&found, Cell::amount(case.best_found())),
            ("unit", case.time_unit().map_or(Cell::Empty, Cell::text)),
            ("% gap to best known", Cell::fixed(champion_gap(results, case), 2)),
            ("merged front", Cell::count(kind.has_fronts().then_some(case.front.len()))),
            ("its hypervolume", Cell::mean(case.hypervolume)),
        ];
        let names = methods.iter().map(|&method| results.methods[method].name.as_str());
        table.push(known.into_iter().chain(names.zip(means)));
    }
    table.note_omission(cases.len().saturating_sub(most), "runs.csv");
    table.without_empty_columns()
}

fn champion_gap(results: &Results, case: &Case) -> Option<f64> {
    case.gap_to_best_known(results.kind(case), &results.runs[case.champion?.0])
}

/// A row for each of the methods on one case.
pub(in crate::report) fn repeats_on(results: &Results, case: &Case, methods: &[usize]) -> Table {
    let mut table = Table::new("Repeats", "");
    finished_series(results, case, methods).for_each(|s| table.push(repeat_cells(results, s)));
    table.without_empty_columns()
}

fn finished_series<'a>(
    results: &'a Results,
    case: &'a Case,
    methods: &'a [usize],
) -> impl Iterator<Item = &'a Series> {
    let series = methods.iter().filter_map(|&m| results.series_on(case).find(|s| s.method == m));
    series.filter(|series| results.runs_in(series).iter().any(|run| run.finished().is_some()))
}

fn repeat_cells(results: &Results, series: &Series) -> Vec<(String, Cell)> {
    let (runs, kind) = (results.runs_in(series), results.kind(&results.cases[series.case]));
    let all = spread(results, series);
    let ends =
        all.map(|s| if more_is_better(kind) { [s.most, s.least] } else { [s.least, s.most] });
    let several = all.filter(|all| all.deviation.is_some());
    let of_fronts = |value: Option<f64>| value.filter(|_| kind.has_fronts());
    let first = runs.iter().filter_map(|run| run.best).reduce(|a, b| kind.better(a, b));
    let second = runs.iter().filter_map(|run| run.best_second);
    let second = second.reduce(if kind.maximised[1] { f64::max } else { f64::min });
    let sizes = runs.iter().filter(|run| run.finished().is_some()).map(|run| run.solutions as f64);
    let cells = [
        ("algorithm", Cell::text(&results.methods[series.method].label)),
        ("runs", Cell::count(runs.iter().filter_map(Run::finished).count())),
        (&format!("best {}", kind.objective()), Cell::amount(of_fronts(first))),
        (
            &format!("best {}", kind.objectives.get(1).map_or("", String::as_str)),
            Cell::amount(second),
        ),
        ("largest front", Cell::amount(of_fronts(sizes.reduce(f64::max)))),
        (&format!("best {}", measure(kind).0), Cell::amount(ends.map(|ends| ends[0]))),
        ("unit", results.cases[series.case].time_unit().map_or(Cell::Empty, Cell::text)),
        ("mean", Cell::mean(several.map(|all| all.mean))),
        ("median", Cell::mean(several.map(|all| all.median))),
        ("worst", Cell::amount(several.and(ends).map(|ends| ends[1]))),
        ("standard deviation", Cell::mean(several.and_then(|all| all.deviation))),
    ];
    cells.map(|(heading, cell)| (heading.to_owned(), cell)).into()
}
