//! What is printed when a report has been written.

use std::fmt;

use super::comparison::Comparison;
use super::figures::printable;
use super::notices::Notice;
use super::results::Results;
use super::tables;
use super::typeset::Table;
use super::verdict::Verdict;

/// Up to this many instances of a family, their results are printed one by one.
const HANDFUL: usize = 12;
const MOST_ROWS: usize = 60;
const MOST_VERDICTS: usize = 12;

pub(crate) struct Summary {
    tables: Vec<Table>,
    verdicts: Vec<String>,
    notices: Vec<Notice>,
    is_complete: bool,
}

impl Summary {
    pub(super) fn new(results: &Results, comparisons: &[Comparison], notices: Vec<Notice>) -> Self {
        let mut printed = Vec::new();
        for family in tables::by_family(results, comparisons) {
            let kind = family[0].example(results).kind;
            let instances = results.cases.iter().filter(|case| case.kind == kind).count();
            if instances <= HANDFUL {
                printed.push(tables::repeats(results, family).cut(MOST_ROWS, "runs.csv"));
            }
            printed.push(tables::sets(results, family).cut(MOST_ROWS, "summary.csv"));
        }
        printed.extend(tables::budgets(results).map(|table| table.cut(MOST_ROWS, "tables.md")));
        printed.retain(|table| !table.rows.is_empty());
        let contested = comparisons.iter().filter(|comparison| comparison.standings.len() > 1);
        let verdicts = contested.take(MOST_VERDICTS).map(|comparison| {
            format!("{}: {}.", comparison.title(results), Verdict::of(results, comparison).headline)
        });
        let (verdicts, is_complete) = (verdicts.collect(), results.is_complete());
        Self { tables: printed, verdicts, notices, is_complete }
    }

    pub(super) fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// Whether every run has finished.
    pub(crate) fn is_complete(&self) -> bool {
        self.is_complete
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdicts = self.verdicts.iter().map(|verdict| printable(verdict) + "\n");
        let mut paragraphs: Vec<String> = self.tables.iter().map(Table::text).collect();
        paragraphs.push(verdicts.collect());
        paragraphs.extend(self.notices.iter().map(Notice::to_string));
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        f.write_str(&paragraphs.join("\n"))
    }
}
