//! The answer in words: which method won, by how much, and whether that is significant.

use serde::Serialize;

use super::comparison::{Comparison, Duel, SIGNIFICANCE, Standing};
use super::figures::{amount, counted, fixed, probability};
use super::results::{Results, Run};
use super::tally::Tally;

#[derive(Serialize)]
pub(super) struct Verdict {
    pub headline: String,
    pub evidence: String,
}

impl Verdict {
    pub(super) fn of(results: &Results, comparison: &Comparison) -> Self {
        let (headline, evidence) = match &comparison.standings[..] {
            [] => without_standings(results, comparison),
            [only] => alone(results, only),
            [first, second, ..] => contested(results, comparison, [first, second]),
        };
        Self { headline, evidence }
    }
}

/// What the gaps of a comparison are gaps to.
pub(super) fn yardstick(results: &Results, comparison: &Comparison) -> &'static str {
    let published = |case: &&usize| results.cases[**case].best_known.is_some();
    match comparison.cases.iter().filter(published).count() {
        _ if results.kinds[comparison.example(results).kind].has_fronts() => {
            "the hypervolume of the merged front"
        }
        0 => "the best found here",
        all if all == comparison.cases.len() => "the best known",
        _ => "the best known, or found here where none is published",
    }
}

fn without_standings(results: &Results, comparison: &Comparison) -> (String, String) {
    let runs: Vec<&Run> = comparison.runs(results).collect();
    let (headline, evidence) = if runs.iter().all(|run| run.finished().is_none()) {
        ("No run has finished", "There is nothing to compare yet.")
    } else if runs.iter().all(|run| run.best.is_none()) {
        ("No valid schedule was found", "There is nothing to compare.")
    } else if runs.iter().all(|run| run.gap.is_none()) {
        ("No ranking", "Fronts are ranked by hypervolume, and these have none.")
    } else {
        ("No ranking", "There is no instance on which every algorithm has a result.")
    };
    (headline.to_owned(), evidence.to_owned())
}

fn alone(results: &Results, standing: &Standing) -> (String, String) {
    let method = &results.methods[standing.method];
    let (name, kind) = (&method.name, &results.kinds[method.kind]);
    let tally = Tally::new(results, method, standing.series(results).collect());
    let case = &results.cases[results.series[standing.series[0]].case];
    let headline = match (tally.gap_to_best_known(), tally.above_critical_path()) {
        _ if standing.series.len() == 1 && kind.has_fronts() => {
            format!("{} has a front of {}", case.name, counted(case.front.len(), "schedule"))
        }
        _ if standing.series.len() == 1 => {
            let best = tally.runs().filter_map(|run| run.best).reduce(|a, b| kind.better(a, b));
            let best = best.map_or_else(|| "none".to_owned(), amount);
            format!("{name} reaches {} {best} on {}", kind.objective(), case.name)
        }
        (Some(gap), _) => format!("{name} has a mean gap of {}% to the best known", fixed(gap, 2)),
        (_, Some(above)) => format!("{name} averages {}% above the critical path", fixed(above, 2)),
        _ => {
            let best = if kind.has_fronts() { "best " } else { "" };
            let mean = tally.mean(|run| run.best).map_or_else(|| "none".to_owned(), amount);
            format!("{name} reaches a mean {best}{} of {mean}", kind.objective())
        }
    };
    let mut facts = vec![format!(
        "{} on {}",
        counted(tally.finished(), "run"),
        counted(tally.instances(), "instance")
    )];
    let above = tally.above_critical_path().map(|above| fixed(above, 2));
    facts.extend(above.map(|above| format!("{above}% above the critical path")));
    facts.extend(tally.at_best_known().map(|count| format!("{count} at the best known value")));
    let proven = Some(tally.proven_optimal()).filter(|&count| count > 0);
    facts.extend(proven.map(|count| format!("{count} proven optimal")));
    let bound = case.bound.filter(|_| standing.series.len() == 1 && proven.is_none());
    facts.extend(bound.map(|bound| format!("no {} can beat {}", kind.objective(), amount(bound))));
    (headline, format!("{}.", facts.join("; ")))
}

fn contested(results: &Results, comparison: &Comparison, top: [&Standing; 2]) -> (String, String) {
    let name = |standing: &Standing| &results.methods[standing.method].name;
    let [first, second] = top.map(name);
    let own: Vec<&Duel> = comparison.duels.iter().filter(|duel| duel.sides[0] == 0).collect();
    let (test, p) = (own[0].test, own[0].adjusted_p);
    let lead = top[1].mean_gap - top[0].mean_gap;
    let by = format!("by {} points of mean gap", fixed(lead, if lead < 0.01 { 4 } else { 2 }));
    let undecided = own.iter().find(|duel| !duel.is_decided());
    let headline = match undecided.map(|duel| duel.sides[1]) {
        None => format!("{first} wins, ahead of {second} {by}"),
        Some(1) if lead < 1e-9 => format!("{first} and {second} are level"),
        Some(1) => format!("{first} leads {second} {by}, but not significantly"),
        Some(other) => {
            let other = name(&comparison.standings[other]);
            format!("{first} leads {second} {by}, but is not significantly better than {other}")
        }
    };
    let significance = match p < SIGNIFICANCE {
        true if test.effect > 0.0 => "significant".to_owned(),
        true => format!("significant, but in favour of {second}"),
        false => "not significant".to_owned(),
    };
    let mut evidence = format!(
        "On {} the mean gap to {} is {}% for {first} and {}% for {second}. {first} is better in \
         {}, equal in {} and worse in {} of {}: {significance} (Wilcoxon signed-rank with Holm's \
         correction, p {}{}; effect size {}).",
        counted(comparison.cases.len(), "instance"),
        yardstick(results, comparison),
        fixed(top[0].mean_gap, 2),
        fixed(top[1].mean_gap, 2),
        test.wins,
        test.ties,
        test.losses,
        comparison.blocks_phrase(),
        if p < 0.001 { "" } else { "= " },
        probability(p),
        fixed(test.effect, 2),
    );
    if !comparison.has_enough_pairs() {
        evidence += " With so few pairs no difference could be significant: add --repeats.";
    }
    (headline, evidence)
}
