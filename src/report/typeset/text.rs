//! A table for the terminal.

use super::{Cell, Table};
use crate::report::figures::printable;

impl Table {
    pub(in crate::report) fn text(&self) -> String {
        let shown = |cell: &Cell| match cell {
            Cell::Empty => "-".to_owned(),
            _ => printable(cell.shown()),
        };
        let (upper, lower) = self.columns.iter().map(|name| fold(&printable(name))).unzip();
        let mut lines: Vec<Vec<String>> = vec![upper, lower];
        lines.retain(|line| line.iter().any(|heading| !heading.is_empty()));
        lines.extend(self.rows.iter().map(|row| row.iter().map(shown).collect()));
        for column in 0..self.columns.len() {
            let width = lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
            let is_numeric = self.is_numeric(column);
            for cell in lines.iter_mut().map(|line| &mut line[column]) {
                *cell =
                    if is_numeric { format!("{cell:>width$}") } else { format!("{cell:width$}") };
            }
        }
        let lines = lines.iter().map(|line| line.join("  ").trim_end().to_owned());
        let all = [printable(&self.title)].into_iter().chain(lines).chain(self.omission.clone());
        all.map(|line| line + "\n").collect()
    }
}

/// Breaks a heading in two where that makes it narrowest.
pub(super) fn fold(heading: &str) -> (String, String) {
    let breaks = heading.match_indices(' ').map(|(at, _)| (&heading[..at], &heading[at + 1..]));
    let (upper, lower) = breaks.min_by_key(|(a, b)| a.len().max(b.len())).unwrap_or(("", heading));
    (upper.to_owned(), lower.to_owned())
}
