//! A project typed in a spreadsheet: a row per task, a column per resource, a row of capacities.

use std::iter::once;

use super::document;
use crate::input::{InputError, Source};
use crate::problems::plan::{self, PlanOptions};
use crate::problems::rcpsp::Rcpsp;

pub(super) fn read(source: &Source) -> Result<Rcpsp, InputError> {
    let plan = plan::read(source, &PlanOptions::default())?;
    if plan.family() != document::PROBLEM {
        let cause = "this plan has lags, link types or time windows, so it is a `project`";
        return Err(InputError::in_file(source.name(), cause));
    }
    plan.instance(source, document::read)
}

/// `None` if an id is more than a plain word, since a spreadsheet might run it as a formula.
pub(super) fn write(instance: &Rcpsp) -> Option<String> {
    let is_plain =
        |id: &String| !id.is_empty() && id.chars().all(|c| c.is_alphanumeric() || c == '_');
    if !instance.network.ids.iter().chain(&instance.resource_ids).all(is_plain) {
        return None;
    }
    let cells = |values: &[u32]| values.iter().map(|value| format!(",{value}")).collect::<String>();
    let resources: String = instance.resource_ids.iter().map(|id| format!(",{id}")).collect();
    let tasks = instance.network.ids.iter().enumerate().map(|(task, id)| {
        let (duration, after) = (instance.duration(task), instance.network.after(task).join(" "));
        format!("{id},{duration},{after}{}\n", cells(instance.demands(task)))
    });
    // Capacities come last, so that a file that lost its end is noticed.
    let capacities = format!("capacity,,{}\n", cells(&instance.capacities));
    Some(
        once(format!("id,duration,predecessors{resources}\n"))
            .chain(tasks)
            .chain([capacities])
            .collect(),
    )
}
