//! Iterated racing, after López-Ibáñez, Dubois-Lacoste, Pérez Cáceres, Birattari and Stützle, "The
//! irace package" (2016), in its elitist form.
//!
//! It departs from them in that a model of all results screens new configurations, tests begin
//! sooner, a race that is short of runs drops its last entrants so that the first can catch up with
//! the survivors, and the survivors have a final race to themselves.
//!
//! Every choice follows from the seed and the costs that were asked for, so racing again replays it.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;

use super::axis::Axis;
use super::effects::Effects;
use super::field::{Candidate, Field};
use super::sampling::{Breeder, spread};
use crate::evolve::{Parameters, Random};

/// Blocks that an entrant runs before it can be dropped.
const FIRST_TEST: usize = 3;
/// Blocks that nobody has run come first in a race, since survivors were chosen on the others.
const FRESH_BLOCKS: usize = 2;
/// Runs that an entrant of the first race is expected to take. In each later race it is one more.
const RUNS_PER_ENTRANT: usize = 5;
/// So many entrants of each race are sure of the runs to catch up with the survivors.
const CHALLENGERS: usize = 2;
/// The level of the tests. In a crowd, dropping a good configuration in error loses little, and
/// being slow to drop bad ones means trying few. Among few there are runs enough to make sure.
const LEVEL_IN_A_CROWD: f64 = 0.1;
const LEVEL_AMONG_FEW: f64 = 0.01;
/// One in so many runs is kept for the final.
const FINAL_PART: usize = 16;
/// Draws that may repeat a known configuration before there are taken to be no new ones.
const MOST_FAILURES: usize = 60;

/// A run: the values of the tuned parameters, and a block.
pub(super) type Trial<'a> = (&'a Parameters, usize);

/// The runs can no longer be had.
#[derive(Debug)]
pub(super) struct Halted;

/// Where races are run.
pub(super) trait Track {
    /// The costs of the `needed` runs. The `likely` ones may be needed next, and can fill idle slots.
    fn costs(
        &mut self,
        needed: &[Trial<'_>],
        likely: &mut dyn Iterator<Item = Trial<'_>>,
    ) -> Result<Vec<Option<f64>>, Halted>;
}

pub(super) struct Racing<'a> {
    pub axes: &'a [Axis],
    pub field: Field,
    /// Best first. Each has run every block so far.
    pub survivors: Vec<usize>,
    pub races: usize,
    pub blocks: usize,
    pub spent: usize,
    budget: usize,
    random: Random,
    known: BTreeSet<Parameters>,
    is_over: bool,
}

impl<'a> Racing<'a> {
    /// The budget must have room for a few entrants' first blocks.
    pub(super) fn new(axes: &'a [Axis], budget: usize, random: Random) -> Self {
        let (field, survivors, known) = Default::default();
        let (races, blocks, spent, is_over) = (0, 0, 0, false);
        Self { axes, field, survivors, races, blocks, spent, budget, random, known, is_over }
    }

    pub(super) fn is_over(&self) -> bool {
        self.is_over
    }

    /// The values of the best so far, after the first race.
    pub(super) fn leader(&self) -> &Parameters {
        &self.field.candidates[self.survivors[0]].values
    }

    /// Both the races that are planned and the survivors of each.
    fn breadth(&self) -> usize {
        2 + self.axes.len().ilog2() as usize
    }

    /// Runs the next race, which is the final if there is no room for entrants or none is new.
    pub(super) fn advance(&mut self, track: &mut impl Track) -> Result<(), Halted> {
        let left = (self.budget - self.budget / FINAL_PART).saturating_sub(self.spent);
        let blocks = self.blocks + FRESH_BLOCKS;
        let least =
            self.survivors.len() * FRESH_BLOCKS + CHALLENGERS * blocks + 4 * RUNS_PER_ENTRANT;
        let share = left / (self.breadth() + 1).saturating_sub(self.races).max(1);
        // However few the runs, the first race must see enough of each axis.
        let opening = if self.races == 0 {
            (3 * self.axes.len() * RUNS_PER_ENTRANT).min(left / 2)
        } else {
            0
        };
        let allowance = share.max(least).max(opening).min(left);
        let count = allowance / (RUNS_PER_ENTRANT + self.races.min(5));
        let entrants = match self.races {
            0 => self.first_entrants(count.max(2)),
            _ if allowance >= least => self.later_entrants(count),
            _ => Vec::new(),
        };
        self.is_over = entrants.is_empty();
        let limit = if self.is_over { self.budget } else { self.spent + allowance };
        self.race(entrants, limit, track)?;
        self.races += 1;
        Ok(())
    }

    fn first_entrants(&mut self, count: usize) -> Vec<usize> {
        let defaults: Option<Vec<f64>> = self.axes.iter().map(Axis::default_place).collect();
        if let Some(point) = defaults {
            let spelt = self.axes.iter().filter_map(|a| Some((a.name.clone(), a.default.clone()?)));
            self.known.insert(Parameters(spelt.collect()));
            let (values, costs) = Default::default();
            self.field.candidates.push(Candidate { values, point, race: 0, costs });
        }
        let others = count - self.field.candidates.len();
        for point in spread(self.axes.len(), others, &mut self.random) {
            self.field.candidates.extend(candidate(self.axes, &point, 0, &mut self.known));
        }
        (0..self.field.candidates.len()).collect()
    }

