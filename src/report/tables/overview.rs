//! The few figures that the terminal shows.

use crate::report::comparison::Comparison;
use crate::report::results::{Method, Results, Run};
use crate::report::tally::Tally;
use crate::report::typeset::{Cell, Table};

/// With more rows than this, sets are pooled, and then each comparison shows only its best.
const MOST_ROWS: usize = 12;

pub(in crate::report) fn overview(results: &Results, comparisons: &[&Comparison]) -> Table {
    let methods = |comparison: &Comparison| {
        Vec::from_iter(comparison.methods.iter().map(|&m| &results.methods[m]))
    };
    let all = Vec::from_iter(comparisons.iter().flat_map(|comparison| methods(comparison)));
    let rows_by_set: usize = all.iter().map(|method| Tally::by_set(results, method).len()).sum();
    let shows_sets = (all.len() + 1..=MOST_ROWS).contains(&rows_by_set);
    let most =
        if all.len() > MOST_ROWS { (MOST_ROWS / comparisons.len()).max(1) } else { MOST_ROWS };
    let is_one_family = all.iter().all(|method| method.kind == all[0].kind);
    let title = match comparisons {
        [only] => only.title(results),
        _ => "Results".to_owned(),
    };
    let (mut table, mut shown) = (Table::new(title, ""), 0);
    for method in comparisons.iter().flat_map(|c| methods(c).into_iter().take(most)).take(MOST_ROWS)
    {
        let tallies = match shows_sets {
            true => Vec::from_iter(
                Tally::by_set(results, method).into_iter().map(|(set, t)| (Cell::text(set), t)),
            ),
            false => vec![(
                Cell::Empty,
                Tally::new(results, method, results.series_by(method).collect()),
            )],
        };
        for (set, tally) in tallies.into_iter().filter(|(_, tally)| tally.finished() > 0) {
            table.push(row(results, method, set, &tally, is_one_family));
        }
        shown += 1;
    }
    table.note_omission(all.len() - shown, "summary.csv");
    table.without_empty_columns()
}

fn row(
    results: &Results,
    method: &Method,
    set: Cell,
    tally: &Tally<'_>,
    is_one_family: bool,
) -> Vec<(String, Cell)> {
    let kind = &results.kinds[method.kind];
    let unless_one = |text: &str| if is_one_family { Cell::Empty } else { Cell::text(text) };
    let if_any = |count: usize| Cell::count(Some(count).filter(|&count| count > 0));
    let mean = format!("mean {}", if is_one_family { kind.objective() } else { "best" });
    let alone = tally.runs().next().filter(|_| tally.instances() == 1 && is_one_family);
    let bound = alone.and_then(|run| results.cases[run.case].bound);
    let mut units = tally.runs().map(|run| results.cases[run.case].time_unit());
    let unit = units.next().flatten().filter(|&first| units.all(|unit| unit == Some(first)));
    let cells = [
        ("problem", unless_one(&kind.name)),
        ("algorithm", Cell::text(&method.label)),
        ("set", set),
        ("instances", Cell::count(tally.instances())),
        ("objective", unless_one(kind.objective())),
        (&mean, Cell::mean(tally.mean(|run| run.best))),
        ("unit", unit.map_or(Cell::Empty, Cell::text)),
        ("% above critical path", Cell::fixed(tally.above_critical_path(), 2)),
        ("% gap to best known", Cell::fixed(tally.gap_to_best_known(), 2)),
        ("mean hypervolume", Cell::mean(tally.mean(Run::hypervolume))),
        ("bound", Cell::amount(bound)),
        ("proven optimal", if_any(tally.proven_optimal())),
    ];
    cells.map(|(heading, cell)| (heading.to_owned(), cell)).into()
}
