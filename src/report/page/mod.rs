//! `report.html`: the data as JSON, and the scripts that draw it, in one file.

mod convergence;
mod detail;
mod model_sweeps;
mod provenance;
mod section;

use std::io::Write;

use serde::Serialize;
use serde_json::{Value, json};

use super::comparison::Comparison;
use super::figures::{counted, rounded};
use super::files::replace;
use super::notices::Notice;
use super::results::Results;
use super::typeset::Table;
use super::{ReportError, Request, Summary, tables};
use crate::VERSION;
use crate::problems::{Registry, number};
use crate::store::{StoreError, Tuning};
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
    include_str!("assets/tuning.js"),
    include_str!("assets/main.js"),
);
const LIVE_SCRIPT: &str =
    concat!(include_str!("assets/archipelago.js"), include_str!("assets/live.js"));

const MOST_COMPARISONS: usize = 40;
/// For the pictures of instances. The live page is fetched again and again, and has less.
const DETAIL_BYTES: usize = 10_000_000;
const LIVE_DETAIL_BYTES: usize = 2_000_000;
const MOST_ENTRANTS: usize = 1_000;

#[derive(Serialize)]
struct Page<'a> {
    version: &'static str,
    extent: String,
    notices: &'a [Notice],
    comparisons: Vec<Section<'a>>,
    omission: Option<String>,
    budgets: Vec<Exhibit>,
    models: Vec<ModelSweep<'a>>,
    tuning: Option<Value>,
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
fn brief(value: f64) -> Value {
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
    let data = data(results, comparisons, summary.notices(), request.registry, DETAIL_BYTES)?;
    let page = fill(&data, &summary.to_string(), false);
    replace(&request.out.join("report.html"), |output| Ok(output.write_all(page.as_bytes())?))
}

pub(super) fn live_data(
    results: &Results,
    comparisons: &[Comparison],
    notices: &[Notice],
    registry: &Registry,
) -> Result<String, StoreError> {
    data(results, comparisons, notices, registry, LIVE_DETAIL_BYTES)
}

/// The page that asks its server for news. It starts with these, and the report if there is one.
pub(crate) fn live_page(news: &Value, report: Option<&str>) -> String {
    let data = format!(r#"{{"news":{news},"report":{}}}"#, report.unwrap_or("null"));
    fill(&data, "`skerry status` and `skerry report` print it.", true)
}

fn data(
    results: &Results,
    comparisons: &[Comparison],
    notices: &[Notice],
    registry: &Registry,
    detail_bytes: usize,
) -> Result<String, StoreError> {
    let shown = &comparisons[..comparisons.len().min(MOST_COMPARISONS)];
    let mut allowance = Allowance::for_sections(shown.len(), detail_bytes);
    let sections = shown.iter().map(|c| Section::of(results, c, registry, &mut allowance));
    let finished = results.runs.iter().filter(|run| run.finished().is_some()).count();
    let instances = results.cases.chunk_by(|a, b| a.name == b.name).count();
    let page = Page {
        version: VERSION,
        extent: format!(
            "{} on {}",
            counted(finished, "finished run"),
            counted(instances, "instance")
        ),
        notices,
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
        tuning: results.tuning().filter(|tuning| tuning.races > 0).map(tuning_section),
        folders: results.folders.iter().map(Provenance::of).collect(),
    };
    Ok(serde_json::to_string(&page).expect("a page has only string keys"))
}

fn tuning_section(tuning: &Tuning) -> Value {
    let (marked, others): (Vec<_>, _) =
        tuning.entrants.iter().partition(|e| e.is_winner || e.is_default);
    json!({
        "winner": Exhibit::of(tables::tuned_parameters(tuning), usize::MAX),
        "field": tables::entrants(tuning),
        "parameters": tuning.parameters,
        "entrants": ([thin(others, MOST_ENTRANTS), marked].concat()),
    })
}

/// Fills the template's `{{slots}}` in one pass, so that no name can pose as a slot.
fn fill(data: &str, summary: &str, is_live: bool) -> String {
    let filled = |part: &str| {
        let (slot, rest) = part.split_once("}}").unwrap_or(("", part));
        let content = match slot {
            "connect" => if is_live { "'self'" } else { "'none'" }.to_owned(),
            "style" => STYLE.to_owned(),
            "script" if is_live => format!("{SCRIPT}{LIVE_SCRIPT}watch(DATA);\n"),
            "script" => format!("{SCRIPT}frame().present(DATA);\n"),
            "summary" => summary.replace('&', "&amp;").replace('<', "&lt;"),
            // Without `<`, nothing in the data can end its script element.
            "data" => data.replace('<', "\\u003c"),
            _ => String::new(),
        };
        content + rest
    };
    TEMPLATE.split("{{").map(filled).collect()
}
