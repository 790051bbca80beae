//! What is printed when a report has been written.

use std::fmt;

use super::comparison::Comparison;
use super::figures::printable;
use super::notices::Notice;
use super::results::Results;
use super::tables;
use super::typeset::Table;
use super::verdict::Verdict;

const MOST_BUDGET_ROWS: usize = 12;
const MOST_VERDICTS: usize = 4;

pub(crate) struct Summary {
    tables: Vec<Table>,
    verdicts: Vec<String>,
    notices: Vec<Notice>,
    is_complete: bool,
    has_one_instance: bool,
}

impl Summary {
    pub(super) fn new(results: &Results, comparisons: &[Comparison], notices: Vec<Notice>) -> Self {
        // Of a problem with several budgets there is that table, and the largest budget's verdict.
        let problem = |comparison: &Comparison| comparison.example(results).problem();
        let by_problem = || comparisons.chunk_by(|a, b| problem(a) == problem(b));
        let mut printed = Vec::from_iter(tables::budgets(results).take(MOST_VERDICTS));
        let is_printed = |c: &&Comparison| {
            printed.iter().any(|t| t.title.ends_with(&format!(": {}", problem(c))))
        };
        let others = Vec::from_iter(comparisons.iter().filter(|c| !is_printed(c)));
        printed =
            printed.into_iter().map(|table| table.cut(MOST_BUDGET_ROWS, "tables.md")).collect();
        printed.insert(0, tables::overview(results, &others));
        printed.splice(0..0, results.tuning().map(tables::tuned_parameters));
        printed.retain(|table| !table.rows.is_empty());
        let contested = by_problem().map(|budgets| &budgets[0]).filter(|c| c.standings.len() > 1);
        let verdicts = contested.take(MOST_VERDICTS).map(|comparison| {
            format!("{}: {}.", comparison.title(results), Verdict::of(results, comparison).headline)
        });
        let (verdicts, is_complete) = (verdicts.collect(), results.is_complete());
        Self {
            tables: printed,
            verdicts,
            notices,
            is_complete,
            has_one_instance: results.cases.len() == 1,
        }
    }

    pub(super) fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// How plans were read, where that would make the summary of a suite too long.
    pub(crate) fn asides(&self) -> impl Iterator<Item = String> {
        self.notices.iter().filter(|notice| self.is_aside(notice)).map(Notice::to_string)
    }

    fn is_aside(&self, notice: &Notice) -> bool {
        notice.is_account() && !self.has_one_instance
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
        let notices = self.notices.iter().filter(|notice| !self.is_aside(notice));
        paragraphs.extend(notices.map(Notice::to_string));
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        f.write_str(&paragraphs.join("\n"))
    }
}
