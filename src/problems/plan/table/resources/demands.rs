//! A column for each resource, with the demands of the tasks.

use super::stock::Stock;
use crate::input::{Role, Row, name_key, words_of};
use crate::problems::plan::draft::{Draft, Pool};
use crate::problems::plan::options::flag;
use crate::problems::plan::table::block::Block;
use crate::problems::plan::table::identity::Roster;
use crate::problems::plan::table::tasks::yes_or_no;
use crate::problems::plan::time::{amount, is_nothing};

/// The capacity in a heading such as `Workers (max 4)`.
fn in_heading(heading: &str) -> Option<f64> {
    let (_, bracket) = heading.split_once(['(', '['])?;
    let is_limit =
        |word: &String| ["max", "cap", "limit", "avail"].iter().any(|stem| word.starts_with(stem));
    let figure = bracket.trim_matches(|c: char| !c.is_numeric() && c != '%');
    amount(figure, b',').ok().filter(|_| words_of(bracket).iter().any(is_limit))
}

/// Reads a column if it holds demands.
pub(super) fn demand_column(
    block: &mut Block<'_>,
    column: usize,
    capacities: Option<&Row>,
    stock: &mut Stock,
    roster: &Roster,
    draft: &mut Draft<'_>,
) {
    let (role, name) = (block.columns[column].role, block.columns[column].heading.clone());
    // A data frame's index is a first column of numbers without a heading.
    if !matches!(role, Role::Resource | Role::Unknown)
        || role == Role::Unknown && column == 0 && name.is_empty()
    {
        return;
    }
    let read = |cell: &str| amount(cell, block.delimiter);
    let cell = capacities.map_or("", |row| row.cell(column));
    let mut by_word = name.split([' ', '_']).filter_map(|word| stock.capacity_of(word, draft));
    let capacity = (read(cell).ok().or_else(|| stock.capacity_of(&name, draft)))
        .or(in_heading(&name))
        .or_else(|| by_word.next());
    let count = block.values(column).count();
    let amounts = block.values(column).filter(|cell| read(cell).is_ok()).count();
    let is_shared = block.values(column).any(|cell| cell.ends_with('%'))
        && block.values(column).all(|cell| cell.ends_with('%') || read(cell) == Ok(0.0));
    if role == Role::Unknown
        && capacity.is_none()
        && 2 * amounts <= count
        && !is_cut_short(block, column, capacities)
    {
        return;
    }
    if capacity.is_none() && !is_shared {
        return lacks_capacity(block, column, capacities, draft);
    }
    if name.is_empty() || draft.pools.iter().any(|pool| pool.name == name) {
        return block.fault(
            draft,
            block.line,
            format!("column {} needs a resource name of its own", column + 1),
        );
    }
    let pool = draft.pools.len();
    stock.pools.insert(name_key(&name), pool);
    draft.pools.push(Pool { name, capacity });
    for (row, &entry) in
        block.rows.iter().zip(&roster.entry_of).filter(|(row, _)| !is_nothing(row.cell(column)))
    {
        match read(row.cell(column))
            .or_else(|cause| yes_or_no(row.cell(column)).map(f64::from).ok_or(cause))
        {
            Ok(amount) => draft.entries[entry].demand(pool, amount),
            Err(cause) => block.fault(
                draft,
                row.line,
                format!("the demand under {} {cause}", block.label(column)),
            ),
        }
    }
    block.columns[column].role = Role::Resource;
}

/// Whether the file ends before an empty column has had its cell in the last row.
fn is_cut_short(block: &Block<'_>, column: usize, capacities: Option<&Row>) -> bool {
    let is_open = !block.source.text().ends_with('\n') && block.source.sheet_name().is_none();
    let is_short = block.rows.len() == 1 && block.rows[0].width() <= column;
    is_open && is_short && capacities.is_none()
}

fn lacks_capacity(
    block: &Block<'_>,
    column: usize,
    capacities: Option<&Row>,
    draft: &mut Draft<'_>,
) {
    let (label, heading) = (block.label(column), &block.columns[column].heading);
    let give = if heading.is_empty() {
        "give it a heading".to_owned()
    } else {
        format!("give {}", flag("capacity", heading, "N"))
    };
    let [names, neither] = ["resources", "ignore"].map(|role| block.flag(role, column));
    let cure =
        format!("or {give}; if its numbers are names, {names}; if it is no resource, {neither}");
    let cause = match capacities {
        Some(_) => format!("column {label} has no capacity; put one in this row"),
        None => format!(
            "the file ends without a row `capacity` that gives the capacity of {label}; add one"
        ),
    };
    let line = capacities.or(block.rows.last()).map_or(block.line, |row| row.line);
    block.fault(draft, line, format!("{cause}, {cure}"));
}
