//! Earliest starts, deadlines and other constraints, as times or as dates.

use super::block::Block;
use super::identity::Roster;
use crate::input::{Role, Row, keyword, quoted};
use crate::problems::plan::dates::{Calendar, Moment};
use crate::problems::plan::draft::{Draft, Limit};
use crate::problems::plan::time::{Span, Unit, is_nothing};

/// A limit, with the cell that gives its time.
struct Stated<'b> {
    entry: usize,
    row: &'b Row,
    column: usize,
    limit: Limit,
}

pub(super) fn read(block: &mut Block<'_>, roster: &Roster, draft: &mut Draft<'_>) {
    set_aside_results(block);
    let constraint = block.only(Role::ConstraintType).zip(block.only(Role::ConstraintDate));
    let mut stated = Vec::new();
    let columns = [(Role::Release, Limit::StartFrom), (Role::Deadline, Limit::FinishBy)];
    let columns = Vec::from_iter(
        columns
            .into_iter()
            .flat_map(|(role, limit)| block.all(role).into_iter().map(move |c| (c, limit))),
    );
    for (entry, row) in roster.rows(block) {
        let given = columns.iter().filter(|(column, _)| !is_nothing(row.cell(*column)));
        stated.extend(given.map(|&(column, limit)| Stated { entry, row, column, limit }));
        let Some((kinds, column)) = constraint else { continue };
        match limits_named(row.cell(kinds)) {
            Some(limits) => {
                stated.extend(limits.iter().map(|&limit| Stated { entry, row, column, limit }))
            }
            None if keyword(row.cell(kinds)).contains("late") => {
                draft.account.unused("`as late as possible` of tasks", &draft.entries[entry].id)
            }
            None => {
                let cause = format!(
                    "{} is no constraint such as `Start No Earlier Than`; or use {}",
                    quoted(row.cell(kinds)),
                    block.flag("ignore", kinds)
                );
                block.fault(draft, row.line, cause);
            }
        }
    }
    let (dated, timed): (Vec<_>, Vec<_>) =
        stated.into_iter().partition(|stated| is_date(stated.row.cell(stated.column)));
    let usual = draft.usual_unit();
    timed.iter().for_each(|stated| as_time(block, stated, usual, draft));
    let start = if dated.is_empty() { None } else { as_dates(block, &dated, draft) };
    block.ignore(Role::Start);
    start.into_iter().for_each(|column| block.columns[column].role = Role::Start);
    if constraint.is_none() {
        [Role::ConstraintType, Role::ConstraintDate]
            .into_iter()
            .for_each(|role| block.ignore(role));
    }
}

/// Beside an earliest finish or a latest start, an earliest start is the result of a calculation.
fn set_aside_results(block: &mut Block<'_>) {
    let begins =
        |column: usize, word: &str| keyword(&block.columns[column].heading).starts_with(word);
    let is_result = |column| {
        ["earliestfinish", "earliestend", "lateststart", "latestfinish"]
            .iter()
            .any(|word| begins(column, word))
    };
    let mut earliest = block.all(Role::Release);
    earliest.retain(|&column| {
        let is_full = block.rows.iter().all(|row| !row.cell(column).is_empty());
        is_full
            && begins(column, "earliest")
            && !block.columns[column].is_chosen
            && (0..block.columns.len()).any(is_result)
    });
    earliest.into_iter().for_each(|column| block.columns[column].role = Role::Ignore);
}

