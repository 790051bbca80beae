//! Hartmann, "Project scheduling with multiple modes: a genetic algorithm", 2001: an activity list
//! and a mode for each activity, a crossover with a cut for each, ranking selection, and one pass of
//! multi-mode left shifts whose gains count for the fitness but are not inherited.
//!
//! It was written without the paper at hand, and the default population is our choice. Modes and
//! budgets are reduced first, as he does. Each mode that a left shift tries is paid for as a
//! placement. A child wins a tie with a parent.

use rand::RngExt;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::evolve::{Context, Member, Parameter, Random, Score, Search, Setup, Stop, for_each_hit};
use crate::problems::decoding::{Direction, Profile, Time, Vectors, choose_profile};
use crate::problems::project::prepared::{Mode, Prepared, overdraft};
use crate::problems::project::problem::{Genotype, Project, Solution};
use crate::problems::rcpsp::{list_by_regret, swap_neighbours};

const POPULATION: Parameter =
    Parameter::integer("population", 2, 100_000).default("100").help("members on each island");
const MUTATION: Parameter = Parameter::real("mutation", 0.0, 1.0)
    .default("0.05")
    .help("chance for each activity to swap with the next, and to draw its mode anew");

#[derive(Serialize, Deserialize)]
pub(crate) struct Hartmann {
    size: usize,
    mutation: f64,
    parents: Vec<Member<Genotype>>,
    children: Vec<Member<Genotype>>,
    #[serde(skip)]
    profile: Option<Box<dyn Profile>>,
}

impl Search<Project> for Hartmann {
    const NAME: &'static str = "hartmann";
    const SUMMARY: &'static str = "Hartmann's GA for modes; no time lags";
    const PARAMETERS: &'static [Parameter] = &[POPULATION, MUTATION];

    type Genome = Genotype;

    fn start(setup: &Setup<'_, Project>) -> Result<Self, String> {
        if setup.problem.prepared().lags.is_some() {
            return Err("hartmann takes no time lags or deadlines; use auto or franck".to_owned());
        }
        Ok(Self {
            size: setup.parameters.value(&POPULATION),
            mutation: setup.parameters.value(&MUTATION),
            parents: Vec::new(),
            children: Vec::new(),
            profile: None,
        })
    }

    /// Makes one member of the first population, or the children of one pair.
    fn step(&mut self, context: &mut Context<'_, Project>) -> Result<(), Stop> {
        let instance = context.problem.prepared();
        if self.parents.len() < self.size {
            let member = self.evaluate(first_member(instance, context.random), context)?;
            self.parents.push(member);
            return Ok(());
        }
        if self.children.is_empty() {
            self.parents.shuffle(context.random);
        }
        let (mother, father) = (self.children.len(), (self.children.len() + 1) % self.size);
        let cuts = [(); 2].map(|()| context.random.random_range(1..=instance.tasks()));
        for pair in [[mother, father], [father, mother]].into_iter().take(self.size - mother) {
            let mut child = cross(pair.map(|parent| &self.parents[parent].genome), cuts);
            swap_neighbours(&mut child.list, &instance.least, self.mutation, context.random);
            for_each_hit(instance.tasks(), self.mutation, context.random, |task, random| {
                child.modes[task] = random.random_range(instance.modes.of(task));
            });
            let member = self.evaluate(child, context)?;
            self.children.push(member);
        }
        if self.children.len() == self.size {
            self.children.append(&mut self.parents);
            self.children.sort_by(|a, b| a.score.compare(&b.score));
            self.children.truncate(self.size);
            std::mem::swap(&mut self.parents, &mut self.children);
        }
        Ok(())
    }

