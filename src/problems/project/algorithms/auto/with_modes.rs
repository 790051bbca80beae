//! Children of an instance with modes and plain precedence.
//!
//! A schedule in one direction tells a pass in the other when each task is due. A task that is
//! early may then take a cheaper mode, and one that is late may spend the savings on a quicker one.

use rand::{Rng, RngExt};

use super::conception::{Cradle, give_up};
use super::founding::Patterns;
use crate::evolve::{Context, Random, Stop};
use crate::problems::decoding::{Direction, Pass, Schedule, Task, Time};
use crate::problems::memetic::{Genome, Nursery, Triage, list_by_urgency};
use crate::problems::project::decoder::{Chooser, Tastes};
use crate::problems::project::prepared::{Mode, Prepared};
use crate::problems::project::problem::Project;

/// The share of the children whose first pass chooses modes.
const CHOOSING: f64 = 0.7;
/// Each pass draws its weights from 0 to these: of a mode's work and spending, and of a period of
/// its finish and of its lateness.
const WORK: f32 = 3.0;
const SPENDING: f32 = 5.0;
const FINISH: f32 = 0.02;
const LATENESS: f32 = 6.0;
/// Tasks are due a period before their guide has them finish, and up to this share of it more.
const HASTE: f32 = 0.08;
/// The share of the tasks that may choose is drawn from 0 to this.
const OPENNESS: f32 = 1.3;

pub(super) struct WithModes {
    cradle: Cradle,
    guidance: Guidance,
}

/// The memory behind [`Tastes`].
struct Guidance {
    prices: Vec<f32>,
    due: Vec<Option<f32>>,
    dice: Vec<u8>,
}

impl Guidance {
    /// Draws tastes for a pass in the direction opposite to `guide`, which is in `modes`.
    fn tastes<'a>(
        &'a mut self,
        instance: &Prepared,
        (guide, modes): (&Schedule, &[Mode]),
        left: &'a mut [i64],
        random: &mut Random,
    ) -> Tastes<'a> {
        random.fill_bytes(&mut self.dice);
        let mut up_to = |most: f32| most * random.random::<f32>();
        let (work, spending) = (up_to(WORK), up_to(SPENDING));
        let parts = instance.prices.work.iter().zip(&instance.prices.spending);
        for (price, parts) in self.prices.iter_mut().zip(parts) {
            *price = work * parts.0 + spending * parts.1;
        }
        let (length, haste) = (guide.makespan as f32, up_to(1.0));
        let end = length - 1.0 - (HASTE * haste * haste * length).floor();
        let threshold = up_to(OPENNESS * 256.0) as u32;
        for (((due, &finish), &mode), &die) in
            self.due.iter_mut().zip(&guide.finish).zip(modes).zip(&self.dice)
        {
            let time = end - (finish - instance.modes.duration(mode)).cast_signed() as f32;
            *due = (u32::from(die) < threshold).then_some(time);
        }
        Tastes {
            prices: &self.prices,
            left,
            due: &self.due,
            finish: up_to(FINISH),
            lateness: up_to(LATENESS),
        }
    }
}

impl WithModes {
    pub(super) fn new(instance: &Prepared) -> Self {
        let (tasks, modes) = (instance.tasks(), instance.modes.len());
        let guidance =
            Guidance { prices: vec![0.0; modes], due: vec![None; tasks], dice: vec![0; tasks] };
        Self { cradle: Cradle::new(instance), guidance }
    }

    /// Rebuilds the child's other schedule from the one in direction `from`, last to finish first,
    /// and lets tasks choose their modes. Says whether any changed.
    fn justify_choosing(
        &mut self,
        from: Direction,
        context: &mut Context<'_, Project>,
    ) -> Result<bool, Stop> {
        let (instance, Cradle { child, purse, sorter, .. }) =
            (context.problem.prepared(), &mut self.cradle);
        let ([source, target], modes) = child.parts_mut(from);
        sorter.for_justifying(&mut target.order, source);
        let tastes =
            self.guidance.tastes(instance, (source, modes), &mut purse.left, context.random);
        let mut chooser = Chooser::new(&instance.modes, modes, Some(tastes));
        context.evaluator.in_modes(&mut chooser, Pass::whole(instance.tasks()), target)?;
        Ok(chooser.has_changed)
    }
}

impl Nursery<Project> for WithModes {
    fn child(&mut self) -> &mut Genome {
        &mut self.cradle.child
    }

    fn sample(
        &mut self,
        _: &mut Patterns,
        context: &mut Context<'_, Project>,
    ) -> Result<bool, Stop> {
        let Some(ahead) = self.cradle.begin_member(context)? else { return Ok(false) };
        let instance = context.problem.prepared();
        let ([schedule, _], modes) = self.cradle.child.parts_mut(ahead);
        list_by_urgency(
            schedule,
            &instance.least.network,
            &instance.modes.durations_in(modes),
            context.random,
        );
        let chooser = &mut Chooser::new(&instance.modes, modes, None);
        context.evaluator.in_modes(chooser, Pass::whole(instance.tasks()), schedule)?;
        self.raise(ahead, Time::MAX, context)
    }

    /// The child keeps its mother's schedule up to the first task that differs.
    fn breed(
        &mut self,
        parents: [&Genome; 2],
        _: &mut Triage,
        context: &mut Context<'_, Project>,
    ) -> Result<Option<Direction>, Stop> {
        let (instance, mother) = (context.problem.prepared(), parents[0]);
        let ahead = Direction::BOTH[usize::from(context.random.random::<bool>())];
        if !self.cradle.conceive(instance, parents, ahead, context.progress(), context.random) {
            return give_up(context);
        }
        let (([child, _], modes), hers) =
            (self.cradle.child.parts_mut(ahead), mother.schedule(ahead));
        let differs = |(&own, &her): (&Task, &Task)| {
            own != her || modes[own as usize] != mother.modes[own as usize]
        };
        let Some(from) = child.order.iter().zip(&hers.order).position(differs) else {
            return give_up(context);
        };
        child.finish.copy_from_slice(&hers.finish);
        let start_of = |task: usize| hers.finish[task] - instance.modes.duration(modes[task]);
        let time = hers.order[..from].last().map_or(0, |&task| start_of(task as usize));
        let tastes = context.random.random_bool(CHOOSING).then(|| {
            let guide = (mother.schedule(ahead.opposite()), &mother.modes[..]);
            self.guidance.tastes(instance, guide, &mut self.cradle.purse.left, context.random)
        });
        let pass = Pass { from, to: instance.tasks(), time };
        context.evaluator.in_modes(
            &mut Chooser::new(&instance.modes, modes, tastes),
            pass,
            child,
        )?;
        Ok(Some(ahead))
    }

    /// Justifies to and fro for as long as that helps.
    fn raise(
        &mut self,
        mut complete: Direction,
        limit: Time,
        context: &mut Context<'_, Project>,
    ) -> Result<bool, Stop> {
        let has_changed = loop {
            let has_changed = self.justify_choosing(complete, context)?;
            let [before, after] = self.cradle.child.schedules_mut(complete).map(|s| s.makespan);
            complete = complete.opposite();
            if after > limit {
                return Ok(false);
            } else if after >= before {
                break has_changed;
            }
        };
        // Both schedules must be in the same modes.
        if has_changed {
            self.cradle.justify(complete, context)?;
        }
        self.cradle.sign(context.problem.prepared());
        Ok(true)
    }

    fn settle(&mut self, project: &Project) {
        self.cradle.settle(project.prepared());
    }
}
