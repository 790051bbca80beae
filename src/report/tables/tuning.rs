//! What `skerry tune` found.

use crate::report::figures::counted;
use crate::report::typeset::{Cell, Table};
use crate::store::Tuning;

const MOST_ENTRANTS: usize = 200;

fn value(value: Option<&String>) -> Cell {
    Cell::text(value.map_or("its own", String::as_str))
}

/// The most important first.
pub(in crate::report) fn tuned_parameters(tuning: &Tuning) -> Table {
    let title = format!(
        "{}: {} in {}, {} on {}",
        if tuning.is_final { "Tuned parameters" } else { "The best parameters so far" },
        counted(tuning.entrants.len(), "configuration"),
        counted(tuning.races, "race"),
        counted(tuning.racing_runs, "run"),
        counted(tuning.training_instances, "training instance"),
    );
    let caption = "Importance is the share of the variation in the configurations' ranks that an \
                   additive model no longer explains without the parameter. The rest is noise, or \
                   comes from parameters together.";
    let mut table = Table::new(title, caption);
    let mut parameters = Vec::from_iter(&tuning.parameters);
    parameters.sort_by(|a, b| b.importance.total_cmp(&a.importance));
    for parameter in parameters {
        table.push([
            ("parameter", Cell::text(&parameter.name)),
            ("range", Cell::text(&parameter.range)),
            ("default", value(parameter.default.as_ref())),
            ("tuned", value(parameter.winner.as_ref())),
            ("importance, %", Cell::fixed(100.0 * parameter.importance, 0)),
        ]);
    }
    table
}

/// Those that lasted longest first.
pub(in crate::report) fn entrants(tuning: &Tuning) -> Table {
    let caption = "The lag is the mean gap less the winner's, in points, on the training instances \
                   that the configuration ran. After few runs it is mostly luck.";
    let mut table = Table::new("Configurations that raced", caption);
    let mut entrants = Vec::from_iter(&tuning.entrants);
    entrants.sort_by(|a, b| {
        (b.is_winner, b.runs).cmp(&(a.is_winner, a.runs)).then(a.lag.total_cmp(&b.lag))
    });
    for entrant in entrants {
        let names = tuning.parameters.iter().map(|parameter| parameter.name.as_str());
        let figures = [
            ("entered in race", Cell::count(entrant.race)),
            ("runs", Cell::count(entrant.runs)),
            ("lag", Cell::fixed(entrant.lag, 2)),
        ];
        table.push(names.zip(entrant.values.iter().map(|own| value(own.as_ref()))).chain(figures));
    }
    table.cut(MOST_ENTRANTS, "runs.csv")
}
