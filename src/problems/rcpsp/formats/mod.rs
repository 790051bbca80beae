//! The files that hold an instance.

mod document;
mod minizinc;
mod numbered;
mod patterson;
mod psplib;
mod spreadsheet;
#[cfg(test)]
mod tests;

use super::Rcpsp;
use crate::input::{InputError, Source};
pub(super) use document::{PROBLEM, to_json};

pub(super) fn read(source: &Source) -> Result<Rcpsp, InputError> {
    if source.text().trim().is_empty() {
        return Err(source.error(1, "the file is empty"));
    }
    match source.extension().as_str() {
        "sm" | "mm" => psplib::read(source),
        "rcp" => patterson::read(source),
        "dzn" => minizinc::read(source),
        "csv" => spreadsheet::read(source),
        _ => document::read(source),
    }
}

pub(super) fn write(instance: &Rcpsp, extension: &str) -> Option<String> {
    match extension {
        "sm" => Some(psplib::write(&numbered::with_dummies(instance)?)),
        "rcp" => Some(patterson::write(&numbered::with_dummies(instance)?)),
        "csv" => spreadsheet::write(instance),
        _ => None,
    }
}