    fn later_entrants(&mut self, count: usize) -> Vec<usize> {
        let Self { axes, field, survivors, races, known, random, .. } = self;
        let breeder = Breeder {
            axes,
            parents: survivors.iter().map(|&own| &field.candidates[own].point[..]).collect(),
            effects: Effects::of(axes, &field.observations(survivors)),
            races: *races,
        };
        let mut entrants = Vec::from_iter(candidate(axes, &breeder.centre(), *races, known));
        while entrants.len() < count {
            let draw = |failures| candidate(axes, &breeder.child(failures, random), *races, known);
            let Some(entrant) = (0..MOST_FAILURES).find_map(draw) else { break };
            entrants.push(entrant);
        }
        let first = field.candidates.len();
        field.candidates.extend(entrants);
        (first..field.candidates.len()).collect()
    }

    /// Races until few are left, a further block drops nobody, or `limit` runs would be exceeded.
    fn race(
        &mut self,
        entrants: Vec<usize>,
        limit: usize,
        track: &mut impl Track,
    ) -> Result<(), Halted> {
        let (fresh, keep) = match (self.races, self.is_over) {
            (0, _) => (FIRST_TEST, self.breadth()),
            (_, false) => (FRESH_BLOCKS, self.breadth()),
            (_, true) => (0, 1),
        };
        let (old, due) = (self.blocks, self.blocks + fresh);
        let mut order: Vec<usize> = (old..due).chain(0..old).collect();
        order[fresh..].shuffle(&mut self.random);
        let mut alive = [&self.survivors[..], &entrants].concat();
        let (mut step, mut is_calm) = (0, false);
        loop {
            if step < due {
                self.make_room(&mut alive, &order[step..], limit);
            } else if alive.len() <= keep
                || self.spent + alive.len() > limit
                || (is_calm && !self.is_over)
            {
                break;
            } else {
                order.push(step);
            }
            let ahead = order[step + 1..].iter().copied().chain(order.len()..);
            self.run_block(&alive, order[step], ahead, limit, track)?;
            step += 1;
            let (seen, before) = (&order[..step], alive.len());
            self.field.rank(&mut alive, seen);
            if step >= FIRST_TEST {
                // A survivor has shown more than these blocks do, until the others have caught up.
                let is_safe = |own| step < due && self.survivors.contains(own);
                let level =
                    if before > self.breadth() { LEVEL_IN_A_CROWD } else { LEVEL_AMONG_FEW };
                let stays = |own| is_safe(own) || !self.field.is_worse(*own, alive[0], seen, level);
                alive = alive.iter().filter(|own| stays(own)).copied().collect();
            }
            is_calm = step > due && alive.len() == before;
        }
        alive.truncate(keep);
        (self.survivors, self.blocks) = (alive, step);
        Ok(())
    }

    /// Drops the last entrants until all can run the first of `blocks`, and the survivors and the
    /// first entrants all of them.
    fn make_room(&self, alive: &mut Vec<usize>, blocks: &[usize], limit: usize) {
        let lacks =
            |own, blocks: &[usize]| blocks.iter().filter(|&&b| !self.field.has_run(own, b)).count();
        let is_entrant = |own: &usize| !self.survivors.contains(own);
        let mut room = limit.saturating_sub(self.spent);
        room = room.saturating_sub(self.survivors.iter().map(|&own| lacks(own, blocks)).sum());
        let mut admitted = 0;
        alive.retain(|own| {
            if !is_entrant(own) {
                return true;
            }
            let needs = lacks(*own, if admitted < CHALLENGERS { blocks } else { &blocks[..1] });
            let fits = needs <= room;
            if fits {
                (room, admitted) = (room - needs, admitted + 1);
            }
            fits
        });
    }

    fn run_block(
        &mut self,
        alive: &[usize],
        block: usize,
        ahead: impl Iterator<Item = usize>,
        limit: usize,
        track: &mut impl Track,
    ) -> Result<(), Halted> {
        let field = &self.field;
        let lacking = |block| alive.iter().copied().filter(move |&own| !field.has_run(own, block));
        let trials = |block| lacking(block).map(move |own| (&field.candidates[own].values, block));
        let (runners, needed) = (Vec::from_iter(lacking(block)), Vec::from_iter(trials(block)));
        self.spent += runners.len();
        let costs = track
            .costs(&needed, &mut ahead.flat_map(trials).take(limit.saturating_sub(self.spent)))?;
        runners.into_iter().zip(costs).for_each(|(own, cost)| self.field.record(own, block, cost));
        Ok(())
    }
}

/// `None` if the point's values are `known`, which they then are.
fn candidate(
    axes: &[Axis],
    point: &[f64],
    race: usize,
    known: &mut BTreeSet<Parameters>,
) -> Option<Candidate> {
    let values: Vec<_> =
        axes.iter().zip(point).map(|(axis, &place)| axis.value_at(place)).collect();
    let point = axes
        .iter()
        .zip(&values)
        .map(|(axis, value)| axis.place_of(value))
        .collect::<Option<_>>()?;
    let values = Parameters(axes.iter().map(|axis| axis.name.clone()).zip(values).collect());
    known.insert(values.clone()).then(|| Candidate {
        values,
        point,
        race,
        costs: Default::default(),
    })
}
