//! What a row says of its own task: its duration, and whether it is a milestone or inactive.

use std::collections::BTreeSet;

use super::block::Block;
use super::identity::Roster;
use crate::input::{Role, Row, keyword, quoted};
use crate::problems::plan::draft::Draft;
use crate::problems::plan::time::{Span, Unit, is_nothing};

pub(super) fn yes_or_no(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "1.0" | "x" | "✓" | "✔" | "ja" | "oui" | "sí" | "si"
        | "sim" | "wahr" => Some(true),
        "no" | "n" | "false" | "0" | "0.0" | "nein" | "non" | "não" | "nee" | "falsch" => {
            Some(false)
        }
        _ => None,
    }
}

pub(super) fn read(block: &mut Block<'_>, roster: &Roster, draft: &mut Draft<'_>) {
    let columns = duration_columns(block, draft);
    let unit = block.only(Role::Unit);
    let milestone = block.only(Role::Milestone);
    let mut has_milestones = false;
    for (entry, row) in roster.rows(block) {
        let spans = Vec::from_iter(
            columns.iter().map(|&column| duration(block, row, [Some(column), unit], draft)),
        );
        let is_milestone =
            milestone.is_some_and(|column| yes_or_no(row.cell(column)) == Some(true));
        let stated = match spans[..] {
            [] => Some(Span::default()),
            [Some(least), Some(likely), Some(most)] => {
                let size = |span: Span| span.unit.map_or(1.0, |unit| draft.time.minutes_in(unit));
                let sum = least.amount * size(least)
                    + 4.0 * likely.amount * size(likely)
                    + most.amount * size(most);
                Some(Span { amount: sum / 6.0 / size(likely), ..likely })
            }
            [only] => only,
            _ => None,
        };
        has_milestones |= is_milestone && stated.is_none();
        draft.entries[entry].duration = stated.or(is_milestone.then(Span::default));
    }
    if !has_milestones {
        block.ignore(Role::Milestone);
    }
    mark_inactive(block, roster, draft);
}

/// One column, or the three of PERT's estimates.
fn duration_columns(block: &mut Block<'_>, draft: &mut Draft<'_>) -> Vec<usize> {
    let estimates = Vec::from_iter((0..3).filter_map(|which| block.only(Role::Estimate(which))));
    let mut ranked = block.ranked(Role::Duration);
    ranked.retain(|&column| block.values(column).next().is_some() || estimates.len() < 3);
    if ranked.is_empty() && estimates.len() == 3 {
        block.ignore(Role::Duration);
        draft
            .account
            .note("each duration is PERT's (optimistic + 4 x most likely + pessimistic) / 6");
        return estimates;
    }
    (0..3).for_each(|which| block.ignore(Role::Estimate(which)));
    let Some(&best) = ranked.first() else {
        let cause = "the header has no `duration` column; name it with --column duration=HEADING. \
                     Dates alone do not say how long a task takes";
        block.fault(draft, block.line, cause);
        return Vec::new();
    };
    for &other in ranked.iter().skip(1).filter(|_| !block.columns[best].is_chosen) {
        let minutes = |row: &Row, column: usize| {
            let span = draft.time.span(row.cell(column), block.delimiter).ok()?;
            let unit = span.unit.or(Unit::in_heading(&block.columns[column].heading));
            Some((span.amount * draft.time.minutes_in(unit.unwrap_or(Unit::Days))).round())
        };
        let differs = block
            .rows
            .iter()
            .any(|row| minutes(row, other).is_some_and(|own| Some(own) != minutes(row, best)));
        if differs && block.columns[other].rank == block.columns[best].rank {
            let [a, b] = [best, other].map(|column| block.label(column));
            let cure = block.flag("duration", best);
            block.fault(
                draft,
                block.line,
                format!("the durations under {a} and {b} differ; choose, as by {cure}"),
            );
        }
    }
    block.only(Role::Duration).into_iter().collect()
}

/// `columns` are that of the duration and that of its unit. A bad cell counts as 0, so that it is
/// reported once.
fn duration(
    block: &Block<'_>,
    row: &Row,
    columns: [Option<usize>; 2],
    draft: &mut Draft<'_>,
) -> Option<Span> {
    let column = columns[0]?;
    let (cell, unit_cell) = (row.cell(column), columns[1].map_or("", |unit| row.cell(unit)));
    if is_nothing(cell) {
        return None;
    } else if keyword(cell) == "milestone" {
        return Some(Span::default());
    }
    let is_bare = !cell.ends_with(char::is_alphabetic) && !is_nothing(unit_cell);
    let text = if is_bare {
        format!("{} {unit_cell}", cell.trim_end_matches('?'))
    } else {
        cell.to_owned()
    };
    let span = draft.time.span(&text, block.delimiter).unwrap_or_else(|cause| {
        block.fault(draft, row.line, format!("the value under {} {cause}", block.label(column)));
        Span::default()
    });
    Some(span.or_in(Unit::in_heading(&block.columns[column].heading)))
}

fn mark_inactive(block: &mut Block<'_>, roster: &Roster, draft: &mut Draft<'_>) {
    const DROPPED: [&str; 4] = ["inactive", "cancelled", "canceled", "deleted"];
    let (active, status) = (block.only(Role::Active), block.only(Role::Status));
    let mut has_dropped = false;
    for (entry, row) in roster.rows(block) {
        let is_dropped = |column| DROPPED.contains(&keyword(row.cell(column)).as_str());
        has_dropped |= status.is_some_and(is_dropped);
        draft.entries[entry].is_inactive =
            status.is_some_and(is_dropped) || active.is_some_and(is_dropped);
        let Some(column) = active.filter(|&column| !is_dropped(column)) else { continue };
        let is_reversed = keyword(&block.columns[column].heading) == "inactive";
        match (yes_or_no(row.cell(column)), row.cell(column)) {
            (Some(answer), _) => draft.entries[entry].is_inactive |= answer == is_reversed,
            (None, cell) if is_nothing(cell) || keyword(cell) == "active" => {}
            (None, cell) => {
                let (label, cure) = (block.label(column), block.flag("ignore", column));
                let cause = format!(
                    "the value under {label} must be yes or no, not {}; or use {cure}",
                    quoted(cell)
                );
                block.fault(draft, row.line, cause);
            }
        }
    }
    if !has_dropped {
        block.ignore(Role::Status);
    }
}

/// A row with no duration, no link and nothing under it is a heading or a remark.
pub(super) fn drop_headings(draft: &mut Draft<'_>) {
    let parents: BTreeSet<usize> = draft.entries.iter().filter_map(|entry| entry.parent).collect();
    let linked: BTreeSet<usize> =
        draft.entries.iter().flat_map(|e| &e.ties).map(|tie| tie.from).collect();
    for (index, entry) in draft.entries.iter_mut().enumerate() {
        let is_bare = entry.duration.is_none() && entry.ties.is_empty() && entry.demands.is_empty();
        if parents.contains(&index) {
            if entry.id.is_empty() {
                entry.id.clone_from(&entry.name);
            }
        } else if is_bare && !linked.contains(&index) {
            (entry.is_inactive, entry.is_heading) = (true, true);
        } else if entry.id.is_empty() {
            draft.faults.add(draft.source, entry.line, "this row has no id");
        }
    }
}
