//! What the reader must know besides the figures.

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use super::claims::Claim;
use super::figures::{amount, counted, fixed, printable};
use super::files::{ACCOUNTS, SCHEDULES};
use super::results::{Case, Method, Results, Run, Series};
use super::statistics::mean;
use crate::published::Published;
use crate::store::{Outcome, RunSummary};

/// A list goes on in `runs.csv` after this many items. Records are all listed.
const MOST_ITEMS: usize = 10;
/// The terminal shows fewer still.
const MOST_PRINTED: usize = 3;

/// Runs under one time budget are unequal if one had this many times the CPU time of another.
const UNEQUAL_CPU_TIME: f64 = 1.25;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Tone {
    Record,
    Warning,
    Note,
    /// How a plan was read. The terminal shows all of it, since any line may change the result.
    Account,
}

#[derive(Serialize)]
pub(super) struct Notice {
    tone: Tone,
    text: String,
    items: Vec<String>,
}

impl Notice {
    fn note(text: impl Into<String>) -> Self {
        Self { tone: Tone::Note, text: text.into(), items: Vec::new() }
    }

    pub(super) fn is_account(&self) -> bool {
        self.tone == Tone::Account
    }

    /// A warning about the items, if there are any.
    fn listing<T>(text: String, items: &[T], describe: impl Fn(&T) -> String) -> Option<Self> {
        let mut lines: Vec<_> = items.iter().take(MOST_ITEMS).map(describe).collect();
        if items.len() > MOST_ITEMS {
            lines.push(format!("and {} more; see runs.csv", items.len() - MOST_ITEMS));
        }
        (!items.is_empty()).then_some(Self { tone: Tone::Warning, text, items: lines })
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stars = if self.tone == Tone::Record { "*** " } else { "" };
        writeln!(f, "{stars}{}", printable(&self.text))?;
        let most = match self.tone {
            Tone::Account => self.items.len(),
            Tone::Record => MOST_ITEMS,
            Tone::Warning | Tone::Note => MOST_PRINTED,
        };
        let shown = if self.items.len() > most + 1 { most } else { self.items.len() };
        self.items[..shown]
            .iter()
            .try_for_each(|item| writeln!(f, "  {stars}{}", printable(item)))?;
        if shown < self.items.len() { writeln!(f, "  and more; see report.html") } else { Ok(()) }
    }
}

/// The live page has its own account of the runs that are missing.
pub(super) fn all(results: &Results, is_live: bool) -> Vec<Notice> {
    let lists: &[fn(&Results) -> Option<Notice>] = &[
        warm_starts,
        tuning,
        failures,
        if is_live { |_: &Results| None } else { missing },
        infeasible,
        unsolved,
        refutations,
        records,
        contradictions,
        false_claims,
        invalid_solutions,
        programs,
        unequal_cpu_time,
        unequal_processors,
    ];
    lists
        .iter()
        .filter_map(|list| list(results))
        .chain(plans(results))
        .chain(notes(results))
        .collect()
}

/// How the first few plans were read, and where their answers are.
fn plans(results: &Results) -> Vec<Notice> {
    let plans =
        Vec::from_iter(results.cases.iter().filter_map(|case| Some((case, case.plan.as_ref()?))));
    let accounts = plans.iter().take(MOST_ITEMS).map(|(case, plan)| Notice {
        tone: Tone::Account,
        text: format!("How {} was read:", case.title),
        items: plan.account.clone(),
    });
    let has_answers = plans.iter().any(|(case, _)| case.champion.is_some());
    let files = [
        (results.cases.len() > 1 && !plans.is_empty()).then(|| {
            format!(
                "{ACCOUNTS} says how {} read",
                match plans.len() {
                    1 => "1 plan was".to_owned(),
                    count => format!("{count} plans were"),
                }
            )
        }),
        has_answers
            .then(|| format!("{SCHEDULES} has each task's start, finish, slack and resources")),
    ];
    let files = Vec::from_iter(files.into_iter().flatten()).join("; ");
    accounts.chain((!files.is_empty()).then(|| Notice::note(files + "."))).collect()
}

