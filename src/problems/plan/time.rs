//! Lengths of time and amounts as people write them. An error continues a sentence such as
//! "the duration ...".

use super::options::PlanOptions;
use crate::input::{decimal, quoted, whole, words_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Unit {
    Seconds,
    Minutes,
    Hours,
    Days,
    Weeks,
    Months,
    Years,
}

/// The first of each list is the unit's name.
const SPELLINGS: [(Unit, &str); 7] = [
    (Unit::Seconds, "seconds second secs sec s"),
    (Unit::Minutes, "minutes minute mins min minuten minutos minuti мин"),
    (Unit::Hours, "hours hour hrs hr h std stunde stunden heure heures hora horas ore uur ч 小时"),
    (
        Unit::Days,
        "days day dys dy d wd workday workdays tag tage tagen t jour jours jr jrs j dia dias \
         giorno giorni g gg dag dagen dni dzien hari дн день дня дней д 天 工作日 个工作日",
    ),
    (
        Unit::Weeks,
        "weeks week wks wk w woche wochen semaine semaines sem semana semanas settimane weken \
         minggu нед 周",
    ),
    (Unit::Months, "months month mons mon mos mo mth mths monat monate mois mes meses mesi"),
    (Unit::Years, "years year yrs yr y jahr jahre"),
];

impl Unit {
    pub(super) fn named(text: &str) -> Option<Self> {
        let mut words = words_of(text);
        words.retain(|word| !matches!(word.as_str(), "working" | "work" | "business" | "in"));
        // As in `day(s)`.
        let ([word] | [word, _]) = &words[..] else { return None };
        let is_plural = words.get(1).is_none_or(|ending| ending == "s");
        let found = SPELLINGS.iter().find(|(_, all)| all.split_whitespace().any(|one| one == word));
        found.filter(|_| is_plural).map(|found| found.0)
    }

    /// The unit in a heading such as `Duration (d)` or `lag_weeks`.
    pub(super) fn in_heading(heading: &str) -> Option<Self> {
        let (name, bracket) = heading.rsplit_once(['(', '[']).unwrap_or((heading, ""));
        let bracketed = Self::named(bracket).filter(|_| !matches!(bracket, "s)" | "t)"));
        let mut words = words_of(heading).into_iter().rev().filter(|word| word.len() > 2);
        let last_letter = || words_of(name).pop().filter(|word| matches!(&**word, "d" | "h" | "w"));
        (bracketed.or_else(|| words.find_map(|word| Self::named(&word))))
            .or_else(|| Self::named(&last_letter().filter(|_| name.trim().len() > 1)?))
    }

    pub(super) fn name(self) -> &'static str {
        SPELLINGS[self as usize].1.split(' ').next().unwrap_or_default()
    }
}

/// A length of time. It has no unit if the file gives a bare number.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Span {
    pub amount: f64,
    pub unit: Option<Unit>,
    /// Written as calendar time, and turned into working time.
    pub was_elapsed: bool,
    /// Written with `m`, which is minutes in Microsoft Project and months to many.
    pub may_be_months: bool,
}

impl Span {
    pub(super) fn of(amount: f64, unit: Unit) -> Self {
        Self { amount, unit: Some(unit), ..Self::default() }
    }

