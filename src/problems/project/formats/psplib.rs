//! PSPLIB's and MMLIB's `.mm`.

use crate::input::{InputError, Source};
use crate::problems::project::model::{Link, Mode, Model, Resource, Subproject, Task};
use crate::problems::psplib::{self, Job};

/// Whether this is a PSPLIB file with modes, budgets or a release date.
pub(crate) fn exceeds_rcpsp(source: &Source) -> bool {
    matches!(source.extension().as_str(), "sm" | "mm")
        && psplib::read(source).is_ok_and(|file| file.beyond_rcpsp().is_some())
}

pub(super) fn read(source: &Source) -> Result<Model, InputError> {
    let file = psplib::read(source)?;
    let release = file.release.map(|(_, release)| Subproject { id: "1".to_owned(), release });
    let task = |((job, id), before): ((&Job, &String), &Vec<usize>)| Task {
        id: id.clone(),
        project: release.as_ref().map(|_| 0),
        after: before.iter().copied().map(Link::after).collect(),
        modes: Vec::from_iter(
            job.modes.iter().map(|m| Mode { duration: m.duration, demands: m.demands.clone() }),
        ),
        ..Task::default()
    };
    let jobs = file.jobs.iter().zip(&file.network.ids).zip(&file.network.predecessors);
    let model = Model {
        resources: Resource::numbered(&file.amounts, file.renewable),
        tasks: jobs.map(task).collect(),
        projects: release.into_iter().collect(),
    };
    model.validated().map_err(|(task, cause)| source.error(file.jobs[task].modes[0].line, cause))
}
