//! The default search: the [`memetic`](crate::problems::memetic) GA, with the nursery that suits
//! the instance. With neither lags nor a choice of modes, that is the one of `rcpsp`.

mod budgeting;
mod conception;
mod founding;
mod with_lags;
mod with_modes;

use founding::Patterns;
pub(super) use founding::list_all;
use with_lags::WithLags;
use with_modes::WithModes;

use serde_json::Value;

use crate::evolve::{Context, Stop};
use crate::problems::decoding::{Direction, Pass, Time};
use crate::problems::memetic::{Bred, Genome, Nursery};
use crate::problems::project::decoder::Chooser;
use crate::problems::project::problem::Project;
use crate::problems::rcpsp::ByWindows;

impl Bred for Project {
    const SUMMARY: &'static str = "memetic GA that prices modes, and unschedules to keep lags";
    const SIZE_FACTOR: f64 = 5.5;
    const MOST_FOUNDING: f64 = 0.25;

    type Notes = Patterns;

    /// The islands of a run are planned even if the instance turns out to have no schedule.
    fn durations(&self) -> &[Time] {
        self.try_prepared().map_or(&[0], |instance| &instance.least.durations)
    }

    fn nursery(&self) -> Box<dyn Nursery<Self>> {
        let instance = self.prepared();
        if instance.lags.is_some() {
            Box::new(WithLags::new(instance))
        } else if instance.modes.offer_a_choice() {
            Box::new(WithModes::new(instance))
        } else {
            Box::new(ByWindows::new(&instance.least))
        }
    }

    /// Under lags a pass may get stuck, so the times are taken as they are.
    fn lay_out(
        solution: &Value,
        child: &mut Genome,
        context: &mut Context<'_, Self>,
    ) -> Result<bool, Stop> {
        let instance = context.problem.prepared();
        let Some((mut given, finishes)) = context.problem.recall(solution) else {
            return Ok(false);
        };
        let ([schedule, _], modes) = child.parts_mut(Direction::Forward);
        // The nursery for one mode and no lags keeps no modes.
        modes.iter_mut().zip(&given.modes).for_each(|(own, &mode)| *own = mode);
        schedule.order = given.list;
        if instance.lags.is_none() {
            let chooser = &mut Chooser::new(&instance.modes, &mut given.modes, None);
            context.evaluator.in_modes(chooser, Pass::whole(instance.tasks()), schedule)?;
            return Ok(true);
        }
        let Some(finishes) = finishes else { return Ok(false) };
        schedule.makespan = finishes.iter().copied().max().unwrap_or(0);
        schedule.finish = finishes;
        Ok(true)
    }
}
