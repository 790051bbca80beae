//! Bounds in a table: a plain `instance,lower,upper`, those of Vanhoucke and Coelho, or a solver's
//! results.

use super::listing::{Entry, Published};
use crate::input::{InputError, Row, Source, Table, decimal, keyword, quoted};

// Keywords of headings. Where a header has several of one kind, the earliest here counts.
const INSTANCE: &[&str] = &[
    "instance",
    "instancename",
    "ref1",
    "name",
    "file",
    "filename",
    "problem",
    "problemname",
    "modelname",
    "instancefile",
    "instanceid",
    "model",
    "benchmark",
    "id",
];
const LOWER: &[&str] = &["lower", "lowerbound", "lb", "lbvalue", "bestlb", "bestlowerbound"];
const UPPER: &[&str] = &[
    "upper",
    "upperbound",
    "ub",
    "ubvalue",
    "bestknown",
    "bks",
    "bestub",
    "bestupperbound",
    "bestknownsolution",
    "bestknownmakespan",
];
const OPTIMUM: &[&str] =
    &["optimum", "opt", "optvalue", "optimal", "optimalmakespan", "optimalvalue"];
/// What a solver found, and what it proved.
const FOUND: &[&str] = &[
    "makespan",
    "bestmakespan",
    "cmax",
    "objective",
    "objectivevalue",
    "obj",
    "objval",
    "bestobjective",
    "bestsolution",
    "best",
];
const PROVED: &[&str] =
    &["bound", "bestbound", "objectivebound", "bestobjectivebound", "objbound", "dualbound"];
const STATUS: &[&str] = &["status", "solverstatus", "solvestatus"];

/// How an empty cell is also written.
const UNKNOWN: &[&str] =
    &["", "-", "--", "?", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "-inf", "infinity"];
const INFEASIBLE: &[&str] = &["infeasible", "unsat", "unsatisfiable"];
const OPTIMAL: &[&str] = &["optimal", "optimum", "opt", "optimalsolution", "true", "yes"];
/// Beside these, a solver's objective is a placeholder.
const UNSOLVED: &[&str] =
    &["unknown", "nosolution", "notsolved", "unsolved", "error", "failed", "modelinvalid"];

struct Columns {
    instance: usize,
    /// The lower bound, the upper bound and the optimum.
    values: [Option<usize>; 3],
    status: Option<usize>,
    /// Whether the headings tell what was found and proved, and not which is lower.
    is_undirected: bool,
    /// Vanhoucke and Coelho write 0 for what is unknown, and end with a list of sources.
    is_ghent: bool,
}

impl Columns {
    fn of(header: &Row) -> Option<Self> {
        let [lower, upper, optimum] =
            [LOWER, UPPER, OPTIMUM].map(|keywords| header.column(keywords));
        let found = header.column(FOUND).filter(|_| upper.is_none());
        let proved = header.column(PROVED).filter(|_| lower.is_none() && found.is_some());
        let values = [lower.or(proved), upper.or(found), optimum];
        let columns = Self {
            instance: header.column(INSTANCE)?,
            values,
            status: header.column(STATUS).filter(|_| found.is_some()),
            is_undirected: found.is_some() && lower.is_none(),
            is_ghent: header.column(&["lbvalue"]).and(header.column(&["ref1"])).is_some(),
        };
        values.iter().any(Option::is_some).then_some(columns)
    }
}

/// `None` if the file or sheet has no such table.
pub(super) fn read(source: &Source) -> Option<Result<Vec<Entry>, InputError>> {
    let table = Table::find(source, |row| Columns::of(row).is_some())?;
    Some(entries(source, &Columns::of(&table.header)?, &table))
}

fn entries(source: &Source, columns: &Columns, table: &Table) -> Result<Vec<Entry>, InputError> {
    let mut entries = Vec::new();
    for row in table.body() {
        let row = row?;
        if columns.is_ghent && keyword(row.cell(0)) == "recordsets" {
            break;
        }
        if !row.is_comment() {
            entries.push(
                entry(&row, columns, table, source.sheet_name().is_some())
                    .map_err(|cause| source.error(row.line, cause))?,
            );
        }
    }
    Ok(entries)
}

