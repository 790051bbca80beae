//! Tables saved from a spreadsheet: any delimiter, with title rows above the header.

use std::cmp::Reverse;

use csv::{ReaderBuilder, StringRecord};

use super::{InputError, Source};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How far down the header is looked for.
const MOST_TITLE_ROWS: usize = 100;

/// A row that is not blank.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub line: usize,
    record: StringRecord,
}

impl Row {
    /// A trimmed cell, which is empty beyond the end of the row.
    pub(crate) fn cell(&self, column: usize) -> &str {
        let cell = self.record.get(column).unwrap_or_default().trim();
        // The reader leaves the quotes on a cell that was typed after a space.
        cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell)
    }

    /// The spaces that a cell begins with. A tab counts as four.
    pub(crate) fn indent(&self, column: usize) -> usize {
        let start = self.record.get(column).unwrap_or_default().chars();
        start.take_while(|c| c.is_whitespace()).map(|c| if c == '\t' { 4 } else { 1 }).sum()
    }

    /// Makes one cell, a list, of the cell in `column` and the `count` after it.
    pub(crate) fn join(&mut self, column: usize, count: usize) {
        let list = Vec::from_iter((column..=column + count).map(|at| self.cell(at))).join(";");
        let (before, after) = (self.record.iter().take(column), self.record.iter());
        self.record = before.chain([&*list]).chain(after.skip(column + count + 1)).collect();
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.cell(column))
    }

    pub(crate) fn width(&self) -> usize {
        self.record.len()
    }

    /// The column headed by the first of `keywords` that this row has.
    pub(crate) fn column(&self, keywords: &[&str]) -> Option<usize> {
        let headings: Vec<String> = self.cells().map(keyword).collect();
        keywords.iter().find_map(|wanted| headings.iter().position(|heading| heading == wanted))
    }

    /// Whether the row is a remark that begins with `#`.
    pub(crate) fn is_comment(&self) -> bool {
        let first = self.cell(0);
        let alone = self.cells().skip(1).all(str::is_empty);
        first.starts_with("# ") || first.starts_with('#') && alone
    }
}

/// A heading without case, punctuation or a unit in brackets: `Duration (days)` is `duration`.
pub(crate) fn keyword(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A file that has been found to hold a table.
pub(crate) struct Table<'a> {
    source: &'a Source,
    pub delimiter: u8,
    pub header: Row,
}

impl<'a> Table<'a> {
    /// Finds the first row, under any delimiter, that `is_header` accepts.
    pub(crate) fn find(source: &'a Source, is_header: impl Fn(&Row) -> bool) -> Option<Self> {
        Self::best(source, |row| is_header(row).then_some(())).map(|(table, ())| table)
    }

    /// Finds the row of the greatest `merit`, and among equals the first.
    pub(crate) fn best<M: Ord + Copy>(
        source: &'a Source,
        merit: impl Fn(&Row) -> Option<M>,
    ) -> Option<(Self, M)> {
        let delimiters = if source.sheet_name().is_some() { &DELIMITERS[..1] } else { &DELIMITERS };
        let tables = delimiters.iter().flat_map(|&delimiter| {
            let top = rows(source, delimiter).map_while(Result::ok).take(MOST_TITLE_ROWS);
            top.map(move |header| Self { source, delimiter, header })
        });
        let rated = tables.filter_map(|table| merit(&table.header).map(|merit| (table, merit)));
        rated.min_by_key(|(table, merit)| (Reverse(*merit), table.header.line))
    }

    /// All rows, also the header and those above it.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Result<Row, InputError>> {
        rows(self.source, self.delimiter)
    }

    /// The rows below the header, without repeats of the header.
    pub(crate) fn body(&self) -> impl Iterator<Item = Result<Row, InputError>> {
        let is_data = |row: &Row| row.line > self.header.line && row.record != self.header.record;
        rows(self.source, self.delimiter).filter(move |row| row.as_ref().map_or(true, is_data))
    }
}

fn rows(source: &Source, delimiter: u8) -> impl Iterator<Item = Result<Row, InputError>> {
    let text = source.text().as_bytes();
    let mut reader = ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text);
    let mut record = StringRecord::new();
    std::iter::from_fn(move || {
        loop {
            let start = reader.position().clone();
            match reader.read_record(&mut record) {
                Ok(true) if record.iter().all(|cell| cell.trim().is_empty()) => continue,
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(Err(source.error(start.line() as usize, error))),
            }
            let raw = &text[start.byte() as usize..reader.position().byte() as usize];
            let line = start.line() as usize + raw.iter().take_while(|&&b| b == b'\n').count();
            // The reader would take the rest of the file for one cell, and say nothing.
            let unpaired = raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
            if unpaired && record.as_slice().contains('\n') {
                return Some(Err(source.error(line, "a quotation mark is never closed")));
            }
            return Some(Ok(Row { line, record: record.iter().collect() }));
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn body(text: &str) -> Result<Vec<(usize, String)>, InputError> {
        let source = Source::new("t.csv", text);
        let table = Table::find(&source, |row| row.column(&["size"]) == Some(1)).unwrap();
        table.body().map(|row| row.map(|row| (row.line, row.cell(1).to_owned()))).collect()
    }

    #[test]
    fn rows_keep_their_lines_past_titles_blank_rows_and_cells_of_two_lines() {
        let rows = body("A title, long\n\nid;Size (m)\n\n;\n\"a\nb\";1,5\nc; \"2\"").unwrap();
        assert_eq!(rows, [(6, "1,5".to_owned()), (8, "2".to_owned())]);
    }

    #[test]
    fn an_open_quote_does_not_swallow_the_rows_after_it() {
        let error = body("id,size,note\na,1,\"oops\nb,2,\n").unwrap_err();
        assert_eq!(error.to_string(), "t.csv, line 2: a quotation mark is never closed");
    }
}
