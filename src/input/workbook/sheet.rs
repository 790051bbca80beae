//! A sheet as CSV text, written cell by cell.

use super::{MOST_BYTES, too_large};

pub(in crate::input) struct Sheet {
    pub name: String,
    pub text: String,
    /// The row and column that the text has reached, from 0.
    reached: (usize, usize),
    /// The text of the sheets before it.
    earlier_bytes: usize,
}

impl Sheet {
    pub(super) fn after(earlier: &[Self], name: String) -> Self {
        let earlier_bytes = earlier.last().map_or(0, |last| last.earlier_bytes + last.text.len());
        Self { name, text: String::new(), reached: (0, 0), earlier_bytes }
    }

    /// Cells must come in reading order.
    pub(super) fn put(&mut self, (row, column): (usize, usize), value: &str) -> Result<(), String> {
        if value.trim().is_empty() {
            return Ok(());
        }
        if !self.text.is_empty() && (row, column) <= self.reached {
            return Err(super::damaged("cells are out of order"));
        }
        let rows = row - self.reached.0;
        let columns = if rows == 0 { column - self.reached.1 } else { column };
        let sizes = [self.earlier_bytes, self.text.len(), rows, columns, value.len()];
        if sizes.into_iter().fold(0, usize::saturating_add) > MOST_BYTES {
            return Err(too_large());
        }
        self.text.extend(std::iter::repeat_n('\n', rows).chain(std::iter::repeat_n(',', columns)));
        // With a line separator for a line feed, the lines of the text are the rows of the sheet.
        let value = value.replace("\r\n", "\n").replace(['\n', '\r'], "\u{2028}");
        self.text.extend(["\"", &value.replace('"', "\"\""), "\""]);
        self.reached = (row, column);
        Ok(())
    }
}

/// A number to the 15 digits that a spreadsheet shows.
pub(super) fn number(value: f64, is_percentage: bool) -> String {
    let shown = |value: f64| format!("{value:.14e}").parse().unwrap_or(value);
    if is_percentage { format!("{}%", shown(100.0 * value)) } else { shown(value).to_string() }
}
