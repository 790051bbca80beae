//! The layout of a PSPLIB file: `key : value` lines, then rows of numbers under headings.

use crate::input::{InputError, Source, is_psplib_table_header, keyword, quoted, whole};

pub(crate) const PROJECT: &str = "PROJECT INFORMATION";
pub(crate) const PRECEDENCE: &str = "PRECEDENCE RELATIONS";
pub(crate) const REQUESTS: &str = "REQUESTS/DURATIONS";
pub(crate) const AVAILABILITIES: &str = "RESOURCEAVAILABILITIES";
const HEADINGS: [&str; 4] = [PROJECT, PRECEDENCE, REQUESTS, AVAILABILITIES];

/// A line of numbers.
pub(super) struct Row {
    pub line: usize,
    pub numbers: Vec<u32>,
}

pub(super) struct Sections<'a> {
    source: &'a Source,
    /// The line of each heading that the file has.
    headings: Vec<(usize, &'static str)>,
}

impl<'a> Sections<'a> {
    pub(super) fn of(source: &'a Source) -> Result<Self, InputError> {
        let keywords = HEADINGS.map(keyword);
        let mut headings = Vec::new();
        for (line, text) in source.lines().filter(|(_, text)| !is_row(text)) {
            if is_psplib_table_header(text) {
                let cause = "this is a table of bounds, not an instance; give it to --bounds";
                return Err(source.error(line, cause));
            }
            let word = keyword(text);
            let Some(index) = keywords.iter().position(|known| *known == word) else { continue };
            let heading = HEADINGS[index];
            if headings.iter().any(|&(_, earlier)| earlier == heading) {
                let cause = format!("a second {heading} section; a file holds one instance");
                return Err(source.error(line, cause));
            }
            headings.push((line, heading));
        }
        Ok(Self { source, headings })
    }

    /// The line and the value of the header's entry for `key`.
    pub(super) fn count(&self, key: &str) -> Result<Option<(usize, usize)>, InputError> {
        for (line, text) in self.source.lines() {
            if let Some((name, value)) = text.split_once(':')
                && keyword(name) == key
            {
                let count = whole(value.split_whitespace().next().unwrap_or_default());
                let count =
                    count.map_err(|cause| self.source.error(line, format!("{key} {cause}")));
                return Ok(Some((line, count? as usize)));
            }
        }
        Ok(None)
    }

    /// The rows of numbers under a heading; none if there is no such heading.
    pub(super) fn rows(&self, heading: &str) -> impl Iterator<Item = Result<Row, InputError>> {
        let (start, end) = self.span(heading).unwrap_or_default();
        let lines = self.source.lines().take_while(move |&(line, _)| line < end);
        let lines = lines.filter(move |&(line, text)| line > start && is_row(text));
        lines.map(move |(line, text)| {
            let number = |word| {
                whole(word).map_err(|cause| self.source.error(line, format!("each value {cause}")))
            };
            Ok(Row {
                line,
                numbers: text.split_whitespace().map(number).collect::<Result<_, _>>()?,
            })
        })
    }

    /// The error for a section that lacks `what`.
    pub(super) fn lacks(&self, heading: &str, what: &str) -> InputError {
        match self.span(heading) {
            None => self.ends_without(&format!("a {heading} section")),
            Some((_, usize::MAX)) => self.ends_without(&format!("{what} under {heading}")),
            Some((start, _)) => self.source.error(start, format!("{heading} lacks {what}")),
        }
    }

    pub(super) fn ends_without(&self, what: &str) -> InputError {
        let last = self.source.lines().last().map_or("", |(_, text)| text);
        let cause = format!("the file ends at {} without {what}: truncated?", quoted(last));
        self.source.error_at_end(cause)
    }

    /// The lines of a heading and of the next one.
    fn span(&self, heading: &str) -> Option<(usize, usize)> {
        let index = self.headings.iter().position(|&(_, found)| found == heading)?;
        let end = self.headings.get(index + 1).map_or(usize::MAX, |&(line, _)| line);
        Some((self.headings[index].0, end))
    }
}

fn is_row(text: &str) -> bool {
    text.strip_prefix(['-', '+']).unwrap_or(text).starts_with(|c: char| c.is_ascii_digit())
}
