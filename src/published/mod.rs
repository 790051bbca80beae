//! Published bounds and best-known values. They feed reports, never a search.

mod matching;
mod psplib;
mod spreadsheet;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::input::{InputError, Source};

/// What is known about the optimum of an instance's first objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Published {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

impl Published {
    /// The tighter of each bound.
    pub(crate) fn merge(self, other: Self) -> Self {
        Self {
            lower: self.lower.into_iter().chain(other.lower).reduce(f64::max),
            upper: self.upper.into_iter().chain(other.upper).reduce(f64::min),
        }
    }

    fn optimum(value: Option<f64>) -> Self {
        Self { lower: value, upper: value }
    }
}

/// The bounds of an experiment's instances, and what the user should know about the rest.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Matched {
    pub by_name: BTreeMap<String, Published>,
    pub warnings: Vec<String>,
}

/// One row of a file of bounds.
#[derive(Clone, Debug, PartialEq)]
struct Entry {
    line: usize,
    instance: String,
    bounds: Published,
}

/// What a file of bounds holds.
enum Listing {
    /// Rows that each mean one instance.
    Named(Vec<Entry>),
    /// Rows for PSPLIB's instances, whose names mean the same in any folder.
    Psplib(Vec<Entry>),
    /// A PSPLIB table that does not say which set it is for.
    UnknownSet,
}

/// Reads `files` and gives each of the instances `names` the tightest bounds that they state.
pub(crate) fn match_bounds(files: &[PathBuf], names: &[&str]) -> Result<Matched, InputError> {
    let sources: Vec<Source> =
        files.iter().map(|path| Source::open(path)).collect::<Result<_, _>>()?;
    match_sources(&sources, names)
}

fn match_sources(sources: &[Source], names: &[&str]) -> Result<Matched, InputError> {
    let mut matcher = matching::Matcher::new(names);
    for source in sources {
        matcher.add(source.name(), read(source)?);
    }
    Ok(matcher.finish())
}

/// The content tells the format, whatever the extension.
fn read(source: &Source) -> Result<Listing, InputError> {
    let listing = match psplib::read(source)? {
        Some(listing) => listing,
        None => Listing::Named(spreadsheet::read(source)?),
    };
    match listing {
        Listing::Named(rows) | Listing::Psplib(rows) if rows.is_empty() => {
            Err(source.error_at_end("no row of bounds follows the header"))
        }
        listing => Ok(listing),
    }
}
