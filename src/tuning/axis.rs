//! One parameter that is tuned. Its values are laid out on the line from 0 to 1.

use crate::evolve::{Parameter, Values};

/// A range that spans this factor is searched on a logarithmic scale.
const WIDE: f64 = 20.0;
/// Real values are rounded to this many significant digits, or more in a narrow range.
const DIGITS: f64 = 3.0;

pub(super) type Accept<'a> = dyn FnMut(&str) -> Result<String, String> + 'a;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Axis {
    pub name: String,
    pub domain: Domain,
    /// The value that the defaults have, if that is a value and not a rule such as "by budget".
    pub default: Option<String>,
    /// Whether the user gave the domain.
    pub is_given: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Domain {
    Words(Vec<String>),
    Numbers(Range),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Range {
    pub least: f64,
    pub most: f64,
    pub is_whole: bool,
    /// On a logarithmic scale, what the distance from `least` is counted in.
    pub unit: Option<f64>,
}

impl Range {
    fn new(least: f64, most: f64, is_whole: bool, default: Option<f64>) -> Self {
        // A default near the bottom of the range shows that small values are the ones that matter.
        let low_default = default.map(|value| value - least);
        let low_default = low_default.filter(|&above| above > 0.0 && above * 10.0 <= most - least);
        let unit = match low_default {
            _ if least > 0.0 && most >= WIDE * least => Some(least),
            _ if is_whole => (least == 0.0 && most >= WIDE).then_some(1.0),
            above => above.map(|above| above / 10.0),
        };
        Self { least, most, is_whole, unit }
    }

    /// A whole number owns the stretch up to the next.
    fn width(&self) -> f64 {
        self.most - self.least + f64::from(u8::from(self.is_whole))
    }

    fn value_at(&self, place: f64) -> f64 {
        let above = match self.unit {
            Some(unit) => unit * libm::expm1(place * libm::log1p(self.width() / unit)),
            None => place * self.width(),
        };
        let value = self.least + above;
        if self.is_whole {
            return value.floor().clamp(self.least, self.most);
        }
        let size = value.abs().min(self.width()).max(self.width() * 1e-12);
        let decimals = (DIGITS - 1.0 - libm::log10(size).floor()).max(0.0) as usize;
        format!("{value:.decimals$}").parse().unwrap_or(value).clamp(self.least, self.most) + 0.0
    }

    fn place_of(&self, value: f64) -> f64 {
        let above = value - self.least + if self.is_whole { 0.5 } else { 0.0 };
        match self.unit {
            Some(unit) => libm::log1p(above / unit) / libm::log1p(self.width() / unit),
            None => above / self.width(),
        }
    }
}

impl Axis {
    /// The declared range, with whole numbers up to `cap` at most.
    pub(super) fn declared(parameter: &Parameter, default: Option<String>, cap: u64) -> Self {
        let number = default.as_deref().and_then(|text| text.parse::<f64>().ok());
        let domain = match parameter.values {
            Values::Choice(words) => Domain::Words(words.iter().map(|&word| word.into()).collect()),
            Values::Real(least, most) => Domain::Numbers(Range::new(least, most, false, number)),
            Values::Integer(least, most) => {
                let cap = (cap.max(least.saturating_add(1)) as f64).max(number.unwrap_or(0.0));
                Domain::Numbers(Range::new(least as f64, cap.min(most as f64), true, number))
            }
        };
        Self { name: parameter.name.to_owned(), domain, default, is_given: false }
    }

    /// `LOW..HIGH`, or values to choose from. `accept` checks a value and spells it one way.
    pub(super) fn given(
        name: &str,
        texts: &[String],
        mut accept: Option<&mut Accept<'_>>,
        default: Option<String>,
    ) -> Result<Self, String> {
        let is_checked = accept.is_some();
        let mut accept =
            |text: &str| accept.as_mut().map_or(Ok(text.trim().to_owned()), |f| f(text));
        let domain = match ends_of(texts) {
            Some(written) => {
                let [least, most] =
                    [accept(written[0])?, accept(written[1])?].map(|end| end.parse::<f64>());
                let ends = least.ok().zip(most.ok()).filter(|(a, b)| a < b && (b - a).is_finite());
                let (least, most) = ends.ok_or_else(|| {
                    format!(
                        "the range of {name} must be LOW..HIGH, two numbers with the lower first"
                    )
                })?;
                // A program takes any text, so the way that its numbers are written has to tell.
                let is_whole = if is_checked {
                    accept(&(least + (most - least).min(1.0) / 2.0).to_string()).is_err()
                } else {
                    let mut all = written.into_iter().chain(default.as_deref());
                    most - least > 1.0 && all.all(|text| text.trim().parse::<i64>().is_ok())
                };
                let number = default.as_deref().and_then(|text| text.parse().ok());
                Domain::Numbers(Range::new(least, most, is_whole, number))
            }
            None => {
                let mut words = Vec::new();
                for word in texts.iter().map(|text| accept(text)) {
                    let word = word?;
                    words.extend((!words.contains(&word)).then_some(word));
                }
                if words.len() < 2 {
                    return Err(format!(
                        "{name} needs a range, LOW..HIGH, or several values, A,B,C"
                    ));
                }
                Domain::Words(words)
            }
        };
        Ok(Self { name: name.to_owned(), domain, default, is_given: true })
    }

    pub(super) fn value_at(&self, place: f64) -> String {
        match &self.domain {
            Domain::Numbers(range) => range.value_at(place).to_string(),
            Domain::Words(words) => {
                words[((place * words.len() as f64) as usize).min(words.len() - 1)].clone()
            }
        }
    }

    /// `None` for a value outside the domain.
    pub(super) fn place_of(&self, value: &str) -> Option<f64> {
        match &self.domain {
            Domain::Numbers(range) => {
                let value = value.parse().ok().filter(|v| (range.least..=range.most).contains(v));
                value.map(|value| range.place_of(value))
            }
            Domain::Words(words) => {
                let position = words.iter().position(|word| word == value)?;
                Some((position as f64 + 0.5) / words.len() as f64)
            }
        }
    }

    /// Where the defaults lie, unless the user's domain rules them out.
    pub(super) fn default_place(&self) -> Option<f64> {
        match &self.default {
            Some(value) => self.place_of(value),
            None => (!self.is_given).then_some(0.5),
        }
    }

    pub(super) fn is_ordered(&self) -> bool {
        matches!(self.domain, Domain::Numbers(_))
    }

    /// As `--range` takes it.
    pub(super) fn range_text(&self) -> String {
        match &self.domain {
            Domain::Numbers(Range { least, most, .. }) => format!("{least}..{most}"),
            Domain::Words(words) => words.join(","),
        }
    }

    /// Values with their places, to label the axis of a chart.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        let mut values = match &self.domain {
            Domain::Words(words) => words.clone(),
            Domain::Numbers(_) => {
                (0..=4).map(|step| self.value_at(f64::from(step) / 4.0)).collect()
            }
        };
        values.dedup();
        values.into_iter().filter_map(|value| Some((self.place_of(&value)?, value))).collect()
    }
}

