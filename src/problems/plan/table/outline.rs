//! Which rows are summaries: by parent, level, outline number or indentation.

use std::collections::HashMap;

use super::block::Block;
use super::identity::Roster;
use super::tasks::yes_or_no;
use crate::input::{Role, keyword, quoted, whole};
use crate::problems::plan::draft::{Draft, Entry};
use crate::problems::plan::flatten::are_nested;
use crate::problems::plan::time::{Unit, is_nothing};

type Parents = Vec<Option<usize>>;

/// How far a column can be trusted to mean an outline.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    /// Its heading or the user says so.
    Stated,
    /// Ids such as `1.1`, or a heading such as `Level`.
    Likely,
    /// Spaces, which may be accidents.
    Faint,
}

pub(super) fn read(block: &mut Block<'_>, roster: &Roster, draft: &mut Draft<'_>) {
    let roles = [Role::Parent, Role::Level, Role::Outline];
    let mut sources = Vec::from_iter(
        roles
            .into_iter()
            .flat_map(|role| block.ranked(role).into_iter().map(move |column| (column, role))),
    );
    sources.sort_by_key(|&(column, _)| !block.columns[column].is_chosen);
    sources.extend(roster.column.map(|column| (column, Role::Outline)));
    sources.extend(
        block.all(Role::Name).into_iter().chain(roster.column).map(|column| (column, Role::Name)),
    );
    roles.into_iter().for_each(|role| block.ignore(role));
    for (column, role) in
        sources.into_iter().filter(|_| !draft.options.denies(Role::Outline)).collect::<Vec<_>>()
    {
        let heading = keyword(&block.columns[column].heading);
        let is_chosen = draft
            .options
            .columns
            .iter()
            .any(|c| c.role == role && c.names(&block.columns[column].heading));
        let evidence = match role {
            Role::Name => Evidence::Faint,
            _ if is_chosen || heading.starts_with("outline") || heading.starts_with("parent") => {
                Evidence::Stated
            }
            _ => Evidence::Likely,
        };
        let parents = match role {
            Role::Parent => by_parent(block, column, roster, draft),
            Role::Level => by_level(block, column, roster, evidence, draft),
            Role::Outline => by_number(block, column, roster),
            _ => Some(nested(roster.rows(block).map(|(_, row)| Some(row.indent(column))), 2)),
        };
        let Some(parents) = parents.filter(|parents| parents.iter().any(Option::is_some)) else {
            continue;
        };
        draft.entries.iter_mut().zip(parents).for_each(|(entry, parent)| entry.parent = parent);
        if evidence == Evidence::Stated || is_borne_out(block, column, evidence, draft) {
            match block.columns[column].role {
                Role::Ignore => block.columns[column].role = role,
                _ if role == Role::Name => draft
                    .account
                    .note(format!("the outline is in the indentation of {}", block.label(column))),
                _ => draft.account.note("the outline is in the ids"),
            }
            return;
        }
        draft.entries.iter_mut().for_each(|entry| entry.parent = None);
    }
    if !draft.options.denies(Role::Outline) {
        refuse_loose_summaries(block, roster, draft);
    }
}

/// A row that is marked as a summary is no task, but without an outline its tasks are unknown.
fn refuse_loose_summaries(block: &Block<'_>, roster: &Roster, draft: &mut Draft<'_>) {
    let is_linked = |entry: usize| {
        let follows = |other: &Entry| other.ties.iter().any(|tie| tie.from == entry);
        !draft.entries[entry].ties.is_empty() || draft.entries.iter().any(follows)
    };
    let marked = [Role::Ignore, Role::Unknown].into_iter().flat_map(|role| block.all(role));
    let mut marked =
        marked.filter(|&column| !block.columns[column].is_chosen).filter_map(|column| {
            let heading = keyword(&block.columns[column].heading);
            let (is_flag, is_kind) = (heading.ends_with("summary"), heading.ends_with("type"));
            let is_summary = |cell: &str| {
                is_flag && yes_or_no(cell) == Some(true)
                    || is_kind && keyword(cell).ends_with("summary")
            };
            let summaries = roster.rows(block).filter(|(_, row)| is_summary(row.cell(column)));
            let matters =
                |entry: usize| draft.entries[entry].duration.is_some() || is_linked(entry);
            summaries.take(100).find(|&(entry, _)| matters(entry))
        });
    if let Some((_, row)) = marked.next() {
        let cause = "this row is a summary, but nothing says which tasks are under it; add a \
                     column `Outline Level`, or make it a task with --column outline=none";
        block.fault(draft, row.line, cause);
    }
}

