//! Which periods of its mother a child fills anew.

use rand::RngExt;

use crate::evolve::Random;
use crate::problems::sequencing::Sequencing;

/// The chance that a mutation opens a stretch, and not periods that open tasks would like.
const STRETCH: f64 = 0.5;
/// The chance that an open task opens a task that holds it up, and not a cheap period.
const BLOCKER: f64 = 0.3;
/// The chance of opening any period at all.
const STRAY: f64 = 0.02;

/// A set of periods that grows.
pub(super) struct Reopening<'a> {
    mother: &'a [usize],
    is_open: Vec<bool>,
    periods: Vec<usize>,
    /// Stretches grow from here.
    centre: usize,
}

impl<'a> Reopening<'a> {
    pub(super) fn of(mother: &'a [usize], random: &mut Random) -> Self {
        let centre = random.random_range(0..mother.len());
        Self { mother, is_open: vec![false; mother.len()], periods: Vec::new(), centre }
    }

    fn open(&mut self, period: usize) {
        if !std::mem::replace(&mut self.is_open[period], true) {
            self.periods.push(period);
        }
    }

    /// Opens the wanted periods nearest to the centre, until `count` are open.
    fn open_stretch(&mut self, count: usize, wanted: impl Fn(usize) -> bool) {
        let closed = (0..self.mother.len()).filter(|&period| !self.is_open[period]);
        let mut nearest: Vec<usize> = closed.filter(|&period| wanted(period)).collect();
        nearest.sort_by_key(|period| period.abs_diff(self.centre));
        nearest.truncate(count.saturating_sub(self.periods.len()));
        nearest.into_iter().for_each(|period| self.open(period));
    }

    pub(super) fn stretch(mut self, count: usize) -> Self {
        self.open_stretch(count, |_| true);
        self
    }

    /// Crossover: opens up to `most` of the periods on which the parents disagree. With all of
    /// them open, the child can be either parent and any mixture of the two.
    pub(super) fn cross(&mut self, father: &[usize], most: usize) {
        let mother = self.mother;
        self.open_stretch(most, |period| mother[period] != father[period]);
    }

    /// Mutation: opens more, until `count` periods are open.
    pub(super) fn mutate(&mut self, count: usize, problem: &Sequencing, random: &mut Random) {
        if !random.random_bool(STRETCH) {
            let mut period_of = vec![0; self.mother.len()];
            self.mother.iter().enumerate().for_each(|(period, &task)| period_of[task] = period);
            for _ in 0..20 * count {
                if self.periods.len() < count {
                    self.open(self.wanted_period(&period_of, problem, random));
                }
            }
        }
        self.open_stretch(count, |_| true);
    }

    /// A period that would help some open task if it were open too.
    fn wanted_period(
        &self,
        period_of: &[usize],
        problem: &Sequencing,
        random: &mut Random,
    ) -> usize {
        if self.periods.is_empty() || random.random_bool(STRAY) {
            return random.random_range(0..period_of.len());
        }
        let task = self.mother[self.periods[random.random_range(0..self.periods.len())]];
        let first = problem.predecessors(task).iter().map(|&other| period_of[other]).max();
        let last = problem.successors(task).iter().map(|&other| period_of[other]).min();
        if random.random_bool(BLOCKER) {
            return if random.random() { first } else { last }.unwrap_or(period_of[task]);
        }
        let (first, last) = (first.unwrap_or(0), last.unwrap_or(period_of.len() - 1));
        let drawn = (0..=(last - first) / 3).map(|_| random.random_range(first..=last));
        let cheapest =
            drawn.min_by(|&a, &b| problem.cost(task, a).total_cmp(&problem.cost(task, b)));
        cheapest.unwrap_or(first)
    }

    /// In ascending order.
    pub(super) fn periods(mut self) -> Vec<usize> {
        self.periods.sort_unstable();
        self.periods
    }
}
