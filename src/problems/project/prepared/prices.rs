//! What each mode costs, in periods of makespan.
//!
//! A schedule is at least as long as any chain of tasks, and as any resource's work at full
//! capacity. Two players take turns. One picks the cheapest modes at the current prices. The other
//! shifts weight to the chain or resource that is longest under the mean of those picks, and raises
//! the price of each budget that they overdraw. The prices approach the Lagrange multipliers of
//! that relaxation, and each turn gives a lower bound.

use super::modes::{Mode, Modes};
use crate::problems::Network;
use crate::problems::decoding::Time;

/// The turns are as many as this work allows, within limits.
const WORK: usize = 3_000_000;
const TURNS: [usize; 2] = [30, 1_000];

/// What is added to the prices at the end: to the weights of fully loaded resources together, and
/// to that of each budget's whole range, as a share of the makespan.
const LEAST_SCARCITY: f64 = 0.2;
const LEAST_BUDGET_WORTH: f64 = 0.1;

/// Each list of costs is by mode, and counts from the least among its task's modes.
#[derive(Default)]
pub(crate) struct Prices {
    /// For its work on renewable resources.
    pub work: Vec<f32>,
    /// For what it takes from the budgets.
    pub spending: Vec<f32>,
    /// For both, and for its duration as far as its task tends to be critical.
    pub whole: Vec<f32>,
    /// By budget: the price of a unit.
    pub units: Vec<f32>,
    pub bound: Time,
}

struct Game<'a> {
    modes: &'a Modes,
    network: &'a Network,
    /// By mode, then resource: the periods that its work takes at full capacity.
    loads: Vec<Vec<f64>>,
    /// By budget: how much the choice of modes can change its use.
    ranges: Vec<f64>,
    /// By task and by resource, over the picks so far.
    mean_durations: Vec<f64>,
    mean_loads: Vec<f64>,
    /// The weights of the chains through each task, and of the resources. Those of all chains and
    /// resources add up to at most 1.
    criticalities: Vec<f64>,
    scarcities: Vec<f64>,
    units: Vec<f64>,
}

fn dot(a: &[f64], b: impl IntoIterator<Item = f64>) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Prices {
    pub(super) fn new(modes: &Modes, network: &Network) -> Self {
        let mut game = Game::new(modes, network);
        let arcs: usize = network.predecessors.iter().map(Vec::len).sum();
        let size = arcs + modes.len() * (2 + modes.capacities.len() + modes.budgets.len());
        let (mut picks, mut bound) = (modes.shortest().to_vec(), 0.0);
        let mut length = game.answer(&picks, 1.0).max(1.0);
        let count = game.ranges.len() as f64;
        game.units = game.ranges.iter().map(|range| length / (range * count)).collect();
        for turn in 1..(WORK / size).clamp(TURNS[0], TURNS[1]) {
            bound = game.pick(&mut picks).max(bound);
            length = game.answer(&picks, 2.0 / (turn + 2) as f64).max(1.0);
            game.reprice(&picks, 2.0 / (turn as f64).sqrt());
        }
        game.into_prices(length, bound.ceil() as Time)
    }
}

impl<'a> Game<'a> {
    fn new(modes: &'a Modes, network: &'a Network) -> Self {
        let loads = modes.demands.iter().zip(&modes.durations).map(|(demands, &duration)| {
            let shares = demands.iter().zip(&modes.capacities);
            shares
                .map(|(&a, &b)| f64::from(duration) * f64::from(a) / f64::from(b.max(1)))
                .collect()
        });
        let range = |budget: usize| {
            let most = |task| modes.of(task).map(|mode| modes.uses(mode)[budget]).max();
            (0..modes.task_count()).filter_map(most).sum::<i64>().max(1) as f64
        };
        let (by_task, by_resource) = (vec![0.0; network.len()], vec![0.0; modes.capacities.len()]);
        Self {
            modes,
            network,
            loads: loads.collect(),
            ranges: (0..modes.budgets.len()).map(range).collect(),
            mean_durations: by_task.clone(),
            mean_loads: by_resource.clone(),
            criticalities: by_task,
            scarcities: by_resource,
            units: Vec::new(),
        }
    }

