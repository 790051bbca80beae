//! From two parents to a justified child, placing as few tasks as will do.
//!
//! "Ahead" is the direction drawn for the child, and "back" the opposite one.
//!
//! 1. The window is placed ahead, after the part of the mother's schedule that precedes it.
//! 2. A pass back keeps the mother's other end and places the rest, last to finish first. This is
//!    the first complete schedule, and most children end here.
//! 3. A promising child is justified, and once more if that helped.

use std::ops::Range;

use rand::RngExt;

use super::crossover::Crossover;
use crate::evolve::{Context, Random, Stop};
use crate::problems::decoding::{
    Direction, Packing, Pass, Schedule, Sorter, Task, Time, UNPLACED, Vectors,
};
use crate::problems::memetic::{
    Bred, Genome, Nursery, Side, cross, glide, list_by_urgency, mutate,
};
use crate::problems::rcpsp::{Rcpsp, SingleMode};

/// The share of the first population that the parallel scheme places.
const PACKED_MEMBERS: f64 = 0.5;
/// Its share of the windows, first and last: it packs well, but cannot reach every schedule.
const PACKED_WINDOWS: [f64; 2] = [0.8, 0.3];
/// The typical number of its candidates, as a share of the tasks.
const LOOKAHEAD: f32 = 0.125;
/// The largest head start for a task of average size, as a multiple of that number.
const HEAD_START: f32 = 1.3;
/// The parallel scheme goes on for so many positions after a window, to mesh with what follows.
const RUN_OUT: usize = 6;
/// The pass back places so many tasks more than the pass ahead reached, for the same reason.
const MARGIN: usize = 14;

/// Working memory for one child at a time.
pub(crate) struct ByWindows {
    child: Genome,
    crossover: Crossover,
    sorter: Sorter,
    vectors: Vectors,
}

impl<P: SingleMode + Bred> Nursery<P> for ByWindows {
    fn child(&mut self) -> &mut Genome {
        &mut self.child
    }

    fn sample(&mut self, _: &mut P::Notes, context: &mut Context<'_, P>) -> Result<bool, Stop> {
        let instance = context.problem.single_mode();
        let ahead = Direction::BOTH[context.random.random_range(0..2)];
        let [schedule, _] = self.child.schedules_mut(ahead);
        list_by_urgency(schedule, &instance.network, &instance.durations, context.random);
        let pass = Pass::whole(instance.activities());
        if context.random.random_bool(PACKED_MEMBERS) {
            context
                .evaluator
                .parallel(packing(pass, instance.activities(), context.random), schedule)?;
        } else {
            context.evaluator.serial(pass, schedule)?;
        }
        self.justify(ahead, context)?;
        self.justify(ahead.opposite(), context)?;
        self.child.sign();
        Ok(true)
    }

    /// Takes steps 1 and 2.
    fn breed(
        &mut self,
        parents: [&Genome; 2],
        context: &mut Context<'_, P>,
    ) -> Result<Option<Direction>, Stop> {
        let ahead = Direction::BOTH[usize::from(context.random.random::<bool>())];
        let window = self.conceive([parents[0].side(ahead), parents[1].side(ahead)], context);
        let mother = parents[0];
        let Some(placed) = self.place_window(mother.side(ahead), window, context)? else {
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
        self.vectors.widened(
            #[inline(always)]
            || self.child.sign(),
        );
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
        Self {
            child: Genome::new(tasks),
            crossover: Crossover::new(&instance.workload()),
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

    /// Returns the position up to which the list ahead is placed, or `None` if nothing has moved.
    fn place_window(
        &mut self,
        Side { schedule: mother, positions, .. }: &Side,
        window: Range<usize>,
        context: &mut Context<'_, impl SingleMode>,
    ) -> Result<Option<usize>, Stop> {
        let (tasks, durations) = (mother.order.len(), &context.problem.single_mode().durations);
        let [child, _] = self.child.schedules_mut(mother.direction);
        let resuming = |child: &mut Schedule, from, to| {
            self.vectors.widened(
                #[inline(always)]
                || keep_head(&mother.finish, positions.by_task(), from as u16, &mut child.finish),
            );
            // With nothing left to keep at the far end, this pass may as well finish the schedule.
            let to = if to + MARGIN >= tasks { tasks } else { to };
            Pass { from, to, time: mother.start_at(from, durations) }
        };
        let packed = glide(PACKED_WINDOWS, context.progress());
        let pass = if context.random.random_bool(packed) {
            let pass = resuming(child, window.start, window.end + RUN_OUT);
            context.evaluator.parallel(packing(pass, tasks, context.random), child)?;
            pass
        } else {
            let differs = |&position: &usize| child.order[position] != mother.order[position];
            let Some(from) = window.clone().find(differs) else { return Ok(None) };
            let pass = resuming(child, from, window.end);
            context.evaluator.serial(pass, child)?;
            pass
        };
        let moved = |&task: &Task| child.finish[task as usize] != mother.finish[task as usize];
        Ok(child.order[pass.from..pass.to].iter().any(moved).then_some(pass.to))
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
}

/// Gives the tasks before position `from` their mother's times, and leaves the others unplaced.
#[inline(always)]
fn keep_head(mothers: &[Time], positions: &[u16], from: u16, finish: &mut [Time]) {
    for (finish, (&hers, &position)) in finish.iter_mut().zip(mothers.iter().zip(positions)) {
        *finish = hers | if u32::from(position) < u32::from(from) { 0 } else { UNPLACED };
    }
}

/// Draws how far the parallel scheme looks ahead and how much it favours large tasks.
fn packing(pass: Pass, tasks: usize, random: &mut Random) -> Packing {
    let typical = (tasks as f32 * LOOKAHEAD).clamp(6.0, 40.0);
    Packing {
        pass,
        lookahead: (typical * random.random_range(0.3..1.7)) as usize,
        head_start: (typical * random.random_range(0.0..HEAD_START) + 0.5) as u8,
    }
}
