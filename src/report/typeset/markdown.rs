//! A table in GitHub-flavoured Markdown.

use super::{Cell, Table};
use crate::report::figures::printable;

impl Table {
    pub(in crate::report) fn markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let rule = |column| if self.is_numeric(column) { "---:" } else { "---" }.to_owned();
        let shown = |cell: &Cell| match escape(cell.shown()) {
            text if cell.is_best() => format!("**{text}**"),
            text => text,
        };
        let mut text = format!("## {}\n\n{}\n\n", escape(&self.title), escape(&self.legend()));
        text += &line(self.columns.iter().map(|name| escape(name)).collect());
        text += &line((0..self.columns.len()).map(rule).collect());
        text.extend(self.rows.iter().map(|row| line(row.iter().map(shown).collect())));
        text
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for letter in printable(text).chars() {
        match letter {
            // Not every dialect honours a backslash before these.
            '<' => escaped += "&lt;",
            '&' => escaped += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => {
                escaped.extend(['\\', letter]);
            }
            _ => escaped.push(letter),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_end_a_cell_or_start_markup() {
        assert_eq!(escape("a|b_c\n<script>[x](y)"), r"a\|b\_c &lt;script>\[x\](y)");
    }
}
