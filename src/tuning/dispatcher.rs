//! Gets the runs that races ask for: from the store if they are there, else from the coordinator.
//!
//! While a race waits for a block, idle slots run ahead. Such a result is looked at only if the
//! race comes to ask for it, so the number of workers decides nothing.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use super::racing::{Halted, Track, Trial};
use super::task::Task;
use crate::coordinator::{Customer, Order};
use crate::evolve::Parameters;
use crate::experiment::{Cell, Grid};
use crate::store::{Outcome, RunId, RunSummary, Store, StoreError};

/// How soon slots that have joined are noticed.
const LOOK: Duration = Duration::from_millis(100);

/// A position in the grid's instances, and a repeat.
type Place = (u32, u32);

pub(crate) struct Dispatcher<'a> {
    task: &'a Task,
    customer: Customer,
    /// Every run that is stored or ordered, by all that its configuration sets.
    ids: BTreeMap<(Parameters, Place), RunId>,
    next_id: i64,
    costs: BTreeMap<RunId, Option<f64>>,
    under_way: BTreeSet<RunId>,
    used: BTreeSet<RunId>,
    grids: BTreeMap<Parameters, Arc<Grid>>,
}

impl<'a> Dispatcher<'a> {
    pub(crate) fn new(
        task: &'a Task,
        customer: Customer,
        store: &Store,
    ) -> Result<Self, StoreError> {
        let positions = BTreeMap::from_iter(task.grid.instances.iter().map(|i| &i.name).zip(0..));
        let instances = store.instances()?.into_iter();
        let instances: BTreeMap<i64, u32> = instances
            .filter_map(|record| Some((record.id, *positions.get(&record.name)?)))
            .collect();
        let configurations = BTreeMap::from_iter(store.configurations()?);
        let (ids, costs, under_way, used, grids) = Default::default();
        let mut this = Self { task, customer, ids, next_id: 1, costs, under_way, used, grids };
        store.each_run(|run| {
            this.next_id = this.next_id.max(run.id.0 + 1);
            if let Some((&at, chosen)) =
                instances.get(&run.instance).zip(configurations.get(&run.configuration))
            {
                this.ids.insert((chosen.parameters.clone(), (at, run.repeat)), run.id);
            }
            if let Outcome::Finished(summary) = &run.outcome {
                this.costs.insert(run.id, this.cost(summary));
            }
        })?;
        Ok(this)
    }

    /// Less is better. Fronts are judged by their hypervolume.
    fn cost(&self, summary: &RunSummary) -> Option<f64> {
        let first = self.task.grid.instances[0].model.minimised(summary.front.first()?)[0];
        Some(summary.hypervolume.map_or(first, |area| -area))
    }

    /// Runs each side on the test's instances.
    pub(super) fn test(&mut self, sides: &BTreeSet<Parameters>) -> Result<(), Halted> {
        let task = self.task;
        let places = (0..task.test_pairs()).map(|block| place(&task.test, block));
        let runs = places.flat_map(|place| sides.iter().map(move |side| (side, place)));
        self.fetch(runs, std::iter::empty()).map(drop)
    }

    /// Lets the coordinator end. Returns the runs that were used, and how many others there are.
    pub(super) fn close(self) -> (BTreeSet<RunId>, usize) {
        let unused = self.ids.len() - self.used.len();
        (self.used, unused)
    }

    fn fetch<'b, 'c>(
        &mut self,
        needed: impl Iterator<Item = (&'b Parameters, Place)>,
        mut likely: impl Iterator<Item = (&'c Parameters, Place)>,
    ) -> Result<Vec<Option<f64>>, Halted> {
        let needed: Vec<RunId> = needed.map(|(values, place)| self.order(values, place)).collect();
        let mut awaited: BTreeSet<_> =
            needed.iter().filter(|run| !self.costs.contains_key(run)).collect();
        while !awaited.is_empty() {
            let slots = self.customer.slots();
            while self.under_way.len() < slots
                && let Some((values, place)) = likely.next()
            {
                self.order(values, place);
            }
            match self.customer.outcomes.recv_timeout(LOOK) {
                Ok((run, summary)) => {
                    self.costs.insert(run, summary.and_then(|summary| self.cost(&summary)));
                    self.under_way.remove(&run);
                    awaited.remove(&run);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(Halted),
            }
        }
        self.used.extend(&needed);
        Ok(needed.iter().map(|run| self.costs[run]).collect())
    }

    /// Does nothing to a run that has ended or is under way.
    fn order(&mut self, values: &Parameters, place: Place) -> RunId {
        let (parameters, (instance, repeat)) = (self.task.parameters(values), place);
        let run = *self.ids.entry((parameters.clone(), place)).or_insert_with(|| {
            self.next_id += 1;
            RunId(self.next_id - 1)
        });
        if !self.costs.contains_key(&run) && self.under_way.insert(run) {
            let grid = self.grids.entry(parameters).or_insert_with_key(|parameters| {
                let mut grid = self.task.grid.clone();
                grid.configurations[0].parameters = parameters.clone();
                Arc::new(grid)
            });
            let cell = Cell { instance, configuration: 0, conditions: 0, repeat };
            self.customer.order(Order { run, grid: Arc::clone(grid), cell });
        }
        run
    }
}

/// Blocks take the instances in turn, and then again with the next repeat.
fn place(instances: &[u32], block: usize) -> Place {
    (instances[block % instances.len()], (block / instances.len()) as u32)
}

impl Track for Dispatcher<'_> {
    fn costs(
        &mut self,
        needed: &[Trial<'_>],
        likely: &mut dyn Iterator<Item = Trial<'_>>,
    ) -> Result<Vec<Option<f64>>, Halted> {
        let training = &self.task.training;
        let needed = needed.iter().map(|&(values, block)| (values, place(training, block)));
        self.fetch(needed, likely.map(|(values, block)| (values, place(training, block))))
    }
}
