//! Which row of bounds is for which instance. A row that could be for another is not used.

use std::collections::{BTreeMap, BTreeSet};

use super::listing::{Entry, Listing, Published};
use super::names::{folded, last_part, share_ending, spellings, without_prefix};
use super::scope::{Folders, Subject, is_for_project, sets_for};
use crate::input::quoted;

/// How many doubtful rows of a kind are named before the rest are only counted.
const MOST_NAMED: usize = 5;

/// The bounds of an experiment's instances, and what the user should know about the rest.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Matched {
    pub by_name: BTreeMap<String, Published>,
    pub warnings: Vec<String>,
}

pub(super) struct Matcher<'a> {
    files: &'a [&'a str],
    sets: BTreeSet<&'a str>,
    /// Instances by the last part of their name, with and without any extension.
    by_stem: BTreeMap<String, Vec<Subject<'a>>>,
    /// For each instance, the bounds found and where.
    claims: BTreeMap<&'a str, Vec<(String, Published)>>,
    warnings: Vec<String>,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(subjects: &[Subject<'a>], files: &'a [&'a str]) -> Self {
        let mut by_stem: BTreeMap<String, Vec<Subject<'_>>> = BTreeMap::new();
        for &subject in subjects {
            for spelling in spellings(subject.name) {
                by_stem.entry(last_part(&spelling).to_owned()).or_default().push(subject);
            }
        }
        let sets = subjects.iter().map(|subject| subject.set).collect();
        Self { files, sets, by_stem, claims: BTreeMap::new(), warnings: Vec::new() }
    }

    pub(super) fn add(&mut self, file: &str, listing: Listing) {
        let (entries, is_multi_mode) = match listing {
            Listing::Named(rows) => (rows, None),
            Listing::Psplib { rows, is_multi_mode } => (rows, Some(is_multi_mode)),
            Listing::UnknownSet => {
                return self.warnings.push(format!(
                    "{file}: not used, since neither its text nor its name says which PSPLIB set \
                     it is for; put j30, j60, j90 or j120 in its name"
                ));
            }
        };
        let one_each = is_multi_mode.is_none();
        let sets = sets_for(file, self.files, &self.sets).filter(|_| one_each);
        let folders = Folders::of(&entries, &self.sets);
        let candidates = entries.iter().map(|entry| {
            let is_project = is_multi_mode.or(is_for_project(file, &entry.instance));
            let names_a_folder = folded(&entry.instance).contains('/');
            self.candidates(&entry.instance, one_each, |subject| {
                is_project.is_none_or(|is_project| is_project == subject.is_project)
                    && !folders.rule_out(&entry.instance, subject)
                    && (names_a_folder
                        || sets.as_ref().is_none_or(|sets| sets.contains(subject.set)))
            })
        });
        let candidates = Vec::from_iter(candidates);
        // Where a row could be for either of two sets, so could those that only one has a name for.
        let spans_sets =
            |found: &&Vec<Subject<'_>>| one_each && found.iter().any(|s| s.set != found[0].set);
        let confused: BTreeSet<&str> =
            candidates.iter().filter(spans_sets).flatten().map(|s| s.set).collect();
        let (mut unmatched, mut doubts) = (Vec::new(), Vec::new());
        let mut rows_of: BTreeMap<&str, Vec<&Entry>> = BTreeMap::new();
        let maximised = candidates.iter().flatten().filter(|subject| subject.is_maximised);
        let maximised: BTreeSet<&str> = maximised.map(|subject| subject.name).collect();
        for (entry, found) in entries.iter().zip(&candidates) {
            let unused =
                |why: String| format!("{file}, line {}: not used, since {why}", entry.line);
            match found[..] {
                [] => unmatched.push(entry),
                [first, second, ..] if one_each => doubts.push(unused(format!(
                    "{} could be {} or {}",
                    quoted(&entry.instance),
                    first.name,
                    second.name
                ))),
                [only] if confused.contains(only.set) && !folded(&entry.instance).contains('/') => {
                    doubts.push(unused(format!("the file may not be for the set {}", only.set)));
                }
                _ => found.iter().for_each(|one| rows_of.entry(one.name).or_default().push(entry)),
            }
        }
        if !confused.is_empty() {
            let sets = Vec::from_iter(confused).join(", ");
            self.warnings.push(format!("{file}: name it after the set that it is for: {sets}"));
        }
        for (name, rows) in rows_of {
            match rows_meant_for(name, rows) {
                Ok(rows) => self.claims.entry(name).or_default().extend(rows.iter().map(|row| {
                    (
                        format!("{file}, line {}", row.line),
                        row.bounds_when(maximised.contains(name)),
                    )
                })),
                Err([a, b]) => doubts.push(format!(
                    "{file}, lines {a} and {b}: not used, since either could be for {name}"
                )),
            }
        }
        self.warn_of_unmatched(file, &unmatched, entries.len());
        self.warn_of_some(doubts, &format!("ambiguous rows in {file}"));
    }

    pub(super) fn finish(mut self) -> Matched {
        let (mut by_name, mut conflicts) = (BTreeMap::new(), Vec::new());
        for (name, claims) in &self.claims {
            let merged = claims.iter().fold(Published::default(), |all, claim| all.merge(claim.1));
            let origin = |states: &dyn Fn(Published) -> bool| {
                claims.iter().find(|claim| states(claim.1)).map_or("", |claim| &claim.0)
            };
            match merged {
                Published { lower: Some(lower), upper: Some(upper) } if lower > upper => {
                    conflicts.push(format!(
                        "the bounds of {name} are not used: the lower bound {lower} ({}) is above \
                         the upper bound {upper} ({})",
                        origin(&|bounds| bounds.lower == merged.lower),
                        origin(&|bounds| bounds.upper == merged.upper)
                    ));
                }
                Published { lower: None, upper: None } => {}
                _ => drop(by_name.insert((*name).to_owned(), merged)),
            }
        }
        self.warn_of_some(conflicts, "instances with contradictory bounds");
        Matched { by_name, warnings: self.warnings }
    }

    /// The instances that a row may be for: those whose path ends as the row's does, or the
    /// other way round. If `prefer_exact`, an instance of that very name excludes the rest.
    fn candidates(
        &self,
        written: &str,
        prefer_exact: bool,
        is_in_scope: impl Fn(&Subject<'_>) -> bool,
    ) -> Vec<Subject<'a>> {
        for spelling in spellings(written) {
            let mut found = self.by_stem.get(last_part(&spelling)).cloned().unwrap_or_default();
            found.retain(|subject| {
                is_in_scope(subject)
                    && spellings(subject.name).any(|own| share_ending(&own, &spelling))
            });
            if prefer_exact {
                narrow(&mut found, |subject| folded(subject.name) == spelling);
                narrow(&mut found, |subject| subject.name == written);
            }
            if !found.is_empty() {
                return found;
            }
        }
        let shorter = without_prefix(written)
            .map(|name| self.by_stem.get(&name).cloned().unwrap_or_default());
        let mut found = shorter.map(|all| Vec::from_iter(all.into_iter().filter(&is_in_scope)));
        found.find(|found| !found.is_empty()).unwrap_or_default()
    }

    fn warn_of_unmatched(&mut self, file: &str, unmatched: &[&Entry], rows: usize) {
        let Some(first) = unmatched.first() else { return };
        let share = match unmatched.len() {
            all if all == rows => "no instance matches any of its".to_owned(),
            some => format!("no instance matches {some} of its"),
        };
        let (example, line) = (quoted(&first.instance), first.line);
        self.warnings
            .push(format!("{file}: {share} {rows} rows, such as {example} on line {line}"));
    }

    fn warn_of_some(&mut self, mut warnings: Vec<String>, kind: &str) {
        if warnings.len() > MOST_NAMED {
            let more = warnings.split_off(MOST_NAMED).len();
            warnings.push(format!("and {more} more {kind}"));
        }
        self.warnings.extend(warnings);
    }
}

/// `Set1/Pat1` and `Set2/Pat1` cannot both be for `Pat1`; their lines are the error.
fn rows_meant_for<'e>(name: &str, mut rows: Vec<&'e Entry>) -> Result<Vec<&'e Entry>, [usize; 2]> {
    let path = |row: &Entry| spellings(&row.instance).last().unwrap_or_default();
    let own = folded(name);
    narrow(&mut rows, |row| spellings(&row.instance).any(|spelling| spelling == own));
    let first = rows.first().map(|row| (row.line, path(row))).unwrap_or_default();
    let differs = |row: &&&Entry| {
        !spellings(&row.instance).any(|spelling| spelling == own || spelling == first.1)
    };
    match rows.iter().find(differs) {
        Some(other) => Err([first.0, other.line]),
        None => Ok(rows),
    }
}

/// Keeps the preferred items, if there are any.
fn narrow<T>(items: &mut Vec<T>, is_preferred: impl Fn(&T) -> bool) {
    if items.iter().any(&is_preferred) {
        items.retain(is_preferred);
    }
}
