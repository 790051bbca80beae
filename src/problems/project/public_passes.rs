//! The [`passes`](super::passes) of `auto`, for users' algorithms.

use super::problem::{Plan, Project};
use crate::evolve::{Evaluator, Stop};
use crate::problems::decoding::Direction;
use crate::problems::schedule::Schedule;

impl Evaluator<Project> {
    /// Runs the serial scheme, for one evaluation. A backward pass reads the list from its end.
    ///
    /// Under time lags, each task that must be placed again costs its share too, and a pass that
    /// gets stuck places nothing. A backward schedule that is the best so far is also turned
    /// forward, for one more evaluation.
    ///
    /// # Panics
    /// If the plan is not as [`Plan`] describes it.
    pub fn schedule(&mut self, plan: &Plan, direction: Direction) -> Result<Schedule, Stop> {
        self.charge(1, 1)?;
        let (project, decoders) = self.parts();
        let mut schedule = project.build(decoders, plan, direction);
        if let Some((placed, tasks)) = decoders.overrun {
            self.charge(placed, tasks)?;
        }
        if schedule.placed > 0 {
            self.parts().1.sorter.by_start(&mut schedule.times, &schedule.durations);
        }
        if schedule.score().is_valid() {
            self.keep_if_best(&schedule.times, &schedule.modes);
        }
        Ok(schedule)
    }

    /// Rebuilds a schedule in the opposite direction and the same modes, last to finish first. The
    /// result is never longer. It costs what [`Self::schedule`] does.
    ///
    /// # Panics
    /// If the schedule is not valid.
    pub fn justified(&mut self, schedule: &Schedule) -> Result<Schedule, Stop> {
        let mut turned = schedule.opposite();
        let mut sorter = std::mem::take(&mut self.parts().1.sorter);
        let pair = [&mut schedule.times.clone(), &mut turned.times];
        let outcome = self.justify(pair, &mut turned.modes, &mut sorter);
        sorter.by_start(&mut turned.times, &turned.durations);
        self.parts().1.sorter = sorter;
        outcome.map(|()| turned)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rand::RngExt;
    use serde_json::json;

    use super::*;
    use crate::evolve::{Problem, Variation, random_from};
    use crate::problems::Family;
    use crate::problems::project::tests::samples::awkward_model;

    #[test]
    fn whatever_a_pass_calls_valid_the_checker_accepts() {
        let (mut valid, mut invalid, mut overruns) = (0, 0, 0);
        for seed in 0..1_500 {
            let random = &mut random_from(seed);
            let project = Arc::new(Project::new(awkward_model(9, [1, 1], random)));
            if project.impossibility().is_some() {
                continue;
            }
            let mut plan = project.random_genome(random);
            project.mutate(&mut plan, 3.0, random);
            let mut evaluator = Evaluator::unlimited(Arc::clone(&project));
            let score = evaluator.evaluate(&plan).unwrap();
            overruns += evaluator.spent() - 1;
            assert_eq!(evaluator.schedule(&plan, Direction::Forward).unwrap().score(), score);
            let direction = Direction::BOTH[random.random_range(0..2)];
            let first = evaluator.schedule(&plan, direction).unwrap();
            if !first.score().is_valid() {
                invalid += 1;
                continue;
            }
            let second = evaluator.justified(&first).unwrap();
            assert!(second.makespan() <= first.makespan());
            let modes = Vec::from_iter((0..9).map(|t| project.mode_used(t, plan.modes[t]) + 1));
            for schedule in [first, second] {
                let starts = Vec::from_iter((0..9).map(|task| schedule.start(task)));
                let checked = project.check(&json!({ "start": starts, "mode": modes })).unwrap();
                assert!(checked[0] <= schedule.makespan().into());
                evaluator.evaluate(&Plan { list: schedule.list(), ..plan.clone() }).unwrap();
            }
            let (values, best) = &evaluator.archive().entries()[0];
            assert_eq!(project.check(&project.export(best)), Ok(vec![values[0]]));
            valid += 1;
        }
        assert!(valid > 300 && invalid > 10 && overruns > 10, "{valid} {invalid} {overruns}");
    }
}
