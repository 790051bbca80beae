//! The exhaustive search of Chang, Christensen and Zhang, "Genetic Algorithms for Project
//! Management" (2001), section 7.1.
//!
//! Departures: it returns the whole front, and it skips every branch that is already overloaded
//! or that a known schedule dominates. Trying one team for one task costs that task's share of an
//! evaluation.

use serde::{Deserialize, Serialize};

use crate::evolve::{Context, Evaluator, Member, Search, Setup, Stop};
use crate::problems::staffing::decoder::{NEAR, Timetable};
use crate::problems::staffing::{Dedication, Staffing};

/// 5^16 matrices, the most that the paper enumerated.
const MOST_MATRICES: f64 = 152_587_890_625.0;
/// 5^7 teams for one task.
const MOST_TEAMS: f64 = 78_125.0;
const TEAMS_PER_STEP: usize = 2_000;

struct Team {
    shares: Vec<u8>,
    units: f64,
    cost: f64,
}

/// What follows from the instance. Tasks are indexed by depth, their place in the network's order.
struct Tables {
    /// The teams that suit each task, cheapest first.
    teams: Vec<Vec<Team>>,
    /// The least cost of the tasks after each depth.
    cost_after: Vec<f64>,
    /// By task: the least time from its finish to the end of the project.
    tail: Vec<f64>,
    shortest: f64,
}

/// The choice at one depth, with bounds from the choices before it.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Level {
    next_team: usize,
    duration: f64,
    cost: f64,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Exact {
    path: Vec<Level>,
    dedication: Dedication,
    times: Timetable,
    /// Points whose schedules are valid or not depending on rounding.
    doubts: Vec<[f64; 2]>,
    #[serde(skip)]
    tables: Option<Tables>,
    #[serde(skip)]
    no_members: Vec<Member<()>>,
}

fn suitable_teams(problem: &Staffing, task: usize) -> Vec<Team> {
    let (base, employees) = (u32::from(problem.rules.steps) + 1, problem.employees.len() as u32);
    let team = |code: u32| {
        let shares: Vec<u8> =
            (0..employees).map(|digit| (code / base.pow(digit) % base) as u8).collect();
        let units = shares.iter().copied().map(u32::from).sum();
        let suits = units <= problem.most_units[task] && problem.missing_skills(task, &shares) == 0;
        suits.then(|| Team {
            cost: problem.cost(task, &shares, units),
            units: f64::from(units),
            shares,
        })
    };
    let mut teams: Vec<Team> = (1..base.pow(employees)).filter_map(team).collect();
    teams.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(b.units.total_cmp(&a.units)));
    teams
}

impl Tables {
    fn new(problem: &Staffing) -> Self {
        let order = &problem.network.order;
        let teams: Vec<_> = order.iter().map(|&task| suitable_teams(problem, task)).collect();
        let least_cost = |teams: &Vec<Team>| teams.first().map_or(0.0, |team| team.cost);
        let cost_after =
            (1..=teams.len()).map(|depth| teams[depth..].iter().map(least_cost).sum()).collect();
        let (largest, mut tail) = (problem.largest_teams(), vec![0.0; order.len()]);
        for &task in order.iter().rev() {
            let through =
                |&next: &usize| problem.duration(next, f64::from(largest[next])) + tail[next];
            tail[task] = problem.network.successors[task].iter().map(through).fold(0.0, f64::max);
        }
        Self { teams, cost_after, tail, shortest: problem.duration_bound() }
    }
}

/// Whether a known schedule is as good as this point, but for the last digit kept.
fn is_covered(evaluator: &Evaluator<Staffing>, point: [f64; 2]) -> bool {
    let [duration, cost] = point.map(|value| value * (1.0 + 1e-12));
    evaluator.archive().record_at(duration) <= cost
}

