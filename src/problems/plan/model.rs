//! A plan in whole periods and whole amounts, with what it takes to give the answer back in the
//! user's own terms. The store keeps it as JSON, so a new field needs a default.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::input::{InputError, Source};
use crate::problems::{LinkKind, number};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plan {
    /// How the file was read.
    pub account: Vec<String>,
    /// The smallest unit of time that the file names, in the plural.
    pub unit: Option<String>,
    /// More than 1 where times are fractions of the unit.
    pub periods_per_unit: u32,
    pub(super) resources: Vec<Resource>,
    /// Tasks and summaries, in the order of the file.
    pub(super) rows: Vec<Row>,
    /// In the order of the instance.
    pub(super) tasks: Vec<Task>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Resource {
    pub name: String,
    pub capacity: u32,
    /// How many of the instance's units make one person or machine.
    pub parts: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Row {
    pub id: String,
    pub name: String,
    pub parent: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Task {
    pub row: usize,
    pub duration: u32,
    pub release: u32,
    pub deadline: Option<u32>,
    pub after: Vec<Link>,
    /// By resource, without zeros.
    pub demands: Vec<(usize, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Link {
    pub from: usize,
    pub kind: LinkKind,
    pub lag: i64,
}

impl Link {
    fn is_plain(&self) -> bool {
        self.kind == LinkKind::FinishStart && self.lag == 0
    }
}

impl Plan {
    pub(in crate::problems) fn family(&self) -> &'static str {
        let is_plain = |task: &Task| {
            task.release == 0 && task.deadline.is_none() && task.after.iter().all(Link::is_plain)
        };
        if self.tasks.iter().all(is_plain) { "rcpsp" } else { "project" }
    }

    /// The instance, by its family's reader of JSON. `file` is where the plan came from.
    pub(in crate::problems) fn instance<T>(
        &self,
        file: &Source,
        read: impl Fn(&Source) -> Result<T, InputError>,
    ) -> Result<T, InputError> {
        let instance = read(&Source::new("plan.json", self.document()));
        instance.map_err(|error| InputError::in_file(file.name(), error.cause))
    }

    fn document(&self) -> String {
        let id = |task: usize| &self.rows[self.tasks[task].row].id;
        let link = |link: &Link| match link.is_plain() {
            true => json!(id(link.from)),
            false => json!({"task": id(link.from), "link": link.kind, "min_lag": link.lag}),
        };
        let task = |(index, task): (usize, &Task)| {
            let mut demands = vec![0; self.resources.len()];
            task.demands.iter().for_each(|&(resource, amount)| demands[resource] = amount);
            let after = Value::from_iter(task.after.iter().map(link));
            let mut entry = json!({
                "id": id(index), "after": after, "duration": task.duration, "demands": demands,
            });
            let limits =
                [("release", Some(task.release).filter(|&t| t > 0)), ("deadline", task.deadline)];
            for (key, time) in limits.into_iter().filter(|limit| limit.1.is_some()) {
                entry[key] = json!(time);
            }
            entry
        };
        let resource = |r: &Resource| json!({"id": r.name, "capacity": r.capacity});
        json!({
            "problem": self.family(),
            "resources": Value::from_iter(self.resources.iter().map(resource)),
            "tasks": Value::from_iter(self.tasks.iter().enumerate().map(task)),
        })
        .to_string()
    }

    pub(crate) fn in_units(&self, periods: f64) -> f64 {
        periods / f64::from(self.periods_per_unit)
    }

    /// A solution of the instance with its times in the plan's unit.
    pub(crate) fn solution_in_units(&self, solution: &mut Value) {
        retime(solution, |periods| self.in_units(periods));
    }

    /// The reverse. A time between two periods stays so, for the checker to refuse.
    pub(crate) fn solution_in_periods(&self, solution: &mut Value) {
        retime(solution, |units| {
            let periods = units * f64::from(self.periods_per_unit);
            let is_rounded = self.periods_per_unit > 1 && (periods - periods.round()).abs() < 0.01;
            if is_rounded { periods.round() } else { periods }
        });
    }
}

fn retime(solution: &mut Value, convert: impl Fn(f64) -> f64) {
    let convert = |time: &mut Value| {
        if let Some(old) = time.as_f64() {
            *time = number(convert(old));
        }
    };
    solution.pointer_mut("/objectives/makespan").into_iter().for_each(convert);
    solution.get_mut("start").and_then(Value::as_array_mut).into_iter().flatten().for_each(convert);
}
