//! The walk through the inputs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::archive::Archive;
use super::strays::{
    CLOSED_EXTENSIONS, SHARED_EXTENSIONS, STORE_FILE, is_hidden, why_no_instance, why_no_plan,
};
use super::{Found, Place};
use crate::input::content::GZIP;
use crate::input::source::format_of;
use crate::input::{InputError, Source};

/// The most text in all the instances of an experiment.
const MOST_TOTAL_BYTES: usize = 2 << 30;

/// A file on disk with links resolved, and the entry in it if it is an archive.
type Identity = (PathBuf, Option<usize>);

pub(super) struct Walk<'a> {
    extensions: &'a [&'a str],
    found: BTreeMap<Identity, Found>,
    /// Instances met in the current input, even if an earlier one had them too.
    met: usize,
    bytes: usize,
    /// The tar archives that were met in a folder or by a pattern.
    unnamed_tars: BTreeSet<PathBuf>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(extensions: &'a [&'a str]) -> Self {
        Self { extensions, found: BTreeMap::new(), met: 0, bytes: 0, unnamed_tars: BTreeSet::new() }
    }

    /// `tar` and `gunzip -k` leave the archive beside what they unpack, which then counts once.
    pub(super) fn finish(self) -> Vec<Found> {
        let is_packed = |((file, _), found): &(Identity, Found)| {
            self.unnamed_tars.contains(file) || found.source.saved_bytes().starts_with(GZIP)
        };
        let (mut packed, loose): (Vec<_>, Vec<_>) = self.found.into_iter().partition(is_packed);
        let unpacked: BTreeSet<_> = loose.iter().map(|(_, found)| found.content()).collect();
        let before = packed.len();
        packed.retain(|(_, found)| !unpacked.contains(&found.content()));
        if packed.len() < before {
            let count = before - packed.len();
            tracing::warn!("skipped {count} packed instances that are also there unpacked");
        }
        loose.into_iter().chain(packed).map(|(_, found)| found).collect()
    }

    pub(super) fn input(&mut self, input: &Path) -> Result<(), InputError> {
        self.met = 0;
        if input.is_dir() {
            self.folder(input, 0)?;
        } else if is_pattern(input) && !input.exists() {
            self.pattern(input)?;
        } else if let Some(archive) =
            Archive::by_content(input).or_else(|| unreadable_archive(input))
        {
            self.archive(archive, input, 0)?;
        } else {
            let (source, place) = (Source::open(input)?, Place::of(input, 1));
            self.add(identity(input, None), Found { place, source })?;
        }
        if self.met == 0 {
            let known = self.extensions.join(", .");
            let cause = format!("no instance found; instance files end in .{known}");
            return Err(InputError::in_file(input.display(), cause));
        }
        Ok(())
    }

    fn pattern(&mut self, pattern: &Path) -> Result<(), InputError> {
        let refuse = |cause: String| InputError::in_file(pattern.display(), cause);
        let matches = glob::glob(&pattern.to_string_lossy())
            .map_err(|error| refuse(format!("not a valid pattern: {}", error.msg)))?;
        let paths: Vec<PathBuf> =
            matches.collect::<Result<_, _>>().map_err(|error| refuse(error.to_string()))?;
        if paths.is_empty() {
            return Err(refuse("no file matches this pattern".to_owned()));
        }
        let named_parts = |path: &Path| path.iter().filter(|&part| part != ".").count();
        let root = pattern.ancestors().find(|path| !is_pattern(path)).map_or(0, named_parts);
        for path in paths {
            let depth = named_parts(&path).saturating_sub(root);
            if path.iter().rev().take(depth).any(|part| is_hidden(&part.to_string_lossy())) {
                continue;
            }
            if !path.is_dir() {
                self.file(&path, depth)?;
            } else if !is_output_folder(&path) {
                self.folder(&path, depth)?;
            }
        }
        Ok(())
    }

    /// `depth` counts the parts of a path that lie below the input, here and in what follows.
    fn folder(&mut self, folder: &Path, depth: usize) -> Result<(), InputError> {
        let is_skipped = |entry: &DirEntry| {
            is_hidden(&entry.file_name().to_string_lossy())
                || entry.file_type().is_dir() && is_output_folder(entry.path())
        };
        let entries = WalkDir::new(folder).min_depth(1).follow_links(true).sort_by_file_name();
        for entry in entries.into_iter().filter_entry(|entry| !is_skipped(entry)) {
            match entry {
                Ok(entry) if entry.file_type().is_file() => {
                    self.file(entry.path(), depth + entry.depth())?;
                }
                Ok(_) => {}
                Err(error) => self.unreadable(error.path().unwrap_or(folder), &error)?,
            }
        }
        Ok(())
    }

    /// A link in a circle, or a dead one that names no instance, loses nothing.
    fn unreadable(&self, path: &Path, error: &walkdir::Error) -> Result<(), InputError> {
        let hidden = path.file_name().is_some_and(|name| is_hidden(&name.to_string_lossy()));
        let matters = path.is_dir()
            || Archive::by_name(path) == Some(Archive::Zip)
            || self.extensions.contains(&format_of(path).as_str());
        match error.io_error() {
            Some(error) if matters && !hidden => Err(InputError::unreadable(path.display(), error)),
            _ => Ok(()),
        }
    }

    fn file(&mut self, path: &Path, depth: usize) -> Result<(), InputError> {
        if let Some(archive) = Archive::by_name(path) {
            self.archive(archive, path, depth)
        } else if self.wants(path) {
            let (id, place) = (identity(path, None), Place::of(path, depth));
            self.consider(id, place, path, Source::open(path))
        } else {
            Ok(())
        }
    }

    fn archive(&mut self, archive: Archive, path: &Path, depth: usize) -> Result<(), InputError> {
        let (place, (file, _)) = (Place::of(path, depth), identity(path, None));
        let extensions = self.extensions;
        if archive == Archive::Tar && depth > 0 {
            self.unnamed_tars.insert(file.clone());
        }
        archive.read(path, &|name| wants(extensions, Path::new(name)), &mut |entry, name, bytes| {
            let source = Source::decode(&name, bytes);
            let size = source.as_ref().map_or(bytes.len(), Source::size);
            let id = (file.clone(), Some(entry.index));
            self.consider(id, place.inside(&entry.parts), Path::new(&name), source).map(|()| size)
        })
    }

    fn wants(&self, path: &Path) -> bool {
        wants(self.extensions, path)
    }

    /// Takes a file that was not named outright, unless it is plainly no instance.
    fn consider(
        &mut self,
        id: Identity,
        place: Place,
        path: &Path,
        source: Result<Source, InputError>,
    ) -> Result<(), InputError> {
        let is_claimed = self.extensions.contains(&format_of(path).as_str());
        let source = match source {
            Err(error) if !is_claimed => {
                tracing::warn!("skipped {error}");
                return Ok(());
            }
            source => source?,
        };
        match if is_claimed { why_no_instance(&source) } else { why_no_plan(&source) } {
            Some(reason) => tracing::warn!("skipped {}: {reason}", source.name()),
            None => self.add(id, Found { place, source })?,
        }
        Ok(())
    }

    fn add(&mut self, id: Identity, file: Found) -> Result<(), InputError> {
        self.met += 1;
        if self.found.contains_key(&id) {
            return Ok(());
        }
        self.bytes += file.source.size();
        if self.bytes > MOST_TOTAL_BYTES {
            let limit = MOST_TOTAL_BYTES >> 30;
            let cause = format!("the instances of an experiment may hold at most {limit} GiB");
            return Err(InputError::in_file(file.source.name(), cause));
        }
        self.found.insert(id, file);
        Ok(())
    }
}

/// Whoever reads tables of tasks also looks at what else may hold a plan.
fn wants(extensions: &[&str], path: &Path) -> bool {
    let format = format_of(path);
    let mut plans = SHARED_EXTENSIONS.iter().chain(&CLOSED_EXTENSIONS);
    extensions.contains(&format.as_str())
        || extensions.contains(&"csv") && plans.any(|extension| *extension == format)
}

fn identity(path: &Path, entry: Option<usize>) -> Identity {
    (path.canonicalize().unwrap_or_else(|_| path.to_owned()), entry)
}

/// An archive by its name, unless it is a gzipped instance. Opening it will say what is wrong.
fn unreadable_archive(path: &Path) -> Option<Archive> {
    let is_gzipped = |source: Source| source.saved_bytes().starts_with(GZIP);
    Archive::by_name(path).filter(|_| !Source::open(path).is_ok_and(is_gzipped))
}

fn is_pattern(path: &Path) -> bool {
    path.to_string_lossy().contains(['*', '?', '['])
}

fn is_output_folder(folder: &Path) -> bool {
    folder.join(STORE_FILE).exists()
}