fn warm_starts(results: &Results) -> Option<Notice> {
    let is_warm = |run: &&Run| results.methods[run.method].start.is_some();
    let (runs, starts) = (results.runs.iter().filter(is_warm).count(), results.starts());
    let text = format!(
        "Warm start: {} began with schedules from {}, whose effort is not counted. That is no fair \
         comparison with runs that began with none.",
        counted(runs, "run"),
        Vec::from_iter(starts).join(" and "),
    );
    (runs > 0).then_some(Notice { tone: Tone::Warning, text, items: Vec::new() })
}

fn tuning(results: &Results) -> Option<Notice> {
    let tuning = results.tuning()?;
    let text = match tuning.discarded_runs {
        _ if !tuning.is_final => {
            "The tuning has not ended. If it has stopped, the same command resumes it.".to_owned()
        }
        _ if tuning.winner == tuning.defaults => "No configuration beat the defaults.".to_owned(),
        0 => return None,
        count => format!(
            "Discarded: {} that idle slots ran ahead and no race needed.",
            counted(count, "run")
        ),
    };
    Some(Notice::note(text))
}

fn failures(results: &Results) -> Option<Notice> {
    let failed = results.runs.iter().filter_map(|run| match &run.outcome {
        Outcome::Failed(reason) => Some((run, reason)),
        Outcome::Pending | Outcome::Finished(_) => None,
    });
    let failed: Vec<_> = failed.collect();
    let text = format!("{} failed:", counted(failed.len(), "run"));
    Notice::listing(text, &failed, |(run, reason)| format!("{}: {reason}", results.describe(run)))
}

fn missing(results: &Results) -> Option<Notice> {
    let pending: Vec<&Run> =
        results.runs.iter().filter(|r| r.outcome == Outcome::Pending).collect();
    let text = format!(
        "Incomplete: {} of {} missing. If the experiment has stopped, the same command resumes it.",
        fixed(pending.len() as f64, 0),
        counted(results.runs.len(), "run"),
    );
    Notice::listing(text, &pending, |run| results.describe(run))
}

fn infeasible(results: &Results) -> Option<Notice> {
    let reasons = without_schedule(results, true);
    let text = format!("Proved infeasible: {}.", counted(reasons.len(), "instance"));
    Some(Notice { tone: Tone::Note, ..Notice::listing(text, &reasons, String::clone)? })
}

fn unsolved(results: &Results) -> Option<Notice> {
    let reasons = without_schedule(results, false);
    let text = format!("No valid schedule for {}:", counted(reasons.len(), "instance"));
    Notice::listing(text, &reasons, String::clone)
}

/// The instances that no run solved, with the reason for each: those proved infeasible, or the rest.
fn without_schedule(results: &Results, proved: bool) -> Vec<String> {
    let reason = |case: &Case| {
        let runs = results.runs_on(case).map(|run| &results.runs[run]);
        let notes = runs
            .filter_map(|run| Some((run.is_infeasible(results.kind(case)), &run.finished()?.note)));
        let (_, note) = notes.max().filter(|&(is_proof, _)| is_proof == proved)?;
        let note = note.as_deref().unwrap_or("none was found within the budget");
        let agrees = !proved && case.published.is_infeasible();
        Some(format!(
            "{}: {note}{}",
            case.title,
            if agrees { "; it is published as infeasible" } else { "" }
        ))
    };
    results.cases.iter().filter(|case| case.champion.is_none()).filter_map(reason).collect()
}

fn refutations(results: &Results) -> Option<Notice> {
    let refutation = |case: &Case| {
        let (run, found) =
            case.champion.filter(|_| case.published.is_infeasible() && case.model.0.is_empty())?;
        Some(format!(
            "{}: {} {found}",
            results.describe(&results.runs[run]),
            results.kind(case).objective()
        ))
    };
    let items: Vec<String> = results.cases.iter().filter_map(refutation).collect();
    let text = format!(
        "A SCHEDULE FOR {} PUBLISHED AS INFEASIBLE! The schedules are checked, and are in \
         solutions.jsonl. Make sure that the bounds are for these instances.",
        counted(items.len(), "instance").to_uppercase()
    );
    (!items.is_empty()).then_some(Notice { tone: Tone::Record, text, items })
}

