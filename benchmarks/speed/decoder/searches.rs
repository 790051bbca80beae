//! Two searches that do nothing but decode random activity lists.

use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};
use skerry::{Context, Member, Random, Rcpsp, Search, Setup, Stop};

/// The lists hold this many activities together: too many for a branch predictor to learn.
const LISTED_ACTIVITIES: usize = 100_000;
/// `Plain` decodes this many lists itself for each one that it has Skerry decode, and count.
pub const PLAIN_BATCH: u64 = 100;

/// Skerry's decoder alone.
#[derive(Serialize, Deserialize)]
pub struct Bare {
    lists: Vec<Vec<usize>>,
    used: usize,
    nobody: Vec<Member<()>>,
}

impl Bare {
    fn next_list(&mut self) -> &[usize] {
        self.used += 1;
        &self.lists[self.used % self.lists.len()]
    }
}

fn random_list(instance: &Rcpsp, random: &mut Random) -> Vec<usize> {
    let activities = 0..instance.activities();
    let mut waiting: Vec<_> = activities.clone().map(|a| instance.predecessors(a).len()).collect();
    let mut eligible: Vec<_> = activities.filter(|&activity| waiting[activity] == 0).collect();
    let mut list = Vec::new();
    while !eligible.is_empty() {
        let activity = eligible.swap_remove(random.random_range(0..eligible.len()));
        list.push(activity);
        for &successor in instance.successors(activity) {
            waiting[successor] -= 1;
            eligible.extend((waiting[successor] == 0).then_some(successor));
        }
    }
    list
}

impl Search<Rcpsp> for Bare {
    const NAME: &'static str = "bare";
    const SUMMARY: &'static str = "decodes random lists";

    type Genome = ();

    fn start(setup: &Setup<'_, Rcpsp>) -> Result<Self, String> {
        let random = &mut Random::seed_from_u64(0);
        let count = LISTED_ACTIVITIES.div_ceil(setup.problem.activities());
        let lists = (0..count).map(|_| random_list(setup.problem, random)).collect();
        Ok(Self { lists, used: 0, nobody: Vec::new() })
    }

    fn step(&mut self, context: &mut Context<'_, Rcpsp>) -> Result<(), Stop> {
        (0..16).try_for_each(|_| context.evaluator.evaluate(self.next_list()).map(drop))
    }

    fn population(&mut self) -> &mut Vec<Member<()>> {
        &mut self.nobody
    }
}

/// The serial scheme with no vector instruction at all. Skerry's own scalar path is quicker, since
/// the compiler makes it compare four resources at once.
#[derive(Serialize, Deserialize)]
pub struct Plain {
    bare: Bare,
    table: Table,
}

#[derive(Serialize, Deserialize)]
struct Table {
    /// By period, then resource.
    used: Vec<u32>,
    finish: Vec<usize>,
}

impl Table {
    /// Tests a window from its end, so that one clash skips all of it, and no period twice.
    fn decode(&mut self, instance: &Rcpsp, list: &[usize]) -> usize {
        let (capacities, mut makespan) = (instance.capacities(), 0);
        let resources = capacities.len();
        for &activity in list {
            let (demands, duration) =
                (instance.demands(activity), instance.duration(activity) as usize);
            let clashes = |period: &usize| {
                let used = &self.used[period * resources..][..resources];
                used.iter()
                    .zip(demands)
                    .zip(capacities)
                    .any(|((used, units), most)| used + units > *most)
            };
            let before = instance.predecessors(activity).iter();
            let mut start = before.map(|&other| self.finish[other]).max().unwrap_or(0);
            let mut tested = start;
            while let Some(clash) = (tested..start + duration).rfind(clashes) {
                (start, tested) = (clash + 1, start + duration);
            }
            for (resource, &units) in demands.iter().enumerate().filter(|(_, units)| **units > 0) {
                (start..start + duration)
                    .for_each(|period| self.used[period * resources + resource] += units);
            }
            self.finish[activity] = start + duration;
            makespan = makespan.max(start + duration);
        }
        self.used[..makespan * resources].fill(0);
        makespan
    }
}

impl Search<Rcpsp> for Plain {
    const NAME: &'static str = "plain";
    const SUMMARY: &'static str = "decodes random lists with a scalar loop of its own";

    type Genome = ();

    fn start(setup: &Setup<'_, Rcpsp>) -> Result<Self, String> {
        let (instance, activities) = (setup.problem, setup.problem.activities());
        let horizon: usize = (0..activities).map(|a| instance.duration(a) as usize).sum();
        let used = vec![0; horizon * instance.capacities().len()];
        Ok(Self { bare: Bare::start(setup)?, table: Table { used, finish: vec![0; activities] } })
    }

    fn step(&mut self, context: &mut Context<'_, Rcpsp>) -> Result<(), Stop> {
        let list = self.bare.next_list();
        let expected = context.evaluator.evaluate(list)?.values[0];
        assert_eq!(self.table.decode(context.problem, list) as f64, expected);
        for _ in 1..PLAIN_BATCH {
            self.table.decode(context.problem, self.bare.next_list());
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<()>> {
        self.bare.population()
    }
}
