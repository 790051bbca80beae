//! Skerry's own format, in JSON or TOML.

use std::collections::BTreeSet;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::input::{Id, InputError, Source, Whole};
use crate::problems::Network;
use crate::problems::rcpsp::Rcpsp;
use crate::problems::size::check_size;

pub(crate) const PROBLEM: &str = "rcpsp";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    problem: String,
    #[serde(default)]
    resources: Vec<Resource>,
    tasks: Vec<Task>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Resource {
    id: Id,
    capacity: Whole,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Task {
    id: Id,
    #[serde(default)]
    after: Vec<Id>,
    duration: Whole,
    demands: Option<Vec<Whole>>,
}

pub(super) fn read(source: &Source) -> Result<Rcpsp, InputError> {
    let Document { problem, resources, tasks } = source.document()?;
    let at = |key, index, cause: String| source.error(source.line_of(key, index), cause);
    if problem != PROBLEM {
        return Err(at("problem", 0, format!("the problem is `{problem}`, not `{PROBLEM}`")));
    }
    check_size(tasks.len(), resources.len()).map_err(|cause| at("tasks", 0, cause))?;
    let mut ids = BTreeSet::new();
    if let Some(twice) = resources.iter().position(|resource| !ids.insert(&resource.id)) {
        let cause = format!("two resources have the id {}", resources[twice].id);
        return Err(at("resources", twice, cause));
    }
    let demands = tasks.iter().enumerate().map(|(index, task)| match &task.demands {
        None => Ok(vec![0; resources.len()]),
        Some(list) if list.len() == resources.len() => Ok(list.iter().map(|d| d.0).collect()),
        Some(list) => {
            let (id, given, needed) = (&task.id, list.len(), resources.len());
            let cause = format!("task {id} has {given} demands, but there are {needed} resources");
            Err(at("tasks", index, cause))
        }
    });
    let links: Vec<_> = tasks.iter().map(|task| (&task.id, &task.after[..])).collect();
    let instance = Rcpsp {
        network: Network::from_ids(&links).map_err(|error| error.in_document(source))?,
        durations: tasks.iter().map(|task| task.duration.0).collect(),
        demands: demands.collect::<Result<_, _>>()?,
        resource_ids: resources.iter().map(|resource| resource.id.0.clone()).collect(),
        capacities: resources.iter().map(|resource| resource.capacity.0).collect(),
    };
    instance.validated().map_err(|error| error.in_document(source))
}

pub(crate) fn to_json(instance: &Rcpsp) -> Value {
    let resources = instance.resource_ids.iter().zip(&instance.capacities);
    let resources: Vec<Value> =
        resources.map(|(id, capacity)| json!({"id": id, "capacity": capacity})).collect();
    let task = |(index, id): (usize, &String)| {
        json!({
            "id": id,
            "after": instance.network.after(index),
            "duration": instance.duration(index),
            "demands": instance.demands(index),
        })
    };
    let tasks: Vec<Value> = instance.network.ids.iter().enumerate().map(task).collect();
    json!({"problem": PROBLEM, "resources": resources, "tasks": tasks})
}