fn records(results: &Results) -> Option<Notice> {
    let record = |case: &Case| {
        let (kind, (run, found), known) = (results.kind(case), case.champion?, case.best_known?);
        kind.beats(found, known).then(|| {
            let (run, objective) = (results.describe(&results.runs[run]), kind.objective());
            format!("{run}: {objective} {found} beats the best known {}", amount(known))
        })
    };
    let items: Vec<String> = results.cases.iter().filter_map(record).collect();
    let text = format!(
        "NEW BEST KNOWN on {}! The schedules are checked, and are in solutions.jsonl. Make sure \
         that the bounds are current.",
        counted(items.len(), "instance")
    );
    (!items.is_empty()).then_some(Notice { tone: Tone::Record, text, items })
}

fn contradictions(results: &Results) -> Option<Notice> {
    let cases = results.cases.iter();
    let cases: Vec<_> = cases.filter_map(|c| Some((&c.name, c.contradiction.as_ref()?))).collect();
    let text = format!(
        "The published figures of {} contradict these results. Are they for other instances of \
         the same names?",
        counted(cases.len(), "instance")
    );
    Notice::listing(text, &cases, |(name, how)| format!("{name}: {how}"))
}

fn false_claims(results: &Results) -> Option<Notice> {
    let refuted = |run| match Claim::of(results, run)? {
        Claim::Contradicted(how) => Some((run, how)),
        _ => None,
    };
    let runs: Vec<_> = results.runs.iter().filter_map(refuted).collect();
    let text =
        format!("Checked schedules contradict the claims of {}:", counted(runs.len(), "run"));
    Notice::listing(text, &runs, |(run, how)| format!("{}: {how}", results.describe(run)))
}

fn invalid_solutions(results: &Results) -> Option<Notice> {
    let with_note = |run| {
        let summary = Run::finished(run)?;
        summary.program.as_ref().filter(|program| program.invalid > 0)?;
        Some((run, summary.note.as_deref()?))
    };
    let runs: Vec<_> = results.runs.iter().filter_map(with_note).collect();
    let text =
        format!("{} printed invalid solutions, which do not count:", counted(runs.len(), "run"));
    Notice::listing(text, &runs, |(run, note)| format!("{}: {note}", results.describe(run)))
}

/// What Skerry does not vouch for.
fn programs(results: &Results) -> Option<Notice> {
    let programs = || results.methods.iter().filter(|method| method.is_program());
    let names = BTreeSet::from_iter(programs().map(|method| &*method.configuration.algorithm));
    let text = format!(
        "The evaluations of {} are not counted by Skerry, and such a program's runs may not \
         repeat. Its schedules are checked; its claims are not, and prove nothing here.",
        Vec::from_iter(names.iter().copied()).join(", ")
    );
    let claims_of = |method: &Method| {
        let runs = results.series_by(method).flat_map(|series| results.runs_in(series));
        let claims: Vec<_> = runs.filter_map(|run| Claim::of(results, run)).collect();
        let kinds = [
            (Claim::Optimal, "an optimum"),
            (Claim::Bound, "only a bound"),
            (Claim::Infeasible, "infeasibility"),
        ];
        let counts = kinds.iter().filter_map(|(kind, words)| {
            let count = claims.iter().filter(|&claim| claim == kind).count();
            (count > 0).then(|| format!("{words} in {}", counted(count, "run")))
        });
        let counts = Some(Vec::from_iter(counts).join(", ")).filter(|text| !text.is_empty())?;
        Some(format!("{} on {} claims {counts}", method.label, method.problem()))
    };
    let claims: Vec<_> = programs().filter_map(claims_of).collect();
    let notice = Notice::listing(text.clone(), &claims, String::clone);
    (!names.is_empty()).then(|| Notice { tone: Tone::Note, ..notice.unwrap_or(Notice::note(text)) })
}

