//! The passes that this family's searches may ask for. Each is paid for before it runs, by the
//! share of the tasks that it places.

use super::Rcpsp;
use crate::evolve::{Evaluator, Score, Stop};
use crate::problems::decoding::{Packing, Pass, Schedule};

impl Evaluator<Rcpsp> {
    /// Runs the serial scheme.
    pub(crate) fn serial(&mut self, pass: Pass, schedule: &mut Schedule) -> Result<(), Stop> {
        let tasks = schedule.order.len();
        self.charge(pass.to - pass.from, tasks)?;
        self.parts().1.serial(pass, schedule);
        self.offer_if_complete(pass, schedule);
        Ok(())
    }

    /// Runs the parallel scheme, which reorders the tasks that it places by their starts.
    pub(crate) fn parallel(&mut self, how: Packing, schedule: &mut Schedule) -> Result<(), Stop> {
        self.charge(how.pass.to - how.pass.from, schedule.order.len())?;
        self.parts().1.parallel(how, schedule);
        self.offer_if_complete(how.pass, schedule);
        Ok(())
    }

    /// A pass that reaches the end of the order leaves a schedule that may be the run's result.
    fn offer_if_complete(&mut self, pass: Pass, schedule: &Schedule) {
        let makespan = f64::from(schedule.makespan);
        if pass.to == schedule.order.len()
            && self.archive().best().is_none_or(|best| makespan < best)
        {
            let starts = schedule.starts(&self.parts().0.durations);
            self.offer(Score::single(makespan), || starts);
        }
    }
}
