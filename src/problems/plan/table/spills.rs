//! A list without quotes pushes the cells after it to the right. They are pulled back where that
//! can be done in one way only.

use std::collections::HashSet;

use super::block::Block;
use crate::input::{Role, Row};
use crate::problems::plan::draft::Draft;
use crate::problems::plan::time::amount;

/// What the rows of a table should look like.
struct Shape {
    /// The columns up to the last heading.
    named: usize,
    /// The cells of a row that has not spilt, with any empty ones that end every row.
    width: usize,
    /// Empty cells at the end of a row say nothing.
    is_ragged: bool,
    ids: HashSet<String>,
    /// The columns of links that have others after them, each with whether the next holds numbers.
    lists: Vec<(usize, bool)>,
    /// The one column of resources' names, if only figures and dates follow it.
    crew: Option<usize>,
    last_demand: Option<usize>,
}

fn is_number(cell: &str) -> bool {
    amount(cell, b',').is_ok()
}

/// The cells up to the last that is not empty.
fn filled(row: &Row) -> usize {
    (0..row.width()).rfind(|&column| !row.cell(column).is_empty()).map_or(0, |last| last + 1)
}

impl Shape {
    fn of(block: &Block<'_>, capacities: Option<&Row>) -> Self {
        let last = block.columns.iter().rposition(|c| !c.heading.is_empty() || c.is_chosen);
        let named = last.map_or(0, |last| last + 1);
        let narrowest = block.rows.iter().map(Row::width).min().filter(|_| block.rows.len() > 1);
        let width = block.headed.max(capacities.map_or(0, Row::width)).max(narrowest.unwrap_or(0));
        let labels = [Role::Id, Role::Name, Role::Outline].into_iter().flat_map(|r| block.all(r));
        let whole = || block.rows.iter().filter(|row| row.width() <= width && filled(row) <= named);
        let lists = block.link_columns().into_iter().filter(|&column| column + 1 < named);
        let last_demand = block.all(Role::Resource).pop();
        let is_last_text = |&crew: &usize| {
            crew + 1 < named
                && block.columns[crew + 1..named].iter().all(|c| c.role == Role::Ignore)
        };
        Self {
            named,
            width,
            is_ragged: block.delimiter == b'\t' || block.source.sheet_name().is_some(),
            ids: labels.flat_map(|column| block.values(column)).map(str::to_owned).collect(),
            lists: lists
                .map(|list| (list, whole().any(|row| is_number(row.cell(list + 1)))))
                .collect(),
            crew: block.all(Role::Resources).pop().filter(is_last_text),
            last_demand,
        }
    }

    /// With an empty last cell, `3,4,1,2,5,` has spilt a list although nothing sticks out.
    fn surplus(&self, row: &Row) -> usize {
        let cells = if self.is_ragged { 0 } else { row.width().saturating_sub(self.width) };
        cells.max(filled(row).saturating_sub(self.named))
    }

    fn is_link(&self, cell: &str) -> bool {
        let start = cell.split(['+', ' ']).next().unwrap_or(cell);
        let typed =
            ["FS", "SS", "FF", "SF"].iter().find_map(|kind| Some(start.split_once(kind)?.0));
        [Some(cell), typed].into_iter().flatten().any(|id| self.ids.contains(id))
    }

    /// Whether the row had to be mended, or `None` if a number could be a link or its column's own.
    fn mend(&self, row: &mut Row) -> Option<bool> {
        let before = row.width();
        for &(list, precedes_numbers) in &self.lists {
            let after = (1..=self.surplus(row)).map(|step| row.cell(list + step));
            let spilt = Vec::from_iter(after.take_while(|cell| self.is_link(cell)));
            if spilt.is_empty() || row.cell(list).is_empty() {
                continue;
            }
            let sticks_out = filled(row) > self.width && self.last_demand.is_none();
            let may_be_own = self.last_demand.is_some() || precedes_numbers && !sticks_out;
            if may_be_own && spilt.iter().any(|cell| is_number(cell)) {
                return None;
            }
            row.join(list, spilt.len());
        }
        if let Some(crew) = self.crew {
            let is_name = |step: &usize| row.cell(crew + step).starts_with(char::is_alphabetic);
            let spilt = (1..=self.surplus(row)).take_while(is_name).count();
            if spilt > 0 && row.cell(crew + spilt + 1).contains(char::is_numeric) {
                row.join(crew, spilt);
            }
        }
        Some(row.width() < before)
    }
}

pub(super) fn mend(block: &mut Block<'_>, capacities: Option<&Row>, draft: &mut Draft<'_>) {
    let (shape, headed) = (Shape::of(block, capacities), block.headed);
    let last = block.columns[..shape.named].last();
    let ends_in_list = last.is_some_and(|last| last.role.is_link() || last.role == Role::Resources);
    let (is_text, duration) = (block.source.sheet_name().is_none(), block.first(Role::Duration));
    let mut rows = std::mem::take(&mut block.rows);
    for row in &mut rows {
        let (found, mended) = (row.width(), shape.mend(row));
        if mended == Some(true) {
            draft.account.note("lists without quotes were put together again");
        }
        let has_list = shape.lists.iter().any(|&(list, _)| !row.cell(list).is_empty());
        let sticks_out = filled(row) > headed && !ends_in_list;
        let may_spill = row.width() > shape.width && !shape.is_ragged && has_list;
        let is_short = shape.last_demand.is_some_and(|last| last >= found);
        if mended.is_none() || is_text && (sticks_out || may_spill && shape.last_demand.is_some()) {
            let cure = "put a list of predecessors in quotes";
            block.fault(draft, row.line, format!("{headed} cells expected, {found} found; {cure}"));
        } else if is_text && is_short && !row.cell(duration).is_empty() {
            let cure = "keep a delimiter for each empty cell";
            block.fault(draft, row.line, format!("{headed} cells expected, {found} found; {cure}"));
        }
    }
    block.rows = rows;
}
