//! Patterson's format, `.rcp`: nothing but numbers, however they are spread over lines.

use super::numbered::{columns, successor_columns};
use crate::input::{InputError, Source, Words};
use crate::problems::Network;
use crate::problems::rcpsp::Rcpsp;
use crate::problems::rcpsp::model::numbered;
use crate::problems::size::check_size;

pub(super) fn read(source: &Source) -> Result<Rcpsp, InputError> {
    let mut words = Words::of(source);
    let count = words.number(format_args!("the number of activities"))?;
    let resources = words.number(format_args!("the number of resources"))?;
    check_size(count as usize, resources as usize).map_err(|cause| words.error(cause))?;
    let capacities = words.numbers(resources, format_args!("a capacity"))?;
    let (mut durations, mut demands, mut successors) = (Vec::new(), Vec::new(), Vec::new());
    // By activity: where its demands begin, and where its successors do.
    let mut lines = Vec::new();
    for id in 1..=count {
        durations.push(words.number(format_args!("the duration of activity {id}"))?);
        let first_line = words.line();
        demands.push(words.numbers(resources, format_args!("a demand of activity {id}"))?);
        let listed = words.number(format_args!("the number of successors of activity {id}"))?;
        lines.push([first_line, words.line()]);
        successors.push(words.numbers(listed, format_args!("a successor of activity {id}"))?);
    }
    words.expect_end(&format!("the last of the {count} activities"))?;
    let network = Network::from_successors(&successors)
        .map_err(|error| source.error(lines[error.task][1], error.cause))?;
    let resource_ids = numbered("R", capacities.len());
    let validated = Rcpsp { network, durations, demands, resource_ids, capacities }.validated();
    validated.map_err(|error| source.error(lines[error.task][0], error.cause))
}

pub(super) fn write(instance: &Rcpsp) -> String {
    let mut lines = vec![
        columns([instance.activities(), instance.capacities.len()], 4),
        columns(&instance.capacities, 4),
    ];
    lines.extend((0..instance.activities()).map(|activity| {
        columns([instance.duration(activity)], 4)
            + &columns(instance.demands(activity), 4)
            + &columns([instance.successors(activity).len()], 4)
            + &successor_columns(instance, activity)
    }));
    lines.join("\n") + "\n"
}
