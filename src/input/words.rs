//! Files that are nothing but numbers, however they are spread over lines.

use std::fmt::{Arguments, Display};
use std::iter::Peekable;

use super::error::InputError;
use super::numbers::whole;
use super::source::Source;
use super::suggest::quoted;

/// Reads one word after another. Lines that begin with `#` are comments. Each `what` names the
/// word that is expected, for errors.
pub(crate) struct Words<'a> {
    source: &'a Source,
    /// Each with its line.
    words: Peekable<Box<dyn Iterator<Item = (usize, &'a str)> + 'a>>,
    line: usize,
}

impl<'a> Words<'a> {
    pub(crate) fn of(source: &'a Source) -> Self {
        let lines = source.lines().filter(|(_, text)| !text.starts_with('#'));
        let words =
            lines.flat_map(|(line, text)| text.split_whitespace().map(move |word| (line, word)));
        Self { source, words: (Box::new(words) as Box<dyn Iterator<Item = _>>).peekable(), line: 1 }
    }

    /// Where the last word stood.
    pub(crate) fn line(&self) -> usize {
        self.line
    }

    pub(crate) fn line_goes_on(&mut self) -> bool {
        self.words.peek().is_some_and(|&(line, _)| line == self.line)
    }

    /// An error at the last word.
    pub(crate) fn error(&self, cause: impl Display) -> InputError {
        self.source.error(self.line, cause)
    }

    pub(crate) fn word(&mut self, what: Arguments) -> Result<&'a str, InputError> {
        let too_soon =
            || self.source.error_at_end(format!("the file ends before {what}: truncated?"));
        let (line, word) = self.words.next().ok_or_else(too_soon)?;
        self.line = line;
        Ok(word)
    }

    pub(crate) fn number(&mut self, what: Arguments) -> Result<u32, InputError> {
        whole(self.word(what)?).map_err(|cause| self.error(format!("{what} {cause}")))
    }

    pub(crate) fn numbers(&mut self, count: u32, what: Arguments) -> Result<Vec<u32>, InputError> {
        (0..count).map(|_| self.number(what)).collect()
    }

    /// `last` names what should have ended the file.
    pub(crate) fn expect_end(&mut self, last: &str) -> Result<(), InputError> {
        let Some((line, word)) = self.words.next() else { return Ok(()) };
        let cause = format!("{} follows {last}; is one of the counts wrong?", quoted(word));
        Err(self.source.error(line, cause))
    }
}
