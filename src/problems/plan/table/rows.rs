//! The rows of the task table that are no tasks.

use super::block::Block;
use crate::input::{InputError, Role, Row, keyword, whole};
use crate::problems::plan::draft::Draft;
use crate::problems::plan::time::{Unit, is_nothing};

const TOTALS: [&str; 7] =
    ["total", "totals", "grandtotal", "totalduration", "projectduration", "gesamt", "summe"];

/// Leaves the rows of tasks in the block, and returns that of the capacities.
pub(super) fn sort(
    block: &mut Block<'_>,
    above: Vec<Row>,
    draft: &mut Draft<'_>,
) -> Result<Option<Row>, InputError> {
    let timed =
        if block.all(Role::Duration).is_empty() { Role::Estimate(1) } else { Role::Duration };
    let (id, duration) = (block.first(Role::Id), block.first(timed));
    let (links, time, delimiter) = (block.link_columns(), draft.time, block.delimiter);
    let length = |row: &Row| time.span(row.cell(duration), delimiter).ok().map(|span| span.amount);
    let is_label = |cell: &str| {
        Role::of(cell).0 == Role::Capacity || matches!(&*keyword(cell), "max" | "maximum")
    };
    let gives_capacities = |row: &Row| {
        let is_timeless = is_nothing(row.cell(duration)) || is_label(row.cell(duration));
        keyword(row.cell(id)) == "capacity" || is_timeless && row.cells().any(is_label)
    };
    let (mut capacities, mut sum) = (None::<Row>, 0.0);
    for row in above.into_iter().chain(std::mem::take(&mut block.rows)) {
        let label = row.cells().find(|cell| !cell.is_empty()).unwrap_or_default();
        let is_unlinked = links.iter().all(|&column| is_nothing(row.cell(column)));
        let is_total = TOTALS.contains(&&*keyword(label))
            || keyword(label) == "sum" && length(&row).is_none_or(|total| total == sum);
        if gives_capacities(&row) && row.cells().any(|cell| cell.contains(char::is_numeric)) {
            if let Some(first) = &capacities {
                let cause = format!("line {} has given the capacities already", first.line);
                block.fault(draft, row.line, cause);
            }
            capacities.get_or_insert(row);
        } else if row.line < block.line {
            draft.account.unused_line("titles", row.line);
        } else if (row.is_comment() || label.ends_with(':')) && length(&row).is_none() {
            draft.account.unused_line("comments", row.line);
        } else if is_unsplit(&row, block.headed) {
            let cause = "the cells of this row are not separated like those of the header";
            block.fault(draft, row.line, cause);
        } else if is_total && is_unlinked && !block.rows.is_empty() {
            draft.account.unused_line("totals", row.line);
        } else if block.rows.is_empty()
            && row.cell(id).is_empty()
            && Unit::named(row.cell(duration)).is_some()
        {
            block.columns[duration].heading +=
                &format!(" ({})", row.cell(duration).trim_matches(['(', ')', '[', ']']));
        } else {
            sum += length(&row).unwrap_or(0.0);
            block.rows.push(row);
        }
    }
    if block.rows.is_empty() {
        draft.faults.verdict()?;
        return Err(block.source.error_at_end("no row of a task follows the header"));
    }
    if let Some(row) = &capacities {
        let main = [duration, block.first(Role::Predecessors)];
        let mut misplaced = main.into_iter().chain(block.headed..row.width());
        if misplaced.any(|column| whole(row.cell(column)).is_ok_and(|amount| amount > 0)) {
            let cause = "each capacity must stand in the column of its resource";
            return Err(block.source.error(row.line, cause));
        }
    }
    Ok(capacities)
}

/// Whether a whole row stands in one cell, as `D;3;A` does under a header with commas.
fn is_unsplit(row: &Row, headed: usize) -> bool {
    let is_row = |mark| {
        let cells = Vec::from_iter(row.cell(0).split(mark));
        cells.len() >= headed.min(3)
            && cells[1..].iter().any(|cell| cell.trim().starts_with(char::is_numeric))
    };
    row.cells().skip(1).all(str::is_empty) && [',', ';', '\t', '|'].into_iter().any(is_row)
}
