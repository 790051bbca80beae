//! From two parents to a justified child, placing as few tasks as will do.
//!
//! "Ahead" is the direction drawn for the child, and "back" the opposite one.
//!
//! 1. The window is placed ahead, after the part of the mother's schedule that precedes it.
//!    A child whose packed window falls behind hers ends here.
//! 2. A pass back keeps the mother's other end and places the rest, last to finish first. This is
//!    the first complete schedule, and most children end here.
//! 3. A promising child is justified, and once more if that helped.
//!
//! Where every pass costs a whole evaluation, the first goes on to the end and saves the second.

use std::ops::Range;

use rand::RngExt;

use super::crossover::Crossover;
use super::outlook::Outlook;
use super::packing::{packing, packs_member, packs_window};
use crate::evolve::{Context, Stop};
use crate::problems::decoding::{Direction, Pass, Schedule, Sorter, Task, Time, UNPLACED, Vectors};
use crate::problems::memetic::{
    Bred, Genome, Nursery, Side, Triage, cross, list_by_urgency, mutate,
};
use crate::problems::rcpsp::{Rcpsp, SingleMode};

/// The parallel scheme goes on for so many positions after a window, to mesh with what follows.
const RUN_OUT: usize = 9;
/// The pass back places so many tasks more than the pass ahead reached, for the same reason.
const MARGIN: usize = 14;
/// So many that a new member breeds at once.
const MOTHERS_COMPARED: usize = 9;

/// Working memory for one child at a time.
pub(crate) struct ByWindows {
    child: Genome,
    crossover: Crossover,
    outlook: Outlook,
    sorter: Sorter,
    vectors: Vectors,
}

impl<P: SingleMode + Bred> Nursery<P> for ByWindows {
    fn child(&mut self) -> &mut Genome {
        &mut self.child
    }

    fn mothers_compared(&self) -> usize {
        MOTHERS_COMPARED
    }

    fn sample(&mut self, _: &mut P::Notes, context: &mut Context<'_, P>) -> Result<bool, Stop> {
        let instance = context.problem.single_mode();
        let ahead = Direction::BOTH[context.random.random_range(0..2)];
        let [schedule, _] = self.child.schedules_mut(ahead);
        list_by_urgency(schedule, &instance.network, &instance.durations, context.random);
        let pass = Pass::whole(instance.activities());
        if packs_member(context.random) {
            context.evaluator.parallel(
                packing(pass, pass.to, context.random),
                pass.to,
                schedule,
            )?;
        } else {
            context.evaluator.serial(pass, schedule)?;
        }
        self.justify(ahead, context)?;
        self.justify(ahead.opposite(), context)?;
        self.appraise();
        Ok(true)
    }

    /// Takes steps 1 and 2.
    fn breed(
        &mut self,
        parents: [&Genome; 2],
        halfway: &mut Triage,
        context: &mut Context<'_, P>,
    ) -> Result<Option<Direction>, Stop> {
        let ahead = Direction::BOTH[usize::from(context.random.random::<bool>())];
        let window = self.conceive([parents[0].side(ahead), parents[1].side(ahead)], context);
        let mother = parents[0];
        let Some(placed) = self.place_window(mother.side(ahead), window, halfway, context)? else {
            return Ok(None);
        };
        if placed == mother.tasks() {
            return Ok(Some(ahead));
        }
        self.join(mother.schedule(ahead.opposite()), placed, context)?;
        Ok(Some(ahead.opposite()))
    }

    /// Takes step 3.
    fn raise(
        &mut self,
        complete: Direction,
        limit: Time,
        context: &mut Context<'_, P>,
    ) -> Result<bool, Stop> {
        let justified = self.justify(complete, context)?;
        if justified > limit {
            return Ok(false);
        }
        if justified < self.child.schedule(complete).makespan {
            self.justify(complete.opposite(), context)?;
        }
        self.appraise();
        Ok(true)
    }

    fn settle(&mut self, problem: &P) {
        for schedule in self.child.schedules_mut(Direction::Forward) {
            self.sorter.by_start(schedule, &problem.single_mode().durations);
        }
        self.child.index(&self.crossover.efforts);
    }

    fn adopt(&self, genome: &mut Genome) {
        genome.index(&self.crossover.efforts);
    }
}

impl ByWindows {
    pub(crate) fn new(instance: &Rcpsp) -> Self {
        let (tasks, vectors) = (instance.activities(), Vectors::from_environment());
        let workload = instance.workload();
        Self {
            child: Genome::new(tasks),
            crossover: Crossover::new(&workload),
            outlook: Outlook::new(&workload),
            sorter: Sorter::new(vectors),
            vectors,
        }
    }

