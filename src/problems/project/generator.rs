//! Random instances. Each project is an `rcpsp` instance, to which modes, budgets and lags are added.

use rand::RngExt;

use super::model::{Link, Mode, Model, Resource, Subproject, Task, check_demands};
use crate::evolve::{Parameter, Parameters, Random};
use crate::problems::rcpsp::{Rcpsp, generator as single};
use crate::problems::{Family, LinkKind, Profile};

const MODES: Parameter = Parameter::integer("modes", 1, 20).default("3").help("modes of each task");
const BUDGETS: Parameter =
    Parameter::integer("budgets", 0, 20).default("2").help("number of non-renewable resources");
const BUDGET_STRENGTH: Parameter = Parameter::real("budget_strength", 0.0, 1.0)
    .default("0.5")
    .help("budget, from the least that the tasks can use (0) to the most (1)");
const LAGS: Parameter = Parameter::real("lags", 0.0, 1.0)
    .default("0")
    .help("share of the links that have a random kind and minimum lag");
const MAX_LAGS: Parameter = Parameter::real("max_lags", 0.0, 1.0)
    .default("0")
    .help("share of the links that have a maximum lag");
const PROJECTS: Parameter =
    Parameter::integer("projects", 1, 1_000).default("1").help("projects that share the tasks");
const RELEASE_GAP: Parameter = Parameter::integer("release_gap", 0, 100_000)
    .default("5")
    .help("periods from one project's release to the next");

pub(super) const PARAMETERS: &[Parameter] = &[
    MODES,
    BUDGETS,
    BUDGET_STRENGTH,
    LAGS,
    MAX_LAGS,
    PROJECTS,
    RELEASE_GAP,
    single::RESOURCES,
    single::NETWORK_COMPLEXITY,
    single::RESOURCE_FACTOR,
    single::RESOURCE_STRENGTH,
    single::MAX_DURATION,
    single::MAX_DEMAND,
];

pub(super) fn generate(
    tasks: usize,
    parameters: &Parameters,
    random: &mut Random,
) -> Result<Model, String> {
    let count: usize = parameters.value(&PROJECTS);
    if count > tasks {
        return Err(format!("{tasks} tasks are too few for {count} projects"));
    }
    let renewable: usize = parameters.value(&single::RESOURCES);
    let resources = renewable + parameters.value::<usize>(&BUDGETS);
    check_demands(tasks * parameters.value::<usize>(&MODES), resources)?;
    let (mut all, mut starts, mut projects) = (Vec::new(), Vec::new(), Vec::new());
    for project in 0..count {
        let release = project as u32 * parameters.value::<u32>(&RELEASE_GAP);
        let base = Rcpsp::generate((tasks + project) / count, parameters, random)?;
        let first = all.len();
        all.extend((0..base.activities()).map(|task| Task {
            id: (first + task + 1).to_string(),
            project: (count > 1).then_some(project),
            modes: modes(base.demands(task), parameters, random),
            ..Task::default()
        }));
        let own_starts = link(&base, first, &mut all[first..], parameters, random);
        starts.extend(own_starts.into_iter().map(|start| f64::from(start) + f64::from(release)));
        projects.extend((count > 1).then(|| Subproject { id: (project + 1).to_string(), release }));
    }
    let amount = |resource| match resource < renewable {
        true => capacity(&all, &starts, resource, parameters.value(&single::RESOURCE_STRENGTH)),
        false => budget(&all, resource, parameters.value(&BUDGET_STRENGTH)),
    };
    let resources = Resource::numbered(&Vec::from_iter((0..resources).map(amount)), renewable);
    Model { resources, projects, tasks: all }.validated().map_err(|(_, cause)| cause)
}

/// The longer a mode, the less it demands. It uses the same renewable resources as `demands`.
fn modes(demands: &[u32], parameters: &Parameters, random: &mut Random) -> Vec<Mode> {
    let count: usize = parameters.value(&MODES);
    let mut ascending = |most: &Parameter| {
        let most: u32 = parameters.value(most);
        let mut values = Vec::from_iter((0..count).map(|_| random.random_range(1..=most)));
        values.sort_unstable();
        values
    };
    let durations = ascending(&single::MAX_DURATION);
    let is_used = demands.iter().map(|&demand| demand > 0);
    let is_used = is_used.chain(std::iter::repeat_n(true, parameters.value(&BUDGETS)));
    let columns = Vec::from_iter(is_used.map(|used| used.then(|| ascending(&single::MAX_DEMAND))));
    let mode = |(index, duration): (usize, u32)| {
        let demand =
            |column: &Option<Vec<u32>>| column.as_ref().map_or(0, |c| c[count - 1 - index]);
        Mode { duration, demands: columns.iter().map(demand).collect() }
    };
    durations.into_iter().enumerate().map(mode).collect()
}

/// Links one project's tasks as in `base`, and returns their earliest starts in the first modes.
/// Those starts keep every maximum lag, so the links form no positive cycle.
fn link(
    base: &Rcpsp,
    first: usize,
    tasks: &mut [Task],
    parameters: &Parameters,
    random: &mut Random,
) -> Vec<i32> {
    use LinkKind::{FinishFinish, FinishStart, StartFinish, StartStart};
    let longest: i32 = parameters.value(&single::MAX_DURATION);
    let durations = Vec::from_iter(tasks.iter().map(|task| task.modes[0].duration as i32));
    let mut starts = vec![0; tasks.len()];
    for &task in base.topological_order() {
        let links = &mut tasks[task].after;
        links.extend(base.predecessors(task).iter().map(|other| Link::after(first + other)));
        for link in links.iter_mut() {
            if random.random_bool(parameters.value(&LAGS)) {
                link.kind =
                    [FinishStart, StartStart, FinishFinish, StartFinish][random.random_range(0..4)];
                link.min_lag = Some(random.random_range(-longest / 2..=longest));
            }
        }
        let start_without_lag = |link: &Link| {
            let from = link.from - first;
            starts[from] + durations[from] * i32::from(link.kind.leaves_finish())
                - durations[task] * i32::from(link.kind.enters_finish())
        };
        let earliest = links.iter().map(|link| start_without_lag(link) + link.min_lag.unwrap_or(0));
        let start = earliest.fold(0, i32::max);
        for link in links {
            if random.random_bool(parameters.value(&MAX_LAGS)) {
                link.max_lag =
                    Some(start - start_without_lag(link) + random.random_range(0..=2 * longest));
            }
        }
        starts[task] = start;
    }
    starts
}

fn between(least: f64, most: f64, strength: f64) -> u32 {
    (least + strength * (most - least).max(0.0)).round() as u32
}

/// From the largest demand to the peak when all tasks start early in their first modes.
fn capacity(tasks: &[Task], starts: &[f64], resource: usize, strength: f64) -> u32 {
    let uses = tasks.iter().map(|task| &task.modes[0]).zip(starts).map(|(mode, &start)| {
        (start, start + f64::from(mode.duration), f64::from(mode.demands[resource]))
    });
    let largest = uses.clone().map(|(_, _, demand)| demand).fold(0.0, f64::max);
    let steps = Profile::of_uses(String::new(), None, uses).steps;
    between(largest, steps.iter().map(|&(_, level)| level).fold(0.0, f64::max), strength)
}

fn budget(tasks: &[Task], resource: usize, strength: f64) -> u32 {
    let total =
        |mode: usize| tasks.iter().map(|t| f64::from(t.modes[mode].demands[resource])).sum();
    between(total(tasks[0].modes.len() - 1), total(0), strength)
}
