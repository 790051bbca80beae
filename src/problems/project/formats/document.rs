//! Skerry's own format, in JSON or TOML.

use std::collections::BTreeMap;

use serde::de::Error;
use serde::{Deserialize, Deserializer};
use serde_json::{Value, json};

use crate::input::{Id, InputError, Source, Whole};
use crate::problems::LinkKind;
use crate::problems::project::model::{
    Link, MOST_PERIODS, Mode, Model, Resource, Subproject, Task, check_demands,
};

pub(crate) const PROBLEM: &str = "project";
/// A lag that sets no limit. TOML has no null.
const NO_LIMIT: &str = "none";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    problem: String,
    #[serde(default)]
    resources: Vec<ResourceEntry>,
    #[serde(default)]
    projects: Vec<ProjectEntry>,
    tasks: Vec<TaskEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ResourceEntry {
    id: Id,
    capacity: Option<Whole>,
    budget: Option<Whole>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ProjectEntry {
    id: Id,
    release: Option<Whole>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TaskEntry {
    id: Id,
    project: Option<Id>,
    release: Option<Whole>,
    deadline: Option<Whole>,
    #[serde(default)]
    after: Vec<After>,
    duration: Option<Whole>,
    demands: Option<Demands>,
    modes: Option<Vec<ModeEntry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ModeEntry {
    duration: Whole,
    demands: Option<Demands>,
}

enum Demands {
    InOrder(Vec<Whole>),
    ById(BTreeMap<String, Whole>),
}

impl<'de> Deserialize<'de> for Demands {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let demands = match Value::deserialize(deserializer)? {
            table @ Value::Object(_) => Deserialize::deserialize(table).map(Self::ById),
            list => Deserialize::deserialize(list).map(Self::InOrder),
        };
        demands.map_err(D::Error::custom)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LinkEntry {
    task: Id,
    #[serde(default)]
    link: LinkKind,
    min_lag: Option<Lag>,
    max_lag: Option<Lag>,
}

/// An id, or a table. Serde's untagged enums would hide what is wrong in it.
struct After(LinkEntry);

impl<'de> Deserialize<'de> for After {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let entry = match Value::deserialize(deserializer)? {
            table @ Value::Object(_) => LinkEntry::deserialize(table),
            id => Id::deserialize(id).map(|task| LinkEntry {
                task,
                link: LinkKind::default(),
                min_lag: None,
                max_lag: None,
            }),
        };
        entry.map(Self).map_err(D::Error::custom)
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Value")]
struct Lag(Option<i32>);

impl TryFrom<Value> for Lag {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        match value.as_f64() {
            Some(lag) if f64::from(lag as i32) == lag => Ok(Self(Some(lag as i32))),
            None if value == NO_LIMIT => Ok(Self(None)),
            _ => Err(format!(
                "a lag is \"{NO_LIMIT}\" or a whole number from -{MOST_PERIODS} to {MOST_PERIODS}, \
                 not {value}"
            )),
        }
    }
}

/// The position of each id in its list.
struct Indexes<'a> {
    resources: BTreeMap<&'a str, usize>,
    projects: BTreeMap<&'a str, usize>,
    tasks: BTreeMap<&'a str, usize>,
}

pub(super) fn read(source: &Source) -> Result<Model, InputError> {
    let Document { problem, resources, projects, tasks } = source.document()?;
    let at = |key, index, cause: String| source.error(source.line_of(key, index), cause);
    if problem != PROBLEM {
        return Err(at("problem", 0, format!("the problem is `{problem}`, not `{PROBLEM}`")));
    }
    let modes = tasks.iter().map(|task| task.modes.as_ref().map_or(1, Vec::len)).sum();
    check_demands(modes, resources.len()).map_err(|cause| at("resources", 0, cause))?;
    let indexes = Indexes {
        resources: index(source, "resources", resources.iter().map(|entry| &entry.id))?,
        projects: index(source, "projects", projects.iter().map(|entry| &entry.id))?,
        tasks: index(source, "tasks", tasks.iter().map(|entry| &entry.id))?,
    };
    let resource = |(position, entry): (usize, &ResourceEntry)| {
        let id = entry.id.0.clone();
        match (entry.capacity, entry.budget) {
            (Some(Whole(amount)), None) => Ok(Resource { id, amount, is_renewable: true }),
            (None, Some(Whole(amount))) => Ok(Resource { id, amount, is_renewable: false }),
            _ => Err(at(
                "resources",
                position,
                format!("resource {id} needs either a `capacity` or a `budget`"),
            )),
        }
    };
    let project = |entry: &ProjectEntry| Subproject {
        id: entry.id.0.clone(),
        release: entry.release.map_or(0, |time| time.0),
    };
    let task = |(position, entry): (usize, &TaskEntry)| {
        let task = indexes.task(entry);
        task.map_err(|cause| at("tasks", position, format!("task {} {cause}", entry.id)))
    };
    let model = Model {
        resources: resources.iter().enumerate().map(resource).collect::<Result<_, _>>()?,
        projects: projects.iter().map(project).collect(),
        tasks: tasks.iter().enumerate().map(task).collect::<Result<_, _>>()?,
    };
    model.validated().map_err(|(task, cause)| at("tasks", task, cause))
}

fn index<'a>(
    source: &Source,
    key: &str,
    ids: impl Iterator<Item = &'a Id>,
) -> Result<BTreeMap<&'a str, usize>, InputError> {
    let mut positions = BTreeMap::new();
    for (position, id) in ids.enumerate() {
        if positions.insert(id.0.as_str(), position).is_some() {
            let cause = format!("two {key} have the id {id}");
            return Err(source.error(source.line_of(key, position), cause));
        }
    }
    Ok(positions)
}

fn find(positions: &BTreeMap<&str, usize>, kind: &str, id: &str) -> Result<usize, String> {
    let found = positions.get(id).copied();
    found.ok_or_else(|| format!("names the {kind} {id}, but no {kind} has that id"))
}

impl Indexes<'_> {
    fn task(&self, entry: &TaskEntry) -> Result<Task, String> {
        let modes = match (entry.duration, &entry.demands, &entry.modes) {
            (Some(duration), demands, None) => vec![self.mode(duration, demands.as_ref())?],
            (None, None, Some(modes)) => (modes.iter())
                .map(|mode| self.mode(mode.duration, mode.demands.as_ref()))
                .collect::<Result<_, _>>()?,
            _ => return Err("needs either a `duration`, with any `demands`, or `modes`".to_owned()),
        };
        let link = |After(after): &After| {
            Ok(Link {
                from: find(&self.tasks, "task", &after.task.0)?,
                kind: after.link,
                min_lag: after.min_lag.map_or(Some(0), |lag| lag.0),
                max_lag: after.max_lag.and_then(|lag| lag.0),
            })
        };
        let project = entry.project.as_ref().map(|id| find(&self.projects, "project", &id.0));
        Ok(Task {
            id: entry.id.0.clone(),
            project: project.transpose()?,
            release: entry.release.map_or(0, |time| time.0),
            deadline: entry.deadline.map(|time| time.0),
            after: entry.after.iter().map(link).collect::<Result<_, String>>()?,
            modes,
        })
    }

    fn mode(&self, Whole(duration): Whole, given: Option<&Demands>) -> Result<Mode, String> {
        let mut demands = vec![0; self.resources.len()];
        match given {
            None => {}
            Some(Demands::InOrder(list)) if list.len() == demands.len() => {
                demands = list.iter().map(|units| units.0).collect();
            }
            Some(Demands::InOrder(list)) => {
                let (given, needed) = (list.len(), demands.len());
                return Err(format!("has {given} demands, but there are {needed} resources"));
            }
            Some(Demands::ById(table)) => {
                for (id, units) in table {
                    demands[find(&self.resources, "resource", id)?] = units.0;
                }
            }
        }
        Ok(Mode { duration, demands })
    }
}

