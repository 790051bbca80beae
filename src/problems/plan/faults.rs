//! All that is wrong with a plan, gathered so that one attempt shows it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::panic::Location;

use crate::input::{InputError, Source};

/// One fault in every row must not crowd out the others.
const MOST_OF_A_KIND: usize = 8;

#[derive(Default)]
pub(super) struct Faults {
    /// By the place in the code that found them: the first few, and how many there are.
    kinds: BTreeMap<&'static Location<'static>, (Vec<InputError>, usize)>,
}

impl Faults {
    #[track_caller]
    pub(super) fn add(&mut self, source: &Source, line: usize, cause: impl Display) {
        let (first, count) = self.kinds.entry(Location::caller()).or_default();
        *count += 1;
        if first.len() < MOST_OF_A_KIND {
            first.push(source.error(line, cause));
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.kinds.is_empty()
    }

    pub(super) fn verdict(&mut self) -> Result<(), InputError> {
        let mut errors = Vec::new();
        for (mut first, count) in std::mem::take(&mut self.kinds).into_values() {
            let more = count - first.len();
            if let Some(last) = first.last_mut().filter(|_| more > 0) {
                last.cause += &format!(" (and {more} more like this)");
            }
            errors.extend(first);
        }
        InputError::all(errors).map_or(Ok(()), Err)
    }
}
