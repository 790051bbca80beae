//! Tar archives, plain or gzipped. They have no directory, so they are gone through twice.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::{Content, Entry, check_count, destination, parts_of};
use crate::input::InputError;
use crate::input::content::GZIP;

/// Of all files together, wanted or not, since each is expanded to get past it.
const MOST_BYTES: u64 = 4 << 30;
/// Of the headers of one file, which the library holds in memory whatever their size.
const MOST_HEADER_BYTES: u64 = 64 << 10;
const MOST_NAME_BYTES: usize = 128 << 20;

pub(super) fn unpacked(path: &Path) -> io::Result<Box<dyn Read>> {
    let mut file = BufReader::new(File::open(path)?);
    let is_gzip = file.fill_buf()?.starts_with(GZIP);
    Ok(if is_gzip { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) })
}

struct Rationed<'a> {
    reader: Box<dyn Read>,
    left: &'a Cell<u64>,
}

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        let left = self.left.get().checked_sub(count as u64);
        self.left.set(left.ok_or_else(|| io::Error::other("a header is too long"))?);
        Ok(count)
    }
}

fn each(
    path: &Path,
    mut visit: impl FnMut(usize, &mut tar::Entry<'_, Rationed<'_>>) -> Result<(), InputError>,
) -> Result<(), InputError> {
    let refusal = |cause: String| InputError::in_file(path.display(), cause);
    let damaged = |error: io::Error| {
        // The library quotes what it took for a name, which may be any bytes.
        let error = error.to_string();
        let cause: String = error.chars().take_while(|c| matches!(c, ' '..='~')).take(60).collect();
        refusal(format!("not a tar archive, or a damaged one ({cause})"))
    };
    let reader = unpacked(path).map_err(|error| InputError::unreadable(path.display(), &error))?;
    let (left, mut total) = (Cell::new(MOST_HEADER_BYTES), 0u64);
    let mut archive = tar::Archive::new(Rationed { reader, left: &left });
    for (index, entry) in archive.entries().map_err(damaged)?.enumerate() {
        let mut entry = entry.map_err(damaged)?;
        check_count(path, index + 1)?;
        total = total.saturating_add(entry.size());
        if total > MOST_BYTES {
            return Err(refusal(format!(
                "a tar archive may hold at most {} GiB",
                MOST_BYTES >> 30
            )));
        }
        left.set(entry.size() + MOST_HEADER_BYTES);
        visit(index, &mut entry)?;
        io::copy(&mut entry, &mut io::sink()).map_err(damaged)?;
        left.set(MOST_HEADER_BYTES);
    }
    // A second block of zeros ends the archive, and gzip's checksum comes after it.
    let mut rest = archive.into_inner().reader.take(1 << 24);
    match io::copy(&mut rest, &mut io::sink()).map_err(damaged)? {
        0 => Err(refusal("the archive ends too soon: truncated?".to_owned())),
        _ => Ok(()),
    }
}

pub(super) fn list(path: &Path) -> Result<Vec<Entry>, InputError> {
    let (mut entries, mut name_bytes) = (Vec::new(), 0);
    each(path, |index, entry| {
        let (kind, size) = (entry.header().entry_type(), entry.size());
        let parts = parts_of(&String::from_utf8_lossy(&entry.path_bytes()));
        let target = entry.link_name_bytes().unwrap_or_default();
        let target = String::from_utf8_lossy(&target);
        let link = match kind {
            tar::EntryType::Symlink => Some(destination(&parts, &target)),
            tar::EntryType::Link => Some(parts_of(&target)),
            _ if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() => None,
            _ => return Ok(()),
        };
        let names = parts.iter().chain(link.iter().flatten());
        name_bytes += names.map(|part| part.len() + size_of::<String>()).sum::<usize>();
        if name_bytes > MOST_NAME_BYTES {
            return Err(InputError::in_file(path.display(), "the names of its files are too long"));
        }
        entries.extend((!parts.is_empty()).then_some(Entry { index, parts, size, link }));
        Ok(())
    })?;
    Ok(entries)
}

pub(super) fn read(
    path: &Path,
    indexes: &BTreeSet<usize>,
    content: &mut Content<'_>,
) -> Result<(), InputError> {
    each(path, |index, entry| if indexes.contains(&index) { content(index, entry) } else { Ok(()) })
}
