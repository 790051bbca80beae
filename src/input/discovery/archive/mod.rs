//! Archives, which are read in memory and never unpacked to disk.

mod tar;
mod zip;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use super::strays::{STORE_FILE, is_hidden};
use crate::input::InputError;
use crate::input::content::{ZIP, is_tar};
use crate::input::source::{format_of, read_limited};
use crate::input::workbook::is_workbook;

const MOST_ENTRIES: usize = 200_000;
/// How far the instances in one archive may expand.
const MOST_EXPANDED_BYTES: u64 = 1 << 30;
/// How many links in a row are followed.
const MOST_HOPS: usize = 8;

/// A file or a link in an archive.
pub(super) struct Entry {
    pub index: usize,
    /// Its folders, then its name.
    pub parts: Vec<String>,
    size: u64,
    /// Where a link leads, if that is inside the archive.
    link: Option<Vec<String>>,
}

/// Takes an entry's name for messages and its bytes, and returns how far they expanded.
pub(super) type Visit<'a> = dyn FnMut(&Entry, String, &[u8]) -> Result<usize, InputError> + 'a;
/// Takes the index of an entry and its content.
type Content<'a> = dyn FnMut(usize, &mut dyn Read) -> Result<(), InputError> + 'a;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Archive {
    Zip,
    Tar,
}

impl Archive {
    pub(super) fn by_name(path: &Path) -> Option<Self> {
        match format_of(path).as_str() {
            "zip" => Some(Self::Zip),
            "tar" | "tgz" => Some(Self::Tar),
            _ => None,
        }
    }

    pub(super) fn by_content(path: &Path) -> Option<Self> {
        // A pipe can be read only once.
        let path = path.is_file().then_some(path)?;
        let mut start = Vec::new();
        tar::unpacked(path).ok()?.take(512).read_to_end(&mut start).ok()?;
        if start.starts_with(ZIP) {
            let is_named_so = matches!(format_of(path).as_str(), "xlsx" | "xlsm" | "ods");
            (!is_named_so && !is_workbook(BufReader::new(File::open(path).ok()?)))
                .then_some(Self::Zip)
        } else {
            is_tar(&start).then_some(Self::Tar)
        }
    }

    /// Reads the files whose name is `wanted`, but for hidden ones and those in an output folder.
    pub(super) fn read(
        self,
        path: &Path,
        wanted: &dyn Fn(&str) -> bool,
        visit: &mut Visit<'_>,
    ) -> Result<(), InputError> {
        let entries = match self {
            Self::Zip => zip::list(path, wanted)?,
            Self::Tar => tar::list(path)?,
        };
        let chosen = choose(path, &entries, wanted);
        let stated = chosen.values().map(|(file, all)| file.size.saturating_mul(all.len() as u64));
        check_expansion(path, stated.fold(0, u64::saturating_add))?;
        let mut expanded = 0;
        let content: &mut Content<'_> = &mut |index, reader| {
            let (file, names) = &chosen[&index];
            let bytes = read_limited(&full_name(path, file), reader)?;
            // The limit on expansion rests on the stated sizes.
            if bytes.len() as u64 != file.size {
                let cause = "a damaged archive: the file is not of its stated size";
                return Err(InputError::in_file(full_name(path, file), cause));
            }
            for entry in names {
                expanded += visit(entry, full_name(path, entry), &bytes)? as u64;
                check_expansion(path, expanded)?;
            }
            Ok(())
        };
        let indexes = chosen.keys().copied().collect();
        match self {
            Self::Zip => zip::read(path, &indexes, content),
            Self::Tar => tar::read(path, &indexes, content),
        }
    }
}

/// By its index, each file to be read, with the entries that stand for it: itself and its links.
fn choose<'a>(
    archive: &Path,
    entries: &'a [Entry],
    wanted: &dyn Fn(&str) -> bool,
) -> BTreeMap<usize, (&'a Entry, Vec<&'a Entry>)> {
    let by_path: BTreeMap<&[String], &Entry> = entries.iter().map(|e| (&e.parts[..], e)).collect();
    let outputs = entries.iter().filter_map(|entry| entry.parts.split_last());
    let outputs = outputs.filter(|(name, _)| *name == STORE_FILE).map(|(_, folder)| folder);
    let outputs: BTreeSet<&[String]> = outputs.collect();
    let mut chosen = BTreeMap::new();
    for entry in entries {
        let Some((name, folders)) = entry.parts.split_last() else { continue };
        let is_output = (1..=folders.len()).any(|end| outputs.contains(&folders[..end]));
        if is_output || entry.parts.iter().any(|part| is_hidden(part)) {
            continue;
        }
        let warn = |what| tracing::warn!("{}: {what}", full_name(archive, entry));
        let skip = |why| tracing::warn!("skipped {}: {why}", full_name(archive, entry));
        let hops = std::iter::successors(Some(entry), |e| by_path.get(e.link.as_deref()?).copied());
        match hops.take(MOST_HOPS).find(|entry| entry.link.is_none()) {
            _ if Archive::by_name(Path::new(name)).is_some() => {
                skip("an archive inside an archive")
            }
            None if wanted(name) || !name.contains('.') => skip("a link to no file in the archive"),
            Some(file) if wanted(name) => {
                if by_path[&entry.parts[..]].index != entry.index {
                    warn("the archive holds this name more than once; each is an instance");
                }
                chosen.entry(file.index).or_insert((file, Vec::new())).1.push(entry);
            }
            _ => {}
        }
    }
    chosen
}

fn full_name(archive: &Path, entry: &Entry) -> String {
    format!("{}/{}", archive.display(), entry.parts.join("/"))
}

/// Some Windows tools write backslashes.
fn parts_of(path: &str) -> Vec<String> {
    let parts = path.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | ".."));
    parts.map(str::to_owned).collect()
}

/// Where a symbolic link leads. That is nowhere if it leaves the archive.
fn destination(link: &[String], target: &str) -> Vec<String> {
    let mut parts = link[..link.len().saturating_sub(1)].to_vec();
    for part in target.split('/') {
        match part {
            _ if target.starts_with('/') => return Vec::new(),
            ".." if parts.pop().is_none() => return Vec::new(),
            "" | "." | ".." => {}
            name => parts.push(name.to_owned()),
        }
    }
    parts
}

fn check_count(archive: &Path, entries: usize) -> Result<(), InputError> {
    let cause = || format!("an archive may hold at most {MOST_ENTRIES} files");
    if entries > MOST_ENTRIES {
        Err(InputError::in_file(archive.display(), cause()))
    } else {
        Ok(())
    }
}

fn check_expansion(archive: &Path, bytes: u64) -> Result<(), InputError> {
    if bytes > MOST_EXPANDED_BYTES {
        let cause = format!("an archive may expand to at most {} GiB", MOST_EXPANDED_BYTES >> 30);
        return Err(InputError::in_file(archive.display(), cause));
    }
    Ok(())
}
