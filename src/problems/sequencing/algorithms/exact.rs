//! Dynamic programming over the sets of tasks that can fill the first periods.
//!
//! Adding one task to one set is charged as one task's share of an evaluation. The additions are
//! counted beforehand, so the search either ends with the optimum or does not start.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::evolve::{Context, Member, Search, Setup, Stop};
use crate::problems::sequencing::Sequencing;
use crate::problems::sequencing::model::Order;

type Set = u128;

/// Keeps a run to seconds and its tables to some tens of megabytes.
const MOST_ADDITIONS: u64 = 12_000_000;
const EVALUATIONS_PER_STEP: usize = 200;

#[derive(Serialize, Deserialize)]
pub(crate) struct Exact {
    predecessors: Vec<Set>,
    /// By size, each set with its least cost and the task that then comes last.
    layers: Vec<BTreeMap<Set, (f64, u8)>>,
    /// The size and the least value of the sets to extend next.
    next: (usize, Set),
    /// Additions made and not yet charged, fewer than one evaluation.
    unpaid: usize,
    members: Vec<Member<Order>>,
}

fn ready(predecessors: &[Set], done: Set) -> impl Iterator<Item = usize> {
    let is_ready = move |&task: &usize| done >> task & 1 == 0 && predecessors[task] & !done == 0;
    (0..predecessors.len()).filter(is_ready)
}

/// The additions that the search will make, unless they are too many.
fn count_additions(problem: &Sequencing, predecessors: &[Set]) -> Option<u64> {
    let first: Set = ready(predecessors, 0).map(|task| 1 << task).sum();
    // A set, its ready tasks, and those of them that no earlier branch has covered.
    let mut stack: Vec<(Set, Set, Set)> = vec![(0, first, first)];
    let mut additions = 0;
    while let Some((done, ready, mut untried)) = stack.pop() {
        additions += u64::from(ready.count_ones());
        if additions > MOST_ADDITIONS {
            return None;
        }
        while untried != 0 {
            let task = untried.trailing_zeros() as usize;
            untried ^= 1 << task;
            let done = done | 1 << task;
            let successors = problem.network.successors[task].iter();
            let freed = successors.filter(|&&next| predecessors[next] & !done == 0);
            let freed: Set = freed.map(|&next| 1 << next).sum();
            stack.push((done, ready & !done | freed, untried | freed));
        }
    }
    Some(additions)
}

impl Exact {
    /// Extends some sets of one size, and says how many additions that took.
    fn extend_sets(&mut self, problem: &Sequencing) -> usize {
        let (size, from) = self.next;
        let (smaller, larger) = self.layers.split_at_mut(size + 1);
        let mut additions = 0;
        for (&done, &(cost, _)) in smaller[size].range(from..) {
            if additions >= EVALUATIONS_PER_STEP * problem.tasks() {
                self.next = (size, done);
                return additions;
            }
            for task in ready(&self.predecessors, done) {
                let reached = (cost + problem.costs[task][size], task as u8);
                let held = larger[0].entry(done | 1 << task).or_insert(reached);
                if reached.0 < held.0 {
                    *held = reached;
                }
                additions += 1;
            }
        }
        self.next = (size + 1, 0);
        additions
    }

    fn best_order(&self) -> Order {
        let mut order = vec![0; self.predecessors.len()];
        let mut done = Set::MAX >> (Set::BITS as usize - order.len());
        for (period, layer) in self.layers[1..].iter().enumerate().rev() {
            order[period] = usize::from(layer[&done].1);
            done ^= 1 << order[period];
        }
        order
    }
}

impl Search<Sequencing> for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "the proven optimum by dynamic programming, for small instances";

    type Genome = Order;

    fn start(setup: &Setup<'_, Sequencing>) -> Result<Self, String> {
        let (problem, tasks) = (setup.problem, setup.problem.tasks());
        let too_large =
            |why: String| format!("the instance is too large for exact: {why}; use auto");
        if tasks > Set::BITS as usize {
            return Err(too_large(format!("it has {tasks} tasks, and the limit is {}", Set::BITS)));
        }
        let as_set = |tasks: &Vec<usize>| tasks.iter().map(|&task| 1 << task).sum();
        let predecessors: Vec<Set> = problem.network.predecessors.iter().map(as_set).collect();
        let additions = count_additions(problem, &predecessors).ok_or_else(|| {
            too_large(format!("it needs over {MOST_ADDITIONS} steps of dynamic programming"))
        })?;
        let needed = additions.div_ceil(tasks as u64) + 1;
        if setup.budget.evaluations().is_some_and(|budget| budget < needed) {
            return Err(format!(
                "exact needs {} evaluations for this instance; raise --evaluations or use auto",
                needed * u64::from(setup.islands)
            ));
        }
        let mut layers = vec![BTreeMap::new(); tasks + 1];
        layers[0].insert(0, (0.0, 0));
        Ok(Self { predecessors, layers, next: (0, 0), unpaid: 0, members: Vec::new() })
    }

    fn step(&mut self, context: &mut Context<'_, Sequencing>) -> Result<(), Stop> {
        let tasks = context.problem.tasks();
        if self.next.0 < tasks {
            self.unpaid += self.extend_sets(context.problem);
            context.evaluator.surcharge(self.unpaid / tasks, 1)?;
            self.unpaid %= tasks;
            return Ok(());
        }
        context.evaluator.charge(self.unpaid, tasks)?;
        context.evaluator.evaluate(&self.best_order())?;
        Err(Stop::Optimal)
    }

    fn population(&mut self) -> &mut Vec<Member<Order>> {
        &mut self.members
    }
}
