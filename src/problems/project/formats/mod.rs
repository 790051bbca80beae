//! The files that hold an instance.

mod document;
mod mplib;
mod progen_max;
mod psplib;

pub(super) use document::{PROBLEM, to_json};
pub(super) use psplib::exceeds_rcpsp;

use super::model::Model;
use crate::input::{InputError, Source};

pub(super) fn read(source: &Source) -> Result<Model, InputError> {
    if source.text().trim().is_empty() {
        return Err(source.error(1, "the file is empty"));
    }
    match source.extension().as_str() {
        "sm" | "mm" => psplib::read(source),
        "sch" => progen_max::read(source),
        "rcmp" => mplib::read(source),
        _ => document::read(source),
    }
}