/// A summary has no link to its own tasks, and lasts as long as the longest of them.
fn is_borne_out(
    block: &Block<'_>,
    column: usize,
    evidence: Evidence,
    draft: &mut Draft<'_>,
) -> bool {
    let entries = &draft.entries;
    let mut ties = entries
        .iter()
        .enumerate()
        .flat_map(|(to, entry)| entry.ties.iter().map(move |tie| (tie.from, to)));
    let minutes = |entry: &Entry| {
        entry
            .duration
            .map(|span| span.amount * draft.time.minutes_in(span.unit.unwrap_or(Unit::Days)))
    };
    let mut parents = entries.iter().filter_map(|entry| Some(&entries[entry.parent?]));
    let is_timeless = parents.all(|parent| parent.duration.is_none());
    if !is_timeless && ties.any(|(from, to)| from != to && are_nested(entries, from, to)) {
        return false;
    }
    let is_like_task = |entry: &Entry| {
        let parent = &entries[entry.parent?];
        let is_short = minutes(parent).is_some_and(|own| own > 0.0 && Some(own) < minutes(entry));
        (is_short || evidence == Evidence::Faint && !parent.demands.is_empty())
            .then(|| (parent.line, parent.id.clone(), entry.id.clone()))
    };
    match entries.iter().find_map(is_like_task) {
        Some(_) if evidence == Evidence::Faint => false,
        Some((line, parent, child)) => {
            let role = if keyword(&block.columns[column].heading).contains("level") {
                "level"
            } else {
                "outline"
            };
            let cause = format!(
                "{parent} could be a task, or a summary that is shorter than its task {child}; say {} \
                 for summaries or --column outline=none for tasks",
                block.flag(role, column)
            );
            block.fault(draft, line, cause);
            true
        }
        None => true,
    }
}

/// Each row is under the last one whose level is at least `step` lower.
fn nested(levels: impl Iterator<Item = Option<usize>>, step: usize) -> Parents {
    let mut above: Vec<(usize, usize)> = Vec::new();
    let parent = |(entry, level): (usize, Option<usize>)| {
        let level = level?;
        above.truncate(above.partition_point(|&(own, _)| own + step <= level));
        let parent = above.last().map(|&(_, parent)| parent);
        above.push((level, entry));
        parent
    };
    levels.enumerate().map(parent).collect()
}

fn by_level(
    block: &Block<'_>,
    column: usize,
    roster: &Roster,
    evidence: Evidence,
    draft: &mut Draft<'_>,
) -> Option<Parents> {
    let levels = Vec::from_iter(
        roster.rows(block).map(|(_, row)| whole(row.cell(column)).ok().map(|level| level as usize)),
    );
    for ((entry, row), _) in roster.rows(block).zip(&levels).filter(|(_, level)| level.is_none()) {
        if draft.entries[entry].duration.is_none() || block.values(column).next().is_none() {
            continue;
        } else if evidence != Evidence::Stated {
            return None;
        }
        let cause = format!(
            "the level under {} must be a whole number, not {}",
            block.label(column),
            quoted(row.cell(column))
        );
        block.fault(draft, row.line, cause);
    }
    let known = Vec::from_iter(levels.iter().flatten());
    let is_outline =
        known.first() == known.iter().min() && known.windows(2).all(|pair| *pair[1] <= pair[0] + 1);
    (is_outline || evidence == Evidence::Stated).then(|| nested(levels.iter().copied(), 1))
}

/// `2.1` is under `2` or `2.0`, also when a spreadsheet has made `2,1` of it.
fn by_number(block: &Block<'_>, column: usize, roster: &Roster) -> Option<Parents> {
    // Beside `1.0.1`, a zero is a number like any other.
    let counts_from_zero =
        block.values(column).any(|cell| cell.trim_end_matches(".0").contains(".0."));
    let number = |cell: &str| {
        let number = cell.trim_end_matches('.').replace(',', ".");
        if counts_from_zero { number } else { number.trim_end_matches(".0").to_owned() }
    };
    let numbers = Vec::from_iter(roster.rows(block).map(|(_, row)| number(row.cell(column))));
    let mut entries = HashMap::new();
    for (entry, number) in numbers.iter().enumerate().filter(|(_, number)| !number.is_empty()) {
        // A code that several tasks share names a group, and no row.
        entries.entry(number.as_str()).and_modify(|first| *first = None).or_insert(Some(entry));
    }
    let parent = |number: &String| {
        let ends = number.rmatch_indices('.').take(50).map(|(at, _)| &number[..at]);
        let is_numbered =
            number.rsplit('.').next().is_some_and(|last| !last.is_empty() && !last.contains(' '));
        ends.filter(|_| is_numbered).find_map(|above| entries.get(above)).copied().flatten()
    };
    Some(numbers.iter().map(parent).collect())
}

fn by_parent(
    block: &Block<'_>,
    column: usize,
    roster: &Roster,
    draft: &mut Draft<'_>,
) -> Option<Parents> {
    let is_root = |cell: &str| is_nothing(cell) || matches!(cell, "0" | "-1");
    let parents =
        Vec::from_iter(roster.rows(block).map(|(entry, row)| {
            roster.ids.find(row.cell(column)).filter(|&parent| parent != entry)
        }));
    // If no parent is a row, they are the names of groups.
    parents.iter().flatten().next()?;
    for (_, row) in roster.rows(block).filter(|(_, row)| {
        !is_root(row.cell(column)) && roster.ids.find(row.cell(column)).is_none()
    }) {
        block.fault(
            draft,
            row.line,
            format!("the parent is {}, but no task has that id", quoted(row.cell(column))),
        );
    }
    Some(parents)
}
