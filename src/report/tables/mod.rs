//! The tables of a paper.

mod budgets;
mod classes;
mod instances;
mod ranking;
mod sets;

pub(super) use budgets::budgets;
pub(super) use classes::classes;
pub(super) use instances::{instances, repeats, repeats_on};
pub(super) use ranking::{duels, ranking};
pub(super) use sets::sets;

use super::comparison::Comparison;
use super::results::Results;
use super::typeset::Table;

/// A table with a column for each method shows the best so many.
pub(super) const MOST_METHODS: usize = 8;

/// All tables of instances together have at most so many rows.
pub(super) const MOST_INSTANCES: usize = 5_000;

pub(super) fn by_family<'a>(
    results: &Results,
    comparisons: &'a [Comparison],
) -> impl Iterator<Item = &'a [Comparison]> {
    comparisons.chunk_by(|a, b| a.example(results).kind == b.example(results).kind)
}

/// What `tables.md` and `tables.tex` hold.
pub(super) fn for_paper(results: &Results, comparisons: &[Comparison]) -> Vec<Table> {
    let mut tables: Vec<_> = by_family(results, comparisons).map(|f| sets(results, f)).collect();
    tables.extend(budgets(results));
    for comparison in comparisons {
        tables.extend([ranking, duels, classes].map(|table| table(results, comparison)));
        let cases = comparison.all_cases(results);
        tables.push(instances(results, comparison, &cases, MOST_INSTANCES / comparisons.len()));
    }
    tables.retain(|table| !table.rows.is_empty());
    tables
}
