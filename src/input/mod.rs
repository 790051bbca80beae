//! Users' files: finding them, decoding them and saying what is wrong with them.

mod content;
mod discovery;
mod document;
mod encoding;
mod error;
mod headings;
mod numbers;
mod source;
mod suggest;
mod table;
mod words;
mod workbook;
mod xml;

pub(crate) use discovery::{InstanceFile, discover, is_psplib_table_header};
pub(crate) use document::{Id, Whole};
pub use error::InputError;
pub(crate) use headings::{Role, name_key, words_of};
pub(crate) use numbers::{decimal, whole};
pub use source::Source;
pub(crate) use suggest::{quoted, unknown};
pub(crate) use table::{Row, Table, keyword};
pub(crate) use words::Words;
pub(crate) use xml::{Xml, walk_xml};

#[cfg(test)]
pub(crate) mod testing;
