//! A cell that names resources: `Ines,Olu`, `Ines[50%]`, `2 fitters; crane`, `R1:2`.

use std::collections::{BTreeMap, BTreeSet};

use crate::input::name_key;
use crate::problems::plan::time::{amount, is_nothing};

#[derive(Debug, PartialEq)]
pub(super) enum Mention<'a> {
    /// A person or machine, perhaps with a share of its time.
    Named(&'a str, Option<f64>),
    /// So many of a kind, which says nothing of how many there are.
    Counted(&'a str, f64),
    /// A material or a cost: `Cement[5 tons]`.
    Supply(&'a str),
    Everyone,
    Unreadable(&'a str),
}

/// What may join two names, or be part of one.
const JOINTS: [&str; 5] = [" and ", "&", "+", "/", " "];

/// The items of all cells, which tell `Ines/Olu` from `QA/QC`.
pub(super) struct Crews<'a> {
    /// In lower case.
    alone: BTreeSet<String>,
    /// For each piece between joints other than spaces, the items that have it.
    pieces: BTreeMap<String, BTreeSet<&'a str>>,
}

impl<'a> Crews<'a> {
    pub(super) fn of(cells: impl Iterator<Item = &'a str>) -> Self {
        let (mut alone, mut pieces) = (BTreeSet::new(), BTreeMap::<_, BTreeSet<_>>::new());
        for item in cells.flat_map(items) {
            alone.insert(key(item));
            for piece in split(item, &JOINTS[..4]) {
                pieces.entry(key(piece)).or_default().insert(item);
            }
        }
        Self { alone, pieces }
    }

    /// Names that only ever occur together stay one resource, which gives the same schedules.
    pub(super) fn parse<'c>(&self, cell: &'c str) -> Vec<Mention<'c>> {
        let apart = |item: &'c str| {
            let (pieces, words) = (split(item, &JOINTS[..4]), split(item, &JOINTS));
            let recurs =
                |piece: &&str| self.pieces.get(&key(piece)).is_some_and(|items| items.len() > 1);
            let has_amounts = pieces
                .iter()
                .filter(|piece| !matches!(mention(piece), Mention::Named(_, None)))
                .count()
                > 1;
            let is_code = |word: &&str| {
                word.starts_with(char::is_alphabetic) && word.ends_with(char::is_numeric)
            };
            let is_known = |word: &&str| self.alone.contains(&key(word));
            if words.iter().all(is_known) || words.iter().all(is_code) {
                words
            } else if pieces.iter().any(recurs) || has_amounts {
                pieces
            } else {
                vec![item]
            }
        };
        items(cell).flat_map(apart).map(mention).collect()
    }
}

fn key(item: &str) -> String {
    match mention(item) {
        Mention::Named(name, _) | Mention::Counted(name, _) => name_key(name),
        _ => name_key(item),
    }
}

/// The parts of a list, whose commas may also stand in brackets.
fn items(cell: &str) -> impl Iterator<Item = &str> {
    let outer = [('[', ']'), ('{', '}')]
        .into_iter()
        .find_map(|(a, b)| cell.strip_prefix(a)?.strip_suffix(b));
    let mut is_inside = false;
    let parts = outer.unwrap_or(cell).split(move |character| {
        is_inside = matches!(character, '[' | '(') || is_inside && !matches!(character, ']' | ')');
        !is_inside && ",;|\n\u{2028}、，".contains(character)
    });
    let is_nobody = |item: &str| {
        is_nothing(item)
            || ["tbd", "tba", "unassigned", "nobody", "0", "?"].contains(&&*item.to_lowercase())
    };
    parts.map(str::trim).filter(move |item| !is_nobody(item))
}

fn split<'c>(item: &'c str, joints: &[&str]) -> Vec<&'c str> {
    let pieces = joints.iter().fold(vec![item], |pieces, joint| {
        pieces.into_iter().flat_map(|piece| piece.split(joint)).collect()
    });
    let pieces =
        Vec::from_iter(pieces.into_iter().map(str::trim).filter(|piece| !piece.is_empty()));
    let is_whole = |piece: &&str| piece.contains(['[', '(']) == piece.contains([']', ')']);
    if pieces.iter().all(is_whole) && !pieces.is_empty() { pieces } else { vec![item] }
}

fn mention(item: &str) -> Mention<'_> {
    let figure = |text: &str| {
        amount(text.trim(), b',').ok().filter(|_| !text.ends_with(char::is_alphabetic))
    };
    let bracketed = item.strip_suffix([']', ')']).and_then(|rest| rest.rsplit_once(['[', '(']));
    if let Some((name, inside)) =
        bracketed.filter(|(name, inside)| !name.is_empty() && inside.contains(char::is_numeric))
    {
        return match figure(inside) {
            Some(share) => Mention::Named(plain(name), Some(share)),
            None if item.ends_with(')') => Mention::Named(item, None),
            None if inside.contains('%') || inside.starts_with('-') => Mention::Unreadable(item),
            None => Mention::Supply(plain(name)),
        };
    }
    let after = item.rsplit_once([':', '=', '*', '×']).or_else(|| item.rsplit_once(" x"));
    let after = after.or_else(|| item.rsplit_once(' ').filter(|_| item.ends_with('%')));
    let digits =
        item.find(|c: char| !c.is_ascii_digit() && !".%".contains(c)).unwrap_or(item.len());
    let (count, rest) = item.split_at(digits);
    let kind = ["x ", " x ", "×", " × ", "*", " * ", " "]
        .iter()
        .filter_map(|mark| rest.strip_prefix(mark))
        .min_by_key(|kind| kind.len());
    let counted = after.into_iter().chain(kind.map(|kind| (kind, count)));
    let mut counted = counted.filter(|(name, _)| name.contains(char::is_alphabetic));
    match counted.find_map(|(name, text)| Some((plain(name), figure(text)?, text.ends_with('%')))) {
        Some((name, share, true)) => Mention::Named(name, Some(share)),
        Some((name, count, false)) => Mention::Counted(name, count),
        None if ["all", "everyone", "everybody", "all team", "whole team"]
            .contains(&&*item.to_lowercase()) =>
        {
            Mention::Everyone
        }
        None => Mention::Named(plain(item), None),
    }
}

fn plain(name: &str) -> &str {
    name.trim_matches(['\'', '"', ' '])
}

#[cfg(test)]
mod tests {
    use super::Mention::{Counted, Named, Supply};
    use super::*;

    #[test]
    fn names_shares_and_counts_are_told_apart() {
        let cells = [
            "Ines[50%],Olu",
            "Ines & Olu",
            "QA/QC; Sand[5 tons]",
            "2 fitters, crane x1",
            "{'R1': 2}",
        ];
        let crews = Crews::of(cells.into_iter());
        assert_eq!(crews.parse(cells[0]), [Named("Ines", Some(0.5)), Named("Olu", None)]);
        assert_eq!(crews.parse(cells[1]), [Named("Ines", None), Named("Olu", None)]);
        assert_eq!(crews.parse(cells[2]), [Named("QA/QC", None), Supply("Sand")]);
        assert_eq!(crews.parse(cells[3]), [Counted("fitters", 2.0), Counted("crane", 1.0)]);
        assert_eq!(crews.parse(cells[4]), [Counted("R1", 2.0)]);
    }
}
