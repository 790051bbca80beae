//! Results at several budgets side by side, each from runs with that budget.

use std::collections::{BTreeMap, BTreeSet};

use crate::report::comparison::{Standing, common_ground};
use crate::report::figures::natural_order;
use crate::report::results::Results;
use crate::report::tally::Tally;
use crate::report::typeset::{Cell, Table};

/// A table for each problem that was run under more than one budget.
pub(in crate::report) fn budgets(results: &Results) -> impl Iterator<Item = Table> {
    let mut problems: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, method) in results.methods.iter().enumerate() {
        problems.entry((method.kind, &method.model, &method.start)).or_default().push(index);
    }
    problems.into_values().filter_map(|methods| of_problem(results, &methods))
}

fn of_problem(results: &Results, methods: &[usize]) -> Option<Table> {
    let all = || methods.iter().map(|&method| &results.methods[method]);
    let budgets: BTreeMap<_, _> = all().map(|m| (m.budget_order(), m.budget_phrase())).collect();
    if budgets.len() < 2 {
        return None;
    }
    let (cases, standings) = common_ground(results, methods);
    let cases: Vec<_> = cases.into_iter().map(|case| &results.cases[case]).collect();
    let by_path = cases.iter().all(|case| case.critical_path.is_some());
    let measure = if by_path { "% above the critical path" } else { "% gap to the best" };
    let mut table = Table::new(
        format!("Mean {measure} by budget: {}", all().next()?.problem()),
        "Each figure is from runs with that budget, on the instances that all have in common.",
    );
    let mut by_name: BTreeMap<&str, BTreeMap<_, &Standing>> = BTreeMap::new();
    for standing in &standings {
        let method = &results.methods[standing.method];
        by_name.entry(&method.name).or_default().insert(method.budget_order(), standing);
    }
    let mut by_name = Vec::from_iter(by_name);
    by_name.sort_by(|a, b| natural_order(a.0, b.0));
    for set in cases.iter().map(|case| &case.set).collect::<BTreeSet<_>>() {
        let figure = |standing: &&Standing| {
            let series = standing.series(results).filter(|s| results.cases[s.case].set == *set);
            let tally = Tally::new(results, &results.methods[standing.method], series.collect());
            if by_path { tally.above_critical_path() } else { tally.mean(|run| run.gap) }
        };
        let first = table.rows.len();
        for (name, standings) in &by_name {
            let names = [
                ("algorithm", Cell::text(*name)),
                ("set", Cell::text(set)),
                ("instances", Cell::count(cases.iter().filter(|case| case.set == *set).count())),
            ];
            let figures = budgets.iter().map(|(budget, heading)| {
                (heading.as_str(), Cell::fixed(standings.get(budget).and_then(figure), 2))
            });
            table.push(names.into_iter().chain(figures));
        }
        for column in table.columns.len() - budgets.len()..table.columns.len() {
            Cell::mark_best(table.rows[first..].iter_mut().map(|row| &mut row[column]), false);
        }
    }
    (!table.rows.is_empty()).then_some(table)
}
