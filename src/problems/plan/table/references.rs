//! A cell that lists links: `A, B`, `3 4`, `10FS`, `1SS+1 day`, `A10: FF 2`, `4-FS=P1D`.

use std::collections::HashMap;
use std::ops::Range;

use crate::input::words_of;
use crate::problems::LinkKind;
use crate::problems::plan::draft::Lag;
use crate::problems::plan::time::{WorkingTime, amount, is_nothing};

/// Finish-start, start-start, finish-finish and start-finish in English, then as Microsoft Project
/// has them in German, French, Spanish and Portuguese.
const CODES: [(LinkKind, &str); 4] = [
    (LinkKind::FinishStart, "fs ea fd fc ti"),
    (LinkKind::StartStart, "ss aa dd cc ii"),
    (LinkKind::FinishFinish, "ff ee tt"),
    (LinkKind::StartFinish, "sf ae df cf it"),
];
/// What a type and a lag may add to an id.
const SUFFIX_WORDS: usize = 6;
const SUFFIX_BYTES: usize = 40;
const MOST_WORDS: usize = 30;

/// The kind that a cell of its own names: `FS`, `PR_SS`, `Finish-to-Start (FS)`.
pub(super) fn kind_named(text: &str) -> Option<LinkKind> {
    let mut words = words_of(text.split('(').next()?);
    words.retain(|word| !matches!(word.as_str(), "to" | "2" | "pr"));
    match words.concat().replace("end", "finish").as_str() {
        "fs" | "finishstart" => Some(LinkKind::FinishStart),
        "ss" | "startstart" => Some(LinkKind::StartStart),
        "ff" | "finishfinish" => Some(LinkKind::FinishFinish),
        "sf" | "startfinish" => Some(LinkKind::StartFinish),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Reference {
    pub entry: usize,
    pub kind: Option<LinkKind>,
    pub lag: Option<Lag>,
}

pub(super) struct Ids {
    exact: HashMap<String, usize>,
    /// By a looser spelling, unless two ids share it.
    loose: HashMap<String, Option<usize>>,
    most_words: usize,
    most_bytes: usize,
    /// Whether the first ids are `A` and `B`, so that `AB` is hardly a name.
    are_letters: bool,
    time: WorkingTime,
    /// Whether a list of two may have been saved as a number.
    pub may_be_decimals: bool,
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || ",;|&、，；".contains(character)
}

/// Without case, quotes, leading zeros, or the `.0` that a data frame adds.
fn loosely(id: &str) -> String {
    let id = id.trim_matches(['\'', '"', '#', ' ']).trim_end_matches('.');
    let id = id.strip_suffix(".0").unwrap_or(id);
    id.parse::<u64>().map_or_else(|_| id.to_lowercase(), |number| number.to_string())
}

impl Ids {
    pub(super) fn new(time: WorkingTime) -> Self {
        Self {
            exact: HashMap::new(),
            loose: HashMap::new(),
            most_words: 1,
            most_bytes: 0,
            are_letters: false,
            time,
            may_be_decimals: false,
        }
    }

    /// The first entry with an id keeps it.
    pub(super) fn add(&mut self, id: &str, entry: usize) {
        if id.is_empty() || self.exact.contains_key(id) {
            return;
        }
        self.exact.insert(id.to_owned(), entry);
        let shared = self.loose.entry(loosely(id)).or_insert(Some(entry));
        *shared = shared.filter(|&first| first == entry);
        self.most_words = self.most_words.max(words(id).len().min(MOST_WORDS));
        self.are_letters |=
            self.exact.len() <= 3 && id.eq_ignore_ascii_case("b") && self.find("a").is_some();
        self.most_bytes = self.most_bytes.max(id.len());
    }

    pub(super) fn exactly(&self, id: &str) -> Option<usize> {
        self.exact.get(id).copied()
    }

    pub(super) fn find(&self, id: &str) -> Option<usize> {
        self.exactly(id).or_else(|| *self.loose.get(&loosely(id))?)
    }

    /// Each link in a cell, or the text that is none. A list is never split inside an id.
    pub(super) fn parse<'c>(&self, cell: &'c str) -> Vec<Result<Reference, &'c str>> {
        if let Some(entry) = self.exactly(cell) {
            return vec![Ok(Reference { entry, kind: None, lag: None })];
        }
        let brackets = [('[', ']'), ('{', '}'), ('(', ')')];
        let inner =
            brackets.iter().find_map(|&(open, close)| cell.strip_prefix(open)?.strip_suffix(close));
        let list = inner.unwrap_or(cell);
        let edges = ["start", "end", "finish", "no predecessor", "no predecessors"];
        let is_edge = edges.iter().any(|word| word.eq_ignore_ascii_case(cell));
        if is_nothing(cell) || is_edge && self.find(cell).is_none() {
            return Vec::new();
        }
        let (words, mut found) = (words(list), Vec::new());
        let (mut at, mut stray) = (0, None::<Range<usize>>);
        while let Some(word) = words.get(at) {
            let is_id = |at: usize| {
                words.get(at).is_none_or(|word| self.exact.contains_key(&list[word.clone()]))
            };
            let reach = self.most_words
                + if is_id(at + 1) && self.most_words == 1 { 0 } else { SUFFIX_WORDS };
            let longest = (at..words.len().min(at + reach))
                .rev()
                .find_map(|last| Some((last, self.link(&list[word.start..words[last].end])?)));
            let (text, (last, link)) = (&list[word.clone()], longest.unzip());
            let links = link.map(|link| vec![link]).or_else(|| self.run_together(text));
            let is_adjacent =
                |stray: &Range<usize>| list[stray.end..word.start].trim_matches(' ').is_empty();
            let earlier = stray.take_if(|stray| links.is_some() || !is_adjacent(stray));
            found.extend(earlier.map(|stray| Err(&list[stray])));
            match links {
                Some(links) => found.extend(links.into_iter().map(Ok)),
                None if stray.is_none() && is_filler(text) => {}
                None => stray = Some(stray.map_or(word.start, |stray| stray.start)..word.end),
            }
            at = last.unwrap_or(at) + 1;
        }
        found.extend(stray.map(|stray| Err(&list[stray])));
        found
    }

    fn link(&self, text: &str) -> Option<Reference> {
        if text.len() > self.most_bytes + SUFFIX_BYTES {
            return None;
        }
        if let Some(entry) = self.find(text) {
            return Some(Reference { entry, kind: None, lag: None });
        }
        let cuts = text.char_indices().rev().take(SUFFIX_BYTES).filter(|&(at, _)| at > 0);
        cuts.map(|(at, _)| text.split_at(at)).find_map(|(id, suffix)| {
            let is_numbered = id.trim_end().ends_with(char::is_numeric);
            let (kind, lag) = self.suffix(suffix.trim(), is_numbered)?;
            Some(Reference { entry: self.find(id.trim_end())?, kind, lag })
        })
    }

    /// A type, a lag or both. Only after a number is a type known in other languages.
    pub(super) fn suffix(
        &self,
        text: &str,
        is_numbered: bool,
    ) -> Option<(Option<LinkKind>, Option<Lag>)> {
        let is_set_off = text.starts_with([':', '(', '[']);
        let inner = text.trim_matches([':', '(', ')', '[', ']', ' ']);
        let coded = inner.trim_start_matches(['-', '_', ' ']).split_at_checked(2).and_then(
            |(code, rest)| {
                let known = |codes: &str| {
                    let codes = codes.split(' ').take(if is_numbered { usize::MAX } else { 1 });
                    codes.into_iter().any(|known| known.eq_ignore_ascii_case(code))
                };
                Some((CODES.iter().find(|(_, codes)| known(codes))?.0, rest))
            },
        );
        let (kind, rest) = coded.map_or((None, inner), |(kind, rest)| (Some(kind), rest));
        let rest = rest.trim_start_matches([':', '(', '[', ' ']);
        if rest.is_empty() {
            return kind.filter(|_| !self.exact.contains_key(text)).map(|kind| (Some(kind), None));
        }
        let is_signed = rest.starts_with(['+', '-', '\u{2013}', '\u{2212}', '=', '>']);
        if !(is_signed || kind.is_some()) {
            return None;
        }
        let lag = self.lag(rest.trim_start_matches(['=', '>']))?;
        let has_unit = rest.ends_with(|c: char| !c.is_numeric());
        // `3+2`, `A-1` and `1FS 2` may each be two ids, and so may `1FS+2,3`.
        let is_sure = match kind {
            _ if has_unit => !rest.contains(',') || !rest.contains(", "),
            _ if rest.contains([',', '/']) => false,
            Some(_) => is_signed || is_set_off,
            None => rest.starts_with('+') && self.find(rest[1..].trim()).is_none() || is_set_off,
        };
        is_sure.then_some((kind, Some(lag)))
    }

    /// Reads `2`, `+1 day`, `-50%` or `P-1D`.
    pub(super) fn lag(&self, text: &str) -> Option<Lag> {
        let text = text.replace(['\u{2013}', '\u{2212}'], "-").replace("P-", "-P");
        let size = text.strip_prefix(['-', '+']).unwrap_or(&text).trim();
        let lag = match size.trim_end_matches('?').ends_with('%') {
            true => Lag::Share(amount(size.trim_end_matches('?'), b',').ok()?),
            false if size.contains([';', '|']) => return None,
            false => Lag::Time(self.time.span(size, b',').ok()?),
        };
        Some(if text.starts_with('-') { lag.negated() } else { lag })
    }

    /// `A/B`, `A+B`, `A-B` and `AB`, and the `2.3` that decimal commas make of `2,3`.
    fn run_together(&self, text: &str) -> Option<Vec<Reference>> {
        // `2,30` would have become `2.3` too.
        let is_pair = |(_, last): (&str, &str)| self.find(&format!("{last}0")).is_none();
        let marks: &[char] = match text.split_once('.') {
            _ if text.contains(char::is_alphabetic) => &['/', '+', '-'],
            Some(pair) if self.may_be_decimals && is_pair(pair) => &['.'],
            _ => &['/'],
        };
        let reference = |id| Some(Reference { entry: self.exactly(id)?, kind: None, lag: None });
        let letters = || text.split_inclusive(char::is_alphabetic).map(reference).collect();
        let is_lettered = self.are_letters && text.len() <= 26;
        text.split(marks)
            .map(reference)
            .collect::<Option<_>>()
            .or_else(|| is_lettered.then(letters)?)
    }
}

