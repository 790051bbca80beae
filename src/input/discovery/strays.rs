//! What lies beside instances and is plainly none. In doubt a file goes on to its reader, so that
//! a broken instance is an error and never a silent gap in the results.

use std::collections::BTreeMap;

use serde::de::IgnoredAny;

use crate::input::{Role, Row, Source, Table};

/// The file that marks an output folder.
pub(super) const STORE_FILE: &str = "experiment.sqlite";

/// Hidden files, the resource forks of macOS and the lock files of Excel.
pub(super) fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || name.starts_with("~$") || name == "__MACOSX"
}

/// Extensions that many other files have too. Such a file is read only if it looks like a plan.
pub(super) const SHARED_EXTENSIONS: [&str; 6] = ["xlsx", "xlsm", "ods", "tsv", "xml", "dzn"];
/// Those of plans that must be exported first.
pub(super) const CLOSED_EXTENSIONS: [&str; 4] = ["mpp", "xer", "gan", "xls"];

pub(super) fn why_no_plan(source: &Source) -> Option<&'static str> {
    let has = |wanted: fn(Role) -> bool| source.sheets().iter().any(|sheet| heads(sheet, wanted));
    match source.extension().as_str() {
        "xml" => (!source.text().contains("<Tasks")).then_some("it is not Microsoft Project's XML"),
        "dzn" => (source.likely_format() != Some("dzn")).then_some("it has no capacities `rc`"),
        _ => (!has(Role::is_duration) || !has(Role::is_link)).then_some("it has no table of tasks"),
    }
}

fn heads(source: &Source, wanted: fn(Role) -> bool) -> bool {
    Table::find(source, |row| row.cells().any(|cell| wanted(Role::of(cell).0))).is_some()
}

pub(super) fn why_no_instance(source: &Source) -> Option<&'static str> {
    match source.extension().as_str() {
        "json" | "toml" => is_other_document(source).then_some("it has no `problem` key"),
        "csv" => is_other_table(source).then_some("it is not a table of tasks"),
        _ => {
            let is_table = source.lines().any(|(_, line)| is_psplib_table_header(line));
            is_table.then_some("it is a table of bounds, for --bounds")
        }
    }
}

/// Whether a line heads one of PSPLIB's tables of bounds, which share `.sm` with its instances.
pub(crate) fn is_psplib_table_header(line: &str) -> bool {
    let mut words = line.split_whitespace();
    let mut next_is = |spellings: &[&str]| {
        let word = words.next().unwrap_or_default().trim_end_matches('.');
        spellings.iter().any(|spelling| word.eq_ignore_ascii_case(spelling))
    };
    // PSPLIB's own table of optima says "Paramter".
    next_is(&["par", "param", "parameter", "paramter"]) && next_is(&["inst", "instance"])
}

fn is_other_document(source: &Source) -> bool {
    match source.document::<BTreeMap<String, IgnoredAny>>() {
        Ok(keys) => !keys.contains_key("problem") && !keys.contains_key("tasks"),
        Err(_) => source.document::<Vec<IgnoredAny>>().is_ok(),
    }
}

fn is_other_table(source: &Source) -> bool {
    let has = |headings: &'static [&'static str]| {
        Table::find(source, |row: &Row| row.column(headings).is_some()).is_some()
    };
    let is_linked = has(&["predecessors", "predecessor", "successors", "after", "capacity"]);
    let lists_instances = has(&["instance", "lbvalue"]);
    let is_timed =
        || has(&["duration", "durations", "capacities"]) || why_no_plan(source).is_none();
    !is_linked && (lists_instances || !is_timed())
}
