//! Turns release times and deadlines into links, and gathers all that searches share.

use super::budgets::affordable_choice;
use super::lags::Lags;
use super::modes::{Mode, Modes};
use super::prices::Prices;
use super::reduction::{OVER_BUDGET, Reduction};
use crate::evolve::Problem;
use crate::problems::Network;
use crate::problems::decoding::{Direction, Time, Workload};
use crate::problems::events::{Arc, Event};
use crate::problems::project::model::Model;
use crate::problems::project::timing::{arcs_of_links, earliest_finishes};
use crate::problems::rcpsp::Rcpsp;

/// The file's tasks come first. Those after them only take time.
pub(crate) struct Prepared {
    pub modes: Modes,
    /// A relaxation: each task with its least duration and demands, under the links that imply
    /// precedence. With no lags and no choice of modes, it is the instance itself.
    pub least: Rcpsp,
    /// The links, release times and deadlines.
    pub arcs: Vec<Arc>,
    pub lags: Option<Lags>,
    /// Empty if there is no choice of modes.
    pub prices: Prices,
    /// A mode for each task within the budgets, if one was found.
    pub affordable: Option<Vec<Mode>>,
    /// No pass starts a task later. Passes under lags need room to spare.
    pub latest_start: Time,
    pub bound: Time,
}

impl Prepared {
    /// The error proves that there is no schedule.
    pub(crate) fn new(model: &Model) -> Result<Self, String> {
        let finishes = earliest_finishes(model)?;
        for (task, &finish) in model.tasks.iter().zip(&finishes) {
            if let Some(deadline) = task.deadline.filter(|&deadline| deadline < finish) {
                let id = &task.id;
                return Err(format!(
                    "task {id} cannot finish before {finish}, but its deadline is {deadline}"
                ));
            }
        }
        let mut arcs = arcs_of_links(model);
        let mut modes = Modes::new(model, &Reduction::of(model, &arcs)?);
        let affordable = affordable_choice(&modes)?;
        add_releases(model, &mut modes, &mut arcs);
        add_deadlines(model, &mut modes, &mut arcs);
        let waits = &modes.shortest()[model.tasks.len()..];
        let affordable = affordable.map(|choice| [&choice, waits].concat());

        let (least, is_plain) = relaxation(model, &modes, &arcs);
        let lags = if is_plain { None } else { Some(Lags::new(&arcs, &modes, &least)?) };
        let prices = match modes.offer_a_choice() {
            true => Prices::new(&modes, &least.network),
            false => Prices::default(),
        };
        if prices.bound > model.horizon() {
            return Err(OVER_BUDGET.to_owned());
        }
        let heads = lags.iter().flat_map(|lags| &lags.way(Direction::Forward).heads);
        let ends = heads.zip(&least.durations).map(|(&head, duration)| head as Time + duration);
        let bounds = [prices.bound, least.bound().unwrap_or(0.0) as Time];
        let bound = ends.chain(finishes).chain(bounds).max().unwrap_or(0);
        let latest_start = model.horizon() * if is_plain { 1 } else { 2 };
        Ok(Self { modes, least, arcs, lags, prices, affordable, latest_start, bound })
    }

    pub(crate) fn tasks(&self) -> usize {
        self.modes.task_count()
    }

    /// Each mode is a task of it.
    pub(crate) fn workload(&self) -> Workload {
        let Modes { durations, demands, capacities, .. } = &self.modes;
        let workload = Workload::new(durations, demands, capacities);
        // A task may be tried after one that started last.
        let horizon = self.latest_start + 2 * workload.longest_duration();
        workload.reaching(horizon)
    }
}

/// A chain of waits ends at each release time in turn.
fn add_releases(model: &Model, modes: &mut Modes, arcs: &mut Vec<Arc>) {
    let (times, first, mut reached) = (model.releases(), modes.task_count(), 0);
    for &time in &times {
        let wait = modes.add_wait(time - std::mem::replace(&mut reached, time));
        arcs.extend((wait > first).then(|| Arc::precedence(wait - 1, wait)));
    }
    for (index, task) in model.tasks.iter().enumerate() {
        let wait = times.binary_search(&model.release(task)).ok();
        arcs.extend(wait.map(|wait| Arc::precedence(first + wait, index)));
    }
}

/// A deadline is a maximum lag from a task that comes before all others.
fn add_deadlines(model: &Model, modes: &mut Modes, arcs: &mut Vec<Arc>) {
    if model.tasks.iter().all(|task| task.deadline.is_none()) {
        return;
    }
    let origin = modes.add_wait(0);
    arcs.extend((0..origin).map(|task| Arc::precedence(origin, task)));
    for (index, task) in model.tasks.iter().enumerate() {
        let (from, to) = (Event::finish(index), Event::start(origin));
        arcs.extend(task.deadline.map(|deadline| Arc { from, to, lag: -(deadline as i32) }));
    }
}

/// Also says whether the relaxation's network is all that the arcs ask for.
fn relaxation(model: &Model, modes: &Modes, arcs: &[Arc]) -> (Rcpsp, bool) {
    let tasks = modes.task_count();
    let mut predecessors = vec![Vec::new(); tasks];
    for arc in arcs {
        let longest = modes.longest_duration(arc.from.task);
        if arc.length(longest, modes.longest_duration(arc.to.task)) >= longest as i32 {
            predecessors[arc.to.task].push(arc.from.task);
        }
    }
    let ids = model.tasks.iter().map(|task| task.id.clone());
    let ids: Vec<String> = ids.chain(std::iter::repeat(String::new())).take(tasks).collect();
    // Tasks that take no time may come after each other in a circle.
    let network = Network::new(ids.clone(), predecessors);
    let is_precedence = |arc: &Arc| arc.from.is_finish && !arc.to.is_finish && arc.lag == 0;
    let is_plain = network.is_ok() && arcs.iter().all(is_precedence);
    let network = network.or_else(|_| Network::new(ids, vec![Vec::new(); tasks]));
    let least_demands = |task: usize| {
        let least = |r: usize| modes.of(task).map(|mode| modes.demands[mode as usize][r]).min();
        (0..modes.capacities.len()).filter_map(least).collect()
    };
    let renewable = model.resources.iter().filter(|resource| resource.is_renewable);
    let least = Rcpsp {
        network: network.expect("the model leaves room for the waits"),
        durations: modes.durations_in(modes.shortest()),
        demands: (0..tasks).map(least_demands).collect(),
        resource_ids: renewable.map(|resource| resource.id.clone()).collect(),
        capacities: modes.capacities.clone(),
    };
    (least, is_plain)
}
