//! Classes of instances ranked by how open they are, as in Table 1 of Diana et al.

use std::collections::BTreeMap;

use super::instances::more_is_better;
use crate::report::comparison::{Comparison, MOST_METHODS};
use crate::report::results::{Case, Results};
use crate::report::statistics::mean;
use crate::report::tally::Tally;
use crate::report::typeset::{Cell, Table};

const MOST_CLASSES: usize = 500;

/// `j12051_3` is of class `j12051`. A name with no such number is classed by its set.
fn class_of(case: &Case) -> &str {
    match case.name.rsplit_once('_') {
        Some((class, number)) if number.parse::<u32>().is_ok() => class,
        _ => &case.set,
    }
}

pub(in crate::report) fn classes(results: &Results, comparison: &Comparison) -> Table {
    let kind = &results.kinds[comparison.example(results).kind];
    let mut table = Table::new(
        format!("Instance classes by the gap between bounds: {}", comparison.title(results)),
        format!(
            "The gap is from the bound to the best known value, or to the best found here where \
             none is published. An algorithm's column has its mean {}.",
            kind.objective()
        ),
    );
    // Each member is a position among the common cases, with its bound and best value.
    let mut classes: BTreeMap<&str, Vec<(usize, f64, f64)>> = BTreeMap::new();
    for (position, case) in comparison.cases.iter().map(|&c| &results.cases[c]).enumerate() {
        if let (Some(bound), Some(best)) = (case.bound, case.best_known.or(case.best_found())) {
            classes.entry(class_of(case)).or_default().push((position, bound, best));
        }
    }
    if classes.len() < 2 || kind.has_fronts() {
        return table;
    }
    let gap = |members: &[(usize, f64, f64)]| {
        mean(members.iter().map(|(_, bound, best)| kind.orient(best - bound))).unwrap_or(0.0)
    };
    let mut classes = Vec::from_iter(classes);
    classes.sort_by(|a, b| gap(&b.1).total_cmp(&gap(&a.1)));
    let standings = || comparison.standings.iter().take(MOST_METHODS);
    for (class, members) in classes.iter().take(MOST_CLASSES) {
        let means = standings().map(|standing| {
            let series = members.iter().map(|member| &results.series[standing.series[member.0]]);
            let tally = Tally::new(results, &results.methods[standing.method], series.collect());
            Cell::mean(tally.mean(|run| run.best))
        });
        let mut means: Vec<_> = means.collect();
        Cell::mark_best(&mut means, more_is_better(kind));
        let known = [
            ("class", Cell::text(*class)),
            ("instances", Cell::count(members.len())),
            ("mean gap", Cell::mean(gap(members))),
            ("mean bound", Cell::mean(mean(members.iter().map(|member| member.1)))),
            ("mean best", Cell::mean(mean(members.iter().map(|member| member.2)))),
        ];
        let names = standings().map(|standing| results.methods[standing.method].name.as_str());
        table.push(known.into_iter().chain(names.zip(means)));
    }
    table.note_omission(classes.len().saturating_sub(MOST_CLASSES), "runs.csv");
    table
}
