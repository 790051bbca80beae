//! A table in LaTeX, with booktabs.

use super::{Cell, Table};
use crate::report::figures::printable;

/// A table with more rows than this is a `longtable`, which breaks across pages.
const ROWS_ON_A_PAGE: usize = 40;

/// A wider table is shrunk if it does not fit.
const LETTERS_ON_A_LINE: usize = 75;

impl Table {
    pub(in crate::report) fn latex(&self) -> String {
        let line = |cells: Vec<String>| format!("{} \\\\\n", cells.join(" & "));
        let alignment = |column| if self.is_numeric(column) { 'r' } else { 'l' };
        let layout: String = (0..self.columns.len()).map(alignment).collect();
        let caption = format!("\\caption{{{}. {}}}", escape(&self.title), escape(&self.legend()));
        let headings = self.columns.iter().enumerate();
        let headings = line(headings.map(|(i, name)| heading(name, alignment(i))).collect());
        let head = format!("\\toprule\n{headings}\\midrule\n");
        let body: String = self.rows.iter().map(|r| line(r.iter().map(cell).collect())).collect();
        if self.rows.len() > ROWS_ON_A_PAGE {
            return format!(
                "{{\\small\n\\begin{{longtable}}{{{layout}}}\n{caption} \\\\\n{head}\\endfirsthead\n\
                 {head}\\endhead\n\\bottomrule\n\\endfoot\n{body}\\end{{longtable}}}}\n"
            );
        }
        let mut grid =
            format!("\\begin{{tabular}}{{{layout}}}\n{head}{body}\\bottomrule\n\\end{{tabular}}");
        if self.text().lines().skip(1).any(|line| line.chars().count() > LETTERS_ON_A_LINE) {
            let width = r"\ifdim\width>\linewidth\linewidth\else\width\fi";
            grid = format!("\\resizebox{{{width}}}{{!}}{{%\n{grid}}}");
        }
        format!("\\begin{{table}}[htbp]\n\\centering\\small\n{caption}\n{grid}\n\\end{{table}}\n")
    }
}

/// On two lines where it has a space, so that the table fits a page.
fn heading(name: &str, alignment: char) -> String {
    match super::text::fold(name) {
        (upper, lower) if upper.is_empty() => escape(&lower),
        (upper, lower) => {
            format!("\\shortstack[{alignment}]{{{}\\\\{}}}", escape(&upper), escape(&lower))
        }
    }
}

fn cell(cell: &Cell) -> String {
    let text = match cell {
        Cell::Empty => "--".to_owned(),
        Cell::Text(text) => escape(text),
        Cell::Number { shown, .. } => shown.replace('-', "$-$").replace("< ", "$<$\\,"),
    };
    if cell.is_best() { format!("\\textbf{{{text}}}") } else { text }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for letter in printable(text).chars() {
        match letter {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', letter]),
            '\\' => escaped += "\\textbackslash{}",
            '~' => escaped += "\\textasciitilde{}",
            '^' => escaped += "\\textasciicircum{}",
            '<' => escaped += "\\textless{}",
            '>' => escaped += "\\textgreater{}",
            '|' => escaped += "\\textbar{}",
            // After the `\\` that ends a row, these would be read as its arguments.
            '[' | ']' | '*' => escaped.extend(['{', letter, '}']),
            '-' if escaped.ends_with('-') => escaped += "{}-",
            _ => escaped.push(letter),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_become_a_command() {
        assert_eq!(escape(r"[a_b%] \x{&}"), r"{[}a\_b\%{]} \textbackslash{}x\{\&\}");
    }
}
