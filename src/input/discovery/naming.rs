//! Names for instances and sets: as short as keeps them apart.

use std::collections::BTreeMap;
use std::path::{Component, Path};

/// Where a file is. An archive counts as a folder.
#[derive(Clone, Debug)]
pub(super) struct Place {
    /// Every folder from the root, then the file.
    parts: Vec<String>,
    /// How many of the parts lie below the input that led to it.
    depth: usize,
}

impl Place {
    pub(super) fn of(path: &Path, depth: usize) -> Self {
        let mut parts = Vec::new();
        // Links stay as they are: users know a file by the name that they gave.
        for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
            match part {
                Component::Normal(name) => parts.push(name.to_string_lossy().into_owned()),
                Component::ParentDir => drop(parts.pop()),
                _ => {}
            }
        }
        Self { parts, depth }
    }

    pub(super) fn inside(&self, parts: &[String]) -> Self {
        Self { parts: [&self.parts, parts].concat(), depth: self.depth + parts.len() }
    }

    fn folders(&self) -> &[String] {
        self.parts.split_last().map_or(&[], |(_, folders)| folders)
    }

    fn plain_folders(&self) -> Vec<&str> {
        self.folders().iter().map(|folder| plain_folder(folder)).collect()
    }

    /// `a.sm`, `a.sm.gz` and `a.sm.txt` are all `a`.
    pub(super) fn stem(&self) -> &str {
        let file = without(self.parts.last().map_or("", String::as_str), ".gz");
        let inner = without(file, ".txt");
        match inner.rsplit_once('.') {
            Some((stem, extension))
                if extension.chars().all(char::is_alphabetic) && inner != file =>
            {
                stem
            }
            _ => file.rsplit_once('.').map_or(file, |(stem, _)| stem),
        }
    }

    fn plain_parts(&self) -> Vec<&str> {
        self.plain_folders().into_iter().chain([self.stem()]).collect()
    }
}

/// `j120.sm.zip` and the folder `j120.sm` that it unpacks to are both `j120`.
fn plain_folder(name: &str) -> &str {
    [".zip", ".tgz", ".tar.gz", ".tar", ".sm", ".rcp"].into_iter().fold(name, without)
}

fn without<'a>(name: &'a str, ending: &str) -> &'a str {
    match name.split_at_checked(name.len().saturating_sub(ending.len())) {
        Some((rest, end)) if !rest.is_empty() && end.eq_ignore_ascii_case(ending) => rest,
        _ => name,
    }
}

/// Each file's stem, or where stems collide its path below the input, or as much more as it takes.
pub(super) fn names(places: &[&Place]) -> Vec<String> {
    let plain: Vec<Vec<&str>> = places.iter().map(|place| place.plain_parts()).collect();
    let uses = tally(&plain);
    let paths = places.iter().zip(&plain).map(|(place, parts)| match uses[parts] {
        1 => (parts.clone(), place.depth),
        // Only extensions tell these apart.
        _ => (place.parts.iter().map(String::as_str).collect(), place.depth),
    });
    let mut names = distinct_endings(&paths.collect::<Vec<_>>());
    // An archive can hold one path twice.
    let mut seen = BTreeMap::new();
    for name in &mut names {
        let count = seen.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 {
            *name = format!("{name} ({count})");
        }
    }
    names
}

/// Each file's folder, named by the same rule.
pub(super) fn sets(places: &[&Place]) -> Vec<String> {
    let depths: BTreeMap<Vec<&str>, usize> =
        places.iter().map(|place| (place.plain_folders(), place.depth.saturating_sub(1))).collect();
    let folders: Vec<_> = depths.into_iter().collect();
    let names: BTreeMap<_, _> =
        folders.iter().map(|(parts, _)| parts).zip(distinct_endings(&folders)).collect();
    let name = |place: &&Place| match names[&place.plain_folders()].as_str() {
        "" => "instances".to_owned(),
        name => name.to_owned(),
    };
    places.iter().map(name).collect()
}

/// For each path and depth, the last part; those that collide grow to their depth, then part by
/// part. A path that collides with none is not touched, so that more inputs seldom change a name.
fn distinct_endings(paths: &[(Vec<&str>, usize)]) -> Vec<String> {
    let mut lengths = vec![1; paths.len()];
    let mut first_round = true;
    loop {
        let endings: Vec<&[&str]> = (paths.iter().zip(&lengths))
            .map(|((parts, _), &length)| &parts[parts.len().saturating_sub(length)..])
            .collect();
        let uses = tally(&endings);
        let mut may_grow = false;
        for (index, (parts, depth)) in paths.iter().enumerate() {
            if uses[&endings[index]] > 1 && lengths[index] < parts.len() {
                lengths[index] = if first_round { (*depth).max(1) } else { lengths[index] + 1 };
                may_grow = true;
            }
        }
        if !may_grow {
            return endings.iter().map(|ending| ending.join("/")).collect();
        }
        first_round = false;
    }
}

fn tally<T: Ord>(items: &[T]) -> BTreeMap<&T, usize> {
    let mut uses = BTreeMap::new();
    for item in items {
        *uses.entry(item).or_default() += 1;
    }
    uses
}

/// A key that sorts `Pat2` before `Pat10`.
pub(super) fn natural(name: &str) -> impl Ord + use<> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let key = |run: &[u8]| {
        if run[0].is_ascii_digit() {
            let digits: Vec<u8> = run.iter().copied().skip_while(|&digit| digit == b'0').collect();
            (digits.len(), digits)
        } else {
            (usize::MAX, run.to_ascii_lowercase())
        }
    };
    (runs.map(key).collect::<Vec<_>>(), name.to_owned())
}
