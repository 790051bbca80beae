//! Which sets and families a file of bounds is for. Names recur: `j301_1` is a single-mode and a
//! multi-mode instance, and every time-lag set has a `PSP1`.

use std::collections::BTreeSet;
use std::path::Path;

use super::listing::Entry;
use super::names::{folded, folders_of, prefix_of};

/// An instance that may get bounds.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub name: &'a str,
    pub set: &'a str,
    /// Whether it is of the family `project`, whose sets reuse the names of `rcpsp`'s.
    pub is_project: bool,
    /// Whether more of its first objective is better.
    pub is_maximised: bool,
}

/// The folders that a file's rows name, and the sets that run.
pub(super) struct Folders {
    named: BTreeSet<String>,
    sets: BTreeSet<String>,
}

impl Folders {
    pub(super) fn of(rows: &[Entry], sets: &BTreeSet<&str>) -> Self {
        let named = rows.iter().flat_map(|row| folders_of(&row.instance)).collect();
        Self { named, sets: sets.iter().map(|set| set_name(set)).collect() }
    }

    /// Whether a row's folder shows it to be for a namesake in another set. A folder such as `data`
    /// shows nothing, since instances get moved.
    pub(super) fn rule_out(&self, row: &str, subject: &Subject<'_>) -> bool {
        let (folders, own) = (folders_of(row), set_name(subject.set));
        let is_other_set =
            |folder: &String| self.sets.contains(folder) || are_siblings(folder, &own);
        let has_own_rows = self.named.contains(&own) && folded(row).contains('/');
        !folders.contains(&own) && (has_own_rows || folders.iter().any(is_other_set))
    }
}

/// Whether two names differ in a number or a last letter only, as `Set1` and `Set2` or `SetA` do.
fn are_siblings(a: &str, b: &str) -> bool {
    let letters = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    let start = |name: &'_ str| name.char_indices().last().map(|(at, _)| name[..at].to_owned());
    letters(a) == letters(b) || start(a) == start(b)
}

/// In lower case, without folders or extension.
fn stem(file: &str) -> String {
    Path::new(file).file_stem().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn set_name(set: &str) -> String {
    set.rsplit('/').next().unwrap_or(set).to_lowercase()
}

/// Whether a row is for `project` or for another family, if its extension or its file's name says.
pub(super) fn is_for_project(file: &str, row: &str) -> Option<bool> {
    match row.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).as_deref() {
        Some("mm" | "sch" | "rcmp") => Some(true),
        Some("sm" | "rcp") => Some(false),
        _ => prefix_of(row).or(stem(file).ends_with(".mm").then_some(true)),
    }
}

/// The sets that a file such as `j30.csv`, `J30_best.csv` or `j30opt.sm` is named after. Of `j30`
/// and `j30.mm`, only the longer name that fits counts.
fn namesakes<'a>(file: &str, sets: &BTreeSet<&'a str>) -> BTreeSet<&'a str> {
    let stem = stem(file);
    let fit = |set: &str| {
        let rest = stem.strip_prefix(&set_name(set))?;
        let ends_there =
            !rest.starts_with(char::is_alphanumeric) || ["opt", "hrs", "lb"].contains(&rest);
        ends_there.then_some(stem.len() - rest.len())
    };
    let longest = sets.iter().filter_map(|set| fit(set)).max();
    sets.iter().copied().filter(|set| longest.is_some() && fit(set) == longest).collect()
}

/// The sets for which a file's rows may be, or `None` if its name says nothing.
///
/// A file that is named after a set is for that set alone. One that is named like a set but for a
/// number, such as `ubo50` beside `ubo100`, is neither for that one nor for any that has a file of
/// its own among `all_files`.
pub(super) fn sets_for<'a>(
    file: &str,
    all_files: &[&str],
    sets: &BTreeSet<&'a str>,
) -> Option<BTreeSet<&'a str>> {
    let own = namesakes(file, sets);
    if !own.is_empty() {
        return Some(own);
    }
    let letters = |name: String| name.replace(|c: char| c.is_ascii_digit(), "");
    let is_sibling = |set: &&str| letters(set_name(set)) == letters(stem(file));
    let served: BTreeSet<&str> = all_files.iter().flat_map(|file| namesakes(file, sets)).collect();
    let others = sets.iter().copied().filter(|set| !is_sibling(set) && !served.contains(set));
    sets.iter().any(is_sibling).then(|| others.collect())
}
