mod decoding;
mod files;
mod proofs;
mod rules;
pub(super) mod samples;
mod searches;