    /// Writes the child's list ahead, and returns the positions in which it is not the mother's.
    fn conceive(
        &mut self,
        parents: [&Side; 2],
        context: &mut Context<'_, impl SingleMode>,
    ) -> Range<usize> {
        let direction = parents[0].schedule.direction;
        let [child, _] = self.child.schedules_mut(direction);
        let mut window = self.crossover.window(parents, context.progress(), context.random);
        window.end = cross(parents, window.clone(), self.vectors, &mut child.order);
        let predecessors = direction.predecessors(&context.problem.single_mode().network);
        mutate(&mut child.order[window.clone()], predecessors, context.random);
        window
    }

    /// Returns the position up to which the list ahead is placed, or `None` if nothing has moved
    /// or the child has fallen behind.
    fn place_window(
        &mut self,
        Side { schedule: mother, positions, .. }: &Side,
        window: Range<usize>,
        halfway: &mut Triage,
        context: &mut Context<'_, impl SingleMode>,
    ) -> Result<Option<usize>, Stop> {
        let (tasks, durations) = (mother.order.len(), &context.problem.single_mode().durations);
        let [child, _] = self.child.schedules_mut(mother.direction);
        let is_packed = packs_window(context.progress(), context.random);
        let differs = |&position: &usize| child.order[position] != mother.order[position];
        let from = if is_packed { Some(window.start) } else { window.clone().find(differs) };
        let Some(from) = from else { return Ok(None) };
        self.vectors.widened(
            #[inline(always)]
            || keep_head(&mother.finish, positions.by_task(), from as u16, &mut child.finish),
        );
        let to = window.end + if is_packed { RUN_OUT } else { 0 };
        // With nothing left to keep at the far end, this pass may as well finish the schedule.
        let to = if to + MARGIN >= tasks { tasks } else { to };
        let pass = Pass { from, to, time: mother.start_at(from, durations) };
        let placed = if context.evaluator.counts_passes() { tasks } else { to };
        if is_packed {
            context.evaluator.parallel(packing(pass, tasks, context.random), placed, child)?;
        } else {
            context.evaluator.serial(Pass { to: placed, ..pass }, child)?;
        }
        let moved = |&task: &Task| child.finish[task as usize] != mother.finish[task as usize];
        if !child.order[from..to].iter().any(moved) {
            return Ok(None);
        }
        if is_packed && placed < tasks {
            let backlog = self.vectors.widened(
                #[inline(always)]
                || self.outlook.backlog(child, mother, child.start_at(to - 1, durations)),
            );
            return Ok(halfway.passes(backlog.into()).then_some(placed));
        }
        Ok(Some(placed))
    }

    /// The pass back, after the first `placed` tasks of the list ahead were placed.
    fn join(
        &mut self,
        mother: &Schedule,
        placed: usize,
        context: &mut Context<'_, impl SingleMode>,
    ) -> Result<(), Stop> {
        let [back, ahead] = self.child.schedules_mut(mother.direction);
        let tasks = mother.order.len();
        let kept = tasks - placed - MARGIN;
        back.order.copy_from_slice(&mother.order);
        self.sorter.by_late_finish(&mut back.order[kept..], ahead);
        back.finish.copy_from_slice(&mother.finish);
        let time = mother.start_at(kept, &context.problem.single_mode().durations);
        context.evaluator.serial(Pass { from: kept, to: tasks, time }, back)
    }

    /// Rebuilds the child's other schedule from the one in direction `from`, last to finish first.
    /// It is never longer. Costs one evaluation, and returns the makespan.
    fn justify(
        &mut self,
        from: Direction,
        context: &mut Context<'_, impl SingleMode>,
    ) -> Result<Time, Stop> {
        let [source, target] = self.child.schedules_mut(from);
        self.sorter.for_justifying(&mut target.order, source);
        context.evaluator.serial(Pass::whole(target.order.len()), target)?;
        Ok(target.makespan)
    }

    /// Readies a justified child to compete.
    fn appraise(&mut self) {
        self.vectors.widened(
            #[inline(always)]
            || {
                self.child.sign();
                self.child.surcharge = self.outlook.tightness(&self.child);
            },
        );
    }
}

/// Gives the tasks before position `from` their mother's times, and leaves the others unplaced.
#[inline(always)]
fn keep_head(mothers: &[Time], positions: &[u16], from: u16, finish: &mut [Time]) {
    for (finish, (&hers, &position)) in finish.iter_mut().zip(mothers.iter().zip(positions)) {
        *finish = hers | if u32::from(position) < u32::from(from) { 0 } else { UNPLACED };
    }
}
