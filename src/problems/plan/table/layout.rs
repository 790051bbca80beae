//! Where the tables of a file are: that of the tasks, and any of links, resources or assignments,
//! in other sheets or above or below it.

use super::block::{Block, Column};
use crate::input::{InputError, Role, Row, Source, Table, quoted, unknown, words_of};
use crate::problems::MOST_TASKS;
use crate::problems::plan::draft::Draft;
use crate::problems::plan::options::PlanOptions;

const MOST_ROWS: usize = 8 * MOST_TASKS;
const MOST_COLUMNS: usize = 16_384;
/// Rows times the widest of them.
const MOST_CELLS: usize = 12_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Links,
    Resources,
    Assignments,
}

pub(super) struct Layout<'a> {
    pub tasks: Block<'a>,
    /// The rows above all headers in the sheet of the tasks.
    pub above: Vec<Row>,
    pub sides: Vec<(Side, Block<'a>)>,
}

impl<'a> Layout<'a> {
    pub(super) fn of(
        source: &'a Source,
        options: &'a PlanOptions,
    ) -> Result<(Self, Draft<'a>), InputError> {
        let (sheet, table, has_header) = task_sheet(source, options)?;
        let mut draft = Draft::new(sheet, options);
        if let Some(name) = sheet.sheet_name() {
            draft.account.note(format!("the tasks are in sheet {}", quoted(name)));
        }
        let (mut above, mut sides) = (Vec::new(), Vec::new());
        let mut tasks = block(sheet, table.delimiter, &table.header);
        if !has_header {
            tasks.columns.fill(Column::headed(""));
        }
        let (mut is_among_tasks, mut cells) = (false, 0);
        for row in rows_of(sheet, &table, &mut cells)? {
            if row.line == table.header.line {
                is_among_tasks = true;
                tasks.rows.extend((!has_header).then_some(row));
            } else if has_header && row.cells().eq(table.header.cells()) {
                draft.account.unused_line("the header again", row.line);
            } else if let Some(side) = side_under(&row) {
                is_among_tasks = false;
                sides.push((side, block(sheet, table.delimiter, &row)));
            } else if is_among_tasks {
                tasks.rows.push(row);
            } else {
                sides.last_mut().map_or(&mut above, |(_, side)| &mut side.rows).push(row);
            }
        }
        for other in source.sheets().iter().filter(|other| !std::ptr::eq(*other, sheet)) {
            let is_rival = task_table(other, options).is_some_and(|(_, rank)| rank == FULL);
            let Some(table) =
                Table::find(other, |row| side_under(row).is_some()).filter(|_| !is_rival)
            else {
                draft.account.unused("sheets", other.sheet_name().unwrap_or_default());
                continue;
            };
            for row in rows_of(other, &table, &mut cells)? {
                match (side_under(&row), sides.last_mut()) {
                    (Some(side), _) => sides.push((side, block(other, table.delimiter, &row))),
                    (None, Some((_, side))) if row.line > table.header.line => side.rows.push(row),
                    _ => {}
                }
            }
        }
        sides.retain(|(_, side)| !side.rows.is_empty());
        let widest = tasks.rows.iter().map(Row::width).fold(tasks.headed, usize::max);
        tasks.columns.resize(widest, Column::headed(""));
        Ok((Self { tasks, above, sides }, draft))
    }
}

fn block<'a>(source: &'a Source, delimiter: u8, header: &Row) -> Block<'a> {
    let columns = header.cells().take(MOST_COLUMNS).map(Column::headed).collect();
    Block {
        source,
        delimiter,
        line: header.line,
        headed: header.width(),
        columns,
        rows: Vec::new(),
    }
}

/// `cells` counts those of all sheets.
fn rows_of(sheet: &Source, table: &Table<'_>, cells: &mut usize) -> Result<Vec<Row>, InputError> {
    let (mut rows, mut widest) = (Vec::new(), 0);
    for row in table.rows() {
        let row = row?;
        widest = row.width().max(widest);
        if rows.len() == MOST_ROWS
            || widest > MOST_COLUMNS
            || *cells + rows.len() * widest > MOST_CELLS
        {
            let cause = format!(
                "a table has at most {MOST_ROWS} rows, {MOST_COLUMNS} columns and {MOST_CELLS} cells"
            );
            return Err(sheet.error(row.line, cause));
        }
        rows.push(row);
    }
    *cells += rows.len() * widest;
    Ok(rows)
}

/// The rank of a header that has durations and links.
const FULL: usize = 3;