    fn work(&self, mode: Mode) -> f64 {
        dot(&self.scarcities, self.loads[mode as usize].iter().copied())
    }

    fn spending(&self, mode: Mode) -> f64 {
        dot(&self.units, self.modes.uses(mode).iter().map(|&units| units as f64))
    }

    fn cost(&self, mode: Mode) -> f64 {
        let criticality = self.criticalities[self.modes.tasks[mode as usize] as usize];
        criticality * f64::from(self.modes.duration(mode)) + self.work(mode) + self.spending(mode)
    }

    /// Picks the cheapest modes, and returns the bound that follows, less what rounding may add.
    fn pick(&self, picks: &mut [Mode]) -> f64 {
        let mut total = 0.0;
        for (task, pick) in picks.iter_mut().enumerate() {
            let costs = self.modes.of(task).map(|mode| (mode, self.cost(mode)));
            let cheapest = costs.min_by(|a, b| a.1.total_cmp(&b.1)).expect("a task has a mode");
            (*pick, total) = (cheapest.0, total + cheapest.1);
        }
        total * (1.0 - 1e-9) - dot(&self.units, self.modes.budgets.iter().map(|&b| b as f64))
    }

    /// Moves the means and then the weights by the share `pace`. Returns the longest length.
    fn answer(&mut self, picks: &[Mode], pace: f64) -> f64 {
        let weights = self.criticalities.iter_mut().chain(&mut self.scarcities);
        weights.chain(&mut self.mean_loads).for_each(|value| *value *= 1.0 - pace);
        for (mean, &mode) in self.mean_durations.iter_mut().zip(picks) {
            *mean += pace * (f64::from(self.modes.duration(mode)) - *mean);
            let loads = self.mean_loads.iter_mut().zip(&self.loads[mode as usize]);
            loads.for_each(|(mean, load)| *mean += pace * load);
        }
        let mut finishes = vec![0.0; picks.len()];
        for &task in &self.network.order {
            let before = self.network.predecessors[task].iter().map(|&other| finishes[other]);
            finishes[task] = before.fold(0.0, f64::max) + self.mean_durations[task];
        }
        let last = |tasks: &[usize]| {
            tasks.iter().copied().max_by(|&a, &b| finishes[a].total_cmp(&finishes[b]))
        };
        let end = last(&self.network.order);
        let chain = end.map_or(0.0, |end| finishes[end]);
        let busiest = self.mean_loads.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1));
        if let Some((resource, &load)) = busiest.filter(|busiest| *busiest.1 > chain) {
            self.scarcities[resource] += pace;
            return load;
        }
        for task in std::iter::successors(end, |&task| last(&self.network.predecessors[task])) {
            self.criticalities[task] += pace;
        }
        chain
    }

    fn reprice(&mut self, picks: &[Mode], pace: f64) {
        let left = self.modes.left_by(picks);
        for ((price, range), left) in self.units.iter_mut().zip(&self.ranges).zip(left) {
            *price *= libm::exp(-pace * left as f64 / range);
        }
    }

    /// The relaxation packs perfectly and a schedule does not, so nothing is left quite free.
    fn into_prices(mut self, length: f64, bound: Time) -> Prices {
        let resources = self.scarcities.len() as f64;
        for (scarcity, load) in self.scarcities.iter_mut().zip(&self.mean_loads) {
            *scarcity += LEAST_SCARCITY * (load / length) * (load / length) / resources;
        }
        for (price, range) in self.units.iter_mut().zip(&self.ranges) {
            *price += LEAST_BUDGET_WORTH * length / range;
        }
        let from_least = |cost: fn(&Self, Mode) -> f64| {
            let mut costs = Vec::new();
            for own in (0..self.network.len()).map(|task| self.modes.of(task)) {
                let least = own.clone().map(|mode| cost(&self, mode)).fold(f64::MAX, f64::min);
                costs.extend(own.map(|mode| (cost(&self, mode) - least) as f32));
            }
            costs
        };
        Prices {
            work: from_least(Self::work),
            spending: from_least(Self::spending),
            whole: from_least(Self::cost),
            units: self.units.iter().map(|&price| price as f32).collect(),
            bound,
        }
    }
}
