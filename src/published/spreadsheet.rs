//! Bounds in a CSV: a plain `instance,lower,upper`, or the tables of Vanhoucke and Coelho.

use super::listing::{Entry, Published};
use crate::input::{InputError, Row, Source, Table, decimal, keyword, quoted};

// Keywords of headings. Where a header has several of one kind, the earliest here counts.
const INSTANCE: &[&str] = &["instance", "instancename", "ref1", "name", "file", "filename", "id"];
const LOWER: &[&str] = &["lower", "lowerbound", "lb", "lbvalue"];
const UPPER: &[&str] = &["upper", "upperbound", "ub", "ubvalue", "bestknown", "bks"];
const OPTIMUM: &[&str] = &["optimum", "opt", "optvalue"];

/// How an empty cell is also written.
const UNKNOWN: &[&str] = &["", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "-inf"];

struct Columns {
    instance: usize,
    /// The lower bound, the upper bound and the optimum.
    values: [Option<usize>; 3],
    /// Vanhoucke and Coelho write 0 for what is unknown, and end with a list of sources.
    is_ghent: bool,
}

impl Columns {
    fn of(header: &Row) -> Option<Self> {
        let values = [LOWER, UPPER, OPTIMUM].map(|keywords| header.column(keywords));
        let is_ghent = header.column(&["lbvalue"]).and(header.column(&["ref1"])).is_some();
        let columns = Self { instance: header.column(INSTANCE)?, values, is_ghent };
        values.iter().any(Option::is_some).then_some(columns)
    }
}

pub(super) fn read(source: &Source) -> Result<Vec<Entry>, InputError> {
    let table = Table::find(source, |row| Columns::of(row).is_some());
    let Some((columns, table)) = table.and_then(|table| Some((Columns::of(&table.header)?, table)))
    else {
        let cause = "not a file of bounds: expected the header `instance,lower,upper`, or a table \
                     as PSPLIB or Vanhoucke and Coelho publish them";
        return Err(source.error(1, cause));
    };
    let mut entries = Vec::new();
    for row in table.body() {
        let row = row?;
        if columns.is_ghent && keyword(row.cell(0)) == "recordsets" {
            break;
        }
        if !row.is_comment() {
            entries.push(
                entry(&row, &columns, &table).map_err(|cause| source.error(row.line, cause))?,
            );
        }
    }
    Ok(entries)
}

fn entry(row: &Row, columns: &Columns, table: &Table) -> Result<Entry, String> {
    let headed = table.header.width();
    let needed = columns.values.into_iter().flatten().fold(columns.instance, usize::max) + 1;
    // A short row does not say which bound is missing; a long one may have split a decimal comma.
    if row.width() < needed || row.cells().skip(headed).any(|cell| !cell.is_empty()) {
        return Err(format!("{headed} cells expected, {} found", row.width()));
    }
    let (line, instance) = (row.line, row.cell(columns.instance).to_owned());
    let says_infeasible = |column: usize| row.cell(column).eq_ignore_ascii_case("infeasible");
    let value = |column: Option<usize>| match column.filter(|&column| !says_infeasible(column)) {
        Some(column) if !UNKNOWN.contains(&row.cell(column).to_lowercase().as_str()) => {
            let number = decimal(row.cell(column), table.delimiter).map_err(|cause| {
                format!("the value under {} {cause}", quoted(table.header.cell(column)))
            })?;
            Ok(Some(number).filter(|&number| !columns.is_ghent || number != 0.0))
        }
        _ => Ok::<_, String>(None),
    };
    let [lower, upper, optimum] = columns.values.map(value);
    let mut bounds = Published { lower: lower?, upper: upper? }.merge(Published::optimum(optimum?));
    if columns.values.into_iter().flatten().any(says_infeasible) {
        bounds = bounds.merge(Published::INFEASIBLE);
    }
    Ok(Entry { line, instance, bounds })
}
