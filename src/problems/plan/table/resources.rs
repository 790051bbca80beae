//! The resources of a table: a column for each, or names in a column, with capacities from a row,
//! a heading, a table of resources or the user.

use std::collections::{BTreeMap, BTreeSet};

use super::block::Block;
use super::crews::{Crews, Mention};
use super::identity::Roster;
use super::layout::Side;
use super::tasks::yes_or_no;
use crate::input::{Role, Row, keyword, name_key, quoted, words_of};
use crate::problems::plan::draft::{Draft, Pool};
use crate::problems::plan::options::flag;
use crate::problems::plan::time::{amount, is_nothing};
use crate::problems::size::MOST_RESOURCES;

/// What the file says of resources apart from tasks, by the keys of their names.
#[derive(Default)]
struct Stock {
    capacities: BTreeMap<String, f64>,
    supplies: BTreeSet<String>,
    /// The names behind the ids of a table of resources.
    aliases: BTreeMap<String, String>,
    pools: BTreeMap<String, usize>,
    /// Pools of which a task takes several, and where one first does.
    counted: BTreeMap<usize, usize>,
    /// Entries that need everyone.
    meetings: Vec<usize>,
}

/// `man` for `men`, and `fitter` for `fitters`.
fn singular(name: &str) -> String {
    match name.strip_suffix("men") {
        Some(stem) => format!("{stem}man"),
        None => name.strip_suffix('s').unwrap_or(name).replace("people", "person"),
    }
}

impl Stock {
    fn capacity_of(&self, name: &str, draft: &Draft<'_>) -> Option<f64> {
        let key = name_key(name);
        let forms = [key.clone(), singular(&key), format!("{key}s"), key.replace("man", "men")];
        forms
            .iter()
            .find_map(|form| draft.given_capacity(form).or(self.capacities.get(form).copied()))
    }

    fn assign(&mut self, entry: usize, mention: Mention<'_>, draft: &mut Draft<'_>) {
        let (name, amount, is_counted) = match mention {
            Mention::Named(name, share) => (name, share.unwrap_or(1.0), false),
            Mention::Counted(name, count) => (name, count, true),
            Mention::Supply(name) => return draft.account.unused("materials and costs", name),
            Mention::Everyone => return self.meetings.push(entry),
            Mention::Unreadable(_) => return,
        };
        if self.supplies.contains(&name_key(name)) {
            draft.account.unused("materials and costs", name);
        // With one too many the plan is refused.
        } else if draft.pools.len() <= MOST_RESOURCES {
            let pool = self.pool(name, is_counted, draft);
            if is_counted && amount > 1.0 {
                self.counted.entry(pool).or_insert(draft.entries[entry].line);
            }
            draft.entries[entry].demand(pool, amount);
        }
    }