/// The rows of a workbook end with their last value.
fn entry(row: &Row, columns: &Columns, table: &Table, is_ragged: bool) -> Result<Entry, String> {
    let headed = table.header.width();
    let needed = columns.values.into_iter().flatten().fold(columns.instance, usize::max) + 1;
    // A short row does not say which bound is missing; a long one may have split a decimal comma.
    if !is_ragged && (row.width() < needed || row.cells().skip(headed).any(|cell| !cell.is_empty()))
    {
        return Err(format!("{headed} cells expected, {} found", row.width()));
    }
    let says = |column: Option<usize>, words: &[&str]| {
        column.is_some_and(|column| words.contains(&keyword(row.cell(column)).as_str()))
    };
    let mut bounds = Published::default();
    for (kind, column) in columns.values.into_iter().enumerate() {
        let Some(column) = column else { continue };
        let stated = stated(row.cell(column), kind, table.delimiter);
        let is_void =
            kind == 1 && (says(columns.status, UNSOLVED) || says(columns.status, INFEASIBLE));
        let is_verdict = kind == 2 && is_flag(table, columns, row.cell(column), stated.is_ok());
        if !is_void && !is_verdict {
            let heading = quoted(table.header.cell(column));
            let Published { lower, upper } =
                stated.map_err(|cause| format!("the value under {heading} {cause}"))?;
            let known =
                |value: Option<f64>| value.filter(|&value| !columns.is_ghent || value != 0.0);
            bounds = bounds.merge(Published { lower: known(lower), upper: known(upper) });
        }
    }
    if says(columns.status, OPTIMAL) || says(columns.values[2], OPTIMAL) {
        bounds = bounds.merge(Published::optimum(bounds.upper));
    } else if says(columns.status, INFEASIBLE) {
        bounds = Published::INFEASIBLE;
    }
    let instance = row.cell(columns.instance).to_owned();
    Ok(Entry { line: row.line, instance, bounds, is_undirected: columns.is_undirected })
}

/// Beside a bound, a column `optimal` may say yes and no, also as 1 and 0.
fn is_flag(table: &Table, columns: &Columns, cell: &str, is_value: bool) -> bool {
    let [lower, upper, optimum] = columns.values;
    let is_named_so = optimum.is_some_and(|column| keyword(table.header.cell(column)) == "optimal");
    is_named_so && lower.or(upper).is_some() && (!is_value || matches!(cell, "0" | "1"))
}

/// What a cell says: a number, `104..105`, `105*` for an optimum, or `infeasible`. `kind` is its
/// place in [`Columns::values`].
fn stated(cell: &str, kind: usize, delimiter: u8) -> Result<Published, String> {
    let value = |text: &str| match text.trim() {
        text if UNKNOWN.contains(&text.to_lowercase().as_str()) => Ok(None),
        text => decimal(text, delimiter).map(Some),
    };
    if INFEASIBLE.contains(&cell.to_lowercase().as_str()) {
        return Ok(Published::INFEASIBLE);
    }
    let interval = cell.strip_prefix(['[', '(']).and_then(|rest| rest.strip_suffix([']', ')']));
    let dashed = || {
        cell.split_once(['-', '\u{2013}'])
            .filter(|(lower, _)| lower.trim_end().ends_with(|c: char| c.is_ascii_digit()))
    };
    let range = interval
        .unwrap_or(cell)
        .split_once("..")
        .or_else(|| interval?.split_once([',', ';']))
        .or_else(dashed);
    if let Some((lower, upper)) = range {
        return Ok(Published {
            lower: value(lower)?,
            upper: value(upper.trim_start_matches('.'))?,
        });
    }
    let number = value(cell.trim_end_matches('*'))?;
    Ok(match kind {
        0 => Published { lower: number, upper: None },
        1 if !cell.ends_with('*') => Published { lower: None, upper: number },
        _ => Published::optimum(number),
    })
}
