//! A schedule as bars with modes and projects, and a curve for each resource and budget.

use serde_json::Value;

use super::checker::{Placement, placements};
use super::model::{Model, Resource, Task};
use crate::problems::{Bar, Picture, Profile};

pub(super) fn picture(model: &Model, solution: &Value) -> Option<Picture> {
    let placed = placements(model, solution).ok()?;
    let bar = |(task, placed): (&Task, &Placement<'_>)| {
        let mode = (task.modes.len() > 1).then(|| format!("mode {}", placed.mode_number));
        let project = task.project.filter(|_| model.projects.len() > 1);
        let project = project.map(|project| format!("project {}", model.projects[project].id));
        // The chart colours by one of them, so in a portfolio the mode goes with the name.
        let (task, assigned) = match (project, mode) {
            (Some(project), Some(mode)) => (format!("{}, {mode}", task.id), Some(project)),
            (project, mode) => (task.id.clone(), project.or(mode)),
        };
        Bar { task, start: placed.start as f64, finish: placed.finish as f64, assigned }
    };
    let end = placed.iter().map(|task| task.finish).max()? as f64;
    let profile = |(index, resource): (usize, &Resource)| {
        let uses = placed.iter().map(|task| {
            // What is spent of a budget stays spent.
            let until = if resource.is_renewable { task.finish as f64 } else { f64::INFINITY };
            (task.start as f64, until, f64::from(task.mode.demands[index]))
        });
        let name = resource.id.clone() + if resource.is_renewable { "" } else { ", spent" };
        let mut profile = Profile::of_uses(name, Some(resource.amount.into()), uses);
        profile.steps.retain(|&(time, _)| time <= end);
        profile
    };
    Some(Picture {
        bars: model.tasks.iter().zip(&placed).map(bar).collect(),
        profiles: model.resources.iter().enumerate().map(profile).collect(),
    })
}