    pub(super) fn or_in(self, unit: Option<Unit>) -> Self {
        Self { unit: self.unit.or(unit), ..self }
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self { amount: self.amount * factor, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct WorkingTime {
    pub hours_per_day: f64,
    pub days_per_week: f64,
    pub days_per_month: f64,
}

impl WorkingTime {
    pub(super) fn of(options: &PlanOptions) -> Self {
        let days_per_week = options.days_per_week.unwrap_or(5.0);
        let hours_per_day = options.hours_per_day.unwrap_or(8.0);
        Self { hours_per_day, days_per_week, days_per_month: 4.0 * days_per_week }
    }

    pub(super) fn minutes_in(self, unit: Unit) -> f64 {
        let day = 60.0 * self.hours_per_day;
        match unit {
            Unit::Seconds => 1.0 / 60.0,
            Unit::Minutes => 1.0,
            Unit::Hours => 60.0,
            Unit::Days => day,
            Unit::Weeks => day * self.days_per_week,
            Unit::Months => day * self.days_per_month,
            Unit::Years => day * self.days_per_month * 12.0,
        }
    }

    /// The working time that covers so many minutes of calendar time, whenever they begin.
    pub(super) fn covering(self, minutes: f64, unit: Unit) -> Span {
        let (day, week) = (self.minutes_in(Unit::Days), self.minutes_in(Unit::Weeks));
        let (weeks, rest) = ((minutes.abs() / 10_080.0).floor(), minutes.abs() % 10_080.0);
        let rest = (rest / 1_440.0).floor() * day + (rest % 1_440.0).min(day);
        let working = (weeks * week + rest.min(week)).copysign(minutes);
        Span { was_elapsed: true, ..Span::of(working / self.minutes_in(unit), unit) }
    }

    /// Reads `3`, `2.5 days?`, `1 1/2 wk`, `1d 4h`, `2 edays`, `7:30` or `PT16H0M0S`.
    pub(super) fn span(self, text: &str, delimiter: u8) -> Result<Span, String> {
        let refusal = || format!("must be a time such as 3, 2.5 days or 4h, not {}", quoted(text));
        let plain = text.trim_end_matches(['?', '*', '.', ' ']).trim_start_matches(['~', '+', ' ']);
        if let Ok(amount) = plain.parse::<u32>() {
            return Ok(Span { amount: amount.into(), ..Span::default() });
        }
        let plain = plain.replace('½', " 1/2").replace('¼', " 1/4").replace('¾', " 3/4");
        if let Some(parts) = iso_parts(&plain).or_else(|| clock_parts(&plain)) {
            return Ok(self.sum(&parts));
        }
        let (mut parts, mut rest) = (Vec::new(), plain.trim());
        while !rest.is_empty() {
            let is_exponent =
                |at: usize| rest[at..].starts_with("E+") || rest[at..].starts_with("e+");
            let mut letters = rest.char_indices().filter(|(_, c)| c.is_alphabetic());
            let end = letters.find(|&(at, _)| !is_exponent(at)).map_or(rest.len(), |(at, _)| at);
            let (digits, tail) = rest.split_at(end);
            let (word, tail) = tail.split_at(tail.find(char::is_numeric).unwrap_or(tail.len()));
            let amount = number(digits.trim(), delimiter);
            let amount =
                amount.map_err(|cause| if cause.starts_with("is") { cause } else { refusal() })?;
            let is_bare = word.is_empty() && parts.is_empty();
            let part = if is_bare {
                Some(Span { amount, ..Span::default() })
            } else {
                self.part(amount, word)
            };
            parts.push(part.filter(|_| parts.len() < SPELLINGS.len()).ok_or_else(refusal)?);
            rest = tail;
        }
        if parts.is_empty() { Err(refusal()) } else { Ok(self.sum(&parts)) }
    }

    fn part(self, amount: f64, word: &str) -> Option<Span> {
        let word = word.trim_matches([' ', ',']).to_lowercase();
        if word == "m" {
            return Some(Span { may_be_months: true, ..Span::of(amount, Unit::Minutes) });
        }
        if let Some(unit) = Unit::named(&word) {
            return Some(Span::of(amount, unit));
        }
        let prefixes = ["elapsed", "calendar", "e"];
        let unit = prefixes.iter().find_map(|prefix| Unit::named(word.strip_prefix(prefix)?))?;
        let always = Self { hours_per_day: 24.0, days_per_week: 7.0, days_per_month: 30.0 };
        Some(self.covering(amount * always.minutes_in(unit), unit))
    }

    /// In the smallest unit that counts for something.
    fn sum(self, parts: &[Span]) -> Span {
        let units = parts.iter().filter(|part| part.amount != 0.0).filter_map(|part| part.unit);
        let Some(unit) = units.min().filter(|_| parts.len() > 1) else { return parts[0] };
        let minutes =
            parts.iter().map(|part| part.amount * self.minutes_in(part.unit.unwrap_or(unit)));
        Span::of(minutes.sum::<f64>() / self.minutes_in(unit), unit)
    }
}

/// ISO 8601, as in `P2D` and `PT16H0M0S`.
fn iso_parts(text: &str) -> Option<Vec<Span>> {
    let text = text.strip_prefix('P')?;
    let (date, time) = text.split_once('T').unwrap_or((text, ""));
    let mut parts = Vec::new();
    for (text, is_time) in [(date, false), (time, true)] {
        for piece in text.split_inclusive(char::is_alphabetic).take(8) {
            let (digits, letter) = piece.split_at_checked(piece.len() - 1)?;
            let unit = match letter {
                "M" => Some(if is_time { Unit::Minutes } else { Unit::Months }),
                letter => Unit::named(letter),
            };
            parts.push(Span::of(digits.parse().ok().filter(|n: &f64| *n >= 0.0)?, unit?));
        }
    }
    (!parts.is_empty()).then_some(parts)
}

fn clock_parts(text: &str) -> Option<Vec<Span>> {
    let pieces: Vec<&str> = text.splitn(4, ':').collect();
    let part =
        |(digits, unit): (&&str, Unit)| Some(Span::of(digits.parse::<u32>().ok()?.into(), unit));
    let parts = pieces.iter().zip([Unit::Hours, Unit::Minutes, Unit::Seconds]).map(part);
    matches!(pieces.len(), 2 | 3).then(|| parts.collect())?
}

/// A number from 0, with decimals or as a fraction such as `1 1/2`.
fn number(text: &str, delimiter: u8) -> Result<f64, String> {
    let fraction = text.split_once('/').and_then(|(above, below)| {
        let (ones, above) = above.trim().split_once(' ').unwrap_or(("0", above));
        let [ones, above, below] = [ones, above, below].map(|n| n.trim().parse::<u32>().ok());
        Some(f64::from(ones?) + f64::from(above?) / f64::from(below.filter(|&below| below > 0)?))
    });
    // `2.000` is no likelier to be 2 than 2000.
    let is_doubtful = text.ends_with(".000") || text.ends_with(",000");
    match fraction.map_or_else(|| decimal(text, delimiter), Ok)? {
        _ if is_doubtful => whole(text).map(f64::from),
        number if (0.0..=u32::MAX.into()).contains(&number) => Ok(number),
        _ => Err(format!("must be a number from 0 to {}, not {}", u32::MAX, quoted(text))),
    }
}

/// How much of a resource: `2`, `0.5`, `50%` or `4 men`.
pub(super) fn amount(text: &str, delimiter: u8) -> Result<f64, String> {
    if let Some(percent) = text.strip_suffix('%') {
        return Ok(number(percent.trim(), delimiter)? / 100.0);
    }
    let digits = text.trim_end_matches(char::is_alphabetic);
    let is_counted = !digits.is_empty() && Unit::named(&text[digits.len()..]).is_none();
    number(if is_counted { digits.trim() } else { text }, delimiter)
}

/// The words that mean an empty cell.
pub(super) fn is_nothing(text: &str) -> bool {
    const WORDS: [&str; 14] = [
        "none", "n/a", "na", "n.a.", "#n/a", "nan", "null", "nil", "no", "keine", "aucun",
        "ninguna", "ninguno", "无",
    ];
    let text = text.trim_matches(['(', ')', '[', ']', '{', '}', '\'', ' ']);
    text.chars().all(|c| "-_/.\u{2013}\u{2014}\u{2212}\u{2205}".contains(c))
        || WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_in_every_spelling() {
        let time = WorkingTime::of(&PlanOptions::default());
        let minutes = |text| {
            let span = time.span(text, b',').ok()?;
            Some(span.amount * time.minutes_in(span.unit?))
        };
        let twelve_hours = "12h|12 hrs|1.5 days?|1,5 Tage|1 1/2 d|1½ day(s)|1d 4h|PT12H0M0S|12:00|\
                            0.3 wk|720 mins|1.5 working days";
        for text in twelve_hours.split('|') {
            assert_eq!(minutes(text), Some(720.0), "{text}");
        }
        assert_eq!(minutes("7 edays"), minutes("1 week"));
        assert_eq!(minutes("48 ehrs"), minutes("2 days"));
        for text in ["", "-1", "3-5 days", "2 parsecs", "days", "1,000 h", "2.000", "1/0", "3/2/26"]
        {
            assert!(time.span(text, b',').is_err(), "{text}");
        }
    }
}
