//! Our own formats: JSON or TOML, read into typed values.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use serde_json::error::Category;
use serde_json::value::RawValue;

use super::{InputError, Source, quoted, unknown};

impl Source {
    /// Reads the text as TOML if the file's name ends in `.toml`, and as JSON otherwise.
    pub fn document<T: DeserializeOwned>(&self) -> Result<T, InputError> {
        if self.extension() == "toml" {
            return toml::from_str(self.text()).map_err(|error| {
                let line = self.line_at(error.span().map_or(0, |span| span.start));
                match toml::de::DeTable::parse(self.text()) {
                    Ok(_) => self.error(line, in_our_words(error.message())),
                    Err(_) => self.syntax_error("TOML", line, error.message()),
                }
            });
        }
        serde_json::from_str(self.text()).map_err(|error| {
            let (line, message) = (error.line().max(1), error.to_string());
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            match error.classify() {
                Category::Eof if self.text().trim().is_empty() => {
                    self.error(1, "the file is empty")
                }
                Category::Eof => self.error_at_end("the file ends too soon: truncated?"),
                Category::Syntax => self.syntax_error("JSON", line, cause),
                Category::Data | Category::Io => self.error(line, in_our_words(cause)),
            }
        })
    }

    fn syntax_error(&self, format: &str, line: usize, cause: &str) -> InputError {
        let text = quoted(self.text().lines().nth(line - 1).unwrap_or_default().trim());
        self.error(line, format!("not valid {format} in {text}: {cause}"))
    }

    /// The line on which an item of the top-level array `key` begins; failing that the line of
    /// the key, or 1. It parses the document again, so call it only to report an error.
    pub fn line_of(&self, key: &str, index: usize) -> usize {
        let offset = match self.extension().as_str() {
            "toml" => toml_offset(self.text(), key, index),
            _ => json_offset(self.text(), key, index),
        };
        self.line_at(offset.unwrap_or(0))
    }
}

/// Rewords serde's messages, which speak of Rust's types, and suggests the nearest known name.
fn in_our_words(message: &str) -> String {
    for (start, kind) in [("unknown field `", "key"), ("unknown variant `", "value")] {
        let parts = message.strip_prefix(start).and_then(|rest| rest.rsplit_once("`, expected "));
        if let Some((word, expected)) = parts {
            return unknown(kind, word, expected.split('`').skip(1).step_by(2));
        }
    }
    let Some((found, expected)) = message.rsplit_once(", expected ") else {
        return message.replacen(" field `", " key `", 1);
    };
    let expected = match expected {
        "f64" => "a number",
        "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number, not negative or huge",
        "a sequence" => "a list",
        other if other.starts_with("struct ") => "keys with values",
        other => other,
    };
    format!("{found}, expected {expected}")
}

fn json_offset(text: &str, key: &str, index: usize) -> Option<usize> {
    let keys: BTreeMap<String, &RawValue> = serde_json::from_str(text).ok()?;
    let value = *keys.get(key)?;
    let items: Vec<&RawValue> = serde_json::from_str(value.get()).unwrap_or_default();
    let item = items.get(index).unwrap_or(&value);
    Some(item.get().as_ptr() as usize - text.as_ptr() as usize)
}

fn toml_offset(text: &str, key: &str, index: usize) -> Option<usize> {
    let table = toml::de::DeTable::parse(text).ok()?;
    let value = table.get_ref().get(key)?;
    let item = value.get_ref().as_array().and_then(|items| items.get(index));
    Some(item.unwrap_or(value).span().start)
}

/// Data-frame libraries write `3.0` for 3.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Value")]
pub(crate) struct Whole(pub u32);

impl TryFrom<Value> for Whole {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        match value.as_f64() {
            Some(number) if f64::from(number as u32) == number => Ok(Self(number as u32)),
            _ => Err(format!("expected a whole number from 0 to {}, not {value}", u32::MAX)),
        }
    }
}

/// The name of a task, resource or person. Files may write it as text or as a whole number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(transparent)]
pub(crate) struct Id(pub String);

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(IdVisitor)
    }
}

struct IdVisitor;

impl de::Visitor<'_> for IdVisitor {
    type Value = Id;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an id: text or a whole number")
    }

    fn visit_str<E>(self, text: &str) -> Result<Id, E> {
        Ok(Id(text.to_owned()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Id, E> {
        Ok(Id(number.to_string()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Id, E> {
        Ok(Id(number.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Settings {
        rate: f64,
    }

    #[test]
    fn errors_speak_of_the_file_and_not_of_rust() {
        let rate = |name, text| Source::new(name, text).document::<Settings>().map(|s| s.rate);
        let cases = [
            ("a.toml", "\nrtae = 1", "line 2: unknown key `rtae`; did you mean `rate`?"),
            ("a.toml", "rate = '1'", "line 1: invalid type: string \"1\", expected a number"),
            ("a.toml", "rate 1", "line 1: not valid TOML in `rate 1`"),
            ("a.json", "{}", "line 1: missing key `rate`"),
            ("a.json", "{\n\"rate\": NaN}", "line 2: not valid JSON in `\"rate\": NaN}`"),
            ("a.json", "{\n\"rate\"\n", "line 2: the file ends too soon"),
            ("a.json", "\n", "line 1: the file is empty"),
        ];
        for (name, text, expected) in cases {
            let error = rate(name, text).unwrap_err().to_string();
            assert!(error.contains(expected), "{error}");
        }
    }
}
