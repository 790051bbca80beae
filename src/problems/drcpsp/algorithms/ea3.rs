//! EA3, the earlier algorithm against which Silva and Ochi measure EA_priority.
//!
//! They say this of it: a member is the list of activation periods, ADDR builds the population, a
//! mating has one child, and the crossover keeps a list of available tasks for each parent, so
//! that the child needs no repair. The rest is guessed:
//!
//! - Population, classes, mutation rate and generations are those of EA_priority.
//! - A parent's list holds the child's available tasks that the parent has activated by that
//!   period, best ratio first. A coin picks the list whose head is tried next.
//! - A mutation keeps the periods before a random one and lets ADDR build the others.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::addr::{self, ALPHA};
use super::classes::{Born, CLEAN_UP, GENERATIONS, MUTATION, Operators, POPULATION};
use crate::evolve::{Context, Parameter, Parameters};
use crate::problems::drcpsp::Drcpsp;
use crate::problems::drcpsp::decoder::order_newcomers;
use crate::problems::drcpsp::model::{NEVER, Periods};

#[derive(Serialize, Deserialize)]
pub(crate) struct Direct {
    alpha: f64,
}

impl Operators for Direct {
    const NAME: &'static str = "ea3";
    const SUMMARY: &'static str = "Silva and Ochi's earlier algorithm on periods, partly guessed";
    const PARAMETERS: &'static [Parameter] = &[POPULATION, MUTATION, GENERATIONS, CLEAN_UP, ALPHA];
    const CHILDREN: usize = 1;

    type Genome = Periods;

    fn new(parameters: &Parameters) -> Self {
        Self { alpha: parameters.value(&ALPHA) }
    }

    fn create(&self, context: &mut Context<'_, Drcpsp>) -> Born<Periods> {
        addr::construct(self.alpha, (&[], 0), context)
    }

    fn cross(&self, parents: [&Periods; 2], context: &mut Context<'_, Drcpsp>) -> Born<Periods> {
        let (problem, random) = (context.problem, &mut *context.random);
        let mut available = Vec::new();
        context.evaluator.construct(|timeline, fresh| {
            let old = available.len();
            let in_a_parent = |task: &&u32| parents.iter().any(|p| p[**task as usize] != NEVER);
            let rated = |&task: &u32| (problem.tasks[task as usize].ratio(), task);
            available.extend(fresh.iter().filter(in_a_parent).map(rated));
            order_newcomers(&mut available, old);
            let period = timeline.period as u16;
            let mut lists = parents.map(|parent| {
                let tasks = available.iter().map(|&(_, task)| task);
                tasks.filter(move |&task| parent[task as usize] <= period)
            });
            loop {
                let side = usize::from(random.random::<bool>());
                let Some(task) = lists[side].next().or_else(|| lists[1 - side].next()) else {
                    break;
                };
                if !timeline.is_active(task) {
                    timeline.activate(problem, task);
                }
            }
            available.retain(|&(_, task)| !timeline.is_active(task));
        })
    }

    fn mutate(&self, genome: &Periods, _: u64, context: &mut Context<'_, Drcpsp>) -> Born<Periods> {
        let cut = context.random.random_range(0..context.problem.horizon);
        addr::construct(self.alpha, (genome, cut), context)
    }
}