/// The likeliest header of tasks in a sheet, with its rank. Two of id, duration and links are
/// enough to say which one is missing.
fn task_table<'a>(sheet: &'a Source, options: &PlanOptions) -> Option<(Table<'a>, usize)> {
    let merit = |row: &Row| {
        if row.width() < 2 {
            return None;
        }
        let role = |cell: &str| {
            let chosen = options.columns.iter().find(|choice| choice.names(cell));
            chosen.map_or_else(|| Role::of(cell), |choice| (choice.role, 0))
        };
        let cells = row.cells().take(MOST_COLUMNS).filter(|cell| !cell.is_empty());
        let roles = Vec::from_iter(cells.map(role));
        let has = |test: fn(Role) -> bool| roles.iter().any(|&(role, _)| test(role));
        let has_id = has(|role| matches!(role, Role::Id | Role::Name | Role::Outline));
        let has_links = has(|role| role.is_link() || role == Role::From);
        let rank = match (has_id, has(Role::is_duration), has_links) {
            (_, true, true) => FULL,
            (true, true, false) => 2,
            (true, false, true) => 1,
            _ => return None,
        };
        let known = roles.iter().filter(|(role, _)| !matches!(role, Role::Unknown | Role::Ignore));
        let is_prose = row.is_comment() || row.cells().any(|cell| cell.parse::<f64>().is_ok());
        Some((rank, !is_prose, known.count()))
    };
    Table::best(sheet, merit).map(|(table, (rank, ..))| (table, rank))
}

fn task_sheet<'a>(
    source: &'a Source,
    options: &PlanOptions,
) -> Result<(&'a Source, Table<'a>, bool), InputError> {
    let mut sheets = Vec::from_iter(source.sheets());
    let names = Vec::from_iter(sheets.iter().filter_map(|sheet| sheet.sheet_name()));
    if let Some(wanted) = options.sheet.as_ref().filter(|_| !names.is_empty()) {
        sheets.retain(|sheet| {
            sheet.sheet_name().is_some_and(|n| n.to_lowercase() == wanted.to_lowercase())
        });
        if sheets.is_empty() {
            return Err(InputError::in_file(source.name(), unknown("sheet", wanted, names)));
        }
    }
    let mut found =
        Vec::from_iter(sheets.iter().filter_map(|&s| Some((s, task_table(s, options)?))));
    let best = found.iter().map(|(_, (_, rank))| *rank).max();
    found.retain(|(_, (_, rank))| Some(*rank) == best);
    if found.len() > 1 {
        let names = found.iter().filter_map(|(sheet, _)| sheet.sheet_name()).map(quoted);
        let names = Vec::from_iter(names).join(", ");
        let cause =
            format!("the tasks could be in any of the sheets {names}; choose with --sheet NAME");
        return Err(InputError::in_file(source.name(), cause));
    }
    if let Some((sheet, (table, _))) = found.pop() {
        return Ok((sheet, table, true));
    }
    let numbered = options.columns.iter().find(|choice| choice.role == Role::Duration);
    let duration = numbered.and_then(|choice| choice.heading.parse::<usize>().ok()?.checked_sub(1));
    let first = duration.and_then(|column| {
        Table::find(sheets[0], |row| row.cell(column).starts_with(|c: char| c.is_ascii_digit()))
    });
    first.map(|table| (sheets[0], table, false)).ok_or_else(|| {
        let cause = "no header row with the columns `id`, `duration` and `predecessors`; name them \
                     by heading or number, as in --column id=1 --column duration=2 --column \
                     predecessors=3; if this file holds bounds, give it to --bounds";
        sheets[0].error(1, cause)
    })
}

/// The kind of table that a row would head, other than one of tasks.
fn side_under(row: &Row) -> Option<Side> {
    if row.width() < 2 || row.cells().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit())) {
        return None;
    }
    let headings = row.cells().filter(|cell| !cell.is_empty()).take(60);
    let columns = Vec::from_iter(headings.map(Column::headed));
    let has = |role: Role| columns.iter().any(|column| column.role == role);
    let says = |column: &Column, words: &[&str]| {
        words_of(&column.heading).iter().any(|word| words.contains(&word.as_str()))
    };
    let has_task =
        columns.iter().any(|c| c.role == Role::Id && says(c, &["task", "activity", "job"]));
    let has_name = has(Role::Resources) || has(Role::Id) && !has_task;
    // GanttProject lists its people under the tasks.
    let lists_people = columns.iter().any(|column| says(column, &["role", "mail"]));
    match () {
        () if columns.iter().any(|column| column.role.is_duration()) => None,
        () if has(Role::Predecessors) && (has(Role::Successors) || has(Role::Id)) => {
            Some(Side::Links)
        }
        () if has(Role::From) && has(Role::To) => Some(Side::Links),
        () if has_task && has(Role::Resources) => Some(Side::Assignments),
        () if has_name && (has(Role::Capacity) || has(Role::Amount) || lists_people) => {
            Some(Side::Resources)
        }
        () => None,
    }
}
