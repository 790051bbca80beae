//! The tables of a paper.

mod budgets;
mod classes;
mod instances;
mod overview;
mod ranking;
mod sets;
mod targets;
mod tuning;

pub(super) use budgets::budgets;
pub(super) use classes::classes;
pub(super) use instances::{instances, repeats_on};
pub(super) use overview::overview;
pub(super) use ranking::{duels, ranking};
pub(super) use sets::sets;
pub(super) use targets::targets;
pub(super) use tuning::{entrants, tuned_parameters};

use super::comparison::Comparison;
use super::results::Results;
use super::typeset::Table;

/// All tables of instances together have at most so many rows.
pub(super) const MOST_INSTANCES: usize = 5_000;

fn by_family<'a>(
    results: &Results,
    comparisons: &'a [Comparison],
) -> impl Iterator<Item = &'a [Comparison]> {
    comparisons.chunk_by(|a, b| a.example(results).kind == b.example(results).kind)
}

/// What `tables.md` and `tables.tex` hold.
pub(super) fn for_paper(results: &Results, comparisons: &[Comparison]) -> Vec<Table> {
    let mut tables = Vec::from_iter(results.tuning().map(tuned_parameters));
    tables.extend(by_family(results, comparisons).map(|family| sets(results, family)));
    tables.extend(budgets(results));
    for comparison in comparisons {
        tables.extend([ranking, duels, targets, classes].map(|table| table(results, comparison)));
        let cases = comparison.all_cases(results);
        tables.push(instances(results, comparison, &cases, MOST_INSTANCES / comparisons.len()));
    }
    tables.retain(|table| !table.rows.is_empty());
    tables
}
