//! Each family's genotype as a row of 64-bit numbers, and the passes that it offers.

use std::borrow::Borrow;

use skerry::{
    Dedication, Direction, Drcpsp, Evaluator, Family, Project, ProjectPlan, Rcpsp, Schedule,
    Scheme, Score, Sequencing, Staffing, Stop, TimeCost, TimeCostPlan, Variation,
};

use crate::precedence::Precedence;

/// The most candidates that the parallel scheme can look at.
const LOOKAHEAD: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct Passes {
    pub direction: Direction,
    pub parallel: bool,
    pub justify: bool,
}

pub(crate) trait Encoding: Family + Variation {
    /// Whether the numbers are the bits of floats.
    const IS_REAL: bool = false;
    const HAS_BACKWARD: bool = false;
    const HAS_PARALLEL: bool = false;

    /// By task.
    fn precedence(&self) -> Vec<Vec<usize>>;

    fn shape(&self, tasks: usize) -> Vec<usize> {
        vec![tasks]
    }

    /// Refuses whatever would make the decoder panic.
    fn genome(&self, row: &[i64], precedence: &mut Precedence) -> Result<Self::Genome, String>;

    fn row(&self, genome: &Self::Genome) -> impl Iterator<Item = i64>;

    /// Where there are backward passes, it also gives the schedule and leaves its list in `genome`.
    fn build(
        evaluator: &mut Evaluator<Self>,
        genome: &mut Self::Genome,
        _passes: Passes,
    ) -> Result<(Score, Option<Schedule>), Stop> {
        Ok((evaluator.evaluate((*genome).borrow())?, None))
    }
}

fn by_task<'a>(tasks: usize, predecessors: impl Fn(usize) -> &'a [usize]) -> Vec<Vec<usize>> {
    (0..tasks).map(|task| predecessors(task).to_vec()).collect()
}

fn numbers(list: &[usize]) -> impl Iterator<Item = i64> {
    list.iter().map(|&number| number as i64)
}

/// A choice among so many `options` for each task.
fn choices(
    row: &[i64],
    what: &str,
    options: impl Fn(usize) -> usize,
) -> Result<Vec<usize>, String> {
    let choice = |(task, &number): (usize, &i64)| match options(task) {
        count if (number as usize) < count => Ok(number as usize),
        count => Err(format!("the {what} of task {task} must be 0 to {}, not {number}", count - 1)),
    };
    row.iter().enumerate().map(choice).collect()
}

fn improved(
    mut schedule: Schedule,
    list: &mut Vec<usize>,
    passes: Passes,
    mut justified: impl FnMut(&Schedule) -> Result<Schedule, Stop>,
) -> Result<(Score, Option<Schedule>), Stop> {
    if schedule.score().is_valid() {
        if passes.justify {
            let turned = justified(&schedule)?;
            schedule = justified(&turned)?;
        }
        if passes.justify || passes.parallel {
            *list = schedule.list();
        }
    }
    Ok((schedule.score(), Some(schedule)))
}

impl Encoding for Rcpsp {
    const HAS_BACKWARD: bool = true;
    const HAS_PARALLEL: bool = true;

    fn precedence(&self) -> Vec<Vec<usize>> {
        by_task(self.activities(), |task| self.predecessors(task))
    }

    fn genome(&self, row: &[i64], precedence: &mut Precedence) -> Result<Vec<usize>, String> {
        precedence.list(row)
    }

    fn row(&self, list: &Vec<usize>) -> impl Iterator<Item = i64> {
        numbers(list)
    }

    fn build(
        evaluator: &mut Evaluator<Self>,
        list: &mut Vec<usize>,
        passes: Passes,
    ) -> Result<(Score, Option<Schedule>), Stop> {
        let scheme = match passes.parallel {
            true => Scheme::Parallel { lookahead: LOOKAHEAD, head_start: 0 },
            false => Scheme::Serial,
        };
        let first = evaluator.schedule(list, passes.direction, scheme)?;
        improved(first, list, passes, |schedule| evaluator.justified(schedule))
    }
}

impl Encoding for Project {
    const HAS_BACKWARD: bool = true;

