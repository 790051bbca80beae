//! Resources by name, beside the tasks or in a table of assignments.

use super::crews::{Crews, Mention};
use super::stock::Stock;
use crate::input::{Role, Row, keyword, quoted};
use crate::problems::plan::draft::Draft;
use crate::problems::plan::table::block::Block;
use crate::problems::plan::table::identity::Roster;
use crate::problems::plan::time::{amount, is_nothing};

/// The task of each row in a table of assignments.
pub(super) fn assigned_tasks(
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
pub(super) fn named(
    block: &Block<'_>,
    entries: &[Option<usize>],
    stock: &mut Stock,
    draft: &mut Draft<'_>,
) {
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

/// GanttProject's `Assignments`: `0:100.00;1:50.00` are the ids of resources with percentages.
pub(super) fn loads(
    block: &mut Block<'_>,
    roster: &Roster,
    stock: &mut Stock,
    draft: &mut Draft<'_>,
) {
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
