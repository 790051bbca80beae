//! The default search: the [`memetic`](crate::problems::memetic) GA, rebuilding one window of a
//! schedule at a time.

mod breeding;
mod crossover;
mod outlook;
mod packing;

pub(crate) use breeding::ByWindows;

use serde_json::Value;

use crate::evolve::{Context, Stop};
use crate::problems::decoding::{Direction, Pass, Task, Time};
use crate::problems::memetic::{Bred, Genome, Memetic, Nursery};
use crate::problems::rcpsp::Rcpsp;

pub(super) type Auto = Memetic<Rcpsp>;

impl Bred for Rcpsp {
    const SUMMARY: &'static str = "memetic GA with justification, packing and enforced diversity";
    const SIZE_FACTOR: f64 = 8.0;

    type Notes = ();

    fn durations(&self) -> &[Time] {
        &self.durations
    }

    fn nursery(&self) -> Box<dyn Nursery<Self>> {
        Box::new(ByWindows::new(self))
    }

    fn lay_out(
        solution: &Value,
        child: &mut Genome,
        context: &mut Context<'_, Self>,
    ) -> Result<bool, Stop> {
        let Some(list) = context.problem.network.order_in(solution) else { return Ok(false) };
        let [schedule, _] = child.schedules_mut(Direction::Forward);
        schedule.order = list.into_iter().map(|task| task as Task).collect();
        context.evaluator.serial(Pass::whole(schedule.order.len()), schedule).map(|()| true)
    }
}
