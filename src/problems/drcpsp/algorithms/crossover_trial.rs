//! Table 3 of Silva and Ochi's paper: both crossovers on both kinds of first population.
//!
//! Guesses: parents come from classes A and B, as in a generation, and a schedule becomes
//! priorities by the number of periods for which each task is active.

use std::sync::Arc;

use rand::RngExt;

use super::classes::Operators;
use super::ea_priority::Priorities;
use super::ea3::Direct;
use crate::evolve::testing::with_context;
use crate::evolve::{Context, Member, Parameters, random_from};
use crate::problems::Family;
use crate::problems::drcpsp::model::{Drcpsp, Periods};

const MEMBERS: usize = 1_000;

/// One solution in both representations.
type Both = Member<(Periods, Vec<f64>)>;

fn by_addr(context: &mut Context<'_, Drcpsp>) -> Both {
    let Member { genome, score } = Direct::new(&Parameters::default()).create(context).unwrap();
    let active = |&period: &u16| context.problem.horizon.saturating_sub(period.into()) as f64;
    let priorities = genome.iter().map(active).collect();
    Member { genome: (genome, priorities), score }
}

fn by_priority(context: &mut Context<'_, Drcpsp>) -> Both {
    let Member { genome, score } = Priorities.create(context).unwrap();
    Member { genome: (context.evaluator.solution(), genome), score }
}

/// By how many percent the children of the new crossover are better than those of the old.
fn gain(create: fn(&mut Context<'_, Drcpsp>) -> Both, context: &mut Context<'_, Drcpsp>) -> f64 {
    let mut members: Vec<Both> = (0..MEMBERS).map(|_| create(context)).collect();
    members.sort_by(|a, b| a.score.compare(&b.score));
    let (direct, mut old, mut new) = (Direct::new(&Parameters::default()), 0.0, 0.0);
    for _ in 0..MEMBERS {
        let classes = [0..MEMBERS / 5, MEMBERS / 5..MEMBERS * 4 / 5];
        let [a, b] = classes.map(|class| &members[context.random.random_range(class)].genome);
        old += direct.cross([&a.0, &b.0], context).unwrap().score.values[0];
        new += Priorities.cross([&a.1, &b.1], context).unwrap().score.values[0];
    }
    100.0 * (new / old - 1.0)
}

#[test]
fn unlike_in_the_paper_the_old_crossover_has_the_better_children() {
    let mut total = 0.0;
    for tasks in (100..=1_000).step_by(100) {
        let random = &mut random_from(tasks as u64);
        let problem = Arc::new(Drcpsp::generate(tasks, &Parameters::default(), random).unwrap());
        let gains =
            with_context(&problem, |context| [by_addr, by_priority].map(|by| gain(by, context)));
        println!("{tasks} tasks: {:.1}% on population A, {:.1}% on B", gains[0], gains[1]);
        total += gains[0] + gains[1];
    }
    assert!(total < 0.0);
}
