//! One entry of `algorithms`.

use std::fmt;
use std::path::PathBuf;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer};

use super::program::Memory;
use super::values::{Assignment, Span, assignments, one_or_many, scalar_text};

/// An algorithm by name. In a file it may be a table with its own label and parameters, or one that
/// defines a program.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
pub(crate) struct AlgorithmChoice {
    pub name: String,
    pub label: Option<String>,
    #[serde(default, deserialize_with = "assignments")]
    pub set: Vec<Assignment>,
    /// Empty unless it is a program.
    #[serde(default, deserialize_with = "words")]
    pub command: Vec<String>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub files: Vec<PathBuf>,
    pub threads: Option<u32>,
    pub memory: Option<Memory>,
    pub timeout: Option<Span>,
    /// What its files are relative to.
    #[serde(skip)]
    pub folder: PathBuf,
}

impl AlgorithmChoice {
    pub(super) fn is_program(&self) -> bool {
        !self.command.is_empty()
    }

    pub(super) fn is_script(&self) -> bool {
        !self.is_program() && self.name.ends_with(".py")
    }

    /// A key that it has although only a program may.
    pub(super) fn misplaced_key(&self) -> Option<&'static str> {
        let keys = [
            ("files", !self.files.is_empty() && !self.is_script()),
            ("threads", self.threads.is_some()),
            ("memory", self.memory.is_some()),
            ("timeout", self.timeout.is_some()),
        ];
        keys.into_iter().find(|&(_, is_set)| is_set && !self.is_program()).map(|(key, _)| key)
    }
}

fn words<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
    let words: Result<Vec<_>, _> = match toml::Value::deserialize(from)? {
        toml::Value::Array(items) if !items.is_empty() => items.iter().map(scalar_text).collect(),
        _ => Err("a command is a list of words, such as [\"python3\", \"solve.py\", \"{json}\"], \
                  since it runs without a shell"
            .to_owned()),
    };
    words.map_err(de::Error::custom)
}

impl From<&str> for AlgorithmChoice {
    fn from(name: &str) -> Self {
        Self { name: name.trim().to_owned(), ..Self::default() }
    }
}

impl<'de> Deserialize<'de> for AlgorithmChoice {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NameOrTable)
    }
}

struct NameOrTable;

impl<'de> Visitor<'de> for NameOrTable {
    type Value = AlgorithmChoice;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an algorithm's name, or a table with `name`")
    }

    fn visit_str<E>(self, name: &str) -> Result<AlgorithmChoice, E> {
        Ok(name.into())
    }

    fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<AlgorithmChoice, A::Error> {
        // The derived function, which `remote` keeps apart from the trait's.
        AlgorithmChoice::deserialize(MapAccessDeserializer::new(map))
    }
}
