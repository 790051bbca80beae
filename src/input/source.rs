//! The decoded text of one file.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::{InputError, encoding};

/// The size of the largest file that is read.
const MOST_BYTES: u64 = 64 << 20;

/// A file's text, with `\n` line ends, and its name for error messages.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    /// The file as it was saved, where that differs from the text.
    saved: Option<Arc<[u8]>>,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), saved: None }
    }

    /// Reads and decodes a file.
    pub(crate) fn open(path: &Path) -> Result<Self, InputError> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| InputError::unreadable(&name, &error))?;
        let bytes = read_limited(&name, file)?;
        Self::decode(name, &bytes)
    }

    /// Decodes text in whatever encoding and with whatever line ends it was saved.
    pub(crate) fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Self, InputError> {
        let name = name.into();
        if bytes.len() as u64 > MOST_BYTES {
            return Err(too_large(&name));
        }
        let text = encoding::decode(bytes).map_err(|cause| InputError::in_file(&name, cause))?;
        let saved = (text.as_bytes() != bytes).then(|| bytes.into());
        let source = Self { name, text, saved };
        match source.text.find('\0') {
            Some(offset) => {
                let cause = "a NUL character, so this is not plain text; save it as UTF-8 text";
                Err(source.error(source.line_at(offset), cause))
            }
            None => Ok(source),
        }
    }

    /// The file byte for byte.
    pub(crate) fn saved_bytes(&self) -> &[u8] {
        self.saved.as_deref().unwrap_or(self.text.as_bytes())
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The file's text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The file's extension, in lower case and without the dot.
    pub fn extension(&self) -> String {
        extension_of(&self.name)
    }

    /// An error on a line of this file, counted from 1.
    pub fn error(&self, line: usize, cause: impl Display) -> InputError {
        InputError { file: self.name.clone(), line: Some(line), cause: cause.to_string() }
    }

    /// The line on which a byte of the text stands.
    pub(crate) fn line_at(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    /// The lines that are not blank, trimmed, each with its number.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
    }

    /// An error on the last line that is not blank, for a file that ends too soon.
    pub(crate) fn error_at_end(&self, cause: impl Display) -> InputError {
        self.error(self.line_at(self.text.trim_end().len()), cause)
    }
}

pub(super) fn extension_of(path: impl AsRef<Path>) -> String {
    path.as_ref().extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Reads to the end, but never far beyond the limit, whatever size the file claims.
pub(super) fn read_limited(name: &str, reader: impl Read) -> Result<Vec<u8>, InputError> {
    let mut bytes = Vec::new();
    let read = reader.take(MOST_BYTES + 1).read_to_end(&mut bytes);
    match read.map_err(|error| InputError::unreadable(name, &error))? as u64 {
        0..=MOST_BYTES => Ok(bytes),
        _ => Err(too_large(name)),
    }
}

fn too_large(name: &str) -> InputError {
    InputError::in_file(name, format!("a file may hold at most {} MiB", MOST_BYTES >> 20))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_binary_file_is_refused() {
        let error = Source::decode("a.sm", b"some text\n\x01\0\x02").unwrap_err();
        assert!(error.to_string().starts_with("a.sm, line 2: a NUL character"), "{error}");
    }

    #[test]
    fn an_endless_file_is_refused_at_the_limit() {
        let error = read_limited("big.sm", std::io::repeat(b' ')).unwrap_err();
        assert_eq!(error.to_string(), "big.sm: a file may hold at most 64 MiB");
    }
}
