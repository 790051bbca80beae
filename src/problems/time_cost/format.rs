//! The JSON and TOML form of an instance.

use std::collections::BTreeMap;

use serde::de::Error;
use serde::{Deserialize, Deserializer};
use serde_json::{Value, json};

use super::model::{LONGEST_PROJECT, Link, Resource, Rules, Task, Time, TimeCost};
use crate::input::{Id, InputError, Source};
use crate::problems::{Family, LinkKind, Network, number};

pub(super) const MOST_RESOURCES: usize = 10_000;
const HIGHEST_SALARY: f64 = 1e15;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "problem")]
    _problem: String,
    resources: Vec<ResourceEntry>,
    tasks: Vec<TaskEntry>,
    deadline: Option<f64>,
    budget: Option<f64>,
    exclusive: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ResourceEntry {
    id: Id,
    salary: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TaskEntry {
    id: Id,
    #[serde(default)]
    after: Vec<After>,
    durations: Vec<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LinkEntry {
    task: Id,
    #[serde(default)]
    link: LinkKind,
}

/// An id, or a table with `task` and `link`. Serde's untagged enums would hide what is wrong in it.
struct After(LinkEntry);

impl<'de> Deserialize<'de> for After {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let entry = match Value::deserialize(deserializer)? {
            table @ Value::Object(_) => LinkEntry::deserialize(table),
            id => Id::deserialize(id).map(|task| LinkEntry { task, link: LinkKind::default() }),
        };
        entry.map(Self).map_err(D::Error::custom)
    }
}

pub(super) fn read(source: &Source) -> Result<TimeCost, InputError> {
    let document: Document = source.document()?;
    for (key, limit) in [("deadline", document.deadline), ("budget", document.budget)] {
        if let Some(limit) = limit.filter(|limit| !(limit.is_finite() && *limit >= 0.0)) {
            let cause = format!("the {key} must be a number from 0 up, not {limit}");
            return Err(source.error(source.line_of(key, 0), cause));
        }
    }
    let resources = resources(&document.resources)
        .map_err(|(index, cause)| source.error(source.line_of("resources", index), cause))?;
    let network = network(&document.tasks, source)?;
    let index_of: BTreeMap<_, _> = document.tasks.iter().map(|task| &task.id).zip(0..).collect();
    let mut tasks = Vec::new();
    let mut in_series = 0;
    for (index, entry) in document.tasks.iter().enumerate() {
        let error = |cause| source.error(source.line_of("tasks", index), cause);
        let link = |After(after): &After| Link { other: index_of[&after.task], kind: after.link };
        let durations = durations(entry, resources.len()).map_err(error)?;
        let task = Task::new(durations, entry.after.iter().map(link).collect(), &resources);
        in_series += task.longest;
        if in_series > LONGEST_PROJECT {
            return Err(error(format!(
                "the tasks' longest durations add up to more than {LONGEST_PROJECT}; \
                 use a larger unit of time"
            )));
        }
        tasks.push(task);
    }
    let exclusive = document.exclusive.unwrap_or(true);
    let rules = Rules { deadline: document.deadline, budget: document.budget, exclusive };
    Ok(TimeCost::new(network, resources, tasks, rules))
}

fn resources(entries: &[ResourceEntry]) -> Result<Vec<Resource>, (usize, String)> {
    if !(1..=MOST_RESOURCES).contains(&entries.len()) {
        let count = entries.len();
        return Err((0, format!("an instance has 1 to {MOST_RESOURCES} resources, not {count}")));
    }
    let mut seen = std::collections::BTreeSet::new();
    let resource = |(index, ResourceEntry { id, salary }): (usize, &ResourceEntry)| {
        if !seen.insert(id.clone()) {
            return Err((index, format!("two resources have the id {id}")));
        }
        if !(0.0..=HIGHEST_SALARY).contains(salary) {
            let range = format!("from 0 to {HIGHEST_SALARY:e}");
            return Err((
                index,
                format!("the salary of resource {id} must be {range}, not {salary}"),
            ));
        }
        Ok(Resource { id: id.0.clone(), salary: salary.abs() })
    };
    entries.iter().enumerate().map(resource).collect()
}

fn network(tasks: &[TaskEntry], source: &Source) -> Result<Network, InputError> {
    let earlier = |task: &TaskEntry| task.after.iter().map(|after| after.0.task.clone()).collect();
    let earlier: Vec<Vec<Id>> = tasks.iter().map(earlier).collect();
    let pairs: Vec<_> =
        tasks.iter().zip(&earlier).map(|(task, ids)| (&task.id, &ids[..])).collect();
    Network::from_ids(&pairs).map_err(|error| error.in_document(source))
}

fn durations(task: &TaskEntry, resources: usize) -> Result<Vec<Time>, String> {
    let (id, count) = (&task.id, task.durations.len());
    if count != resources {
        return Err(format!(
            "task {id} has {count} durations, but there are {resources} resources"
        ));
    }
    let whole = |&duration: &f64| {
        if duration.fract() == 0.0 && (0.0..=f64::from(LONGEST_PROJECT)).contains(&duration) {
            return Ok(duration as Time);
        }
        Err(format!(
            "task {id} has the duration {duration}; durations are whole numbers from 0 to \
             {LONGEST_PROJECT}, so choose the unit of time to suit"
        ))
    };
    task.durations.iter().map(whole).collect()
}

pub(super) fn to_json(problem: &TimeCost) -> Value {
    let ids = &problem.network.ids;
    let after = |link: &Link| match link.kind {
        LinkKind::FinishStart => json!(ids[link.other]),
        kind => json!({"task": ids[link.other], "link": kind}),
    };
    let tasks = problem.tasks.iter().zip(ids).map(|(task, id)| {
        let after: Value = task.incoming.iter().map(after).collect();
        json!({"id": id, "after": after, "durations": task.durations})
    });
    let resources =
        problem.resources.iter().map(|r| json!({"id": r.id, "salary": number(r.salary)}));
    let mut document = json!({"problem": TimeCost::NAME});
    for (key, limit) in [("deadline", problem.rules.deadline), ("budget", problem.rules.budget)] {
        if let Some(limit) = limit {
            document[key] = number(limit);
        }
    }
    if !problem.rules.exclusive {
        document["exclusive"] = json!(false);
    }
    document["resources"] = resources.collect();
    document["tasks"] = tasks.collect();
    document
}
