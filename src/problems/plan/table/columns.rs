//! The roles of the task table's columns, where the user or their cells overrule their headings.

use std::collections::HashSet;

use super::block::Block;
use super::references::kind_named;
use crate::input::{Role, Row, unknown, words_of};
use crate::problems::plan::draft::Draft;
use crate::problems::plan::time::{Unit, amount};

/// Applies `--column`.
pub(super) fn choose(block: &mut Block<'_>, draft: &mut Draft<'_>) {
    for choice in &draft.options.columns {
        let by_heading =
            (0..block.columns.len()).filter(|&c| choice.names(&block.columns[c].heading));
        let mut named = Vec::from_iter(by_heading);
        // `Duration` may stand for `Duration (days)`, unless a column has just that heading.
        if named.iter().any(|&column| block.columns[column].heading == choice.heading) {
            named.retain(|&column| block.columns[column].heading == choice.heading);
        }
        let number = choice.heading.parse::<usize>().ok().filter(|_| named.is_empty());
        named.extend(number.filter(|n| (1..=block.columns.len()).contains(n)).map(|n| n - 1));
        if choice.is_denial() {
            block.ignore(choice.role);
        } else if named.is_empty() {
            let headings = block.columns.iter().map(|column| column.heading.as_str());
            let cause =
                unknown("heading", &choice.heading, headings.filter(|h| !h.is_empty()).take(60));
            block.fault(draft, block.line, format!("--column names an {cause}"));
        }
        for column in named.into_iter().filter(|_| !choice.is_denial()) {
            let column = &mut block.columns[column];
            (column.role, column.rank, column.is_chosen) = (choice.role, 0, true);
        }
    }
}

/// A column with a capacity is a resource, whatever its heading, and some headings are common words.
pub(super) fn settle(block: &mut Block<'_>, capacities: Option<&Row>, draft: &mut Draft<'_>) {
    let (duration, delimiter) = (block.ranked(Role::Duration).first().copied(), block.delimiter);
    for index in (0..block.columns.len()).filter(|&index| Some(index) != duration) {
        let column = &block.columns[index];
        let stated = capacities.map_or("", |row| row.cell(index));
        let is_amount = |cell: &str| amount(cell, delimiter).is_ok();
        let has_capacity = is_amount(stated) || draft.given_capacity(&column.heading).is_some();
        let holds = |test: &dyn Fn(&str) -> bool| block.holds_only(index, test);
        let is_time = |cell: &str| draft.time.span(cell.trim_start_matches('-'), delimiter).is_ok();
        let is_remark = ["wbs", "note", "notes", "comment", "comments", "remarks"]
            .contains(&words_of(&column.heading).concat().as_str());
        let is_main = |role| block.ranked(role).first() == Some(&index);
        let is_fixed = is_remark
            || index == 0 && column.heading.is_empty()
            || has_capacity
                && [Role::Id, Role::Predecessors, Role::Successors].into_iter().any(is_main);
        let is_count = |cell: &str| is_amount(cell) && !cell.ends_with(char::is_alphabetic);
        block.columns[index].role = match column.role {
            role if column.is_chosen => role,
            Role::Resources if has_capacity && !block.values(index).all(is_amount) => {
                Role::Resources
            }
            _ if has_capacity && !is_fixed => Role::Resource,
            Role::Unknown | Role::Ignore | Role::ConstraintType
                if !column.heading.is_empty() && holds_kinds(block, index) && !is_remark =>
            {
                Role::LinkType
            }
            Role::Amount | Role::Unknown
                if holds(&|cell| Unit::named(cell).is_some() && cell.len() > 1) =>
            {
                Role::Unit
            }
            Role::Unit
                if column.rank == 0
                    && !block.values(index).any(|cell| Unit::named(cell).is_some()) =>
            {
                Role::Unknown
            }
            Role::Lead if !holds(&is_time) => Role::Owner,
            Role::Resources if holds(&is_count) => Role::Unknown,
            Role::Owner if holds(&is_amount) => Role::Unknown,
            Role::Duration if !block.values(index).all(is_time) => Role::Ignore,
            Role::Capacity => Role::Ignore,
            role => role,
        };
    }
    continue_lists(block);
}

/// Whether most cells begin with the type of a link. The others are then mistakes.
pub(super) fn holds_kinds(block: &Block<'_>, column: usize) -> bool {
    let is_kind = |cell: &&str| {
        let first = cell.split([',', ';', '|', '+', '-', ' ', '/']).next().unwrap_or(cell);
        cell.len() < 200 && kind_named(cell).or_else(|| kind_named(first)).is_some()
    };
    2 * block.values(column).filter(is_kind).count() > block.values(column).count()
}

/// A list of links may run on into columns without a heading.
fn continue_lists(block: &mut Block<'_>) {
    let labels = [Role::Id, Role::Name, Role::Outline].into_iter().flat_map(|role| block.all(role));
    let ids: HashSet<&str> = labels.flat_map(|column| block.values(column)).collect();
    let mut roles = Vec::from_iter(block.columns.iter().map(|column| (column.role, column.rank)));
    for index in 1..block.columns.len() {
        let (before, is_bare) = (roles[index - 1], block.columns[index].heading.is_empty());
        let is_link = |cell: &str| {
            ids.contains(cell) || !cell.contains(' ') && cell.contains(char::is_numeric)
        };
        let goes_on = match before.0 {
            Role::Resources => true,
            role => {
                role.is_link()
                    && (block.values(index).any(is_link) || block.values(index).next().is_none())
            }
        };
        if is_bare && goes_on && roles[index].0 == Role::Unknown {
            roles[index] = before;
        }
    }
    for (column, (role, rank)) in block.columns.iter_mut().zip(roles) {
        (column.role, column.rank) = (role, rank);
    }
}