    fn start_from(
        &mut self,
        solution: &Value,
        context: &mut Context<'_, Project>,
    ) -> Result<(), Stop> {
        if self.parents.len() < self.size / 2
            && let Some((genome, _)) = context.problem.recall(solution)
        {
            let member = self.evaluate(genome, context)?;
            self.parents.push(member);
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<Genotype>> {
        &mut self.parents
    }
}

impl Hartmann {
    /// A member that overdraws the budgets ranks by its overdraft alone, after all others.
    fn evaluate(
        &mut self,
        genome: Genotype,
        context: &mut Context<'_, Project>,
    ) -> Result<Member<Genotype>, Stop> {
        let (score, instance) =
            (context.evaluator.evaluate_rows(&genome)?, context.problem.prepared());
        if !score.is_valid() {
            return Ok(Member { genome, score: Score { values: [0.0; 2], ..score } });
        }
        let new_profile = || choose_profile(&instance.workload(), Vectors::from_environment());
        let (profile, mut solution) =
            (self.profile.get_or_insert_with(new_profile), context.evaluator.solution());
        let (makespan, trials) = shift_left(instance, &genome, &mut solution, &mut **profile);
        context.evaluator.surcharge(trials, instance.tasks())?;
        let score = Score::single(makespan.into());
        context.evaluator.offer(score, || solution);
        Ok(Member { genome, score })
    }
}

/// Random modes, changed one at a time until they are within the budgets or as many changes in a
/// row as there are tasks have not helped. The list follows the latest-finish-time rule.
pub(super) fn first_member(instance: &Prepared, random: &mut Random) -> Genotype {
    let (table, tasks) = (&instance.modes, instance.tasks());
    let mut modes: Vec<Mode> = (0..tasks).map(|task| random.random_range(table.of(task))).collect();
    let (mut left, mut failures) = (table.left_by(&modes), 0);
    while let debt @ 1.. = overdraft(left.iter().copied()) {
        let task = random.random_range(0..tasks);
        let mode = random.random_range(table.of(task));
        let new_debt = overdraft(table.left_after(&left, modes[task], mode));
        if new_debt <= debt {
            table.change(&mut modes[task], mode, &mut left);
        }
        failures = if new_debt < debt { 0 } else { failures + 1 };
        if failures == tasks {
            break;
        }
    }
    let tails = Direction::Backward.heads(&instance.least.network, &table.durations_in(&modes));
    Genotype { list: list_by_regret(&instance.least, &tails, random), modes }
}

/// The list is the first parent's up to one cut, and the modes are up to the other cut of that list.
fn cross([first, second]: [&Genotype; 2], [list_cut, mode_cut]: [usize; 2]) -> Genotype {
    let (mut list, mut modes) = (first.list[..list_cut].to_vec(), first.modes.clone());
    let mut is_listed = vec![false; modes.len()];
    list.iter().for_each(|&task| is_listed[task as usize] = true);
    list.extend(second.list.iter().filter(|&&task| !is_listed[task as usize]));
    for &task in &list[mode_cut..] {
        modes[task as usize] = second.modes[task as usize];
    }
    Genotype { list, modes }
}

/// Gives each task of the list the shortest mode in which it finishes sooner while all others stay
/// as they are. Returns the makespan, and how many modes were tried.
fn shift_left(
    instance: &Prepared,
    genome: &Genotype,
    Solution { starts, modes }: &mut Solution,
    profile: &mut dyn Profile,
) -> (Time, usize) {
    let table = &instance.modes;
    let mut finishes =
        Vec::from_iter(starts.iter().zip(&*modes).map(|(s, &m)| s + table.duration(m)));
    let end = finishes.iter().copied().max().unwrap_or(0);
    for (&start, &mode) in starts.iter().zip(&*modes) {
        profile.book(mode as usize, start, table.duration(mode));
    }
    let (mut left, mut trials) = (table.left_by(modes), 0);
    for task in genome.list.iter().map(|&task| task as usize) {
        let own = modes[task];
        let ready = instance
            .least
            .predecessors(task)
            .iter()
            .map(|&other| finishes[other])
            .max()
            .unwrap_or(0);
        profile.release(own as usize, starts[task], table.duration(own));
        for mode in table.of(task).take_while(|&mode| ready + table.duration(mode) < finishes[task])
        {
            if table.affords(&left, own, mode) {
                trials += 1;
                let start = profile.find(mode as usize, ready, table.duration(mode));
                if start + table.duration(mode) < finishes[task] {
                    table.change(&mut modes[task], mode, &mut left);
                    starts[task] = start;
                    break;
                }
            }
        }
        finishes[task] = starts[task] + table.duration(modes[task]);
        profile.book(modes[task] as usize, starts[task], table.duration(modes[task]));
    }
    profile.clear(0, end);
    (finishes.into_iter().max().unwrap_or(0), trials)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_list_and_the_modes_have_a_cut_each() {
        let mother = Genotype { list: vec![1, 3, 0, 2], modes: vec![0, 2, 4, 6] };
        let father = Genotype { list: vec![2, 0, 1, 3], modes: vec![1, 3, 5, 7] };
        let child = Genotype { list: vec![1, 2, 0, 3], modes: vec![1, 2, 4, 7] };
        assert_eq!(cross([&mother, &father], [1, 2]), child);
    }
}