fn limits_named(cell: &str) -> Option<&'static [Limit]> {
    Some(match keyword(cell).as_str() {
        _ if is_nothing(cell) => &[],
        "assoonaspossible" | "asap" => &[],
        "startnoearlierthan" | "snet" | "startonorafter" => &[Limit::StartFrom],
        "startnolaterthan" | "snlt" | "startonorbefore" => &[Limit::StartBy],
        "finishnoearlierthan" | "fnet" | "finishonorafter" => &[Limit::FinishFrom],
        "finishnolaterthan" | "fnlt" | "finishonorbefore" => &[Limit::FinishBy],
        "muststarton" | "mso" | "starton" | "mandatorystart" => &[Limit::StartFrom, Limit::StartBy],
        "mustfinishon" | "mfo" | "finishon" | "mandatoryfinish" => {
            &[Limit::FinishFrom, Limit::FinishBy]
        }
        _ => return None,
    })
}

fn is_date(cell: &str) -> bool {
    [true, false].into_iter().any(|is_day_first| Moment::parse(cell, is_day_first).is_some())
}

fn as_time(
    block: &Block<'_>,
    &Stated { entry, row, column, limit }: &Stated<'_>,
    usual: Option<Unit>,
    draft: &mut Draft<'_>,
) {
    match draft.time.span(row.cell(column), block.delimiter) {
        Ok(span) => {
            let span = span.or_in(Unit::in_heading(&block.columns[column].heading));
            // A spreadsheet counts days from 1900, and shows that if a date loses its format.
            let may_be_date = span.unit.is_none() && (36_526.0..73_051.0).contains(&span.amount);
            if may_be_date && usual.is_none_or(|unit| unit >= Unit::Hours) {
                let cure = "format it as a date, or give it a unit";
                block.fault(draft, row.line, format!("{} could be a date; {cure}", span.amount));
            }
            draft.entries[entry].limits.push((limit, span.or_in(usual)));
        }
        Err(_) => {
            let (label, cure) = (block.label(column), block.flag("ignore", column));
            let cause = format!(
                "the value under {label} must be a time or a date, not {}; or use {cure}",
                quoted(row.cell(column))
            );
            block.fault(draft, row.line, cause);
        }
    }
}

/// Counts dates in working days from the plan's start, and returns the column that gave the start.
fn as_dates(block: &Block<'_>, dated: &[Stated<'_>], draft: &mut Draft<'_>) -> Option<usize> {
    let starts =
        block.ranked(Role::Start).first().copied().filter(|_| draft.options.start().is_none());
    let dates = Vec::from_iter(block.rows.iter().flat_map(Row::cells).filter(|cell| is_date(cell)));
    let fits =
        |&is_day_first: &bool| dates.iter().all(|date| Moment::parse(date, is_day_first).is_some());
    let reading = |is_day_first: bool| {
        let first = starts.and_then(|column| {
            block.values(column).filter_map(|cell| Moment::parse(cell, is_day_first)).min()
        });
        let calendar = Calendar::new(
            draft.options.start().or(first)?,
            Calendar::week_of(draft.time.days_per_week),
            &[],
        );
        let time = |stated: &Stated<'_>| {
            Some(calendar.time_of(
                Moment::parse(stated.row.cell(stated.column), is_day_first)?,
                stated.limit.is_on_finish(),
            ))
        };
        dated.iter().map(time).collect::<Option<Vec<Span>>>()
    };
    let mut readings = Vec::from_iter([true, false].into_iter().filter(fits).map(reading));
    readings.dedup();
    let Stated { row, column, .. } = dated[0];
    let (date, cure) = (quoted(row.cell(column)), block.flag("ignore", column));
    let cause = match &readings[..] {
        [Some(times)] => {
            for (stated, &time) in dated.iter().zip(times) {
                draft.entries[stated.entry].limits.push((stated.limit, time));
            }
            let days = draft.time.days_per_week;
            draft.account.note(format!(
                "dates count in working days from the plan's start: {days} a week, with no holidays"
            ));
            return starts;
        }
        [None] => format!("{date} is a date, but the plan has no start; give --start-date DATE"),
        _ => format!(
            "dates such as {date} could have the day or the month first; write them as 2026-03-02"
        ),
    };
    block.fault(draft, row.line, format!("{cause}, or use {cure}"));
    starts
}
