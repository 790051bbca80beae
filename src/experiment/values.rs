//! Values that read the same from a flag, a variable and an experiment file.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;
use std::time::Duration;

use serde::de::value::{SeqAccessDeserializer, StrDeserializer};
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer};

/// A length of time above zero: `10s`, `1.5m`, `500ms`, or a number of seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span(pub Duration);

const LONGEST_SPAN: Duration = Duration::from_secs(10 * 365 * 86_400);

impl FromStr for Span {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let time = match text.trim().parse::<f64>() {
            Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
            Err(_) => humantime::parse_duration(text.trim()).ok(),
        };
        let time = time.filter(|time| !time.is_zero() && *time <= LONGEST_SPAN);
        time.map(Self)
            .ok_or_else(|| format!("`{text}` is no length of time; write 10s, 5m or 500ms"))
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        humantime::format_duration(self.0).fmt(f)
    }
}

impl<'de> Deserialize<'de> for Span {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        parsed(deserializer)
    }
}

/// Reads a number or a word as its flag would be read.
pub(super) fn parsed<'de, D: Deserializer<'de>, T: FromStr<Err = String>>(
    from: D,
) -> Result<T, D::Error> {
    scalar_text(&toml::Value::deserialize(from)?)
        .and_then(|text| text.parse())
        .map_err(de::Error::custom)
}

/// Reads one value, a list of values, or values with commas between them as a flag has them.
pub(super) fn listed<'de, D: Deserializer<'de>, T: FromStr<Err: fmt::Display>>(
    from: D,
) -> Result<Vec<T>, D::Error> {
    let texts = match toml::Value::deserialize(from)? {
        toml::Value::Array(items) if items.is_empty() => Err("the list is empty".to_owned()),
        toml::Value::Array(items) => items.iter().map(scalar_text).collect(),
        one => scalar_text(&one).map(|text| text.split(',').map(str::to_owned).collect()),
    };
    let parse = |text: &String| {
        let cause = |error| de::Error::custom(format!("cannot use `{text}`: {error}"));
        text.trim().parse().map_err(cause)
    };
    let texts: Vec<String> = texts.map_err(de::Error::custom)?;
    texts.iter().map(parse).collect()
}

/// `KEY=VALUE`, or `KEY=A,B,C` for a sweep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assignment {
    pub key: String,
    pub values: Vec<String>,
}

impl FromStr for Assignment {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (key, values) = text.split_once('=').ok_or("write KEY=VALUE or KEY=A,B,C")?;
        let values = values.split(',').map(str::to_owned).collect();
        Ok(Self { key: key.trim().to_owned(), values })
    }
}

/// Reads a table of parameters, or assignments separated by spaces as a variable holds them.
pub(super) fn assignments<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Assignment>, D::Error> {
    let read = |value: toml::Value| match value {
        toml::Value::String(text) => text.split_whitespace().map(str::parse).collect(),
        toml::Value::Table(table) => table.into_iter().map(assignment).collect(),
        _ => Err("expected a table of parameters".to_owned()),
    };
    read(toml::Value::deserialize(from)?).map_err(de::Error::custom)
}

fn assignment((key, value): (String, toml::Value)) -> Result<Assignment, String> {
    let values = match &value {
        toml::Value::Array(items) if items.is_empty() => return Err(format!("{key} has no value")),
        toml::Value::Array(items) => items.iter().map(scalar_text).collect::<Result<_, _>>()?,
        scalar => vec![scalar_text(scalar)?],
    };
    Ok(Assignment { key, values })
}

/// Later assignments to a key replace earlier ones.
pub(super) fn by_key<'a>(
    assignments: impl IntoIterator<Item = &'a Assignment>,
) -> BTreeMap<&'a str, &'a [String]> {
    assignments.into_iter().map(|a| (a.key.as_str(), a.values.as_slice())).collect()
}

pub(super) fn scalar_text(value: &toml::Value) -> Result<String, String> {
    match value {
        toml::Value::String(text) => Ok(text.clone()),
        toml::Value::Integer(number) => Ok(number.to_string()),
        toml::Value::Float(number) => Ok(number.to_string()),
        toml::Value::Boolean(flag) => Ok(flag.to_string()),
        other => Err(format!("expected a number or a word, found {}", other.type_str())),
    }
}

/// Reads a list, or a lone string as a list of one.
pub(super) fn one_or_many<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Vec<T>, D::Error> {
    struct List<T>(PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for List<T> {
        type Value = Vec<T>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a string or a list")
        }

        fn visit_str<E: de::Error>(self, text: &str) -> Result<Vec<T>, E> {
            T::deserialize(StrDeserializer::new(text)).map(|item| vec![item])
        }

        fn visit_seq<A: de::SeqAccess<'de>>(self, items: A) -> Result<Vec<T>, A::Error> {
            Vec::deserialize(SeqAccessDeserializer::new(items))
        }
    }
    from.deserialize_any(List(PhantomData))
}