/// A word that names no task, unless a task has that id.
fn is_filler(word: &str) -> bool {
    is_nothing(word) || ["and", "und", "et", "0", "-1", "+"].contains(&loosely(word).as_str())
}

fn words(text: &str) -> Vec<Range<usize>> {
    let start = |word: &str| word.as_ptr() as usize - text.as_ptr() as usize;
    let words = text.split(is_separator).filter(|word| !word.is_empty());
    words.map(|word| start(word)..start(word) + word.len()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problems::plan::PlanOptions;

    fn read(cell: &str) -> String {
        let names = ["1", "2", "10", "Pour slab", "Cut, fill", "A-1"];
        let mut ids = Ids::new(WorkingTime::of(&PlanOptions::default()));
        names.iter().enumerate().for_each(|(entry, id)| ids.add(id, entry));
        let shown = ids.parse(cell).into_iter().map(|link| match link {
            Ok(Reference { entry, kind, lag }) => {
                let kind = kind.map(|kind| serde_json::json!(kind).as_str().unwrap().to_owned());
                let lag = lag.map(|lag| format!("{:+}", lag.amount()));
                format!("{}{}{}", names[entry], kind.unwrap_or_default(), lag.unwrap_or_default())
            }
            Err(text) => format!("?{text}"),
        });
        Vec::from_iter(shown).join("|")
    }

    #[test]
    fn a_list_is_split_between_ids_only() {
        for cell in
            ["1 2", "1;2", "1, 2,", "1|2", "[1, 2]", "1.0;2.0", "['1', '2']", "1 and 2", "1/2"]
        {
            assert_eq!(read(cell), "1|2", "{cell}");
        }
        assert_eq!(read("pour slab; 2, Cut, fill A-1"), "Pour slab|2|Cut, fill|A-1");
        assert_eq!(read("Pour salb, 7"), "?Pour salb|?7");
        for cell in ["", "-", "--", "NA", "0", "None", "[]", "\u{2014}"] {
            assert_eq!(read(cell), "", "{cell}");
        }
    }

    #[test]
    fn a_link_may_have_a_type_and_a_lag() {
        let cases = [
            ("10FS, 2 ss", "10FS|2SS"),
            ("1SS+1 day,2FS-1d", "1SS+1|2FS-1"),
            ("1FS + 2 days; 2FF -1,5 d", "1FS+2|2FF-1.5"),
            ("1FS+1,2", "1FS+1|2"),
            ("1FS 2", "1FS|2"),
            ("A-1: SS 5, 2: FF", "A-1SS+5|2FF"),
            ("Pour slab (SS+2)", "Pour slabSS+2"),
            ("1-FS=P1D;2-FF>P-2D", "1FS+1|2FF-2"),
            ("1EA+3 Tage;2AA+50%", "1FS+3|2SS+0.5"),
            ("1+2d", "1+2"),
            ("1+2", "?1+2"),
            ("1-2", "?1-2"),
            ("2.1", "?2.1"),
        ];
        for (cell, expected) in cases {
            assert_eq!(read(cell), expected, "{cell}");
        }
    }
}
