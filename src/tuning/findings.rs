//! The state of the races, as reports show it.

use super::axis::Axis;
use super::effects::Effects;
use super::field::Candidate;
use super::racing::Racing;
use super::task::Task;
use crate::store::{Entrant, TunedParameter, Tuning};

pub(super) fn so_far(task: &Task, racing: &Racing<'_>) -> Tuning {
    let (field, winner) = (&racing.field, racing.survivors[0]);
    let shares = Effects::importance(&task.axes, &field.observations(&racing.survivors));
    let parameter = |(axis, importance): (&Axis, f64)| TunedParameter {
        name: axis.name.clone(),
        range: axis.range_text(),
        default: axis.default.clone(),
        winner: racing.leader().0.get(&axis.name).or(axis.default.as_ref()).cloned(),
        importance,
        ticks: axis.ticks(),
    };
    let entrant = |(index, candidate): (usize, &Candidate)| {
        let value =
            |axis: &Axis| candidate.values.0.get(&axis.name).or(axis.default.as_ref()).cloned();
        Some(Entrant {
            values: task.axes.iter().map(value).collect(),
            places: candidate.point.clone(),
            race: candidate.race + 1,
            runs: candidate.costs.len(),
            lag: 100.0 * field.lag_behind(index, &[winner])?,
            is_winner: index == winner,
            is_default: candidate.values.0.is_empty(),
        })
    };
    let name = |&instance: &u32| task.grid.instances[instance as usize].name.clone();
    Tuning {
        winner: task.parameters(racing.leader()),
        defaults: task.parameters(&Default::default()),
        parameters: task.axes.iter().zip(shares).map(parameter).collect(),
        entrants: field.candidates.iter().enumerate().filter_map(entrant).collect(),
        races: racing.races,
        racing_runs: racing.spent,
        training_instances: racing.blocks.min(task.training.len()),
        test_instances: task.test.iter().take(task.test_pairs()).map(name).collect(),
        ..Tuning::default()
    }
}
