//! How a plan was read, in a few lines.

use std::collections::BTreeSet;

use super::options::name_of;
use crate::input::{Role, quoted};

/// Rows of one kind are named up to this many runs of lines, and other things up to this number.
const MOST_NAMED: usize = 40;

#[derive(Default)]
pub(super) struct Account {
    columns: Vec<(Role, Vec<String>)>,
    notes: Vec<String>,
    /// What was not used, by its kind.
    unused: Vec<(&'static str, Vec<String>)>,
    unused_lines: Vec<(&'static str, Vec<usize>)>,
}

fn file_under<K: PartialEq, V>(groups: &mut Vec<(K, Vec<V>)>, key: K, value: V) {
    match groups.iter_mut().find(|group| group.0 == key) {
        Some(group) => group.1.push(value),
        None => groups.push((key, vec![value])),
    }
}

pub(super) fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let named = Vec::from_iter(items.by_ref().take(MOST_NAMED)).join(", ");
    match items.count() {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}

impl Account {
    pub(super) fn column(&mut self, role: Role, label: String) {
        file_under(&mut self.columns, role, label);
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub(super) fn unused(&mut self, kind: &'static str, name: &str) {
        self.unused_label(kind, quoted(name));
    }

    pub(super) fn unused_label(&mut self, kind: &'static str, label: String) {
        file_under(&mut self.unused, kind, label);
    }

    pub(super) fn unused_line(&mut self, why: &'static str, line: usize) {
        file_under(&mut self.unused_lines, why, line);
    }

    /// `facts` stand between the columns and the notes.
    pub(super) fn lines(self, facts: Vec<String>) -> Vec<String> {
        let column = |(role, labels)| format!("{} = {}", name_of(role), listed(labels));
        let columns = Vec::from_iter(self.columns.into_iter().map(column)).join("; ");
        let columns = (!columns.is_empty()).then(|| format!("columns: {columns}"));
        let things = self.unused.into_iter().map(|(kind, mut names)| {
            let mut seen = BTreeSet::new();
            names.retain(|name| seen.insert(name.clone()));
            format!("not used, {kind}: {}", listed(names))
        });
        let rows = self.unused_lines.into_iter().map(|(why, mut lines)| {
            lines.sort_unstable();
            let runs = lines.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
                [first, .., last] => format!("{first}-{last}"),
                _ => run[0].to_string(),
            });
            format!(
                "not used, {why}: line{} {}",
                if lines.len() > 1 { "s" } else { "" },
                listed(runs)
            )
        });
        columns.into_iter().chain(facts).chain(self.notes).chain(things).chain(rows).collect()
    }
}
