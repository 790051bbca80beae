//! The resources of a table: a column for each, or names in a column, with capacities from a row,
//! a heading, a table of resources or the user.

mod crews;
mod demands;
mod names;
mod stock;

use super::block::Block;
use super::identity::Roster;
use super::layout::Side;
use crate::input::{Role, Row, name_key, quoted};
use crate::problems::plan::draft::{Draft, Pool};
use crate::problems::plan::options::flag;
use crate::problems::size::MOST_RESOURCES;
use crews::{Crews, Mention};
use demands::demand_column;
use names::{assigned_tasks, loads, named};
use stock::{Stock, take_stock};

pub(super) fn read(
    block: &mut Block<'_>,
    sides: &mut [(Side, Block<'_>)],
    capacities: Option<&Row>,
    roster: &Roster,
    draft: &mut Draft<'_>,
) {
    let mut stock = Stock::default();
    for (_, side) in sides.iter_mut().filter(|(kind, _)| *kind == Side::Resources) {
        take_stock(side, &mut stock, draft);
    }
    if block.all(Role::Resources).is_empty() {
        block
            .all(Role::Amount)
            .into_iter()
            .for_each(|column| block.columns[column].role = Role::Unknown);
    }
    for column in 0..block.columns.len() {
        demand_column(block, column, capacities, &mut stock, roster, draft);
    }
    for column in block.all(Role::Resources) {
        let cell = capacities.map_or("", |row| row.cell(column));
        for mention in Crews::of([cell].into_iter()).parse(cell) {
            if let Mention::Named(name, Some(amount)) | Mention::Counted(name, amount) = mention {
                stock.capacities.insert(name_key(name), amount);
            } else if cell.contains(char::is_numeric) {
                let cause = format!(
                    "the capacity under {} must name its resource, as in `Fitters[3]`",
                    block.label(column)
                );
                block.fault(draft, capacities.map_or(block.line, |row| row.line), cause);
            }
        }
    }
    named(block, &Vec::from_iter(roster.entry_of.iter().copied().map(Some)), &mut stock, draft);
    loads(block, roster, &mut stock, draft);
    for (_, side) in sides.iter_mut().filter(|(kind, _)| *kind == Side::Assignments) {
        let entries = assigned_tasks(side, roster, draft);
        named(side, &entries, &mut stock, draft);
    }
    for entry in std::mem::take(&mut stock.meetings) {
        if draft.pools.is_empty() {
            stock.pool("everyone", false, draft);
        }
        let pools = stock.pools.values().take(MOST_RESOURCES);
        pools.for_each(|&pool| draft.entries[entry].demand(pool, 1.0));
        draft.account.note("a task for `all` or `everyone` takes one of each resource");
    }
    for (pool, line) in stock.counted {
        let Pool { name, capacity: None } = &draft.pools[pool] else { continue };
        let cause = format!(
            "the file does not say how many {} there are; give {}",
            quoted(name),
            flag("capacity", name, "N")
        );
        block.fault(draft, line, cause);
    }
}
