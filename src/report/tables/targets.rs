//! Time to each target.

use crate::report::comparison::{Comparison, Effort};
use crate::report::results::Results;
use crate::report::targets::{expected, median};
use crate::report::typeset::{Cell, Table};
use crate::report::verdict::yardstick;

pub(in crate::report) fn targets(results: &Results, comparison: &Comparison) -> Table {
    let caption = format!(
        "A target is a gap to {}. The median is what half of the runs need. The expected time is all \
         that the runs spent until they got there or ended, divided by those that got there. \
         Progress is sampled, so a figure may be up to half too high.",
        yardstick(results, comparison)
    );
    let mut table = Table::new(format!("Time to target: {}", comparison.title(results)), caption);
    for target in &comparison.targets {
        let first = table.rows.len();
        for (standing, efforts) in comparison.standings.iter().zip(&target.efforts) {
            let reached = efforts.iter().filter(|effort| effort.reached).count();
            table.push([
                ("target, %", Cell::amount(target.gap)),
                ("algorithm", Cell::text(&results.methods[standing.method].name)),
                ("runs", Cell::count(efforts.len())),
                ("% that reach it", Cell::fixed(100.0 * reached as f64 / efforts.len() as f64, 1)),
                ("median evaluations", Cell::fixed(median(efforts, Effort::evaluations), 0)),
                ("expected evaluations", Cell::fixed(expected(efforts, Effort::evaluations), 0)),
                ("expected milliseconds", Cell::fixed(expected(efforts, Effort::milliseconds), 1)),
            ]);
        }
        for column in 3..7 {
            Cell::mark_best(
                table.rows[first..].iter_mut().map(|row| &mut row[column]),
                column == 3,
            );
        }
    }
    table.without_empty_columns()
}
