//! Zip archives.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use zip::ZipArchive;

use super::{Content, Entry, check_count, destination, parts_of};
use crate::input::{InputError, quoted};

const LONGEST_LINK: u64 = 1_024;

fn open(path: &Path) -> Result<ZipArchive<BufReader<File>>, InputError> {
    let file = File::open(path).map_err(|error| InputError::unreadable(path.display(), &error))?;
    ZipArchive::new(BufReader::new(file)).map_err(|error| damaged(path, error))
}

pub(super) fn list(path: &Path, wanted: &dyn Fn(&str) -> bool) -> Result<Vec<Entry>, InputError> {
    let mut zip = open(path)?;
    check_count(path, zip.len())?;
    let mut entries = Vec::new();
    for index in 0..zip.len() {
        let file = zip.by_index_raw(index).map_err(|error| damaged(path, error))?;
        let parts = parts_of(&file.name().map_err(|error| damaged(path, error))?);
        let (size, is_folder, is_link) = (file.size(), file.is_dir(), file.is_symlink());
        drop(file);
        let link = is_link.then(|| {
            let file = zip.by_index(index).ok().map(|file| file.take(LONGEST_LINK));
            let target = file.and_then(|file| io::read_to_string(file).ok());
            target.map_or(Vec::new(), |target| destination(&parts, &target))
        });
        if !is_folder && !parts.is_empty() {
            entries.push(Entry { index, parts, size, link });
        }
    }
    if zip.has_duplicate_names() {
        let start = zip.central_directory_start();
        let twice = repeated_name(zip.into_inner(), start, wanted);
        if let Some(name) = twice.map_err(|error| damaged(path, error))? {
            let cause = format!(
                "it holds {} more than once; unpack it, keep the one that you mean and name the \
                 folder",
                quoted(&name)
            );
            return Err(InputError::in_file(path.display(), cause));
        }
    }
    Ok(entries)
}

/// The library shows only the last file of each name, so this reads the directory itself.
fn repeated_name(
    mut file: BufReader<File>,
    directory: u64,
    wanted: &dyn Fn(&str) -> bool,
) -> io::Result<Option<String>> {
    file.seek(SeekFrom::Start(directory))?;
    let (mut seen, mut header) = (BTreeSet::new(), [0; 46]);
    while file.read_exact(&mut header).is_ok() && header.starts_with(b"PK\x01\x02") {
        let length = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
        let mut name = vec![0; length(28).into()];
        file.read_exact(&mut name)?;
        file.seek_relative(i64::from(length(30)) + i64::from(length(32)))?;
        let text = String::from_utf8_lossy(&name).into_owned();
        if wanted(&text) && !seen.insert(name) {
            return Ok(Some(text));
        }
    }
    Ok(None)
}

pub(super) fn read(
    path: &Path,
    indexes: &BTreeSet<usize>,
    content: &mut Content<'_>,
) -> Result<(), InputError> {
    let mut zip = open(path)?;
    for &index in indexes {
        let mut file = zip.by_index(index).map_err(|error| {
            let cause = format!("{error}; unpack the archive and name its folder");
            InputError::in_file(path.display(), cause)
        })?;
        content(index, &mut file)?;
    }
    Ok(())
}

fn damaged(path: &Path, error: impl Display) -> InputError {
    InputError::in_file(path.display(), format!("not a zip archive, or a damaged one ({error})"))
}
