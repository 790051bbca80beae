//! The decoded text of one file.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use flate2::read::MultiGzDecoder;

use super::content::{GZIP, ZIP, advice, is_tar};
use super::{InputError, encoding, workbook};

/// The size of the largest file that is read.
const MOST_BYTES: u64 = 64 << 20;

/// A file's text, with `\n` line ends, and its name for error messages.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    /// The extension that it is read by.
    format: String,
    /// The file as it was saved, where that differs from the text.
    saved: Option<Arc<[u8]>>,
    /// A workbook has no text but that of its sheets.
    sheets: Vec<Source>,
    /// For a sheet of a workbook, its name.
    sheet: Option<String>,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let (name, text) = (name.into(), text.into());
        Self { format: format_of(&name), name, text, saved: None, sheets: Vec::new(), sheet: None }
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
        let mut source = match bytes.starts_with(GZIP) {
            true => Self::unpacked(name.clone(), &read_limited(&name, MultiGzDecoder::new(bytes))?),
            false => Self::unpacked(name, bytes),
        }?;
        source.saved = (source.text.as_bytes() != bytes).then(|| bytes.into());
        Ok(source)
    }

    fn unpacked(name: String, bytes: &[u8]) -> Result<Self, InputError> {
        let refusal = |cause: &str| InputError::in_file(&name, cause);
        if bytes.starts_with(ZIP) {
            return Self::workbook(&name, bytes).map_err(|cause| refusal(&cause));
        }
        if bytes.starts_with(GZIP) || is_tar(bytes) {
            return Err(refusal("this is an archive, where one file is expected; unpack it first"));
        }
        if let Some(advice) = advice(&format_of(&name), bytes) {
            return Err(refusal(advice));
        }
        let source = Self::new(name, encoding::decode(bytes));
        match source.text.find('\0') {
            Some(offset) => {
                let cause = "a NUL character, so this is not plain text; save it as UTF-8 text";
                Err(source.error(source.line_at(offset), cause))
            }
            None => Ok(source),
        }
    }

    fn workbook(name: &str, bytes: &[u8]) -> Result<Self, String> {
        let sheet = |sheet: workbook::Sheet| {
            let text = encoding::tidy(&sheet.text);
            let source = Self::new(format!("{name}, sheet {}", sheet.name), text);
            Self { format: "csv".to_owned(), sheet: Some(sheet.name), ..source }
        };
        let sheets: Vec<Self> = workbook::read(bytes)?.into_iter().map(sheet).collect();
        if sheets.is_empty() {
            return Err("the workbook is empty".to_owned());
        }
        Ok(Self { format: "xlsx".to_owned(), sheets, ..Self::new(name, "") })
    }

    /// The same file, to be read as if it had another extension.
    pub(crate) fn as_format(&self, extension: &str) -> Self {
        Self { format: extension.to_owned(), ..self.clone() }
    }

    /// The file byte for byte.
    pub(crate) fn saved_bytes(&self) -> &[u8] {
        self.saved.as_deref().unwrap_or(self.text.as_bytes())
    }

    /// A workbook's sheets, or else the file itself.
    pub(crate) fn sheets(&self) -> &[Self] {
        if self.sheets.is_empty() { std::slice::from_ref(self) } else { &self.sheets }
    }

    pub(crate) fn sheet_name(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    /// The length of its text, or of its bytes if they are more.
    pub(super) fn size(&self) -> usize {
        let text = self.sheets().iter().map(|sheet| sheet.text.len()).sum::<usize>();
        text.max(self.saved_bytes().len())
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The file's text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The file's extension, in lower case and without the dot. That of `a.sm.gz` is `sm`.
    pub fn extension(&self) -> String {
        self.format.clone()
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

/// The extension of a file, or of the one that was compressed into it.
pub(super) fn format_of(path: impl AsRef<Path>) -> String {
    match extension_of(&path).as_str() {
        "gz" => extension_of(path.as_ref().with_extension("")),
        extension => extension.to_owned(),
    }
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
