//! Verifies a schedule from the problem's definition. It shares no code with the decoder.

use serde_json::Value;

use super::model::{Mode, Model};
use crate::problems::checking::{Run, check_capacity, starts};

/// What a solution says of one task.
pub(super) struct Placement<'a> {
    pub start: u64,
    pub finish: u64,
    /// From 1.
    pub mode_number: usize,
    pub mode: &'a Mode,
}

/// The makespan of a valid schedule, or the constraint that it breaks.
pub(super) fn check(model: &Model, solution: &Value) -> Result<u64, String> {
    let placed = placements(model, solution)?;
    check_windows(model, &placed)?;
    check_links(model, &placed)?;
    check_resources(model, &placed)?;
    Ok(placed.iter().map(|task| task.finish).max().unwrap_or(0))
}

pub(super) fn placements<'a>(
    model: &'a Model,
    solution: &Value,
) -> Result<Vec<Placement<'a>>, String> {
    let starts = starts(model.tasks.iter().map(|task| &task.id), solution)?;
    let numbers = match solution.get("mode").filter(|modes| !modes.is_null()) {
        Some(Value::Array(numbers)) if numbers.len() == starts.len() => Some(numbers),
        None if model.tasks.iter().all(|task| task.modes.len() == 1) => None,
        _ => {
            return Err(format!(
                "the solution needs a `mode` array with a number for each of the {} activities",
                starts.len()
            ));
        }
    };
    let first = Value::from(1);
    let place = |(index, start): (usize, u64)| {
        let (task, value) = (&model.tasks[index], numbers.map_or(&first, |all| &all[index]));
        let is_stated = |number: &usize| value.as_f64() == Some(*number as f64);
        let Some(mode_number) = (1..=task.modes.len()).find(is_stated) else {
            let (id, last) = (&task.id, task.modes.len());
            return Err(format!("the mode of activity {id} must be from 1 to {last}, not {value}"));
        };
        let mode = &task.modes[mode_number - 1];
        Ok(Placement { start, finish: start + u64::from(mode.duration), mode_number, mode })
    };
    starts.into_iter().enumerate().map(place).collect()
}

fn check_windows(model: &Model, placed: &[Placement<'_>]) -> Result<(), String> {
    for (task, Placement { start, finish, .. }) in model.tasks.iter().zip(placed) {
        let (id, release) = (&task.id, model.release(task));
        if *start < release.into() {
            return Err(format!(
                "activity {id} starts at {start}, before its release at {release}"
            ));
        }
        if let Some(deadline) = task.deadline.filter(|&deadline| *finish > deadline.into()) {
            return Err(format!(
                "activity {id} finishes at {finish}, after its deadline {deadline}"
            ));
        }
    }
    Ok(())
}

fn check_links(model: &Model, placed: &[Placement<'_>]) -> Result<(), String> {
    let end = |task: usize, is_finish: bool| match is_finish {
        true => ("finishes", placed[task].finish),
        false => ("starts", placed[task].start),
    };
    for (index, task) in model.tasks.iter().enumerate() {
        for link in &task.after {
            let (does, at) = end(link.from, link.kind.leaves_finish());
            let (then_does, then_at) = end(index, link.kind.enters_finish());
            let lag = then_at.cast_signed() - at.cast_signed();
            let broken = match (link.min_lag, link.max_lag) {
                (Some(min), _) if lag < min.into() => format!("below the minimum of {min}"),
                (_, Some(max)) if lag > max.into() => format!("above the maximum of {max}"),
                _ => continue,
            };
            return Err(format!(
                "a precedence link is broken: activity {} {does} at {at} and activity {} \
                 {then_does} at {then_at}, a lag of {lag}, {broken}",
                model.tasks[link.from].id, task.id
            ));
        }
    }
    Ok(())
}

fn check_resources(model: &Model, placed: &[Placement<'_>]) -> Result<(), String> {
    for (index, resource) in model.resources.iter().enumerate() {
        let runs = model.tasks.iter().zip(placed).map(|(task, placed)| Run {
            id: &task.id,
            periods: placed.start..placed.finish,
            demand: placed.mode.demands[index],
        });
        if resource.is_renewable {
            check_capacity(&resource.id, resource.amount, runs)?;
            continue;
        }
        let used: u64 = runs.map(|run| u64::from(run.demand)).sum();
        if used > resource.amount.into() {
            return Err(format!(
                "the budget of non-renewable resource {} is exceeded: the modes need {used} of its {}",
                resource.id, resource.amount
            ));
        }
    }
    Ok(())
}
