//! Children of an instance with time lags. A list that the decoder gets stuck on is mended once,
//! and then given up. Justification never fails.

use rand::RngExt;

use super::conception::{Cradle, give_up};
use super::founding::{Patterns, decode_with_mending, list_all};
use crate::evolve::{Context, Stop};
use crate::problems::decoding::{Direction, Time};
use crate::problems::memetic::{Genome, Nursery, Triage};
use crate::problems::project::prepared::Prepared;
use crate::problems::project::problem::Project;

/// Lists of all tasks that are tried for a first member, and for a child.
const FIRST_ATTEMPTS: usize = 3;
const ATTEMPTS: usize = 2;

pub(super) struct WithLags {
    cradle: Cradle,
}

impl WithLags {
    pub(super) fn new(instance: &Prepared) -> Self {
        Self { cradle: Cradle::new(instance) }
    }
}

impl Nursery<Project> for WithLags {
    fn child(&mut self) -> &mut Genome {
        &mut self.cradle.child
    }

    fn sample(
        &mut self,
        patterns: &mut Patterns,
        context: &mut Context<'_, Project>,
    ) -> Result<bool, Stop> {
        let Some(ahead) = self.cradle.begin_member(context)? else { return Ok(false) };
        let instance = context.problem.prepared();
        let ([schedule, _], modes) = self.cradle.child.parts_mut(ahead);
        list_all(instance, schedule, context.random);
        if decode_with_mending(schedule, modes, FIRST_ATTEMPTS, context)? {
            return self.raise(ahead, Time::MAX, context);
        }
        let ([schedule, _], modes) = self.cradle.child.parts_mut(Direction::Forward);
        if !(patterns.seek(modes, context)?
            && patterns.line_up(instance, schedule, modes, context.random))
        {
            return Ok(false);
        }
        self.raise(Direction::Forward, Time::MAX, context)
    }

    fn breed(
        &mut self,
        parents: [&Genome; 2],
        _: &mut Triage,
        context: &mut Context<'_, Project>,
    ) -> Result<Option<Direction>, Stop> {
        let instance = context.problem.prepared();
        let ahead = Direction::BOTH[usize::from(context.random.random::<bool>())];
        if !self.cradle.conceive(instance, parents, ahead, context.progress(), context.random) {
            return give_up(context);
        }
        let ([schedule, _], modes) = self.cradle.child.parts_mut(ahead);
        if schedule.order == parents[0].schedule(ahead).order && *modes == parents[0].modes[..] {
            return give_up(context);
        }
        Ok(decode_with_mending(schedule, modes, ATTEMPTS, context)?.then_some(ahead))
    }

    fn raise(
        &mut self,
        complete: Direction,
        limit: Time,
        context: &mut Context<'_, Project>,
    ) -> Result<bool, Stop> {
        let justified = self.cradle.justify(complete, context)?;
        if justified > limit {
            return Ok(false);
        }
        if justified < self.cradle.child.schedule(complete).makespan {
            self.cradle.justify(complete.opposite(), context)?;
        }
        self.cradle.sign(context.problem.prepared());
        Ok(true)
    }

    fn settle(&mut self, project: &Project) {
        self.cradle.settle(project.prepared());
    }
}
