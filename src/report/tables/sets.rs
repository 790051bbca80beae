//! A row for each method and instance set.

use std::collections::BTreeMap;

use crate::report::comparison::Comparison;
use crate::report::figures::natural_order;
use crate::report::results::{Kind, Results, Run};
use crate::report::tally::Tally;
use crate::report::typeset::{Cell, Table};

const ABOVE_PATH: &str = "% above critical path";
const GAP: &str = "% gap to best known";
const HYPERVOLUME: &str = "mean hypervolume";
const IGD_PLUS: &str = "mean IGD+";

/// Takes comparisons of one family.
pub(in crate::report) fn sets(results: &Results, comparisons: &[Comparison]) -> Table {
    let example = comparisons[0].example(results);
    let kind = &results.kinds[example.kind];
    let title = match comparisons {
        [only] => only.title(results),
        _ => kind.name.clone(),
    };
    let mut table = Table::new(
        format!("Results by instance set: {title}"),
        "Means are over repeats, then over instances. An instance counts as at the best known \
         value, or as proven optimal, if one repeat is. Speed is that of one core.",
    );
    for comparison in comparisons {
        let mut by_set: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        for method in comparison.methods.iter().map(|&method| &results.methods[method]) {
            let tallies = Tally::by_set(results, method).into_iter();
            for (set, tally) in tallies.filter(|(_, tally)| tally.finished() > 0) {
                by_set.entry(set).or_default().push((&method.label, tally));
            }
        }
        let mut by_set = Vec::from_iter(by_set);
        by_set.sort_by(|a, b| natural_order(a.0, b.0));
        for (set, tallies) in by_set {
            let first = table.rows.len();
            for (label, tally) in &tallies {
                let names = [("algorithm", Cell::text(*label)), ("set", Cell::text(set))];
                table.push(
                    names.into_iter().map(|(a, b)| (a.into(), b)).chain(figures(kind, tally)),
                );
            }
            // Means over different instances have no winner.
            if tallies.iter().all(|(_, tally)| tally.instances() == tallies[0].1.instances()) {
                mark_best(&mut table, first, kind);
            }
        }
    }
    table.without_empty_columns()
}

fn figures(kind: &Kind, tally: &Tally<'_>) -> Vec<(String, Cell)> {
    let proven = Some(tally.proven_optimal()).filter(|&count| count > 0 || !kind.has_fronts());
    let if_any = |count: usize| Cell::count(Some(count).filter(|&count| count > 0));
    let cells = [
        ("instances", Cell::count(tally.instances())),
        ("runs", Cell::count(tally.finished())),
        ("infeasible", if_any(tally.infeasible())),
        ("unsolved", if_any(tally.unsolved())),
        (&mean_heading(kind), Cell::mean(tally.mean(|run| run.best))),
        (ABOVE_PATH, Cell::fixed(tally.above_critical_path(), 2)),
        ("mean project delay", Cell::fixed(tally.mean(|run| run.project_delay), 2)),
        (GAP, Cell::fixed(tally.gap_to_best_known(), 2)),
        ("at best known", Cell::count(tally.at_best_known())),
        ("proven optimal", Cell::count(proven)),
        (HYPERVOLUME, Cell::mean(tally.mean(Run::hypervolume))),
        (IGD_PLUS, Cell::fixed(tally.igd_plus(), 4)),
        ("mean fitness", Cell::amount(tally.mean(|run| run.finished()?.fitness))),
        ("evaluations per second", Cell::fixed(tally.evaluations_per_second(), 0)),
    ];
    cells.map(|(heading, cell)| (heading.to_owned(), cell)).into()
}

fn mean_heading(kind: &Kind) -> String {
    format!("mean {}{}", if kind.has_fronts() { "best " } else { "" }, kind.objective())
}

fn mark_best(table: &mut Table, first_row: usize, kind: &Kind) {
    let mean = mean_heading(kind);
    let contests = [
        (&*mean, kind.maximised[0]),
        (ABOVE_PATH, false),
        (GAP, false),
        (HYPERVOLUME, true),
        (IGD_PLUS, false),
    ];
    for (heading, maximised) in contests {
        if let Some(column) = table.columns.iter().position(|name| name == heading) {
            let rivals = table.rows[first_row..].iter_mut().map(|row| &mut row[column]);
            Cell::mark_best(rivals, maximised);
        }
    }
}
