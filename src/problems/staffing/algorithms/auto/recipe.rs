//! The search's own encoding: team sizes, which fix all times, and the people pinned to each task.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use serde::{Deserialize, Serialize};

use crate::evolve::Random;
use crate::problems::staffing::{Dedication, Staffing};

/// Employees are handled this many at a time, which compiles to vector instructions.
pub(super) const LANES: usize = 16;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    /// By task, in units.
    pub(super) size: Vec<u32>,
    /// The units that a task gets before any other are handed out. They cover its skills. Indexed
    /// by block of employees, cheapest first, and then by task.
    pub(super) pins: Vec<[u8; LANES]>,
}

/// The employees by salary, and what else the search keeps looking up.
#[derive(Serialize, Deserialize)]
pub(super) struct Payroll {
    /// The employee of each rank.
    pub ranked: Vec<usize>,
    /// By skill: the ranks of those who have it, ascending.
    holders: Vec<Vec<usize>>,
    /// By task, in units.
    pub largest_team: Vec<u32>,
}

impl Payroll {
    pub fn new(problem: &Staffing) -> Self {
        let mut ranked: Vec<usize> = (0..problem.employees.len()).collect();
        ranked
            .sort_by(|&a, &b| problem.employees[a].salary.total_cmp(&problem.employees[b].salary));
        let holders = problem.skills.iter().map(|skill| {
            (0..ranked.len())
                .filter(|&rank| skill.holders.binary_search(&ranked[rank]).is_ok())
                .collect()
        });
        Self { holders: holders.collect(), ranked, largest_team: problem.largest_teams() }
    }

    fn has(&self, rank: usize, skill: usize) -> bool {
        self.holders[skill].binary_search(&rank).is_ok()
    }

    /// A random team from which nobody can be spared. Each member is the cheapest of `draws`.
    pub fn cover(
        &self,
        problem: &Staffing,
        task: usize,
        draws: usize,
        random: &mut Random,
    ) -> Vec<usize> {
        let needs = &problem.needs[task];
        let mut team = Vec::new();
        let first = random.random_range(0..needs.len().max(1));
        for &skill in needs[first..].iter().chain(&needs[..first]) {
            if !team.iter().any(|&rank| self.has(rank, skill)) {
                let able = |&rank: &usize| problem.may_work(self.ranked[rank], task);
                let drawn = (0..draws).filter_map(|_| self.holders[skill].choose(random).copied());
                let anyone = || self.holders[skill].iter().copied().find(able);
                team.extend(drawn.filter(able).min().or_else(anyone));
            }
        }
        team.shuffle(random);
        for at in (0..team.len()).rev() {
            let others_have =
                |&skill: &usize| team.iter().any(|&rank| rank != team[at] && self.has(rank, skill));
            if needs.iter().all(others_have) {
                team.swap_remove(at);
            }
        }
        team
    }
}

impl Recipe {
    pub(super) fn empty(problem: &Staffing) -> Self {
        let (tasks, blocks) = (problem.tasks.len(), problem.employees.len().div_ceil(LANES));
        Self { size: vec![1; tasks], pins: vec![[0; LANES]; blocks * tasks] }
    }

    /// The recipe that leaves nothing to the greedy rule.
    pub(super) fn pinning(dedication: &Dedication, problem: &Staffing, payroll: &Payroll) -> Self {
        let mut recipe = Self::empty(problem);
        for (task, team) in dedication.0.chunks_exact(problem.employees.len()).enumerate() {
            for (rank, &employee) in payroll.ranked.iter().enumerate() {
                *recipe.pin(task, rank) = team[employee];
            }
            recipe.size[task] = recipe.pinned(task).max(1);
        }
        recipe
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.size.copy_from_slice(&other.size);
        self.pins.copy_from_slice(&other.pins);
    }

    pub(super) fn copy_pins(&mut self, task: usize, other: &Self) {
        for at in (task..self.pins.len()).step_by(self.size.len()) {
            self.pins[at] = other.pins[at];
        }
    }

    pub(super) fn pin(&mut self, task: usize, rank: usize) -> &mut u8 {
        &mut self.pins[rank / LANES * self.size.len() + task][rank % LANES]
    }

    pub(super) fn pinned(&self, task: usize) -> u32 {
        self.pins[task..].iter().step_by(self.size.len()).flatten().copied().map(u32::from).sum()
    }

    /// Pins one unit of each of `team`, and nobody else.
    pub(super) fn pin_only(&mut self, task: usize, team: &[usize]) {
        self.pins[task..].iter_mut().step_by(self.size.len()).for_each(|block| *block = [0; LANES]);
        team.iter().for_each(|&rank| *self.pin(task, rank) = 1);
        self.size[task] = self.size[task].max(team.len() as u32);
    }

    /// Sets a team's size to the nearest that its pins and its cap allow.
    pub(super) fn resize(&mut self, task: usize, units: i64, payroll: &Payroll) {
        let capped = units.clamp(1, payroll.largest_team[task].into()) as u32;
        self.size[task] = capped.max(self.pinned(task));
    }
}
