//! The links of a table: in lists, with types and lags in columns of their own, in a table of
//! links, or as arrows between events.

use std::collections::{BTreeMap, BTreeSet};

use super::block::Block;
use super::columns::holds_kinds;
use super::identity::Roster;
use super::layout::Side;
use super::references::{Ids, Reference, kind_named};
use crate::input::{Role, Row, quoted};
use crate::problems::LinkKind;
use crate::problems::plan::draft::{Draft, Lag, Tie};
use crate::problems::plan::time::{Unit, is_nothing};

const MOST_LINKS: usize = 2_000_000;

/// A later entry, and its link from an earlier one.
type Found = (usize, Reference);

pub(super) fn read(
    block: &mut Block<'_>,
    sides: &mut [(Side, Block<'_>)],
    roster: &Roster,
    draft: &mut Draft<'_>,
) {
    let mut found = Vec::new();
    drop_repetitions(block);
    for list in block.link_columns() {
        let details = details_of(block, list);
        for (row, &own) in block.rows.iter().zip(&roster.entry_of) {
            let links = in_cell(block, row, (list, &details), (&roster.ids, own), draft);
            found.extend(
                links.into_iter().map(|link| directed(block.columns[list].role, own, link)),
            );
        }
    }
    let mut has_links = !block.link_columns().is_empty();
    for (_, side) in sides.iter_mut().filter(|(kind, _)| *kind == Side::Links) {
        found.extend(in_table(side, &roster.ids, draft));
        has_links = true;
    }
    if let Some(arrows) = (!has_links).then(|| arrows(block, roster, draft)).flatten() {
        (found, has_links) = (arrows, true);
    } else {
        [Role::From, Role::To].into_iter().for_each(|role| block.ignore(role));
    }
    if block.link_columns().is_empty() {
        [Role::LinkType, Role::Lag, Role::Lead].into_iter().for_each(|role| block.ignore(role));
    }
    let has_suspects = refuse_unheaded_links(block, roster, draft);
    if !has_links && !has_suspects && !draft.options.denies(Role::Predecessors) {
        let cause = "the header has no `predecessors` column; name it with --column \
                     predecessors=HEADING or successors=HEADING, or say --column predecessors=none";
        block.fault(draft, block.line, cause);
    }
    tie(block, found, draft);
}

fn directed(role: Role, own: usize, link: Reference) -> Found {
    if role == Role::Successors {
        (link.entry, Reference { entry: own, ..link })
    } else {
        (own, link)
    }
}

/// `WBS Predecessors` and their like say again what a plain column says.
fn drop_repetitions(block: &mut Block<'_>) {
    let columns = block.link_columns();
    let best = columns.iter().map(|&column| block.columns[column].rank).min();
    for column in columns {
        if Some(block.columns[column].rank) > best {
            block.columns[column].role = Role::Ignore;
        }
    }
}

/// The columns of types and lags that belong to a list: those up to the next list, or else those
/// that follow a run of lists, or else those before the first.
fn details_of(block: &Block<'_>, list: usize) -> Vec<usize> {
    let lists = block.link_columns();
    let of_role = |role: Role| {
        let columns = block.all(role);
        let same = Vec::from_iter(
            lists.iter().filter(|&&other| block.columns[other].role == block.columns[list].role),
        );
        let has_predecessors =
            lists.iter().any(|&other| block.columns[other].role == Role::Predecessors);
        match columns[..] {
            [only] if has_predecessors == (block.columns[list].role == Role::Predecessors) => {
                Some(only)
            }
            [_] => None,
            _ if columns.len() == same.len() => {
                Some(columns[same.partition_point(|&&other| other < list)])
            }
            _ => {
                columns.into_iter().find(|&c| c > list && lists.iter().all(|&l| l <= list || l > c))
            }
        }
    };
    [Role::LinkType, Role::Lag, Role::Lead].into_iter().filter_map(of_role).collect()
}

/// The links that a row has in one list. `own` is the row's entry, if it has one.
fn in_cell(
    block: &Block<'_>,
    row: &Row,
    (list, details): (usize, &[usize]),
    (ids, own): (&Ids, usize),
    draft: &mut Draft<'_>,
) -> Vec<Reference> {
    let parsed = ids.parse(row.cell(list));
    for text in parsed.iter().filter_map(|link| link.err()) {
        let order = if block.columns[list].role == Role::Successors { "before" } else { "after" };
        let task = draft
            .entries
            .get(own)
            .map_or("a task".to_owned(), |entry| format!("task {}", entry.id));
        let text = quoted(text);
        block.fault(
            draft,
            row.line,
            format!("{task} comes {order} {}, but no task has that id", text.trim_matches('`')),
        );
    }
    let Ok(mut links) = parsed.into_iter().collect::<Result<Vec<_>, _>>() else {
        return Vec::new();
    };
    for &column in details.iter().filter(|&&column| !is_nothing(row.cell(column))) {
        if let Err(cause) = add_details(block, row.cell(column), column, &mut links, ids) {
            block.fault(draft, row.line, format!("under {}, {cause}", block.label(column)));
        }
    }
    links
}

/// A cell gives one value for all links of its row, or one for each.
fn add_details(
    block: &Block<'_>,
    cell: &str,
    column: usize,
    links: &mut [Reference],
    ids: &Ids,
) -> Result<(), String> {
    let (role, unit) =
        (block.columns[column].role, Unit::in_heading(&block.columns[column].heading));
    let value = |text: &str| match role {
        _ if is_nothing(text) => Some((None, None)),
        Role::LinkType => {
            kind_named(text).map(|kind| (Some(kind), None)).or_else(|| ids.suffix(text, true))
        }
        _ => {
            let lag = match ids.lag(text)? {
                Lag::Time(span) => Lag::Time(span.or_in(unit)),
                share => share,
            };
            Some((None, Some(if role == Role::Lead { lag.negated() } else { lag })))
        }
    };
    let split =
        |marks: &[char]| cell.split(marks).map(str::trim).map(value).collect::<Option<Vec<_>>>();
    let ways: [&[char]; 4] = [&[';', '|', '\u{2028}', '\n'], &[','], &[' '], &['/']];
    let each = ways.into_iter().filter_map(split).find(|values| values.len() == links.len());
    let values =
        each.or_else(|| Some(vec![value(cell)?; links.len().max(1)])).ok_or_else(|| {
            let what = if role == Role::LinkType { "FS, SS, FF or SF" } else { "a time" };
            format!(
                "{} must be {what}, once or for each of the row's {} links",
                quoted(cell),
                links.len()
            )
        })?;
    for (link, (kind, lag)) in links.iter_mut().zip(values) {
        let lag = lag.filter(|lag| lag.amount() != 0.0);
        let differs = link.kind.zip(kind).is_some_and(|(a, b)| a != b)
            || link.lag.zip(lag).is_some_and(|(a, b)| a.amount() != b.amount());
        if differs {
            return Err(format!(
                "{} contradicts the list of links; change one of them",
                quoted(cell)
            ));
        }
        (link.kind, link.lag) = (link.kind.or(kind), link.lag.or(lag));
    }
    Ok(())
}

fn in_table(side: &mut Block<'_>, ids: &Ids, draft: &mut Draft<'_>) -> Vec<Found> {
    let first = |roles: &[Role]| roles.iter().find_map(|&role| side.ranked(role).first().copied());
    let ends =
        [first(&[Role::Predecessors, Role::From]), first(&[Role::Successors, Role::To, Role::Id])];
    let [Some(earlier), Some(later)] = ends else { return Vec::new() };
    for column in 0..side.columns.len() {
        side.columns[column].role = match side.columns[column].role {
            _ if column == earlier => Role::Predecessors,
            _ if column == later => Role::Successors,
            role @ (Role::LinkType | Role::Lag | Role::Lead) => role,
            _ if holds_kinds(side, column) => Role::LinkType,
            _ => Role::Ignore,
        };
    }
    let (details, mut found) = (details_of(side, earlier), Vec::new());
    for row in side.rows.iter().filter(|row| !row.is_comment()) {
        let links = in_cell(side, row, (earlier, &details), (ids, usize::MAX), draft);
        for to in in_cell(side, row, (later, &[]), (ids, usize::MAX), draft) {
            found.extend(
                links.iter().map(|&link| (to.entry, link)).take(MOST_LINKS + 1 - found.len()),
            );
        }
    }
    found
}

/// Activities on arrows, as in older textbooks: `2-4` follows all that end in event 2.
fn arrows(block: &mut Block<'_>, roster: &Roster, draft: &mut Draft<'_>) -> Option<Vec<Found>> {
    let columns = block.only(Role::From).zip(block.only(Role::To));
    let events = roster.rows(block).map(|(entry, row)| {
        let id = draft.entries[entry].id.trim_matches(['(', ')']);
        let (from, to) = match columns {
            Some((from, to)) => (row.cell(from), row.cell(to)),
            None => id.split_once(['-', '\u{2013}', ',', '\u{2192}'])?,
        };
        let [from, to] = [from, to.trim_start_matches('>')].map(|event| event.trim().to_owned());
        let is_event = |text: &String| {
            (1..=4).contains(&text.len()) && (columns.is_some() || text.parse::<u32>().is_ok())
        };
        (is_event(&from) && is_event(&to) && from != to).then_some((from, to))
    });
    let events: Vec<(String, String)> = events.collect::<Option<_>>()?;
    let mut arriving: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    events
        .iter()
        .enumerate()
        .for_each(|(entry, (_, to))| arriving.entry(to).or_default().push(entry));
    let found = events.iter().enumerate().flat_map(|(later, (from, _))| {
        let earlier = arriving.get(from.as_str()).into_iter().flatten();
        earlier.map(move |&entry| (later, Reference { entry, kind: None, lag: None }))
    });
    draft.account.note("activities are arrows between events");
    Some(found.take(MOST_LINKS + 1).collect())
}

/// A column of other tasks' ids is a constraint, and only its heading could say which way it runs.
fn refuse_unheaded_links(block: &mut Block<'_>, roster: &Roster, draft: &mut Draft<'_>) -> bool {
    let mut suspects = block.all(Role::Unknown);
    suspects.retain(|&column| {
        let cells =
            block.rows.iter().zip(&roster.entry_of).map(|(row, &own)| (row.cell(column), own));
        let mut links = cells.flat_map(|(cell, own)| {
            roster.ids.parse(cell).into_iter().map(move |link| (link, own))
        });
        let is_other =
            |(link, own): (Result<Reference, _>, usize)| link.is_ok_and(|link| link.entry != own);
        // Plain numbers are taken for demands, and asked about as such.
        let is_text = block.values(column).any(|cell| cell.parse::<f64>().is_err());
        is_text && links.next().is_some_and(is_other) && links.all(is_other)
    });
    for &column in &suspects {
        let [before, after, neither] =
            ["predecessors", "successors", "ignore"].map(|role| block.flag(role, column));
        let cause = format!(
            "{} holds the ids of tasks; say what it is with {before}, {after} or {neither}",
            block.label(column)
        );
        block.fault(draft, block.line, cause);
        block.columns[column].role = Role::Ignore;
    }
    !suspects.is_empty()
}

/// A link may be stated twice, as a predecessor and as a successor, and only once with its type.
fn tie(block: &Block<'_>, found: Vec<Found>, draft: &mut Draft<'_>) {
    if found.len() > MOST_LINKS {
        return block.fault(draft, block.line, format!("a plan has at most {MOST_LINKS} links"));
    }
    let is_detailed = |link: &Reference| link.kind.is_some() || link.lag.is_some();
    let detailed = found.iter().filter(|(_, link)| is_detailed(link));
    let detailed: BTreeSet<(usize, usize)> = detailed.map(|(to, link)| (link.entry, *to)).collect();
    let unit = draft.usual_unit();
    for (to, link) in found {
        if is_detailed(&link) || !detailed.contains(&(link.entry, to)) {
            let lag = match link.lag.unwrap_or(Lag::none()) {
                Lag::Time(span) => Lag::Time(span.or_in(unit)),
                share => share,
            };
            let kind = link.kind.unwrap_or(LinkKind::FinishStart);
            draft.entries[to].ties.push(Tie { from: link.entry, kind, lag });
        }
    }
}
