//! Dates, which matter only where they constrain a task, and then count in working days.

use std::ops::RangeInclusive;

use super::time::{Span, Unit};

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment {
    /// Days since Monday, 1 January 1900.
    pub day: usize,
    /// None at midnight, which is how a date without a time is saved.
    hour: Option<usize>,
}

impl Moment {
    /// Reads `2026-03-02T08:00`, `Mon 3/2/26`, `2.3.2026`, `02-Mar-26` or `March 2, 2026 5:00 PM`.
    pub(super) fn parse(text: &str, is_day_first: bool) -> Option<Self> {
        let text = Some(text).filter(|text| text.len() < 60)?.to_lowercase();
        let (date, hour) = match text.split_once(':') {
            None => (text.as_str(), 0),
            Some((before, after)) => {
                let date = before.trim_end_matches(|c: char| c.is_ascii_digit());
                let hour: usize = before[date.len()..].parse().ok().filter(|&hour| hour <= 24)?;
                let half_day = ["am", "pm"].iter().position(|half| after.contains(half));
                (date, half_day.map_or(hour, |half| hour % 12 + 12 * half))
            }
        };
        let named = |names: &[&str]| {
            let mut words = date.split(|c: char| !c.is_alphabetic());
            words.find_map(|word| names.iter().position(|name| word.starts_with(name)))
        };
        let digits = date.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
        let numbers: Vec<usize> =
            digits.map(|digits| digits.parse().ok()).collect::<Option<_>>()?;
        let (year, month, day) = match (named(&MONTHS), &numbers[..]) {
            (Some(month), &[year @ 1900..=9999, day] | &[day, year]) => (year, month + 1, day),
            (None, &[year @ 1900..=9999, month, day]) => (year, month, day),
            (None, &[day, month, year]) if is_day_first || date.contains('.') => (year, month, day),
            (None, &[month, day, year]) => (year, month, day),
            _ => return None,
        };
        let day = day_number(if year < 100 { 2000 + year } else { year }, month, day)?;
        let moment = Self { day, hour: (hour > 0).then_some(hour) };
        named(&WEEKDAYS).is_none_or(|weekday| weekday == day % 7).then_some(moment)
    }
}

fn day_number(year: usize, month: usize, day: usize) -> Option<usize> {
    let leap_days = |year: usize| year / 4 - year / 100 + year / 400;
    let year = Some(year).filter(|year| (1900..2200).contains(year))?;
    let february = 28 + leap_days(year) - leap_days(year - 1);
    let lengths = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let length = *lengths.get(month.checked_sub(1)?)?;
    let years = 365 * (year - 1900) + leap_days(year - 1) - leap_days(1899);
    (1..=length)
        .contains(&day)
        .then(|| years + lengths[..month - 1].iter().sum::<usize>() + day - 1)
}

/// Which days are worked, from the first day of a plan on.
pub(super) struct Calendar {
    first: usize,
    /// For each day from the first, the working days before it.
    worked_before: Vec<u32>,
}

impl Calendar {
    /// `week` begins on Monday.
    pub(super) fn new(start: Moment, week: [bool; 7], holidays: &[RangeInclusive<usize>]) -> Self {
        let (first, end) = (start.day, day_number(2199, 12, 31).unwrap_or_default() + 2);
        let mut holidays = holidays.to_vec();
        holidays.sort_by_key(|days| std::cmp::Reverse(*days.start()));
        let (mut worked_before, mut worked, mut off_until) = (Vec::new(), 0, 0);
        for day in first..end {
            while let Some(days) = holidays.pop_if(|days| *days.start() <= day) {
                off_until = off_until.max(days.end() + 1);
            }
            worked_before.push(worked);
            worked += u32::from(week[day % 7] && day >= off_until);
        }
        Self { first, worked_before }
    }

    pub(super) fn week_of(days: f64) -> [bool; 7] {
        std::array::from_fn(|day| (day as f64) < days)
    }

    /// The working time up to a moment, to the half day. A finish without a time ends its day.
    pub(super) fn time_of(&self, moment: Moment, is_finish: bool) -> Span {
        let Some(day) = moment.day.checked_sub(self.first) else {
            return Span::of(0.0, Unit::Days);
        };
        let [before, after] = [day, day + 1].map(|day| f64::from(self.worked_before[day]));
        let share = match moment.hour {
            None => f64::from(is_finish),
            Some(..=10) => 0.0,
            Some(11..=14) => 0.5,
            Some(_) => 1.0,
        };
        Span::of(before + share * (after - before), Unit::Days)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_in_every_spelling() {
        let monday = Moment::parse("2026-03-02", false).unwrap().day;
        let spellings = "Mon 3/2/26|2.3.2026|02-Mar-26 08:00*|March 2, 2026 5:00 PM|2 March 2026|\
                         2026-03-02T17:00:00|2026/3/2";
        for text in spellings.split('|') {
            assert_eq!(Moment::parse(text, false).map(|moment| moment.day), Some(monday), "{text}");
        }
        for text in ["Tue 3/2/26", "2/30/26", "13/1/26", "5", "1.5", "soon"] {
            assert_eq!(Moment::parse(text, false), None, "{text}");
        }
    }

    #[test]
    fn weekends_and_holidays_do_not_count() {
        let at = |text| Moment::parse(text, true).unwrap();
        let holiday = at("2026-03-04").day;
        let calendar =
            Calendar::new(at("2026-03-02"), Calendar::week_of(5.0), &[holiday..=holiday]);
        let days = |text, is_finish| calendar.time_of(at(text), is_finish).amount;
        assert_eq!([days("2026-03-09", false), days("2026-03-09", true)], [4.0, 5.0]);
        assert_eq!([days("2026-03-08", true), days("2026-03-03 13:00", false)], [4.0, 1.5]);
        assert_eq!(days("2025-01-01", false), 0.0);
    }
}
