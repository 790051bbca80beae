//! The passes that this family's searches may ask for.
//!
//! Each look for a start costs one task's share of an evaluation, whether it is for another mode or
//! for a task that was taken out. What cannot be known before a pass is paid after it, and a pass
//! that the budget cannot pay for gives no result.

use super::decoder::{Chooser, LagPass, Stuck};
use super::prepared::{Mode, overdraft};
use super::problem::{Decoders, Genotype, Project, Solution};
use crate::evolve::{Evaluator, Problem, Score, Stop};
use crate::problems::decoding::{Decoder, Direction, Pass, Schedule, Sorter, Time, Vectors};
use crate::problems::rcpsp::{Rcpsp, SingleMode};

/// The most placements for each task when a schedule is justified under lags.
const JUSTIFYING_EFFORT: usize = 30;

impl Evaluator<Project> {
    /// Like [`Self::evaluate`], in the terms of a prepared instance that has no lags.
    pub(super) fn evaluate_rows(&mut self, genotype: &Genotype) -> Result<Score, Stop> {
        self.charge(1, 1)?;
        let (project, decoders) = self.parts();
        let (instance, (schedule, modes)) = (project.prepared(), &mut decoders.last);
        schedule.order.copy_from_slice(&genotype.list);
        modes.clone_from(&genotype.modes);
        let chooser = &mut Chooser::new(&instance.modes, modes, None);
        decoders.general.serial(chooser, Pass::whole(instance.tasks()), schedule);
        let violation = overdraft(instance.modes.left_by(modes)) as f64;
        let score = Score { violation, ..Score::single(schedule.makespan.into()) };
        self.record(score);
        Ok(score)
    }

    /// Runs the serial scheme on an instance without lags.
    pub(super) fn in_modes(
        &mut self,
        chooser: &mut Chooser<'_>,
        pass: Pass,
        schedule: &mut Schedule,
    ) -> Result<(), Stop> {
        let tasks = schedule.order.len();
        self.charge(pass.to - pass.from, tasks)?;
        self.parts().1.general.serial(chooser, pass, schedule);
        self.surcharge(chooser.trials, tasks)?;
        if pass.to == tasks {
            self.keep_if_best(schedule, chooser.modes);
        }
        Ok(())
    }

    /// Runs the serial scheme under lags.
    pub(super) fn under_lags(
        &mut self,
        pass: LagPass<'_>,
        schedule: &mut Schedule,
    ) -> Result<Result<(), Stuck>, Stop> {
        let outcome = self.pay_for(pass, schedule)?;
        if outcome.is_ok() && schedule.order.len() == pass.modes.len() {
            self.keep_if_best(schedule, pass.modes);
        }
        Ok(outcome)
    }

    /// Rebuilds a valid schedule in the opposite direction, in the same modes. It is never longer.
    pub(super) fn justify(
        &mut self,
        [source, target]: [&mut Schedule; 2],
        modes: &mut [Mode],
        sorter: &mut Sorter,
    ) -> Result<(), Stop> {
        self.turn(source, target, modes, sorter)?;
        self.keep_if_best(target, modes);
        Ok(())
    }

    fn turn(
        &mut self,
        source: &Schedule,
        target: &mut Schedule,
        modes: &mut [Mode],
        sorter: &mut Sorter,
    ) -> Result<(), Stop> {
        sorter.for_justifying(&mut target.order, source);
        let (tasks, instance) = (modes.len(), self.parts().0.prepared());
        if instance.lags.is_none() {
            self.charge(tasks, tasks)?;
            let (project, decoders) = self.parts();
            let table = &project.prepared().modes;
            decoders.general.serial(
                &mut Chooser::new(table, modes, None),
                Pass::whole(tasks),
                target,
            );
            return Ok(());
        }
        let latest: Vec<Time> =
            source.finish.iter().map(|finish| source.makespan - finish).collect();
        let most_placements = JUSTIFYING_EFFORT * tasks;
        let pass =
            LagPass { modes, latest: Some(&latest), most_placements, most_retries: u32::MAX };
        if self.pay_for(pass, target)?.is_err() {
            let table = &self.parts().0.prepared().modes;
            for ((finish, start), &mode) in target.finish.iter_mut().zip(latest).zip(&*modes) {
                *finish = start + table.duration(mode);
            }
            target.makespan = source.makespan;
        }
        Ok(())
    }

    fn pay_for(
        &mut self,
        pass: LagPass<'_>,
        schedule: &mut Schedule,
    ) -> Result<Result<(), Stuck>, Stop> {
        let (project, decoders) = self.parts();
        let (placements, outcome) = decoders.general.under_lags(project.prepared(), pass, schedule);
        self.charge(placements.max(1), pass.modes.len())?;
        Ok(outcome)
    }

    /// A backward schedule has every task as late as can be, which delays the projects of a
    /// portfolio for nothing. So a new best one is turned, if the budget has room for that.
    pub(super) fn keep_if_best(&mut self, schedule: &Schedule, modes: &[Mode]) {
        if self.archive().best().is_some_and(|best| best <= f64::from(schedule.makespan)) {
            return;
        }
        let mut forward = Schedule::new(Direction::Forward, modes.len());
        let sorter = &mut Sorter::new(Vectors::from_environment());
        let is_turned = schedule.direction == Direction::Backward
            && self.turn(schedule, &mut forward, &mut modes.to_vec(), sorter).is_ok();
        let best = if is_turned { &forward } else { schedule };
        let solution = Solution::of(self.parts().0.prepared(), best, modes);
        self.offer(Score::single(best.makespan.into()), || solution);
    }
}

impl SingleMode for Project {
    fn single_mode(&self) -> &Rcpsp {
        &self.prepared().least
    }

    fn schemes<'a>(&self, decoders: &'a mut Decoders) -> &'a mut Decoder {
        decoders.single_mode.get_or_insert_with(|| self.single_mode().decoder())
    }

    fn keep(evaluator: &mut Evaluator<Self>, schedule: &Schedule) {
        let modes = evaluator.parts().0.prepared().modes.shortest().to_vec();
        evaluator.keep_if_best(schedule, &modes);
    }
}
