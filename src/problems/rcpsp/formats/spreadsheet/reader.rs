//! Reads the rows of a spreadsheet. A cell that may have slipped into another column is an error.

use std::collections::BTreeSet;

use super::layout::{Layout, is_capacity_label, is_header};
use super::links;
use crate::input::{Id, InputError, Row, Source, Table, decimal, keyword, quoted, whole};
use crate::problems::rcpsp::Rcpsp;
use crate::problems::size::check_size;
use crate::problems::{Network, NetworkError};

struct Sheet<'a> {
    source: &'a Source,
    table: Table<'a>,
    layout: Layout,
    tasks: Vec<Row>,
    capacities: Option<Row>,
}

pub(crate) fn read(source: &Source) -> Result<Rcpsp, InputError> {
    let sheet = Sheet::of(source)?;
    let resources = sheet.resource_columns()?;
    for row in &sheet.tasks {
        sheet.check_shape(row, &resources)?;
    }
    let amounts = |row: &Row, what: &str| -> Result<Vec<u32>, InputError> {
        let amount = |&column: &usize| match row.cell(column) {
            "" | "-" => Ok(0),
            _ => sheet.number(row, column, what),
        };
        resources.iter().map(amount).collect()
    };
    let duration = |row| sheet.number(row, sheet.layout.duration, "value");
    let instance = Rcpsp {
        durations: sheet.tasks.iter().map(duration).collect::<Result<_, _>>()?,
        demands: sheet.tasks.iter().map(|row| amounts(row, "demand")).collect::<Result<_, _>>()?,
        capacities: sheet
            .capacities
            .as_ref()
            .map_or(Ok(Vec::new()), |row| amounts(row, "capacity"))?,
        resource_ids: resources
            .iter()
            .map(|&column| sheet.table.header.cell(column).into())
            .collect(),
        network: sheet.network().map_err(|error| sheet.place(error))?,
    };
    instance.validated().map_err(|error| sheet.place(error))
}

impl<'a> Sheet<'a> {
    fn of(source: &'a Source) -> Result<Self, InputError> {
        let table = Table::find(source, is_header).ok_or_else(|| {
            let cause = "no header row with the columns `id`, `duration` and `predecessors`; if \
                         this file holds bounds, give it to --bounds";
            source.error(1, cause)
        })?;
        let at_header = |cause| source.error(table.header.line, cause);
        let layout = Layout::of(&table.header).map_err(at_header)?;
        let mut capacities = table.titles().find(|row| layout.is_capacity_row(row));
        let mut tasks = Vec::new();
        for row in table.body() {
            let row = row?;
            if layout.is_capacity_row(&row) {
                if let Some(first) = &capacities {
                    let cause = format!("line {} has given the capacities already", first.line);
                    return Err(source.error(row.line, cause));
                }
                capacities = Some(row);
            } else if !row.is_comment() || whole(row.cell(layout.duration)).is_ok() {
                check_size(tasks.len() + 1, layout.others.len())
                    .map_err(|cause| source.error(row.line, cause))?;
                tasks.push(row);
            }
        }
        if tasks.split_last().is_some_and(|(last, rest)| is_total(last, rest, &layout)) {
            tasks.pop();
        }
        if tasks.is_empty() {
            return Err(source.error_at_end("no row of a task follows the header"));
        }
        Ok(Self { source, table, layout, tasks, capacities })
    }

