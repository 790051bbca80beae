mod answers;
mod files;
mod ms_project;
mod refusals;
mod tables;

use clap::Parser;
use serde_json::json;

use super::{Plan, PlanOptions};
use crate::input::Source;
use crate::problems::Registry;

fn options(flags: &str) -> PlanOptions {
    #[derive(Parser)]
    struct Command {
        #[command(flatten)]
        options: PlanOptions,
    }
    Command::parse_from(shlex::split(&format!("test {flags}")).unwrap()).options
}

fn attempt(name: &str, bytes: &[u8], flags: &str) -> Result<Plan, String> {
    let read = |source: Source| Registry::default().read_with(&source, &options(flags));
    Source::decode(name, bytes)
        .and_then(read)
        .map(|(_, plan)| plan.unwrap())
        .map_err(|e| e.to_string())
}

fn plan(text: &str, flags: &str) -> Plan {
    attempt("a.csv", text.as_bytes(), flags).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Each task as `id duration <link >=release <=deadline resource:demand/capacity`, then the unit.
fn outline(plan: &Plan) -> String {
    let id = |task: usize| &plan.rows[plan.tasks[task].row].id;
    let time = |periods: i64| plan.in_units(periods as f64);
    let tasks = plan.tasks.iter().enumerate().map(|(index, task)| {
        let mut words = vec![id(index).clone(), time(task.duration.into()).to_string()];
        words.extend(task.after.iter().map(|link| {
            match (json!(link.kind).as_str().unwrap(), link.lag) {
                ("FS", 0) => format!("<{}", id(link.from)),
                (kind, lag) => format!("<{}{kind}{:+}", id(link.from), time(lag)),
            }
        }));
        words.extend((task.release > 0).then(|| format!(">={}", time(task.release.into()))));
        words.extend(task.deadline.map(|deadline| format!("<={}", time(deadline.into()))));
        words.extend(task.demands.iter().map(|&(resource, amount)| {
            let resource = &plan.resources[resource];
            format!("{}:{amount}/{}", resource.name, resource.capacity)
        }));
        words.join(" ")
    });
    Vec::from_iter(tasks.chain(plan.unit.clone())).join("; ")
}
