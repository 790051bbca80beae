//! Published bounds and best-known values. They feed reports, never a search.

mod listing;
mod matching;
mod names;
mod psplib;
mod scope;
mod spreadsheet;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use listing::Listing;
pub(crate) use listing::Published;
use matching::Matched;
pub(crate) use scope::Subject;

use crate::input::{InputError, Source};

/// Reads `files` and gives each of the instances the tightest bounds that they state.
pub(crate) fn match_bounds(
    files: &[PathBuf],
    subjects: &[Subject<'_>],
) -> Result<Matched, InputError> {
    let sources: Vec<Source> =
        files.iter().map(|path| Source::open(path)).collect::<Result<_, _>>()?;
    match_sources(&sources, subjects)
}

fn match_sources(sources: &[Source], subjects: &[Subject<'_>]) -> Result<Matched, InputError> {
    let files: Vec<&str> = sources.iter().map(Source::name).collect();
    let mut matcher = matching::Matcher::new(subjects, &files);
    for source in sources {
        matcher.add(source.name(), read(source)?);
    }
    Ok(matcher.finish())
}

/// The content tells the format, whatever the extension.
fn read(source: &Source) -> Result<Listing, InputError> {
    let listing = match psplib::read(source)? {
        Some(listing) => listing,
        None => {
            let sheets = source.sheets().iter().filter_map(spreadsheet::read);
            let tables: Vec<_> = sheets.collect::<Result<_, _>>()?;
            if tables.is_empty() {
                let cause = "not a file of bounds: expected the header `instance,lower,upper`, a \
                             solver's results, or a table as PSPLIB or Vanhoucke and Coelho \
                             publish them";
                return Err(source.error(1, cause));
            }
            Listing::Named(tables.concat())
        }
    };
    match listing {
        Listing::Named(rows) | Listing::Psplib { rows, .. } if rows.is_empty() => {
            Err(source.error_at_end("no row of bounds follows the header"))
        }
        listing => Ok(listing),
    }
}