    /// The columns that have a capacity. Any other may hold remarks, but no numbers.
    fn resource_columns(&self) -> Result<Vec<usize>, InputError> {
        let (header, layout) = (&self.table.header, &self.layout);
        if let Some(row) = &self.capacities {
            let is_amount = |column| whole(row.cell(column)).is_ok_and(|amount| amount > 0);
            let mut beyond = header.width()..row.width();
            if is_amount(layout.duration) || is_amount(layout.predecessors) || beyond.any(is_amount)
            {
                let cause = "each capacity must stand in the column of its resource";
                return Err(self.source.error(row.line, cause));
            }
        }
        let (mut resources, mut names) = (Vec::new(), BTreeSet::new());
        for &column in &layout.others {
            let name = header.cell(column);
            let is_number = |row: &Row| decimal(row.cell(column), b',').is_ok();
            let capacity = self.capacities.as_ref().map_or("", |row| row.cell(column));
            // A data frame's index is a first column of numbers without a heading.
            let is_index = column == 0 && name.is_empty();
            if is_index || is_capacity_label(capacity) {
                continue;
            }
            let is_blank = self.tasks.iter().all(|row| row.cell(column).is_empty());
            let awaits_capacity = self.capacities.is_none() && is_blank && !name.is_empty();
            if !capacity.is_empty() {
                if name.is_empty() || !names.insert(name) {
                    let cause = format!("column {} needs a resource name of its own", column + 1);
                    return Err(self.source.error(header.line, cause));
                }
                resources.push(column);
            } else if self.tasks.iter().any(is_number) || awaits_capacity {
                return Err(self.lacks_capacity(name));
            }
        }
        Ok(resources)
    }

    fn lacks_capacity(&self, name: &str) -> InputError {
        let name = quoted(name);
        match &self.capacities {
            Some(row) => self.source.error(
                row.line,
                format!(
                    "column {name} has no capacity; give one, or remove it if it is no resource"
                ),
            ),
            None => self.source.error_at_end(format!(
                "the file ends without a row `capacity` that gives the capacity of {name}"
            )),
        }
    }

    fn check_shape(&self, row: &Row, resources: &[usize]) -> Result<(), InputError> {
        let (found, headed) = (row.width(), self.table.header.width());
        let widest = headed.max(self.capacities.as_ref().map_or(0, Row::width));
        // With an empty last cell, `3,4,1,2,5,` has spilt a list although nothing sticks out.
        let may_spill = found > widest && self.table.delimiter != b'\t';
        let spills = row.cells().skip(headed).any(|cell| !cell.is_empty())
            || may_spill && !resources.is_empty() && !row.cell(self.layout.predecessors).is_empty();
        let cause = if spills {
            format!("{headed} cells expected, {found} found; put a list of predecessors in quotes")
        } else if resources.last().is_some_and(|&last| last >= found) {
            format!("{headed} cells expected, {found} found; keep a delimiter for each empty cell")
        } else if row.cell(self.layout.id).is_empty() {
            "this row has no id".to_owned()
        } else {
            return Ok(());
        };
        Err(self.source.error(row.line, cause))
    }

    fn number(&self, row: &Row, column: usize, what: &str) -> Result<u32, InputError> {
        whole(row.cell(column)).map_err(|cause| {
            let heading = quoted(self.table.header.cell(column));
            self.source.error(row.line, format!("the {what} under {heading} {cause}"))
        })
    }

    fn network(&self) -> Result<Network, NetworkError> {
        let known: BTreeSet<&str> = self.tasks.iter().map(|row| row.cell(self.layout.id)).collect();
        let task = |row: &Row| {
            (
                Id(row.cell(self.layout.id).to_owned()),
                links::split(row.cell(self.layout.predecessors), &known),
            )
        };
        let tasks: Vec<(Id, Vec<Id>)> = self.tasks.iter().map(task).collect();
        let links: Vec<(&Id, &[Id])> = tasks.iter().map(|(id, list)| (id, &list[..])).collect();
        Network::from_ids(&links)
    }

    fn place(&self, error: NetworkError) -> InputError {
        self.source.error(self.tasks[error.task].line, error.cause)
    }
}

/// Whether the last row only adds up the others.
fn is_total(last: &Row, rest: &[Row], layout: &Layout) -> bool {
    let duration = |row: &Row| whole(row.cell(layout.duration)).map(u64::from).ok();
    let is_sum =
        duration(last).is_none_or(|total| total == rest.iter().filter_map(duration).sum::<u64>());
    let label = last.cells().find(|cell| !cell.is_empty()).map(keyword).unwrap_or_default();
    matches!(label.as_str(), "total" | "totals" | "sum") && is_sum
}
