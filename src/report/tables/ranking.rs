//! The order of the methods, and the tests behind it.

use crate::report::comparison::{Comparison, SIGNIFICANCE};
use crate::report::figures::{counted, fixed, probability};
use crate::report::results::Results;
use crate::report::statistics::{Spread, mean};
use crate::report::tally::Tally;
use crate::report::typeset::{Cell, Table};
use crate::report::verdict::yardstick;

pub(in crate::report) fn ranking(results: &Results, comparison: &Comparison) -> Table {
    let friedman = comparison.friedman_p.map(|p| format!(" Friedman's p: {}.", probability(p)));
    let nemenyi = comparison.critical_difference().filter(|_| friedman.is_some());
    let nemenyi =
        nemenyi.map(|ranks| format!(" Nemenyi's critical difference: {}.", fixed(ranks, 2)));
    let caption = format!(
        "Gap to {}, in percent, on {}. Mean and median are over instances. Best and standard \
         deviation are over an instance's repeats, then averaged.{}{}",
        yardstick(results, comparison),
        counted(comparison.cases.len(), "instance"),
        friedman.unwrap_or_default(),
        nemenyi.unwrap_or_default()
    );
    let mut table = Table::new(format!("Ranking: {}", comparison.title(results)), caption);
    let is_contest = comparison.standings.len() > 1;
    for standing in &comparison.standings {
        let method = &results.methods[standing.method];
        let gaps = Tally::new(results, method, standing.series(results).collect()).gaps();
        let median = Spread::of(gaps.iter().map(|gaps| gaps.mean)).map(|means| means.median);
        table.push([
            ("algorithm", Cell::text(&method.name)),
            ("mean", Cell::fixed(standing.mean_gap, 2)),
            ("median", Cell::fixed(median, 2)),
            ("best", Cell::fixed(mean(gaps.iter().map(|gaps| gaps.least)), 2)),
            ("standard deviation", Cell::fixed(mean(gaps.iter().filter_map(|g| g.deviation)), 2)),
            ("Friedman rank", Cell::fixed(is_contest.then_some(standing.mean_rank), 2)),
        ]);
    }
    for column in [1, 2, 3, 5] {
        Cell::mark_best(table.rows.iter_mut().map(|row| &mut row[column]), false);
    }
    table.without_empty_columns()
}

pub(in crate::report) fn duels(results: &Results, comparison: &Comparison) -> Table {
    let basis = if comparison.pairs_runs {
        format!(
            "{}, so they speak of these instances only",
            counted(comparison.blocks, "paired run")
        )
    } else {
        format!("the mean gaps of {}", counted(comparison.blocks, "instance"))
    };
    let caption = format!(
        "Two-sided Wilcoxon signed-rank tests on {basis}. The effect size is the rank-biserial \
         correlation: 1 if A wins every pair that is no tie. The level is {SIGNIFICANCE}."
    );
    let mut table = Table::new(format!("Pairwise tests: {}", comparison.title(results)), caption);
    for duel in &comparison.duels {
        let [a, b] = duel.sides.map(|side| &comparison.standings[side]);
        let winner = match duel.adjusted_p < SIGNIFICANCE {
            true if duel.is_decided() => "A",
            true => "B",
            false => "neither",
        };
        table.push([
            ("A", Cell::text(&results.methods[a.method].name)),
            ("B", Cell::text(&results.methods[b.method].name)),
            ("lead of A", Cell::fixed(b.mean_gap - a.mean_gap, 2)),
            ("A wins", Cell::count(duel.test.wins)),
            ("ties", Cell::count(duel.test.ties)),
            ("B wins", Cell::count(duel.test.losses)),
            ("effect size", Cell::fixed(duel.test.effect, 2)),
            ("p", Cell::probability(duel.test.p)),
            ("Holm's p", Cell::probability(duel.adjusted_p)),
            ("significantly better", Cell::text(winner)),
        ]);
    }
    table
}
