mod decoding;
mod files;
mod rules;
mod samples;
mod searches;
