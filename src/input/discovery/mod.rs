//! From the files, folders, globs and archives that a user names to a list of named instances.

mod archive;
mod naming;
mod strays;
#[cfg(test)]
mod tests;
mod walk;

use std::path::PathBuf;

use super::{InputError, Source};
use naming::Place;
pub(crate) use strays::is_psplib_table_header;
use walk::Walk;

/// A file that should hold an instance.
#[derive(Clone, Debug)]
pub(crate) struct InstanceFile {
    /// Unique among the files found together.
    pub name: String,
    pub set: String,
    pub source: Source,
}

/// A file before it has a name, which depends on the other files.
struct Found {
    place: Place,
    source: Source,
}

impl Found {
    fn content(&self) -> (&str, Vec<&str>) {
        (self.place.stem(), self.source.sheets().iter().map(Source::text).collect())
    }
}

/// Finds the instances in `inputs`, sorted by set and name. A file that is named outright is
/// taken whatever it is; any other needs one of the lower-case `extensions`.
pub(crate) fn discover(
    inputs: &[PathBuf],
    extensions: &[&str],
) -> Result<Vec<InstanceFile>, InputError> {
    let mut walk = Walk::new(extensions);
    for input in inputs {
        walk.input(input)?;
    }
    let found = walk.finish();
    let places: Vec<&Place> = found.iter().map(|file| &file.place).collect();
    let labels = naming::names(&places).into_iter().zip(naming::sets(&places));
    let mut files: Vec<InstanceFile> = labels
        .zip(found)
        .map(|((name, set), Found { source, .. })| InstanceFile { name, set, source })
        .collect();
    files.sort_by_cached_key(|file| (naming::natural(&file.set), naming::natural(&file.name)));
    Ok(files)
}
