//! `skerry tune`: finding parameters by iterated racing, on the runs of one coordinator.

mod axis;
mod dispatcher;
mod effects;
mod field;
mod findings;
mod racing;
mod sampling;
mod space;
mod task;
#[cfg(test)]
mod tests;
mod winner_file;

use std::collections::BTreeSet;

pub(crate) use dispatcher::Dispatcher;
pub(crate) use task::{Task, TuningOptions};
pub(crate) use winner_file::write_winner;

use self::racing::{Halted, Racing};
use crate::evolve::{Parameters, Seed};
use crate::store::{RunId, Store, StoreError, Tuning};

pub(crate) enum Ending {
    /// With the runs that it rests on.
    Found(Box<Tuning>, BTreeSet<RunId>),
    /// No run of the first race had a result.
    Fruitless,
    /// The coordinator ended first.
    Halted,
}

/// Races, and then tests the winner against the defaults. After each race, `store` gets the
/// findings so far.
pub(crate) fn tune(
    task: &Task,
    mut runs: Dispatcher<'_>,
    store: &Store,
) -> Result<Ending, StoreError> {
    let random = Seed::default().with("tuning").with_number(task.grid.conditions[0].seed).stream();
    let mut racing = Racing::new(&task.axes, task.racing_runs(), random);
    let mut found = Tuning::default();
    while !racing.is_over() {
        if let Err(Halted) = racing.advance(&mut runs) {
            return Ok(Ending::Halted);
        }
        if !racing.field.has_any_result() {
            return Ok(Ending::Fruitless);
        }
        found = findings::so_far(task, &racing);
        store.save_tuning(&found)?;
        let leader = racing.leader().to_string();
        let leader = if leader.is_empty() { "the defaults" } else { &leader };
        tracing::info!(
            "after race {} and {} runs, the best is {leader}",
            racing.races,
            racing.spent
        );
    }
    let sides = BTreeSet::from([racing.leader().clone(), Parameters::default()]);
    if let Err(Halted) = runs.test(&sides) {
        return Ok(Ending::Halted);
    }
    let (used, discarded_runs) = runs.close();
    let test_runs = used.len() - racing.spent;
    Ok(Ending::Found(Box::new(Tuning { is_final: true, test_runs, discarded_runs, ..found }), used))
}
