//! The passes that this family's searches may ask for. Each is paid for before it runs, by the
//! share of the tasks that it places.

use super::Rcpsp;
use crate::evolve::{Evaluator, Problem, Score, Stop};
use crate::problems::decoding::{Decoder, Packing, Pass, Schedule};

/// A problem whose instance is, or can be written as, one of this family.
pub(crate) trait SingleMode: Problem {
    fn single_mode(&self) -> &Rcpsp;
    fn schemes<'a>(&self, decoder: &'a mut Self::Decoder) -> &'a mut Decoder;
    /// Makes a schedule the island's best.
    fn keep(evaluator: &mut Evaluator<Self>, schedule: &Schedule);
}

impl SingleMode for Rcpsp {
    fn single_mode(&self) -> &Rcpsp {
        self
    }

    fn schemes<'a>(&self, decoder: &'a mut Decoder) -> &'a mut Decoder {
        decoder
    }

    fn keep(evaluator: &mut Evaluator<Self>, schedule: &Schedule) {
        let starts = schedule.starts(&evaluator.parts().0.durations);
        evaluator.offer(Score::single(schedule.makespan.into()), || starts);
    }
}

#[expect(private_bounds, reason = "the methods are no more public than the trait")]
impl<P: SingleMode> Evaluator<P> {
    /// Runs the serial scheme.
    pub(crate) fn serial(&mut self, pass: Pass, schedule: &mut Schedule) -> Result<(), Stop> {
        let tasks = schedule.order.len();
        self.charge(pass.to - pass.from, tasks)?;
        let (problem, decoder) = self.parts();
        problem.schemes(decoder).serial(pass, schedule);
        self.offer_if_complete(pass, schedule);
        Ok(())
    }

    /// Runs the parallel scheme, which reorders the tasks that it places by their starts. The same
    /// pass then goes on to the position `end` by the serial scheme.
    pub(crate) fn parallel(
        &mut self,
        how: Packing,
        end: usize,
        schedule: &mut Schedule,
    ) -> Result<(), Stop> {
        self.charge(end - how.pass.from, schedule.order.len())?;
        let (problem, decoder) = self.parts();
        let schemes = problem.schemes(decoder);
        if end > how.pass.to {
            schemes.parallel_then_serial(how, end, schedule);
        } else {
            schemes.parallel(how, schedule);
        }
        self.offer_if_complete(Pass { to: end, ..how.pass }, schedule);
        Ok(())
    }

    /// A pass that reaches the end of the order leaves a schedule that may be the run's result.
    fn offer_if_complete(&mut self, pass: Pass, schedule: &Schedule) {
        let makespan = f64::from(schedule.makespan);
        if pass.to == schedule.order.len()
            && self.archive().best().is_none_or(|best| makespan < best)
        {
            P::keep(self, schedule);
        }
    }
}
