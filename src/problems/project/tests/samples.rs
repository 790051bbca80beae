//! Random instances with every feature, and their optima by enumeration.

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::evolve::Random;
use crate::problems::LinkKind::{FinishFinish, FinishStart, StartFinish, StartStart};
use crate::problems::project::model::{Link, Mode, Model, Resource, Subproject, Task};

/// Times are multiples of `unit` and demands of `size`, which between them reach every profile.
pub(in crate::problems::project) fn awkward_model(
    tasks: usize,
    [unit, size]: [u32; 2],
    random: &mut Random,
) -> Model {
    let (renewable, budgets) =
        (*[0, 1, 1, 2, 5].choose(random).unwrap(), random.random_range(0..3));
    let amount = |resource| match resource < renewable {
        true => random.random_range(3..=5) * size,
        false => random.random_range(3 * tasks as u32 / 2..=3 * tasks as u32) * size,
    };
    let resources =
        Resource::numbered(&Vec::from_iter((0..renewable + budgets).map(amount)), renewable);
    let [has_modes, has_lags, has_windows] =
        [0.6, 0.6, 0.3].map(|chance| random.random_bool(chance));
    let mut task = |index: usize| {
        let modes = (0..if has_modes { random.random_range(1..=3) } else { 1 }).map(|_| Mode {
            duration: random.random_range(0..=3) * unit,
            demands: resources.iter().map(|_| random.random_range(0..=3) * size).collect(),
        });
        let mut task = Task { id: format!("t{index}"), modes: modes.collect(), ..Task::default() };
        for from in (0..tasks).filter(|&from| from < index || has_lags && from > index) {
            if random.random_bool(if from < index { 1.5 } else { 0.2 } / tasks.max(3) as f64) {
                let is_plain = !has_lags || from < index && random.random();
                task.after.push(if is_plain { Link::after(from) } else { lag(from, unit, random) });
            }
        }
        if has_windows {
            task.project = Some(index % 2);
            task.release = random.random_range(0..8_u32).saturating_sub(5) * unit;
            let deadline = random.random_range(3..=3 + 2 * tasks as u32) * unit;
            task.deadline = random.random_bool(0.2).then_some(deadline);
        }
        task
    };
    let tasks = (0..tasks).map(&mut task).collect();
    let projects =
        (0..2).map(|index| Subproject { id: format!("p{index}"), release: index * unit });
    Model { resources, projects: projects.collect(), tasks }.validated().unwrap()
}

fn lag(from: usize, unit: u32, random: &mut Random) -> Link {
    let min = random.random_range(-3..=2);
    let max = min + random.random_range(0..=5);
    Link {
        from,
        kind: *[FinishStart, StartStart, FinishFinish, StartFinish].choose(random).unwrap(),
        min_lag: random.random_bool(0.8).then_some(min * unit as i32),
        max_lag: random.random_bool(0.4).then_some(max * unit as i32),
    }
}

/// The least makespan below `limit`, over every mode and start of the tasks not yet `placed`.
pub(super) fn optimum<'a>(
    model: &'a Model,
    placed: &mut Vec<(u32, &'a Mode)>,
    mut limit: u32,
) -> Option<u32> {
    let Some(task) = model.tasks.get(placed.len()) else {
        return placed.iter().map(|(start, mode)| start + mode.duration).max();
    };
    let (mut best, starts) = (None, model.release(task)..limit);
    for mode in &task.modes {
        for start in starts.clone() {
            placed.push((start, mode));
            let is_short = placed.iter().all(|(start, mode)| start + mode.duration < limit);
            if is_short
                && last_fits(model, placed)
                && let Some(found) = optimum(model, placed, limit)
            {
                (best, limit) = (Some(found), found);
            }
            placed.pop();
        }
    }
    best
}

fn last_fits(model: &Model, placed: &[(u32, &Mode)]) -> bool {
    let end = |task: usize, is_finish: bool| {
        (placed[task].0 + placed[task].1.duration * u32::from(is_finish)) as i32
    };
    let last = placed.len() - 1;
    let keeps_links = model.tasks[..=last].iter().enumerate().all(|(index, task)| {
        task.after.iter().filter(|link| link.from <= last).all(|link| {
            let lag =
                end(index, link.kind.enters_finish()) - end(link.from, link.kind.leaves_finish());
            (link.min_lag.unwrap_or(i32::MIN)..=link.max_lag.unwrap_or(i32::MAX)).contains(&lag)
        })
    });
    let has_enough = |(index, resource): (usize, &Resource)| {
        let used = |counts: &dyn Fn(usize) -> bool| {
            (0..=last)
                .filter(|&task| counts(task))
                .map(|task| placed[task].1.demands[index])
                .sum::<u32>()
        };
        let at = |time: i32| used(&|task| (end(task, false)..end(task, true)).contains(&time));
        match resource.is_renewable {
            true => (end(last, false)..end(last, true)).all(|time| at(time) <= resource.amount),
            false => used(&|_| true) <= resource.amount,
        }
    };
    keeps_links
        && model.tasks[last].deadline.is_none_or(|deadline| end(last, true) <= deadline as i32)
        && model.resources.iter().enumerate().all(has_enough)
}
