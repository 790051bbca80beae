//! PSPLIB's tables of optima (`opt`), best-known makespans (`hrs`) and lower bounds (`lb`).

use std::collections::BTreeSet;
use std::path::Path;

use super::listing::{Entry, Listing, Published};
use crate::input::{InputError, Source, is_psplib_table_header, keyword, whole};

/// The makespan that the multi-mode tables give an infeasible instance.
const NO_SCHEDULE: f64 = 16_384.0;

/// `None` if the file is no such table.
pub(super) fn read(source: &Source) -> Result<Option<Listing>, InputError> {
    let Some((header_line, header)) = source.lines().find(|(_, text)| is_psplib_table_header(text))
    else {
        return Ok(None);
    };
    let preamble = source.lines().take_while(|&(line, _)| line < header_line);
    let preamble = preamble.map(|(_, text)| text).collect::<Vec<_>>().join("\n").to_lowercase();
    let file_name = Path::new(source.name()).file_name().unwrap_or_default();
    let file_name = file_name.to_string_lossy().to_lowercase();
    // The multi-mode sets reuse the names of the single-mode ones.
    let is_multi_mode = words(&preamble).chain(words(&file_name)).any(|word| word == "mm");
    // Only its author tells the table of j30's optima from a heuristic's results in the same form.
    let is_exact = file_name.contains("opt") || preamble.contains("demeulemeester");
    let columns = Columns::of(header, is_exact).ok_or_else(|| {
        source.error(header_line, "expected a column `Makespan`, `UB` or `LB` after the instance")
    })?;
    let set = set_named_in(&preamble).or_else(|| set_named_in(&file_name));
    let mut entries = Vec::new();
    let mut had_more = false;
    for (line, text) in source.lines().filter(|&(line, _)| line > header_line) {
        if !text.starts_with(|c: char| c.is_ascii_digit()) {
            continue;
        }
        let values = numbers(text, columns.count).map_err(|cause| source.error(line, cause))?;
        let has_more = text.split_whitespace().nth(columns.count).is_some();
        if had_more
            && !has_more
            && source.text().ends_with(text)
            && source.line_at(usize::MAX) == line
        {
            return Err(source.error(line, "the file ends in the middle of a row: truncated?"));
        }
        had_more = has_more;
        let value = |column: Option<usize>| column.map(|column| f64::from(values[column]));
        let bounds = match (Published { lower: value(columns.lower), upper: value(columns.upper) })
        {
            Published { upper: Some(NO_SCHEDULE), .. } if is_multi_mode => Published::INFEASIBLE,
            bounds => bounds,
        };
        let instance = format!("{}{}_{}", set.unwrap_or_default(), values[0], values[1]);
        entries.push(Entry { line, instance, bounds, is_undirected: false });
    }
    Ok(Some(if set.is_some() {
        Listing::Psplib { rows: entries, is_multi_mode }
    } else {
        Listing::UnknownSet
    }))
}

struct Columns {
    lower: Option<usize>,
    upper: Option<usize>,
    /// How many numbers begin a row.
    count: usize,
}

impl Columns {
    fn of(header: &str, is_exact: bool) -> Option<Self> {
        let headings: Vec<String> = header.split_whitespace().take(4).map(keyword).collect();
        let column = |name| headings.iter().position(|heading| heading == name);
        let makespan = column("makespan");
        let (lower, upper) =
            (column("lb").or(makespan.filter(|_| is_exact)), column("ub").or(makespan));
        Some(Self { lower, upper, count: lower.max(upper)? + 1 })
    }
}

fn numbers(row: &str, count: usize) -> Result<Vec<u32>, String> {
    let cells = row.split_whitespace().take(count).map(|cell| whole(cell.trim_end_matches('*')));
    match cells.collect::<Result<Vec<_>, _>>() {
        Ok(values) if values.len() == count => Ok(values),
        Ok(values) => Err(format!("a row begins with {count} numbers, not {}", values.len())),
        Err(cause) => Err(format!("each of the first {count} values {cause}")),
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric())
}

/// The one set, such as `j120`, that begins words of the text, such as `j120hrs`.
fn set_named_in(text: &str) -> Option<&str> {
    let sets = words(text).filter_map(|word| {
        let digits = word.strip_prefix('j')?.bytes().take_while(u8::is_ascii_digit).count();
        (2..=3).contains(&digits).then(|| &word[..=digits])
    });
    let sets: BTreeSet<&str> = sets.collect();
    sets.first().copied().filter(|_| sets.len() == 1)
}
