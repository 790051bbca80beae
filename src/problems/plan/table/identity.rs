//! Which column holds the ids, which is the one that the links refer to, and which rows are one task.

use std::collections::HashSet;

use super::block::Block;
use super::layout::Side;
use super::references::Ids;
use crate::input::{Role, Row, keyword};
use crate::problems::plan::draft::{Draft, Entry};

const MOST_CANDIDATES: usize = 16;

pub(super) struct Roster {
    pub ids: Ids,
    pub column: Option<usize>,
    /// For each row, its entry.
    pub entry_of: Vec<usize>,
    /// For each entry, its first row.
    pub first_row: Vec<usize>,
}

impl Roster {
    pub(super) fn rows<'b>(
        &self,
        block: &'b Block<'_>,
    ) -> impl Iterator<Item = (usize, &'b Row)> + Clone {
        self.first_row.iter().map(|&row| &block.rows[row]).enumerate()
    }
}

/// How the links fare if a column holds the ids. No column stands for the numbers of the rows.
struct Trial {
    column: Option<usize>,
    /// The rows that they lead to.
    found: Vec<usize>,
    missed: usize,
    is_unique: bool,
}

fn id_in(block: &Block<'_>, column: Option<usize>, row: usize) -> String {
    column.map_or_else(
        || (row + 1).to_string(),
        |column| block.rows[row].cell(column).replace('\u{2028}', " "),
    )
}

fn trial(
    block: &Block<'_>,
    sides: &[(Side, Block<'_>)],
    column: Option<usize>,
    draft: &Draft<'_>,
) -> Trial {
    let (mut ids, mut is_unique) = (Ids::new(draft.time), true);
    let duration = block.first(Role::Duration);
    for (index, row) in block.rows.iter().enumerate() {
        let id = id_in(block, column, index);
        is_unique &= row.cell(duration).is_empty() || !id.is_empty() && ids.exactly(&id).is_none();
        ids.add(&id, index);
    }
    let mut trial = Trial { column, found: Vec::new(), missed: 0, is_unique };
    let links =
        sides.iter().filter(|(side, _)| *side == Side::Links).map(|(_, side)| (side, false));
    for (table, is_own) in links.chain([(block, true)]) {
        let columns = table.link_columns();
        for (index, row) in table.rows.iter().enumerate() {
            for link in columns.iter().flat_map(|&column| ids.parse(row.cell(column))) {
                match link {
                    Ok(link) if !is_own || link.entry != index => trial.found.push(link.entry),
                    _ => trial.missed += 1,
                }
            }
        }
    }
    trial
}

fn choose(block: &Block<'_>, sides: &[(Side, Block<'_>)], draft: &mut Draft<'_>) -> Option<usize> {
    let headed =
        [Role::Id, Role::Outline, Role::Name].into_iter().flat_map(|role| block.ranked(role));
    let mut headed = Vec::from_iter(headed.filter(|&column| block.values(column).next().is_some()));
    if let Some(&chosen) =
        headed.iter().find(|&&c| block.columns[c].is_chosen && block.columns[c].role == Role::Id)
    {
        return Some(chosen);
    } else if draft.options.denies(Role::Id) {
        return None;
    }
    headed.truncate(MOST_CANDIDATES);
    let is_called_id =
        |column: usize| block.columns[column].role == Role::Id && block.columns[column].rank <= 4;
    let mut trials = Vec::from_iter(headed.iter().map(|&c| trial(block, sides, Some(c), draft)));
    // A few bad links are mistakes, and no reason to look elsewhere.
    let is_plausible = |trial: &Trial| trial.found.len() >= trial.missed;
    if !trials.iter().any(is_plausible) {
        let others =
            block.all(Role::Unknown).into_iter().take(MOST_CANDIDATES).map(Some).chain([None]);
        let others = others.map(|column| trial(block, sides, column, draft));
        let others = others.filter(|t| {
            t.is_unique && is_plausible(t) && (t.column.is_none() || !t.found.is_empty())
        });
        trials.extend(others.min_by_key(|trial| trial.missed));
    }
    let first = trials
        .first()
        .filter(|t| t.column.is_some_and(is_called_id) && t.found.len() >= 4 * t.missed);
    let best =
        first.or_else(|| trials.iter().min_by_key(|trial| (trial.missed, !trial.is_unique)))?;
    let column = best.column?;
    let is_rival = |other: &&Trial| {
        let is_second = |c: usize| {
            block.columns[c].role != Role::Id
                || matches!(&*keyword(&block.columns[c].heading), "uniqueid" | "uid")
        };
        other.missed == 0
            && other.is_unique
            && other.found != best.found
            && !other.column.is_none_or(is_second)
    };
    let is_settled =
        best.missed > 0 || is_called_id(column) && block.columns[column].heading != "#";
    if let Some(rival) =
        trials.iter().find(is_rival).and_then(|rival| rival.column).filter(|_| !is_settled)
    {
        let [a, b] = [column, rival].map(|column| block.label(column));
        let [one, other] = [column, rival].map(|column| block.flag("id", column));
        block.fault(
            draft,
            block.line,
            format!("the links could refer to {a} or to {b}; choose with {one} or {other}"),
        );
    }
    Some(column)
}

