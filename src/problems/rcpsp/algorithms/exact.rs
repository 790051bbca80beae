//! What the family brings to the [search that proves](crate::problems::proving).

use crate::evolve::{Context, Score};
use crate::problems::events::Arc;
use crate::problems::proving::{Answer, Needs, Provable, Statement};
use crate::problems::rcpsp::Rcpsp;

impl Provable for Rcpsp {
    fn statement(&self) -> Statement {
        let only_mode = |(&duration, demands): (&u32, &Vec<u32>)| {
            vec![Needs { duration, demands: demands.clone(), uses: Vec::new() }]
        };
        let arcs_into = |&task: &usize| {
            self.predecessors(task).iter().map(move |&before| Arc::precedence(before, task))
        };
        Statement {
            modes: self.durations.iter().zip(&self.demands).map(only_mode).collect(),
            arcs: self.topological_order().iter().flat_map(arcs_into).collect(),
            capacities: self.capacities.clone(),
            budgets: Vec::new(),
            horizon: self.durations.iter().sum(),
        }
    }

    fn keep(Answer { starts, makespan, .. }: Answer, context: &mut Context<'_, Self>) {
        let mut list = context.problem.topological_order().to_vec();
        list.sort_by_key(|&task| starts[task]);
        if context.evaluator.evaluate(&list).is_err() {
            context.evaluator.offer(Score::single(makespan.into()), || starts);
        }
    }
}