    fn precedence(&self) -> Vec<Vec<usize>> {
        by_task(self.tasks(), |task| self.predecessors(task))
    }

    fn shape(&self, tasks: usize) -> Vec<usize> {
        vec![2, tasks]
    }

    fn genome(&self, row: &[i64], precedence: &mut Precedence) -> Result<ProjectPlan, String> {
        let (list, modes) = row.split_at(self.tasks());
        let mut modes = choices(modes, "mode", |task| self.modes(task))?;
        modes.iter_mut().enumerate().for_each(|(task, mode)| *mode = self.mode_used(task, *mode));
        Ok(ProjectPlan { list: precedence.list(list)?, modes })
    }

    fn row(&self, plan: &ProjectPlan) -> impl Iterator<Item = i64> {
        numbers(&plan.list).chain(numbers(&plan.modes))
    }

    fn build(
        evaluator: &mut Evaluator<Self>,
        plan: &mut ProjectPlan,
        passes: Passes,
    ) -> Result<(Score, Option<Schedule>), Stop> {
        let first = evaluator.schedule(plan, passes.direction)?;
        improved(first, &mut plan.list, passes, |schedule| evaluator.justified(schedule))
    }
}

impl Encoding for Sequencing {
    fn precedence(&self) -> Vec<Vec<usize>> {
        by_task(self.tasks(), |task| self.predecessors(task))
    }

    fn genome(&self, row: &[i64], precedence: &mut Precedence) -> Result<Vec<usize>, String> {
        precedence.list(row)
    }

    fn row(&self, order: &Vec<usize>) -> impl Iterator<Item = i64> {
        numbers(order)
    }
}

impl Encoding for TimeCost {
    fn precedence(&self) -> Vec<Vec<usize>> {
        by_task(self.tasks(), |task| self.predecessors(task))
    }

    fn shape(&self, tasks: usize) -> Vec<usize> {
        vec![2, tasks]
    }

    fn genome(&self, row: &[i64], precedence: &mut Precedence) -> Result<TimeCostPlan, String> {
        let (order, resources) = row.split_at(self.tasks());
        let resources = choices(resources, "resource", |_| self.resources())?;
        let resource = resources.into_iter().map(|resource| resource as u16).collect();
        Ok(TimeCostPlan { order: precedence.list(order)?, resource })
    }

    fn row(&self, plan: &TimeCostPlan) -> impl Iterator<Item = i64> {
        numbers(&plan.order).chain(plan.resource.iter().copied().map(i64::from))
    }
}

impl Encoding for Staffing {
    fn precedence(&self) -> Vec<Vec<usize>> {
        by_task(self.tasks(), |task| self.predecessors(task))
    }

    fn shape(&self, tasks: usize) -> Vec<usize> {
        vec![tasks, self.employees()]
    }

    fn genome(&self, row: &[i64], _: &mut Precedence) -> Result<Dedication, String> {
        let units = |(cell, &number): (usize, &i64)| {
            u8::try_from(number).ok().filter(|&units| units <= self.steps()).ok_or_else(|| {
                let (task, steps) = (cell / self.employees(), self.steps());
                format!("a dedication to task {task} must be 0 to {steps} steps, not {number}")
            })
        };
        row.iter().enumerate().map(units).collect::<Result<_, _>>().map(Dedication)
    }

    fn row(&self, dedication: &Dedication) -> impl Iterator<Item = i64> {
        dedication.0.iter().copied().map(i64::from)
    }
}

impl Encoding for Drcpsp {
    const IS_REAL: bool = true;

    fn precedence(&self) -> Vec<Vec<usize>> {
        by_task(self.tasks(), |task| self.predecessors(task))
    }

    fn genome(&self, row: &[i64], _: &mut Precedence) -> Result<Vec<f64>, String> {
        let priorities = Vec::from_iter(row.iter().map(|&bits| f64::from_bits(bits as u64)));
        match priorities.iter().position(|priority| priority.is_nan()) {
            Some(task) => Err(format!("the priority of task {task} is not a number")),
            None => Ok(priorities),
        }
    }

    fn row(&self, priorities: &Vec<f64>) -> impl Iterator<Item = i64> {
        priorities.iter().map(|priority| priority.to_bits() as i64)
    }
}
