//! From a plan in the file's terms to a schedule of the prepared instance.

use serde_json::Value;

use super::decoder::{Chooser, LagPass};
use super::prepared::{Mode, overdraft};
use super::problem::{Decoders, Genotype, Plan, Project, Solution};
use crate::evolve::{Problem, Variation};
use crate::problems::decoding::{Direction, Pass, Task, Time, UNPLACED};
use crate::problems::schedule::Schedule;
use crate::problems::{Family, checking};

/// A pass under lags gives up after so many placements for each task, or retries of one task.
const EFFORT: usize = 8;
const MOST_RETRIES: u32 = 6;

impl Project {
    /// The number of tasks, with any dummies that the file has.
    pub fn tasks(&self) -> usize {
        self.model.tasks.len()
    }

    /// The tasks whose links make them finish before `task` starts, in ascending order.
    pub fn predecessors(&self, task: usize) -> &[usize] {
        &self.network().predecessors[task]
    }

    /// The number of modes that the file gives `task`.
    pub fn modes(&self, task: usize) -> usize {
        self.model.tasks[task].modes.len()
    }

    /// The number of periods that `task` takes in `mode`.
    pub fn duration(&self, task: usize, mode: usize) -> u32 {
        self.model.tasks[task].modes[mode].duration
    }

    /// The mode that the decoder takes for `mode`: that one or, if it fits no schedule or another
    /// beats it in every way, the usable one with the nearest duration.
    pub fn mode_used(&self, task: usize, mode: usize) -> usize {
        self.prepared().modes.numbers[self.row(task, mode) as usize] - 1
    }

    fn row(&self, task: usize, mode: usize) -> Mode {
        assert!(mode < self.modes(task), "task {task} has no mode {mode}; modes count from 0");
        let (table, duration) = (&self.prepared().modes, self.duration(task, mode));
        let distance = |&row: &Mode| {
            (table.numbers[row as usize] != mode + 1, table.duration(row).abs_diff(duration))
        };
        table.of(task).min_by_key(distance).expect("every task keeps a mode")
    }

    /// A checked solution object in the terms of the prepared instance, unless the modes that the
    /// decoder takes for its modes overdraw a budget. The finishes come along if they still hold.
    pub(super) fn recall(&self, solution: &Value) -> Option<(Genotype, Option<Vec<Time>>)> {
        let (instance, shown, plan) = (self.prepared(), self.tasks(), self.genome_of(solution)?);
        let (table, waits) = (&instance.modes, &instance.modes.shortest()[shown..]);
        let rows = plan.modes.iter().enumerate().map(|(task, &mode)| self.row(task, mode));
        let modes = Vec::from_iter(rows.chain(waits.iter().copied()));
        let mut starts = checking::starts(self.network().ids.iter(), solution).ok()?;
        // The waits for release times follow one another, and what takes no time starts at 0.
        let mut released = 0;
        for duration in waits.iter().map(|&wait| u64::from(table.duration(wait))) {
            starts.push(if duration > 0 { released } else { 0 });
            released += duration;
        }
        let list = instance.least.network.order_by(|task| starts[task]);
        let finish = |(start, &mode): (&u64, &Mode)| {
            Time::try_from(start + u64::from(table.duration(mode)))
                .ok()
                .filter(|&end| end <= instance.latest_start)
        };
        let finishes =
            starts.iter().zip(&modes).map(finish).collect::<Option<Vec<_>>>().filter(|_| {
                let starts = starts.iter().map(|&start| start as Time).collect();
                self.check(&self.export(&Solution { starts, modes: modes.clone() })).is_ok()
            });
        let list = list.into_iter().map(|task| task as Task).collect();
        (overdraft(table.left_by(&modes)) == 0).then_some((Genotype { list, modes }, finishes))
    }

    /// Runs the serial scheme. The order of the result is still that of the list.
    pub(super) fn build(&self, decoders: &mut Decoders, plan: &Plan, way: Direction) -> Schedule {
        let (instance, shown) = (self.prepared(), self.tasks());
        let (table, tasks) = (&instance.modes, instance.tasks());
        assert_eq!(plan.modes.len(), shown, "a plan needs a mode for each task");
        let rows = plan.modes.iter().enumerate().map(|(task, &mode)| self.row(task, mode));
        let mut modes = Vec::from_iter(rows.chain(table.shortest()[shown..].iter().copied()));
        let mut schedule =
            Schedule { shown, ..Schedule::unplaced(way, table.durations_in(&modes)) };
        schedule.continue_with(&plan.list);
        // The decoder's own tasks wait for none of the file's.
        let own = way.order(&instance.least.network).filter(|&task| task >= shown);
        let at = if way == Direction::Forward { 0 } else { shown };
        schedule.times.order.splice(at..at, own.map(|task| task as Task));

        schedule.placed = tasks;
        schedule.violation = overdraft(table.left_by(&modes)) as f64;
        let times = &mut schedule.times;
        if instance.lags.is_none() {
            decoders.general.serial(
                &mut Chooser::new(table, &mut modes, None),
                Pass::whole(tasks),
                times,
            );
        } else {
            let (most_placements, most_retries) = (EFFORT * tasks + 20, MOST_RETRIES);
            let pass = LagPass { modes: &modes, latest: None, most_placements, most_retries };
            let (placements, outcome) = decoders.general.under_lags(instance, pass, times);
            decoders.overrun = (placements > tasks).then(|| (placements - tasks, tasks));
            if let Err(stuck) = outcome {
                times.finish.fill(UNPLACED);
                schedule.placed = 0;
                schedule.violation += (tasks - stuck.reached) as f64;
            }
        }
        Schedule { modes, ..schedule }
    }
}
