//! Reading a `solutions.jsonl`, which anyone may have written.

use serde::Deserialize;
use serde_json::Value;

use crate::input::{InputError, Source};

#[derive(Deserialize)]
pub(super) struct Line {
    pub instance: String,
    pub solutions: Vec<Value>,
}

/// Each line with its number.
pub(super) fn lines(source: &Source) -> impl Iterator<Item = Result<(usize, Line), InputError>> {
    source.lines().map(|(number, text)| {
        serde_json::from_str(text).map(|line| (number, line)).map_err(|error| {
            let cause = error.to_string().replace("at line 1 column", "at column");
            source.error(number, format!("each line needs `instance` and `solutions`: {cause}"))
        })
    })
}