    fn pool(&mut self, name: &str, is_counted: bool, draft: &mut Draft<'_>) -> usize {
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

/// GanttProject's `Assignments`: `0:100.00;1:50.00` are the ids of resources with percentages.
fn loads(block: &mut Block<'_>, roster: &Roster, stock: &mut Stock, draft: &mut Draft<'_>) {
    let is_named_so = |&column: &usize| keyword(&block.columns[column].heading) == "assignments";
    let is_free = |&column: &usize| !block.columns[column].is_chosen;
    let Some(column) = block.all(Role::Ignore).into_iter().filter(is_free).find(is_named_so) else {
        return;
    };
    let load = |text: &str| {
        let (id, percent) = text.split_once(':')?;
        Some((stock.aliases.get(id.trim())?.clone(), amount(percent.trim(), b',').ok()? / 100.0))
    };
    let rows =
        block.rows.iter().map(|row| row.cell(column).split_terminator(';').map(load).collect());
    let Some(rows) = rows.collect::<Option<Vec<Vec<_>>>>() else { return };
    for (loads, &entry) in rows.iter().zip(&roster.entry_of) {
        loads.iter().for_each(|(name, share)| {
            stock.assign(entry, Mention::Named(name, Some(*share)), draft)
        });
    }
    block.columns[column].role = Role::Amount;
}

fn take_stock(side: &mut Block<'_>, stock: &mut Stock, draft: &mut Draft<'_>) {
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

/// The capacity in a heading such as `Workers (max 4)`.
fn in_heading(heading: &str) -> Option<f64> {
    let (_, bracket) = heading.split_once(['(', '['])?;
    let is_limit =
        |word: &String| ["max", "cap", "limit", "avail"].iter().any(|stem| word.starts_with(stem));
    let figure = bracket.trim_matches(|c: char| !c.is_numeric() && c != '%');
    amount(figure, b',').ok().filter(|_| words_of(bracket).iter().any(is_limit))
}

fn demand_column(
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
    let values = Vec::from_iter(block.values(column));
    let values = values.iter();
    let (count, amounts) =
        (values.clone().count(), values.clone().filter(|cell| read(cell).is_ok()).count());
    let is_shared = count > 0
        && values.clone().all(|cell| cell.ends_with('%') || read(cell) == Ok(0.0))
        && values.clone().any(|cell| cell.ends_with('%'));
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
    match capacities {
        Some(row) => block.fault(
            draft,
            row.line,
            format!("column {label} has no capacity; put one in this row, {cure}"),
        ),
        None => {
            let line = block.rows.last().map_or(block.line, |row| row.line);
            block.fault(draft, line, format!("the file ends without a row `capacity` that gives the capacity of {label}; add one, {cure}"));
        }
    }
}

fn assigned_tasks(
    side: &mut Block<'_>,
    roster: &Roster,
    draft: &mut Draft<'_>,
) -> Vec<Option<usize>> {
    let known = |&column: &usize| {
        side.values(column).filter(|cell| roster.ids.find(cell).is_some()).count()
    };
    let tasks = side.ranked(Role::Id).into_iter().rev().max_by_key(known).unwrap_or(0);
    let kept = [
        side.ranked(Role::Resources).first().copied(),
        side.ranked(Role::Amount).first().copied(),
        Some(tasks),
    ];
    for column in (0..side.columns.len()).filter(|&column| !kept.contains(&Some(column))) {
        side.columns[column].role = Role::Ignore;
    }
    let entry = |row: &Row| {
        let entry = roster.ids.find(row.cell(tasks));
        if entry.is_none() && !row.is_comment() {
            let cause = format!("{} is not the id or name of one task", quoted(row.cell(tasks)));
            side.fault(draft, row.line, cause);
        }
        entry
    };
    side.rows.iter().map(entry).collect()
}

/// Reads the columns of names. `entries` has the task of each row.
fn named(block: &Block<'_>, entries: &[Option<usize>], stock: &mut Stock, draft: &mut Draft<'_>) {
    let (columns, amounts) = (block.all(Role::Resources), block.all(Role::Amount));
    let crews = Crews::of(columns.iter().flat_map(|&column| block.values(column)));
    for (position, &column) in columns.iter().enumerate() {
        let amounts = amounts.get(position).or(amounts.last()).copied();
        let is_percent = amounts.is_some_and(|amounts| holds_percentages(block, amounts));
        for (row, entry) in block.rows.iter().zip(entries) {
            let Some(entry) = *entry else { continue };
            let mut mentions = crews.parse(row.cell(column));
            if let Some(amounts) = amounts.filter(|&amounts| !is_nothing(row.cell(amounts)))
                && add_amounts(&mut mentions, row.cell(amounts), is_percent).is_none()
            {
                let label = block.label(amounts);
                let cause = format!("under {label}, give one amount, or one for each resource");
                block.fault(draft, row.line, cause);
            }
            for mention in mentions {
                match objection(&mention, block, column, stock) {
                    Some(cause) => block.fault(draft, row.line, cause),
                    None => stock.assign(entry, mention, draft),
                }
            }
        }
    }
}

fn objection(
    mention: &Mention<'_>,
    block: &Block<'_>,
    column: usize,
    stock: &Stock,
) -> Option<String> {
    let is_name = |name: &str| {
        name.contains(char::is_alphabetic)
            || block.columns[column].is_chosen
            || stock.aliases.contains_key(name)
    };
    match *mention {
        Mention::Named(name, _) if !is_name(name) => Some(format!(
            "{} under {} could be a name or a demand; give each resource a column, or say {}",
            quoted(name),
            block.label(column),
            block.flag("resources", column)
        )),
        Mention::Unreadable(text) => {
            Some(format!("the share in {} must be written as in `Ines[50%]`", quoted(text)))
        }
        _ => None,
    }
}

/// `Units (%)`, or an `Allocation` of 50 and 100.
fn holds_percentages(block: &Block<'_>, column: usize) -> bool {
    let heading = &block.columns[column].heading;
    let is_large = |cell: &str| amount(cell, block.delimiter).is_ok_and(|amount| amount >= 10.0);
    heading.contains('%') || keyword(heading) == "allocation" && block.holds_only(column, is_large)
}

fn add_amounts(mentions: &mut [Mention<'_>], cell: &str, is_percent: bool) -> Option<()> {
    let each = Vec::from_iter(cell.split([',', ';', '|']).map(str::trim));
    let texts = if each.len() == mentions.len() { each } else { vec![cell; mentions.len()] };
    for (mention, text) in mentions.iter_mut().zip(texts) {
        if let Mention::Named(name, None) = *mention {
            let amount = amount(text, b',').ok()?;
            *mention = match text.ends_with('%') {
                true => Mention::Named(name, Some(amount)),
                false if is_percent => Mention::Named(name, Some(amount / 100.0)),
                false => Mention::Counted(name, amount),
            };
        }
    }
    Some(())
}
