//! Parameters that users set with `--set KEY=VALUE`.

use std::collections::BTreeMap;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The declaration of one parameter of an algorithm, a model or a generator.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) default: &'static str,
    pub(crate) help: &'static str,
    pub(crate) values: Values,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Values {
    Integer(u64, u64),
    Real(f64, f64),
    Choice(&'static [&'static str]),
}

impl Parameter {
    /// A whole number from `least` to `most`.
    pub const fn integer(name: &'static str, least: u64, most: u64) -> Self {
        Self::new(name, Values::Integer(least, most))
    }

    /// A number from `least` to `most`.
    pub const fn real(name: &'static str, least: f64, most: f64) -> Self {
        Self::new(name, Values::Real(least, most))
    }

    /// One of a few words.
    pub const fn choice(name: &'static str, words: &'static [&'static str]) -> Self {
        Self::new(name, Values::Choice(words))
    }

    /// `true` or `false`.
    pub const fn flag(name: &'static str) -> Self {
        Self::choice(name, &["true", "false"])
    }

    const fn new(name: &'static str, values: Values) -> Self {
        Self { name, default: "none", help: "", values }
    }

    /// The value when none is set, or a few words on how it is chosen, such as "by budget".
    pub const fn default(mut self, default: &'static str) -> Self {
        self.default = default;
        self
    }

    /// One line for `skerry algorithms`.
    pub const fn help(mut self, help: &'static str) -> Self {
        self.help = help;
        self
    }

    /// What values it takes, in words.
    pub(crate) fn range(&self) -> String {
        match self.values {
            Values::Integer(least, most) => format!("a whole number from {least} to {most}"),
            Values::Real(least, most) => format!("a number from {least} to {most}"),
            Values::Choice(words) => format!("one of {}", words.join(", ")),
        }
    }

    /// Checks a value and spells it one way, so that `0.50` and `.5` are the same configuration.
    pub(crate) fn accept(&self, text: &str) -> Result<String, String> {
        let text = text.trim();
        let accepted = match self.values {
            Values::Integer(least, most) => text
                .parse::<u64>()
                .ok()
                .filter(|value| (least..=most).contains(value))
                .map(|value| value.to_string()),
            Values::Real(least, most) => text
                .parse::<f64>()
                .ok()
                .filter(|value| (least..=most).contains(value))
                .map(|value| value.to_string()),
            Values::Choice(words) => words
                .iter()
                .find(|word| word.eq_ignore_ascii_case(text))
                .map(|word| (*word).to_owned()),
        };
        accepted.ok_or_else(|| format!("{} must be {}, not `{text}`", self.name, self.range()))
    }
}

/// The values that the user set, each already checked against its declaration.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Parameters(pub(crate) BTreeMap<String, String>);

impl Parameters {
    /// The value that was set, else the default; `None` if the default is not a value.
    pub fn get<T: FromStr>(&self, parameter: &Parameter) -> Option<T> {
        self.0.get(parameter.name).map_or(parameter.default, String::as_str).parse().ok()
    }

    /// The value that was set, else the default.
    ///
    /// # Panics
    /// If the declared default is not a `T`, which is a mistake in the declaration.
    pub fn value<T: FromStr>(&self, parameter: &Parameter) -> T {
        self.get(parameter)
            .unwrap_or_else(|| panic!("parameter {} has no value of this type", parameter.name))
    }
}

impl std::fmt::Display for Parameters {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let pairs: Vec<_> = self.0.iter().map(|(key, value)| format!("{key}={value}")).collect();
        f.write_str(&pairs.join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: Parameter = Parameter::real("rate", 0.0, 1.0).default("0.05");

    #[test]
    fn a_value_has_one_spelling() {
        assert_eq!(RATE.accept(" .50"), Ok("0.5".to_owned()));
    }

    #[test]
    fn a_value_out_of_range_is_refused_with_the_range() {
        assert_eq!(RATE.accept("NaN").unwrap_err(), "rate must be a number from 0 to 1, not `NaN`");
        assert!(RATE.accept("1.5").is_err());
    }

    #[test]
    fn a_set_value_wins_over_the_default() {
        assert_eq!(Parameters::default().value::<f64>(&RATE), 0.05);
        assert_eq!(Parameters::of(&[("rate", "0.2")]).value::<f64>(&RATE), 0.2);
    }
}