fn unequal_cpu_time(results: &Results) -> Option<Notice> {
    let extremes = |case: &Case| {
        // A run that proved its result optimal had no use for more time.
        let cpu_time = |series: &Series| {
            let runs = results
                .runs_in(series)
                .iter()
                .filter(|run| !case.is_optimal(results.kind(case), run))
                .filter(|run| !Claim::of(results, run).is_some_and(|claim| claim.is_final()));
            let method = &results.methods[series.method];
            let seconds = mean(runs.filter_map(|run| run.finished()?.cpu_seconds))?;
            method.budget.evaluations().is_none().then_some((method, seconds))
        };
        let mut timed: Vec<_> = results.series_on(case).filter_map(cpu_time).collect();
        timed.sort_by(|a, b| a.0.budget_order().cmp(&b.0.budget_order()).then(a.1.total_cmp(&b.1)));
        let alike = timed.chunk_by(|a, b| a.0.budget == b.0.budget);
        let mut ends = alike.map(|alike| [alike[0], alike[alike.len() - 1]]);
        let [least, most] = ends
            .find(|[least, most]| most.1 > UNEQUAL_CPU_TIME * least.1)?
            .map(|(method, seconds)| format!("{} had {} s", method.label, fixed(seconds, 1)));
        Some(format!("{}: {least} and {most}", case.title))
    };
    let items: Vec<String> = results.cases.iter().filter_map(extremes).collect();
    let text = format!(
        "Under --time, the runs on {} had unequal CPU time, so their ranking may be unfair:",
        counted(items.len(), "instance")
    );
    Notice::listing(text, &items, String::clone)
}

fn unequal_processors(results: &Results) -> Option<Notice> {
    let is_timed = |run: &&Run| results.methods[run.method].budget.evaluations().is_none();
    let timed = || results.runs.iter().filter(is_timed).filter_map(Run::finished);
    let processors = distinct(timed(), |summary| &summary.processors);
    let text = "Under --time, the runs had different processors, so they may not be comparable:";
    let differ = processors.len() > 1 && timed().count() > 1;
    Notice::listing(text.to_owned(), &processors, ToString::to_string).filter(|_| differ)
}

/// All that the runs name in one of their lists.
fn distinct<'a>(
    runs: impl Iterator<Item = &'a RunSummary>,
    list: fn(&RunSummary) -> &str,
) -> Vec<&'a str> {
    let names: BTreeSet<_> = runs.flat_map(|summary| list(summary).split("; ")).collect();
    names.into_iter().filter(|name| !name.is_empty()).collect()
}

fn notes(results: &Results) -> Vec<Notice> {
    let mut notes = Vec::new();
    let empty = |run: &&Run| run.finished().is_some() && run.best.is_none();
    let missed = results.runs.iter().filter(empty).filter(|run| run.gap.is_some()).count();
    if missed > 0 {
        notes.push(format!(
            "{} found no valid schedule where another did. That counts as a gap of at least 100%; \
             means of objectives leave it out.",
            counted(missed, "run")
        ));
    }
    if results.runs.iter().filter_map(Run::finished).any(|summary| summary.fitness.is_some()) {
        let text = "Runs with a fitness return the one schedule that it favours, which puts them \
                    at a disadvantage in hypervolume beside runs that return a front.";
        notes.push(text.to_owned());
    }
    if results.methods.iter().any(|method| method.budget.evaluations().is_none()) {
        let text =
            "Results under --time are not repeatable: they depend on the machine and its load.";
        notes.push(text.to_owned());
    }
    if results.cases.iter().any(|case| case.title != case.name) {
        let text = "Runs under different model parameters solve different problems: they are not \
                    ranked together, and their fronts are not merged.";
        notes.push(text.to_owned());
    }
    let changed = |case: &Case| !case.model.0.is_empty() && case.published != Published::default();
    if results.cases.iter().any(changed) {
        notes.push("Published bounds are not applied to runs under model parameters.".to_owned());
    }
    let finished = || results.runs.iter().filter_map(Run::finished);
    let versions = distinct(finished(), |summary| &summary.version);
    let builds = distinct(finished(), |summary| &summary.builds);
    if versions.len() > 1 {
        notes.push(format!(
            "The runs come from several versions of Skerry: {}.",
            versions.join(", ")
        ));
    } else if builds.len() > 1 {
        notes.push(format!(
            "The runs come from several builds of one version: {}.",
            builds.join(", ")
        ));
    }
    for kind in results.kinds.iter().filter(|kind| !kind.is_known) {
        if kind.is_described {
            let name = &kind.name;
            notes.push(format!(
                "This program lacks the family {name}, so its schedules are not drawn."
            ));
            continue;
        }
        notes.push(format!(
            "This program lacks the family {}. Its schedules are not drawn, all its parameters are \
             taken for an algorithm's, and its {} is taken to be {}.",
            kind.name,
            kind.objective(),
            if kind.maximised[0] { "maximised" } else { "minimised" }
        ));
    }
    notes.iter().chain(&results.remarks).map(Notice::note).collect()
}