impl Exact {
    /// Whether the tasks placed so far clearly put someone over a limit while the last one runs.
    fn overloads(&self, problem: &Staffing, placed: &[usize]) -> bool {
        let Timetable { start, finish, .. } = &self.times;
        let runs = |task: usize, at: f64| start[task] <= at && at < finish[task] * (1.0 - NEAR);
        let most_tasks = problem.rules.max_tasks.map_or(i32::MAX, i32::from);
        let last = placed[placed.len() - 1];
        placed.iter().map(|&task| start[task]).filter(|&at| runs(last, at)).any(|at| {
            problem.capacity.iter().enumerate().any(|(employee, &capacity)| {
                let running = placed.iter().filter(|&&task| runs(task, at));
                let shares =
                    running.map(|&task| i32::from(problem.team(&self.dedication, task)[employee]));
                let (load, tasks) = shares
                    .fold((0, 0), |(load, tasks), units| (load + units, tasks + units.min(1)));
                load > capacity || tasks > most_tasks
            })
        })
    }

    /// Tries the next team at the end of the path, or goes back if there is none worth trying.
    fn advance(
        &mut self,
        tables: &Tables,
        context: &mut Context<'_, Staffing>,
    ) -> Result<(), Stop> {
        let (problem, evaluator) = (context.problem, &mut *context.evaluator);
        let Some(depth) = self.path.len().checked_sub(1) else {
            let proved = self.doubts.iter().all(|&point| is_covered(evaluator, point));
            return Err(if proved { Stop::Optimal } else { Stop::Converged });
        };
        let (level, task) = (self.path[depth], problem.network.order[depth]);
        let least_cost = |team: &Team| level.cost + team.cost + tables.cost_after[depth];
        let promising = |team: &&Team| {
            !is_covered(evaluator, [level.duration.max(tables.shortest), least_cost(team)])
        };
        let Some(team) = tables.teams[depth].get(level.next_team).filter(promising) else {
            self.path.pop();
            return Ok(());
        };
        evaluator.surcharge(1, problem.tasks.len())?;
        self.path[depth].next_team += 1;
        self.dedication.0[task * team.shares.len()..][..team.shares.len()]
            .copy_from_slice(&team.shares);
        let duration =
            level.duration.max(self.times.place(problem, task, team.units) + tables.tail[task]);
        if is_covered(evaluator, [duration, least_cost(team)])
            || self.overloads(problem, &problem.network.order[..=depth])
        {
            return Ok(());
        }
        if depth + 1 < problem.tasks.len() {
            self.path.push(Level { next_team: 0, duration, cost: level.cost + team.cost });
            return Ok(());
        }
        let score = evaluator.evaluate(&self.dedication)?;
        if !score.is_valid() && !self.doubts.contains(&score.values) {
            self.doubts.retain(|&point| !is_covered(evaluator, point));
            self.doubts.push(score.values);
        }
        Ok(())
    }
}

impl Search<Staffing> for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "the proven front by branch and bound, for tiny instances";

    type Genome = ();

    fn start(setup: &Setup<'_, Staffing>) -> Result<Self, String> {
        let problem = setup.problem;
        let (values, employees) = (f64::from(problem.rules.steps) + 1.0, problem.employees.len());
        let exceeds = |cells: usize, most: f64| libm::pow(values, cells as f64) > most + 0.5;
        if exceeds(problem.cells(), MOST_MATRICES) || exceeds(employees, MOST_TEAMS) {
            return Err(format!(
                "too large for `exact`: {employees} employees and {} tasks give {values}^{} matrices and \
                 {values}^{employees} teams, and the limits are 5^16 and 5^7; use `auto`",
                problem.tasks.len(),
                problem.cells()
            ));
        }
        Ok(Self {
            path: vec![Level::default()],
            dedication: Dedication(vec![0; problem.cells()]),
            times: Timetable::new(problem.tasks.len()),
            doubts: Vec::new(),
            tables: None,
            no_members: Vec::new(),
        })
    }

    fn step(&mut self, context: &mut Context<'_, Staffing>) -> Result<(), Stop> {
        let tables = self.tables.take().unwrap_or_else(|| Tables::new(context.problem));
        let outcome = (0..TEAMS_PER_STEP).try_for_each(|_| self.advance(&tables, context));
        self.tables = Some(tables);
        outcome
    }

    fn population(&mut self) -> &mut Vec<Member<()>> {
        &mut self.no_members
    }
}