/// Makes an entry of each task. A table may give a task one row for each link or resource.
pub(super) fn enrol(
    block: &mut Block<'_>,
    sides: &[(Side, Block<'_>)],
    draft: &mut Draft<'_>,
) -> Roster {
    let column = choose(block, sides, draft);
    let name = name_column(block, column);
    block.ignore(Role::Id);
    block.ignore(Role::Name);
    for (column, role) in [(column, Role::Id), (name, Role::Name)] {
        if let Some(column) = column {
            block.columns[column].role = role;
        }
    }
    if column.is_none() {
        draft.account.note("tasks are numbered by their place in the table, from 1");
    }
    let duration = block.ranked(Role::Duration).first().copied();
    let mut roster =
        Roster { ids: Ids::new(draft.time), column, entry_of: Vec::new(), first_row: Vec::new() };
    let mut seen = HashSet::new();
    for (index, row) in block.rows.iter().enumerate() {
        let id = id_in(block, column, index);
        let cell =
            |row: &'_ Row, column: Option<usize>| row.cell(column.unwrap_or(usize::MAX)).to_owned();
        let goes_on =
            id.is_empty() && [name, duration].iter().all(|&column| cell(row, column).is_empty());
        let earlier =
            roster.ids.exactly(&id).or(roster.entry_of.last().copied().filter(|_| goes_on));
        let is_new = seen.insert(Vec::from_iter(row.cells()));
        let Some(entry) = earlier else {
            roster.ids.add(&id, draft.entries.len());
            roster.entry_of.push(draft.entries.len());
            roster.first_row.push(index);
            let name = cell(row, name).replace('\u{2028}', " ");
            draft.entries.push(Entry { line: row.line, id, name, ..Entry::default() });
            continue;
        };
        let first = &block.rows[roster.first_row[entry]];
        let agrees = |&column: &Option<usize>| {
            cell(row, column).is_empty() || cell(row, column) == cell(first, column)
        };
        if [name, duration].iter().all(agrees) && (is_new || cell(row, duration).is_empty()) {
            draft
                .account
                .note("rows with one id are one task, with the links and resources of all");
        } else {
            block.fault(
                draft,
                row.line,
                format!("two tasks have the id {id}; the other is on line {}", first.line),
            );
        }
        roster.entry_of.push(entry);
    }
    let is_dotted = draft.entries.iter().any(|entry| entry.id.contains('.'));
    roster.ids.may_be_decimals = block.source.sheet_name().is_some() && !is_dotted;
    allow_names(&mut roster.ids, draft);
    roster
}

fn name_column(block: &Block<'_>, id: Option<usize>) -> Option<usize> {
    let named = [Role::Name, Role::Id].into_iter().flat_map(|role| block.ranked(role));
    let is_wordy = |&column: &usize| {
        block.values(column).any(|cell| cell.chars().filter(|c| c.is_alphabetic()).count() > 1)
    };
    let merit = |&column: &usize| {
        let column = &block.columns[column];
        let heading = keyword(&column.heading);
        (
            !column.is_chosen,
            !heading.contains("name"),
            heading.contains("desc") || heading.ends_with("id"),
        )
    };
    named.filter(|&column| Some(column) != id).filter(is_wordy).min_by_key(merit)
}

/// Other tables, and the odd link, may call a task by its name.
fn allow_names(ids: &mut Ids, draft: &Draft<'_>) {
    let mut names = Vec::from_iter(draft.entries.iter().map(|entry| &entry.name).zip(0..));
    names.sort_unstable();
    let unique =
        names.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() == 1).map(|same| same[0]);
    // A name such as `A B` must not swallow a list of ids.
    let clear =
        Vec::from_iter(unique.filter(|(name, _)| ids.parse(name).iter().any(Result::is_err)));
    clear.into_iter().for_each(|(name, entry)| ids.add(name, entry));
}
