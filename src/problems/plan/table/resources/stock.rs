//! What a file says of its resources apart from tasks, and the pool that each name stands for.

use std::collections::{BTreeMap, BTreeSet};

use super::crews::Mention;
use crate::input::{Role, keyword, name_key, quoted};
use crate::problems::plan::draft::{Draft, Pool};
use crate::problems::plan::table::block::Block;
use crate::problems::plan::time::{amount, is_nothing};
use crate::problems::size::MOST_RESOURCES;

/// Names are held by their keys.
#[derive(Default)]
pub(super) struct Stock {
    pub capacities: BTreeMap<String, f64>,
    supplies: BTreeSet<String>,
    /// The names behind the ids of a table of resources.
    pub aliases: BTreeMap<String, String>,
    pub pools: BTreeMap<String, usize>,
    /// Pools of which a task takes several, and where one first does.
    pub counted: BTreeMap<usize, usize>,
    /// Entries that need everyone.
    pub meetings: Vec<usize>,
}

/// `man` for `men`, and `fitter` for `fitters`.
fn singular(name: &str) -> String {
    match name.strip_suffix("men") {
        Some(stem) => format!("{stem}man"),
        None => name.strip_suffix('s').unwrap_or(name).replace("people", "person"),
    }
}

impl Stock {
    pub(super) fn capacity_of(&self, name: &str, draft: &Draft<'_>) -> Option<f64> {
        let key = name_key(name);
        let forms = [key.clone(), singular(&key), format!("{key}s"), key.replace("man", "men")];
        forms
            .iter()
            .find_map(|form| draft.given_capacity(form).or(self.capacities.get(form).copied()))
    }

    pub(super) fn assign(&mut self, entry: usize, mention: Mention<'_>, draft: &mut Draft<'_>) {
        let (name, amount, is_counted) = match mention {
            Mention::Named(name, share) => (name, share.unwrap_or(1.0), false),
            Mention::Counted(name, count) => (name, count, true),
            Mention::Supply(name) => return draft.account.unused("materials and costs", name),
            Mention::Everyone => return self.meetings.push(entry),
            Mention::Unreadable(_) => return,
        };
        if self.supplies.contains(&name_key(name)) {
            draft.account.unused("materials and costs", name);
        } else if draft.pools.len() <= MOST_RESOURCES {
            // One too many is enough to have the plan refused.
            let pool = self.pool(name, is_counted, draft);
            if is_counted && amount > 1.0 {
                self.counted.entry(pool).or_insert(draft.entries[entry].line);
            }
            draft.entries[entry].demand(pool, amount);
        }
    }

    pub(super) fn pool(&mut self, name: &str, is_counted: bool, draft: &mut Draft<'_>) -> usize {
        let name = self.aliases.get(&name_key(name)).map_or(name, String::as_str).to_owned();
        let key = name_key(&name);
        let keys = [Some(key.clone()), is_counted.then(|| singular(&key))];
        let known = keys.iter().flatten().find_map(|key| self.pools.get(key)).copied();
        let pool = known.unwrap_or(draft.pools.len());
        if known.is_none() {
            draft.pools.push(Pool { capacity: self.capacity_of(&name, draft), name });
        }
        self.pools.extend(keys.into_iter().flatten().map(|key| (key, pool)));
        pool
    }
}

/// Reads a table of resources.
pub(super) fn take_stock(side: &mut Block<'_>, stock: &mut Stock, draft: &mut Draft<'_>) {
    let mut labels = [side.ranked(Role::Resources), side.ranked(Role::Id)].concat();
    labels.sort_by_key(|&column| !keyword(&side.columns[column].heading).contains("name"));
    let capacity = [Role::Capacity, Role::Amount]
        .into_iter()
        .find_map(|role| side.ranked(role).first().copied());
    let Some(&names) = labels.first() else { return };
    for row in side.rows.iter().filter(|row| !row.is_comment() && !row.cell(names).is_empty()) {
        let name = row.cell(names);
        stock
            .aliases
            .extend(labels.iter().map(|&column| (name_key(row.cell(column)), name.to_owned())));
        if row.cells().any(|cell| matches!(cell, "Material" | "Cost") && cell != name) {
            stock.supplies.insert(name_key(name));
        } else if let Some(column) = capacity.filter(|&column| !is_nothing(row.cell(column))) {
            // Primavera gives hours in a day.
            let hourly =
                row.cell(column).strip_suffix("h/d").map(|hours| (hours, draft.time.hours_per_day));
            let (text, share) = hourly.unwrap_or((row.cell(column).trim_end_matches("/d"), 1.0));
            match amount(text, side.delimiter) {
                Ok(amount) => drop(stock.capacities.insert(name_key(name), amount / share)),
                Err(cause) => {
                    side.fault(draft, row.line, format!("the capacity of {} {cause}", quoted(name)))
                }
            }
        }
    }
    for (index, column) in side.columns.iter_mut().enumerate() {
        column.role = match index {
            _ if index == names => Role::Resources,
            _ if Some(index) == capacity => Role::Capacity,
            _ => Role::Ignore,
        };
    }
}