/// The two sides of `LOW..HIGH`. A path such as `../data` is no range.
pub(super) fn ends_of(texts: &[String]) -> Option<[&str; 2]> {
    let [text] = texts else { return None };
    let (low, high) = text.split_once("..")?;
    [low, high].iter().any(|end| end.trim().parse::<f64>().is_ok()).then_some([low, high])
}

#[cfg(test)]
mod tests {
    use super::*;

    const POPULATION: Parameter = Parameter::integer("population", 2, 100_000);
    const RATE: Parameter = Parameter::real("rate", 0.0, 1.0);

    fn given(text: &str, declared: Option<&Parameter>) -> Result<Axis, String> {
        let texts = Vec::from_iter(text.split(',').map(str::to_owned));
        match declared {
            Some(parameter) => {
                Axis::given("x", &texts, Some(&mut |text| parameter.accept(text)), None)
            }
            None => Axis::given("x", &texts, None, None),
        }
    }

    fn ends_and_middle(axis: &Axis) -> [String; 3] {
        [0.0, 0.5, 1.0].map(|place| axis.value_at(place))
    }

    #[test]
    fn wide_ranges_and_those_with_a_low_default_are_logarithmic() {
        let declared =
            |parameter, default: &str| Axis::declared(parameter, Some(default.into()), 5_000);
        assert_eq!(ends_and_middle(&declared(&POPULATION, "200")), ["2", "100", "5000"]);
        assert_eq!(ends_and_middle(&declared(&RATE, "0.9")), ["0", "0.5", "1"]);
        assert_eq!(ends_and_middle(&declared(&RATE, "0.05")), ["0", "0.0659", "1"]);
    }

    #[test]
    fn every_whole_number_has_an_equal_share_and_finds_its_way_back() {
        let axis = given("-1..2", None).unwrap();
        let values = [0.1, 0.3, 0.6, 0.9].map(|place| axis.value_at(place));
        assert_eq!(values, ["-1", "0", "1", "2"]);
        let wide = given("2..900", Some(&POPULATION)).unwrap();
        for value in (2..=900).map(|value| value.to_string()) {
            assert_eq!(wide.value_at(wide.place_of(&value).unwrap()), value);
        }
    }

    #[test]
    fn a_programs_range_has_fractions_if_it_is_written_with_any_or_has_no_room_for_whole_numbers() {
        let middles =
            ["0..1", "0..3.0", "0..3"].map(|text| given(text, None).unwrap().value_at(0.5));
        assert_eq!(middles, ["0.5", "1.5", "2"]);
    }

    #[test]
    fn a_narrow_range_keeps_its_digits() {
        assert_eq!(given("0.999..1", Some(&RATE)).unwrap().value_at(0.25), "0.99925");
    }

    #[test]
    fn a_range_that_makes_no_sense_is_refused() {
        assert!(given("9..2", None).unwrap_err().contains("the lower first"));
        assert!(given("1..inf", None).unwrap_err().contains("the lower first"));
        assert!(given("0..2", Some(&RATE)).unwrap_err().contains("from 0 to 1"));
        assert!(given(".5,0.50", Some(&RATE)).unwrap_err().contains("several values"));
    }
}
