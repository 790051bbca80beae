//! The error for bad input.

use std::{fmt, io};

/// What is wrong with a file, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct InputError {
    pub(crate) file: String,
    pub(crate) line: Option<usize>,
    pub(crate) cause: String,
}

impl InputError {
    /// An error about a file as a whole.
    pub(crate) fn in_file(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { file: file.to_string(), line: None, cause: cause.to_string() }
    }

    /// All that is wrong with a file as one error, which begins with the first.
    pub(crate) fn all(mut errors: Vec<Self>) -> Option<Self> {
        const MOST_NAMED: usize = 30;
        errors.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
        errors.dedup();
        let more = errors.split_off(errors.len().min(MOST_NAMED)).len();
        let mut errors = errors.into_iter();
        let mut first = errors.next()?;
        first.cause.extend(errors.map(|error| format!("\n  {error}")));
        first.cause.extend((more > 0).then(|| format!("\n  and {more} more")));
        Some(first)
    }

    pub(super) fn unreadable(file: impl fmt::Display, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::in_file(file, "no such file or folder"),
            io::ErrorKind::IsADirectory => Self::in_file(file, "this is a folder, not a file"),
            _ => Self::in_file(file, format!("cannot be read: {error}")),
        }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}, line {line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}
