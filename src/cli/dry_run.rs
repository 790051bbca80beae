//! `--dry-run`: the size of an experiment, its cost and the workers that it would start.

use std::net::SocketAddr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use crate::evolve::{Advance, Archipelago, Budget};
use crate::experiment::{Cell, Configuration, Grid};
use crate::launch::Plan;
use crate::problems::plan;

const TRIALS: usize = 20;
const TRIAL_TIME: Duration = Duration::from_millis(150);

/// Steps of this share of a list visit it evenly, and never in time with a pattern in it.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// `size` has the number of runs and what they are, where they are not those of the grid.
pub(super) fn describe(
    grid: &Grid,
    size: Option<(u64, String)>,
    plan: Option<&Plan>,
    listening: SocketAddr,
) -> String {
    let (runs, size) = size.unwrap_or_else(|| {
        let (runs, repeats) = (grid.run_count(), grid.repeats);
        let (instances, configurations) = (grid.instances.len(), grid.configurations.len());
        (
            runs,
            format!(
                "{runs} (instances {instances}, configurations {configurations}, repeats {repeats})"
            ),
        )
    });
    let budgets: Vec<_> = grid.conditions.iter().map(|each| each.budget.to_string()).collect();
    let workers = plan.map_or("those that you start".to_owned(), |plan| plan.describe(listening));
    let port = if listening.port() == 0 { ", a free port" } else { "" };
    let listen = if port.is_empty() { listening.to_string() } else { listening.ip().to_string() };
    format!(
        "Runs:     {size}\nBudget:   {} for each\nCPU time: {}\nListen:   {listen}{port}\n\
         Workers:  {workers}{}",
        budgets.join(", "),
        cost(grid, runs as f64 / grid.run_count() as f64),
        accounts(grid)
    )
}

/// How each plan was read.
fn accounts(grid: &Grid) -> String {
    let plans = grid.instances.iter().filter_map(|each| Some((&each.name, each.plan.as_ref()?)));
    let account = |(name, plan): (&String, &plan::Plan)| {
        let lines = plan.account.iter().map(|line| format!("\n  {line}"));
        format!("\n\nHow {} was read:{}", name.escape_debug(), String::from_iter(lines))
    };
    plans.map(account).collect()
}

/// Of `scale` times the runs of the grid.
fn cost(grid: &Grid, scale: f64) -> String {
    let limit = |cell| {
        let program = grid.configuration(cell).program()?;
        let time = program.time_limit(grid.conditions(cell).budget);
        Some(time.as_secs_f64() * f64::from(program.threads))
    };
    let programs = grid.cells().filter_map(limit).reduce(|a, b| a + b).map(|seconds| {
        format!("at most {} for programs, if each runs to its time limit", roughly(seconds * scale))
    });
    let is_unknown = |c: &Configuration| c.program().is_none() && !is_estimated(grid, c);
    let python = (grid.configurations.iter().any(is_unknown))
        .then(|| "an unknown time for Python; try it on a few instances".to_owned());
    let has_searches = grid.configurations.iter().any(|c| is_estimated(grid, c));
    let searches = has_searches.then(|| cost_of_searches(grid, scale));
    Vec::from_iter([searches, programs, python].into_iter().flatten()).join("\n          and ")
}

/// Whether its runs take their budget's time, or can be tried here.
fn is_estimated(grid: &Grid, configuration: &Configuration) -> bool {
    configuration.code.is_none() || (configuration.program().is_none() && grid.is_timed())
}

fn cost_of_searches(grid: &Grid, scale: f64) -> String {
    let early = if grid.settings.early_stop { "; less if runs stop at a bound" } else { "" };
    let runs = grid.cells().filter(|&cell| is_estimated(grid, grid.configuration(cell))).count();
    let runs = scale * runs as f64 / grid.conditions.len() as f64;
    let size = |budget| match budget {
        Budget::Time(time) => time.as_secs_f64(),
        Budget::Evaluations(count) => count as f64,
    };
    let sizes: Vec<f64> = grid.conditions.iter().map(|each| size(each.budget)).collect();
    let total: f64 = sizes.iter().sum();
    if grid.is_timed() {
        return format!("{} on one slot for each run{early}", roughly(total * runs));
    }
    // The largest budget takes most of the time, and the others are taken to be in proportion.
    let (largest, most) = (0..).zip(sizes).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let seconds: Vec<_> =
        sample(grid, largest).filter_map(|cell| trial(grid, cell, most)).collect();
    if seconds.is_empty() {
        return "unknown, since no trial run worked".to_owned();
    }
    let mean = seconds.iter().sum::<f64>() / seconds.len() as f64;
    format!("about {}, by short trials on this machine{early}", roughly(mean * total / most * runs))
}

fn sample(grid: &Grid, conditions: u32) -> impl Iterator<Item = Cell> {
    let cells: Vec<_> =
        grid.cells().filter(|cell| cell.repeat == 0 && cell.conditions == conditions).collect();
    let count = cells.len();
    let spread = move |step: usize| ((step as f64 * GOLDEN_RATIO).fract() * count as f64) as usize;
    (0..count.min(TRIALS)).map(move |step| cells[if count > TRIALS { spread(step) } else { step }])
}

/// The seconds that a run would take, judging by its beginning.
fn trial(grid: &Grid, cell: Cell, budget: f64) -> Option<f64> {
    let (spec, _) = grid.spec(cell);
    let (model, chosen) = (grid.model(cell), grid.configuration(cell));
    if model.why_impossible().is_some() {
        return Some(0.0);
    }
    let algorithm = grid.registry.family(&chosen.family).ok()?.algorithm(&chosen.algorithm).ok()?;
    let run = || {
        let created = Instant::now();
        let islands = (0..spec.model.islands).map(|index| (algorithm.start)(model, &spec, index));
        let islands = islands.collect::<Result<_, _>>().ok()?;
        let mut archipelago = Archipelago::new(islands, spec.routes(), Vec::new());
        let (set_up, started) = (created.elapsed().as_secs_f64(), Instant::now());
        while started.elapsed() < TRIAL_TIME {
            if archipelago.advance(None).ok()? == Advance::Over {
                return Some(created.elapsed().as_secs_f64());
            }
        }
        let share = archipelago.evaluations() as f64 / budget;
        (share > 0.0).then(|| set_up + started.elapsed().as_secs_f64() / share)
    };
    catch_unwind(AssertUnwindSafe(run)).ok()?
}

/// Clusters account in core-hours, so there is no larger unit.
fn roughly(seconds: f64) -> String {
    let (amount, unit) = match seconds {
        ..120.0 => (seconds, "seconds"),
        ..7_200.0 => (seconds / 60.0, "minutes"),
        _ => (seconds / 3_600.0, "hours"),
    };
    format!("{amount:.*} {unit}", usize::from(amount < 10.0))
}
