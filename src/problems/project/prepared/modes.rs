//! The modes of all tasks in one table.

use std::ops::Range;

use super::reduction::Reduction;
use crate::problems::decoding::{Task, Time};
use crate::problems::project::model::Model;

/// A row of [`Modes`].
pub(crate) type Mode = u32;

/// A task's modes are neighbours, shortest first.
pub(crate) struct Modes {
    /// By task, and one more.
    first: Vec<Mode>,
    pub tasks: Vec<Task>,
    /// Each one's place among its task's modes in the file, from 1.
    pub numbers: Vec<usize>,
    pub durations: Vec<Time>,
    /// By mode, then renewable resource. A mode that takes no time demands nothing.
    pub demands: Vec<Vec<u32>>,
    pub capacities: Vec<u32>,
    /// By mode, then budget: what it uses beyond the least that its task can.
    uses: Vec<i64>,
    /// What is left of each budget once every task has had its least. Only budgets that could run
    /// out are kept.
    pub budgets: Vec<i64>,
}

impl Modes {
    pub(super) fn new(model: &Model, reduction: &Reduction) -> Self {
        let renewable = (0..model.resources.len()).filter(|&r| model.resources[r].is_renewable);
        let extremes =
            Vec::from_iter(reduction.budgets.iter().map(|&r| reduction.extremes(model, r)));
        let budgets = || reduction.budgets.iter().copied().zip(&extremes);
        let left = |(resource, extremes): (usize, &Vec<[i64; 2]>)| {
            i64::from(model.resources[resource].amount) - extremes.iter().map(|e| e[0]).sum::<i64>()
        };
        let mut table = Self {
            first: vec![0],
            tasks: Vec::new(),
            numbers: Vec::new(),
            durations: Vec::new(),
            demands: Vec::new(),
            capacities: renewable
                .clone()
                .map(|resource| model.resources[resource].amount)
                .collect(),
            uses: Vec::new(),
            budgets: budgets().map(left).collect(),
        };
        for (task, kept) in reduction.modes.iter().enumerate() {
            for &index in kept {
                let mode = &model.tasks[task].modes[index];
                let demands =
                    renewable.clone().map(|r| mode.demands[r] * u32::from(mode.duration > 0));
                table.push(index + 1, mode.duration, demands.collect());
                table
                    .uses
                    .extend(budgets().map(|(r, ends)| i64::from(mode.demands[r]) - ends[task][0]));
            }
            table.first.push(table.len() as Mode);
        }
        table
    }

    fn push(&mut self, number: usize, duration: Time, demands: Vec<u32>) {
        self.tasks.push(self.task_count() as Task);
        self.numbers.push(number);
        self.durations.push(duration);
        self.demands.push(demands);
    }

    /// Adds a task that only takes time, and returns it.
    pub(super) fn add_wait(&mut self, duration: Time) -> usize {
        self.push(1, duration, vec![0; self.capacities.len()]);
        self.uses.extend(self.budgets.iter().map(|_| 0));
        self.first.push(self.len() as Mode);
        self.task_count() - 1
    }

    pub(crate) fn len(&self) -> usize {
        self.durations.len()
    }

    pub(crate) fn task_count(&self) -> usize {
        self.first.len() - 1
    }

    pub(crate) fn offer_a_choice(&self) -> bool {
        self.len() > self.task_count()
    }

    #[inline(always)]
    pub(crate) fn of(&self, task: usize) -> Range<Mode> {
        self.first[task]..self.first[task + 1]
    }

    /// By task.
    pub(crate) fn shortest(&self) -> &[Mode] {
        &self.first[..self.task_count()]
    }

    #[inline(always)]
    pub(crate) fn duration(&self, mode: Mode) -> Time {
        self.durations[mode as usize]
    }

    pub(crate) fn durations_in(&self, chosen: &[Mode]) -> Vec<Time> {
        chosen.iter().map(|&mode| self.duration(mode)).collect()
    }

    pub(crate) fn longest_duration(&self, task: usize) -> Time {
        self.duration(self.of(task).end - 1)
    }

    #[inline(always)]
    pub(crate) fn uses(&self, mode: Mode) -> &[i64] {
        &self.uses[mode as usize * self.budgets.len()..][..self.budgets.len()]
    }

    /// What a mode for each task leaves of each budget. Less than nothing is an overdraft.
    pub(crate) fn left_by(&self, chosen: &[Mode]) -> Vec<i64> {
        let used = |budget: usize| chosen.iter().map(|&mode| self.uses(mode)[budget]).sum::<i64>();
        self.budgets.iter().enumerate().map(|(index, budget)| budget - used(index)).collect()
    }

    /// What would be left of each budget after a task changed its mode.
    #[inline(always)]
    pub(crate) fn left_after(
        &self,
        left: &[i64],
        from: Mode,
        to: Mode,
    ) -> impl Iterator<Item = i64> {
        let uses = self.uses(from).iter().zip(self.uses(to));
        left.iter().zip(uses).map(|(left, (freed, taken))| left + freed - taken)
    }

    #[inline(always)]
    pub(crate) fn affords(&self, left: &[i64], from: Mode, to: Mode) -> bool {
        self.left_after(left, from, to).fold(0, |signs, left| signs | left) >= 0
    }

    /// Gives a task the mode `to`.
    #[inline(always)]
    pub(crate) fn change(&self, held: &mut Mode, to: Mode, left: &mut [i64]) {
        for (left, (freed, taken)) in
            left.iter_mut().zip(self.uses(*held).iter().zip(self.uses(to)))
        {
            *left += freed - taken;
        }
        *held = to;
    }
}

/// The overdrafts of all budgets together.
pub(crate) fn overdraft(left: impl IntoIterator<Item = i64>) -> i64 {
    left.into_iter().map(|left| (-left).max(0)).sum()
}
