mod decoding;
mod files;
mod rules;
pub(super) mod samples;
mod searches;