/// Leaves out what is at its default, so that a later key changes no instance's digest.
pub(crate) fn to_json(model: &Model) -> Value {
    let resource = |Resource { id, amount, is_renewable }: &Resource| json!({"id": id, if *is_renewable { "capacity" } else { "budget" }: amount});
    let project = |Subproject { id, release }: &Subproject| json!({"id": id, "release": release});
    let projects = Vec::from_iter(model.projects.iter().map(project));
    without_nulls(json!({
        "problem": PROBLEM,
        "resources": Value::from_iter(model.resources.iter().map(resource)),
        "projects": (!projects.is_empty()).then_some(projects),
        "tasks": Value::from_iter(model.tasks.iter().map(|task| task_json(model, task))),
    }))
}

fn task_json(model: &Model, task: &Task) -> Value {
    let link = |link: &Link| {
        let id = &model.tasks[link.from].id;
        if *link == Link::after(link.from) {
            return json!(id);
        }
        let min_lag = link.min_lag.map_or(json!(NO_LIMIT), Value::from);
        without_nulls(
            json!({"task": id, "link": link.kind, "min_lag": min_lag, "max_lag": link.max_lag}),
        )
    };
    let mode =
        |Mode { duration, demands }: &Mode| json!({"duration": duration, "demands": demands});
    without_nulls(json!({
        "id": task.id,
        "project": task.project.map(|project| &model.projects[project].id),
        "release": (task.release > 0).then_some(task.release),
        "deadline": task.deadline,
        "after": Value::from_iter(task.after.iter().map(link)),
        "modes": Value::from_iter(task.modes.iter().map(mode)),
    }))
}

fn without_nulls(mut table: Value) -> Value {
    if let Value::Object(fields) = &mut table {
        fields.retain(|_, value| !value.is_null());
    }
    table
}
