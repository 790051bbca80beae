//! A table, to be set as plain text, Markdown, LaTeX or HTML.

mod latex;
mod markdown;
mod text;

use serde::{Serialize, Serializer};

use super::figures::{amount, counted, fixed, probability, rounded};
use crate::problems::number;

#[derive(Default, Serialize)]
pub(super) struct Table {
    pub title: String,
    /// How to read it.
    pub caption: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// What was left out, and where to find it.
    pub omission: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Cell {
    #[default]
    Empty,
    Text(String),
    Number {
        value: f64,
        shown: String,
        is_best: bool,
    },
}

impl Cell {
    pub(super) fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub(super) fn count(count: impl Into<Option<usize>>) -> Self {
        Self::fixed(count.into().map(|count| count as f64), 0)
    }

    pub(super) fn fixed(value: impl Into<Option<f64>>, decimals: u8) -> Self {
        Self::number(value.into(), |value| fixed(value, decimals))
    }

    pub(super) fn amount(value: impl Into<Option<f64>>) -> Self {
        Self::number(value.into(), amount)
    }

    /// A mean of amounts, which keeps its decimals even when it is whole.
    pub(super) fn mean(value: impl Into<Option<f64>>) -> Self {
        Self::number(value.into(), |value| fixed(value, if value.abs() < 1e5 { 2 } else { 0 }))
    }

    pub(super) fn probability(p: f64) -> Self {
        Self::number(Some(p), probability)
    }

    fn number(value: Option<f64>, show: impl Fn(f64) -> String) -> Self {
        value.map_or(Self::Empty, |value| Self::Number {
            value,
            shown: show(value),
            is_best: false,
        })
    }

    fn shown(&self) -> &str {
        match self {
            Self::Empty => "",
            Self::Text(shown) | Self::Number { shown, .. } => shown,
        }
    }

    fn is_best(&self) -> bool {
        matches!(self, Self::Number { is_best: true, .. })
    }

    /// Marks the best of the rivals, unless they are all alike.
    pub(super) fn mark_best<'a>(rivals: impl IntoIterator<Item = &'a mut Self>, maximised: bool) {
        let numbers = rivals.into_iter().filter_map(|cell| match cell {
            Self::Number { value, is_best, .. } => {
                Some((if maximised { -*value } else { *value }, is_best))
            }
            Self::Empty | Self::Text(_) => None,
        });
        let numbers: Vec<_> = numbers.collect();
        let best = numbers.iter().map(|number| number.0).fold(f64::INFINITY, f64::min) + 1e-9;
        if numbers.iter().any(|number| number.0 > best) {
            numbers.into_iter().for_each(|(value, is_best)| *is_best = value <= best);
        }
    }
}

/// For the page: `null`, a string, or `[value, shown]` with a third element if it is the best.
impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Empty => to.serialize_none(),
            Self::Text(text) => text.serialize(to),
            Self::Number { value, shown, is_best } => {
                let value = number(if value.abs() < 1e-3 { *value } else { rounded(*value, 6) });
                if *is_best {
                    (value, shown, 1).serialize(to)
                } else {
                    (value, shown).serialize(to)
                }
            }
        }
    }
}

impl Table {
    pub(super) fn new(title: impl Into<String>, caption: impl Into<String>) -> Self {
        Self { title: title.into(), caption: caption.into(), ..Self::default() }
    }

    /// Adds a row. Every row has the same headings.
    pub(super) fn push<H: Into<String>>(&mut self, cells: impl IntoIterator<Item = (H, Cell)>) {
        let (headings, cells): (Vec<H>, Vec<Cell>) = cells.into_iter().unzip();
        if self.rows.is_empty() {
            self.columns = headings.into_iter().map(Into::into).collect();
        }
        self.rows.push(cells);
    }

    /// Drops the columns that do not apply to this family or experiment.
    pub(super) fn without_empty_columns(mut self) -> Self {
        for column in (0..self.columns.len()).rev() {
            if self.rows.iter().all(|row| row[column] == Cell::Empty) {
                self.columns.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    /// Keeps the first rows, and names the file that has the rest.
    pub(super) fn cut(mut self, most: usize, file: &str) -> Self {
        self.note_omission(self.rows.len().saturating_sub(most), file);
        self.rows.truncate(most);
        self
    }

    pub(super) fn note_omission(&mut self, rows: usize, file: &str) {
        if rows > 0 {
            self.omission = Some(format!("{} left out; see {file}.", counted(rows, "row")));
        }
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().all(|row| !matches!(row[column], Cell::Text(_)))
    }

    /// The caption with any omission.
    fn legend(&self) -> String {
        let omission = self.omission.as_deref().unwrap_or_default();
        format!("{} {omission}", self.caption).trim().to_owned()
    }
}
