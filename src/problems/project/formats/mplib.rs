//! MPLIB's `.rcmp`: Patterson's format for several projects, whose tasks read `project:task`.

use std::collections::BTreeMap;

use crate::input::{InputError, Source, Words, quoted};
use crate::problems::project::model::{
    Link, Mode, Model, Resource, Subproject, Task, check_demands,
};

pub(super) fn read(source: &Source) -> Result<Model, InputError> {
    let mut words = Words::of(source);
    let count = words.number(format_args!("the number of projects"))?;
    let resources = words.number(format_args!("the number of resources"))?;
    check_demands(1, resources as usize).map_err(|cause| words.error(cause))?;
    let capacities = words.numbers(resources, format_args!("a capacity"))?;
    let (mut projects, mut tasks, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    let mut successors = Vec::new();
    for project in 1..=count {
        let size = words.number(format_args!("the number of tasks of project {project}"))?;
        let release = words.number(format_args!("the release time of project {project}"))?;
        // The demands say the same.
        words.numbers(resources, format_args!("a mark for a resource of project {project}"))?;
        for number in 1..=size {
            let id = format!("{project}:{number}");
            let duration = words.number(format_args!("the duration of task {id}"))?;
            lines.push(words.line());
            let demands = words.numbers(resources, format_args!("a demand of task {id}"))?;
            for _ in 0..words.number(format_args!("the number of successors of task {id}"))? {
                successors
                    .push((tasks.len(), words.word(format_args!("a successor of task {id}"))?));
            }
            let modes = vec![Mode { duration, demands }];
            tasks.push(Task { id, project: Some(projects.len()), modes, ..Task::default() });
        }
        projects.push(Subproject { id: project.to_string(), release });
    }
    words.expect_end(&format!("the last of the {count} projects"))?;
    let index_of: BTreeMap<String, usize> = tasks.iter().map(|t| t.id.clone()).zip(0..).collect();
    for (from, successor) in successors {
        let Some(&to) = index_of.get(successor) else {
            let (id, successor) = (&tasks[from].id, quoted(successor));
            let cause =
                format!("task {id} has the successor {successor}, which is no `project:task`");
            return Err(source.error(lines[from], cause));
        };
        tasks[to].after.push(Link::after(from));
    }
    let resources = Resource::numbered(&capacities, capacities.len());
    let validated = Model { resources, projects, tasks }.validated();
    validated.map_err(|(task, cause)| source.error(*lines.get(task).unwrap_or(&1), cause))
}
