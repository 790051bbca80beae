//! Verifies a solution from the problem's definition.

use serde::Deserialize;
use serde_json::Value;

use super::model::TimeCost;
use crate::input::Id;
use crate::problems::LinkKind;

#[derive(Deserialize)]
struct Stated {
    resource: Vec<Id>,
    start: Vec<f64>,
}

/// One task as a solution has it.
pub(super) struct Job {
    pub resource: usize,
    pub start: f64,
    pub finish: f64,
}

/// A cost this close to the budget, as a share of it, has reached it but for rounding.
const ROUNDING: f64 = 1e-13;
/// Beyond this, adding a duration to a start is no longer exact.
const LATEST_START: f64 = 1e15;

/// The duration and the cost of a valid solution.
pub(super) fn check(problem: &TimeCost, solution: &Value) -> Result<Vec<f64>, String> {
    let jobs = jobs(problem, solution)?;
    links_hold(problem, &jobs)?;
    if problem.rules.exclusive {
        one_task_at_a_time(problem, &jobs)?;
    }
    let duration = jobs.iter().map(|job| job.finish).fold(0.0, f64::max);
    let wages = problem.tasks.iter().zip(&jobs).map(|(task, job)| {
        f64::from(task.durations[job.resource]) * problem.resources[job.resource].salary
    });
    let cost = problem.cost_precision.round(wages.sum());
    if let Some(deadline) = problem.rules.deadline.filter(|&deadline| duration >= deadline) {
        return Err(format!("deadline: the project ends at {duration}, not before {deadline}"));
    }
    if let Some(budget) = problem.rules.budget.filter(|&budget| cost >= budget * (1.0 - ROUNDING)) {
        return Err(format!("budget: the project costs {cost}, not less than {budget}"));
    }
    Ok(vec![duration, cost])
}

pub(super) fn jobs(problem: &TimeCost, solution: &Value) -> Result<Vec<Job>, String> {
    let stated = Stated::deserialize(solution)
        .map_err(|error| format!("a time-cost solution has `resource` and `start`: {error}"))?;
    let tasks = problem.tasks.len();
    for (key, count) in [("resource", stated.resource.len()), ("start", stated.start.len())] {
        if count != tasks {
            return Err(format!("`{key}` has {count} entries, but there are {tasks} tasks"));
        }
    }
    let job = |task: usize| {
        let (id, who, start) =
            (&problem.network.ids[task], &stated.resource[task], stated.start[task]);
        let resource = problem.resources.iter().position(|resource| resource.id == who.0);
        let resource =
            resource.ok_or_else(|| format!("task {id} is given to {who}, which is no resource"))?;
        if !(0.0..=LATEST_START).contains(&start) {
            return Err(format!("task {id} starts at {start}, outside 0 to {LATEST_START:e}"));
        }
        let finish = start + f64::from(problem.tasks[task].durations[resource]);
        Ok(Job { resource, start, finish })
    };
    (0..tasks).map(job).collect()
}

fn links_hold(problem: &TimeCost, jobs: &[Job]) -> Result<(), String> {
    let ids = &problem.network.ids;
    let starts = |task: usize| ("starts", jobs[task].start);
    let ends = |task: usize| ("ends", jobs[task].finish);
    for (later, task) in problem.tasks.iter().enumerate() {
        for link in &task.incoming {
            let (name, first, second) = match link.kind {
                LinkKind::FinishStart => ("FS", ends(link.other), starts(later)),
                LinkKind::FinishFinish => ("FF", ends(link.other), ends(later)),
                LinkKind::StartStart => ("SS", starts(link.other), starts(later)),
                LinkKind::StartFinish => ("SF", starts(link.other), ends(later)),
            };
            if second.1 < first.1 {
                return Err(format!(
                    "precedence ({name} link): task {} {} at {}, before task {} {} at {}",
                    ids[later], second.0, second.1, ids[link.other], first.0, first.1
                ));
            }
        }
    }
    Ok(())
}

fn one_task_at_a_time(problem: &TimeCost, jobs: &[Job]) -> Result<(), String> {
    let mut busy: Vec<_> = jobs.iter().zip(&problem.network.ids).collect();
    busy.retain(|(job, _)| job.finish > job.start);
    busy.sort_by(|(a, _), (b, _)| a.resource.cmp(&b.resource).then(a.start.total_cmp(&b.start)));
    for (&(first, first_id), &(second, second_id)) in busy.iter().zip(busy.iter().skip(1)) {
        if first.resource == second.resource && second.start < first.finish {
            return Err(format!(
                "overlap: resource {} does tasks {first_id} and {second_id} at once, at time {}",
                problem.resources[first.resource].id, second.start
            ));
        }
    }
    Ok(())
}
