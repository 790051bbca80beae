//! A header with the rows under it.

use crate::input::{Role, Row, Source, quoted};
use crate::problems::plan::draft::Draft;
use crate::problems::plan::options::flag;
use crate::problems::plan::time::is_nothing;

pub(super) struct Block<'a> {
    pub source: &'a Source,
    pub delimiter: u8,
    /// Of the header.
    pub line: usize,
    /// How many cells the header has.
    pub headed: usize,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

#[derive(Clone)]
pub(super) struct Column {
    pub heading: String,
    pub role: Role,
    /// Among columns of one role, the lowest is preferred.
    pub rank: usize,
    /// Whether the user gave the role.
    pub is_chosen: bool,
}

impl Column {
    pub(super) fn headed(heading: &str) -> Self {
        // A data frame's name for a column without one.
        let heading = if heading.starts_with("Unnamed: ") { "" } else { heading };
        let (role, rank) = Role::of(heading);
        Self { heading: heading.replace('\u{2028}', " "), role, rank, is_chosen: false }
    }
}

impl Block<'_> {
    /// From left to right.
    pub(super) fn all(&self, role: Role) -> Vec<usize> {
        (0..self.columns.len()).filter(|&column| self.columns[column].role == role).collect()
    }

    /// The preferred first.
    pub(super) fn ranked(&self, role: Role) -> Vec<usize> {
        let mut columns = self.all(role);
        columns.sort_by_key(|&column| (!self.columns[column].is_chosen, self.columns[column].rank));
        columns
    }

    /// The preferred column of a role, or else one whose cells are all empty.
    pub(super) fn first(&self, role: Role) -> usize {
        self.ranked(role).first().copied().unwrap_or(usize::MAX)
    }

    pub(super) fn link_columns(&self) -> Vec<usize> {
        (0..self.columns.len()).filter(|&column| self.columns[column].role.is_link()).collect()
    }

    /// The preferred column of a role. Any others lose it.
    pub(super) fn only(&mut self, role: Role) -> Option<usize> {
        let columns = self.ranked(role);
        columns.iter().skip(1).for_each(|&column| self.columns[column].role = Role::Ignore);
        columns.first().copied()
    }

    pub(super) fn ignore(&mut self, role: Role) {
        self.all(role).into_iter().for_each(|column| self.columns[column].role = Role::Ignore);
    }

    /// The cells of a column that say something.
    pub(super) fn values(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !is_nothing(cell))
    }

    /// Whether a column says something, and all that it says passes a test.
    pub(super) fn holds_only(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.values(column).next().is_some() && self.values(column).all(test)
    }

    pub(super) fn label(&self, column: usize) -> String {
        match self.columns[column].heading.as_str() {
            "" => format!("column {}", column + 1),
            heading => quoted(heading),
        }
    }

    /// The option that gives a column a role.
    pub(super) fn flag(&self, role: &str, column: usize) -> String {
        let heading = &self.columns[column].heading;
        let is_unique = self.columns.iter().filter(|other| other.heading == *heading).count() == 1;
        let is_typable =
            is_unique && heading.parse::<usize>().is_err() && (1..50).contains(&heading.len());
        flag("column", role, &if is_typable { heading.clone() } else { (column + 1).to_string() })
    }

    #[track_caller]
    pub(super) fn fault(&self, draft: &mut Draft<'_>, line: usize, cause: impl std::fmt::Display) {
        draft.faults.add(self.source, line, cause);
    }

    pub(super) fn account_for(&self, draft: &mut Draft<'_>, holds_tasks: bool) {
        let place = match (self.source.sheet_name(), holds_tasks) {
            (_, true) => String::new(),
            (Some(sheet), false) => format!(" in sheet {}", quoted(sheet)),
            (None, false) => format!(" on line {}", self.line),
        };
        for (index, column) in self.columns.iter().enumerate() {
            let label = self.label(index) + &place;
            match column.role {
                _ if column.heading.is_empty() && self.values(index).next().is_none() => {}
                Role::Owner if holds_tasks && self.values(index).next().is_some() => {
                    let cure = self.flag("resources", index);
                    draft.account.unused_label("columns", format!("{label} (unless {cure})"));
                }
                Role::Ignore | Role::Unknown | Role::Owner => {
                    draft.account.unused_label("columns", label)
                }
                role => draft.account.column(role, label),
            }
        }
    }
}
