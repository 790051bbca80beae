//! What the links alone say about time, with unlimited resources.

use super::graph::Graph;
use super::model::Model;
use crate::problems::events::{Arc, Event};

pub(super) fn arcs_of_links(model: &Model) -> Vec<Arc> {
    let mut arcs = Vec::new();
    for (index, task) in model.tasks.iter().enumerate() {
        for link in &task.after {
            let from = Event { task: link.from, is_finish: link.kind.leaves_finish() };
            let to = Event { task: index, is_finish: link.kind.enters_finish() };
            arcs.extend(link.min_lag.map(|lag| Arc { from, to, lag }));
            arcs.extend(link.max_lag.map(|lag| Arc { from: to, to: from, lag: -lag }));
        }
    }
    arcs
}

/// When each task can finish if it may take any time from its shortest mode to its longest, or why
/// no schedule keeps the links.
pub(super) fn earliest_finishes(model: &Model) -> Result<Vec<u32>, String> {
    let links = arcs_of_links(model).into_iter();
    let mut arcs =
        Vec::from_iter(links.map(|arc| (arc.from.node(), arc.to.node(), arc.lag.into())));
    let mut times = Vec::new();
    for (index, task) in model.tasks.iter().enumerate() {
        let (start, finish) = (Event::start(index).node(), Event::finish(index).node());
        let [shortest, longest] = task.durations().map(i64::from);
        arcs.extend([(start, finish, shortest), (finish, start, -longest)]);
        times.extend([i64::from(model.release(task)); 2]);
    }
    match Graph::new(times.len(), arcs).longest_paths(times) {
        Ok(times) => Ok(times.chunks(2).map(|ends| ends[1] as u32).collect()),
        Err(cycle) => {
            let mut ids = Vec::from_iter(cycle.iter().map(|node| &*model.tasks[node / 2].id));
            ids.push(ids[0]);
            ids.dedup();
            Err(format!("the links form a cycle of positive length: {}", ids.join(" -> ")))
        }
    }
}

/// The mean of the periods by which each project ends later than it could with unlimited resources.
pub(super) fn mean_project_delay(model: &Model, finishes: &[u64]) -> Option<f64> {
    let mut ends = vec![None; model.projects.len()];
    for ((task, &finish), earliest) in
        model.tasks.iter().zip(finishes).zip(earliest_finishes(model).ok()?)
    {
        if let Some(project) = task.project {
            let (end, earliest_end) = ends[project].get_or_insert((0, 0));
            (*end, *earliest_end) = (finish.max(*end), earliest.max(*earliest_end));
        }
    }
    let delay = |(end, earliest): (u64, u32)| end as f64 - f64::from(earliest);
    let delays: Vec<f64> = ends.into_iter().flatten().map(delay).collect();
    (delays.len() > 1).then(|| delays.iter().sum::<f64>() / delays.len() as f64)
}
