//! `report.html`: the data as JSON, and the scripts that draw it, in one file.

mod convergence;
mod detail;
mod model_sweeps;
mod provenance;
mod section;

use std::io::{self, Write};

use serde::Serialize;

use super::comparison::Comparison;
use super::figures::{counted, rounded};
use super::files::replace;
use super::notices::Notice;
use super::results::Results;
use super::typeset::Table;
use super::{ReportError, Request, Summary, tables};
use crate::VERSION;
use crate::problems::number;
use model_sweeps::ModelSweep;
use provenance::Provenance;
use section::{Allowance, Section};

const TEMPLATE: &str = include_str!("assets/page.html");
const STYLE: &str = include_str!("assets/page.css");
const SCRIPT: &str = concat!(
    include_str!("assets/dom.js"),
    include_str!("assets/table.js"),
    include_str!("assets/chart.js"),
    include_str!("assets/plots.js"),
    include_str!("assets/gantt.js"),
    include_str!("assets/sweeps.js"),
    include_str!("assets/ranks.js"),
    include_str!("assets/instance.js"),
    include_str!("assets/comparison.js"),
    include_str!("assets/main.js"),
);

const MOST_COMPARISONS: usize = 40;

#[derive(Serialize)]
struct Page<'a> {
    version: &'static str,
    extent: String,
    notices: &'a [Notice],
    comparisons: Vec<Section<'a>>,
    omission: Option<String>,
    budgets: Vec<Exhibit>,
    models: Vec<ModelSweep<'a>>,
    folders: Vec<Provenance<'a>>,
}

/// A table with its source for a paper.
#[derive(Serialize)]
struct Exhibit {
    latex: String,
    markdown: String,
    #[serde(flatten)]
    table: Table,
}

impl Exhibit {
    fn of(table: Table, most_rows: usize) -> Self {
        let table = table.cut(most_rows, "tables.md");
        Self { latex: table.latex(), markdown: table.markdown(), table }
    }
}

/// A number for a chart, with few digits.
fn brief(value: f64) -> serde_json::Value {
    number(rounded(value, if value.abs() < 100.0 { 4 } else { 2 }))
}

/// At most `most` items, evenly spaced, with the first and the last among them.
fn thin<T: Copy>(items: Vec<T>, most: usize) -> Vec<T> {
    if items.len() <= most {
        return items;
    }
    (0..most).map(|step| items[step * (items.len() - 1) / (most - 1)]).collect()
}

pub(super) fn write(
    results: &Results,
    comparisons: &[Comparison],
    summary: &Summary,
    request: &Request<'_>,
) -> Result<(), ReportError> {
    let shown = &comparisons[..comparisons.len().min(MOST_COMPARISONS)];
    let mut allowance = Allowance::for_sections(shown.len());
    let sections = shown.iter().map(|c| Section::of(results, c, request.registry, &mut allowance));
    let finished = results.runs.iter().filter(|run| run.finished().is_some()).count();
    let instances = results.cases.chunk_by(|a, b| a.name == b.name).count();
    let page = Page {
        version: VERSION,
        extent: format!(
            "{} on {}",
            counted(finished, "finished run"),
            counted(instances, "instance")
        ),
        notices: summary.notices(),
        comparisons: sections.collect::<Result<_, _>>()?,
        omission: (shown.len() < comparisons.len()).then(|| {
            format!(
                "{} left out; see tables.md.",
                counted(comparisons.len() - shown.len(), "comparison")
            )
        }),
        budgets: tables::budgets(results)
            .take(MOST_COMPARISONS)
            .map(|t| Exhibit::of(t, 100))
            .collect(),
        models: ModelSweep::all(results),
        folders: results.folders.iter().map(Provenance::of).collect(),
    };
    replace(&request.out.join("report.html"), |output| Ok(fill(&page, summary, output)?))
}

/// Fills the template's `{{slots}}` in one pass, so that no name can pose as a slot.
fn fill(page: &Page<'_>, summary: &Summary, output: &mut impl Write) -> io::Result<()> {
    for part in TEMPLATE.split("{{") {
        let (slot, rest) = part.split_once("}}").unwrap_or(("", part));
        let content = match slot {
            "style" => STYLE.to_owned(),
            "script" => SCRIPT.to_owned(),
            "summary" => summary.to_string().replace('&', "&amp;").replace('<', "&lt;"),
            // Without `<`, nothing in the data can end its script element.
            "data" => serde_json::to_string(page)?.replace('<', "\\u003c"),
            _ => String::new(),
        };
        write!(output, "{content}{rest}")?;
    }
    Ok(())
}
