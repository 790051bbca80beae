//! The [`passes`](super::passes) of `auto`, for users' algorithms. Lists from outside are checked.

use super::Rcpsp;
use crate::evolve::{Evaluator, Stop};
use crate::problems::decoding::{Direction, Packing, Pass, UNPLACED};
use crate::problems::schedule::Schedule;

/// How a pass turns an activity list into start times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Each activity in turn starts as early as precedence and resources allow.
    Serial,
    /// Time moves on, and whenever a candidate can start, the one that is first in the list does.
    Parallel {
        /// How many of the first unplaced activities are candidates: from 1 to 64.
        lookahead: usize,
        /// The positions by which an activity with average demands moves up the list. Larger ones
        /// move further. With 0, the list alone decides.
        head_start: u8,
    },
}

impl Schedule {
    /// A schedule with no activity, for [`Evaluator::extend`].
    pub fn empty(problem: &Rcpsp, direction: Direction) -> Self {
        Self::unplaced(direction, problem.durations.clone())
    }
}

impl Evaluator<Rcpsp> {
    /// Builds a whole schedule, for one evaluation. In an activity list each activity comes after
    /// its predecessors, in either direction: a backward pass reads it from its end.
    ///
    /// # Panics
    /// If `list` is not an activity list.
    pub fn schedule(
        &mut self,
        list: &[usize],
        direction: Direction,
        scheme: Scheme,
    ) -> Result<Schedule, Stop> {
        let mut schedule = Schedule::empty(self.parts().0, direction);
        self.extend(&mut schedule, list, list.len(), scheme).map(|()| schedule)
    }

    /// A partial pass: places up to `count` more activities, and costs their share of an
    /// evaluation. It takes them from `list`, a whole activity list, skipping those that are placed.
    ///
    /// It looks for room only near the last start so far and after it: the parallel scheme from that
    /// time on, and the serial one from the longest duration before it.
    ///
    /// # Panics
    /// If `list` is not an activity list.
    pub fn extend(
        &mut self,
        schedule: &mut Schedule,
        list: &[usize],
        count: usize,
        scheme: Scheme,
    ) -> Result<(), Stop> {
        let problem = self.parts().0;
        assert!(schedule.durations == problem.durations, "the schedule is another instance's");
        let from = schedule.placed;
        let to = from + count.min(problem.activities() - from);
        if to == from {
            return Ok(());
        }
        schedule.continue_with(list);
        let times = &mut schedule.times;
        let time = from.checked_sub(1).map_or(0, |last| times.start_at(last, &problem.durations));
        let pass = Pass { from, to, time };
        match scheme {
            Scheme::Serial => self.serial(pass, times)?,
            Scheme::Parallel { lookahead, head_start } => {
                assert_precedence(problem, list);
                self.parallel(Packing { pass, lookahead, head_start }, to, times)?;
                // It leaves marks of its own on the candidates that it did not place.
                times.finish.iter_mut().for_each(|finish| *finish = UNPLACED.min(*finish));
            }
        }
        schedule.placed = to;
        if scheme == Scheme::Serial {
            self.parts().1.sorter.by_start(&mut schedule.times, &schedule.durations);
        }
        Ok(())
    }

    /// Rebuilds a schedule in the opposite direction, last to finish first, for one evaluation. The
    /// result is never longer. Doing it twice is forward-backward improvement.
    ///
    /// # Panics
    /// If the schedule is not complete.
    pub fn justified(&mut self, schedule: &Schedule) -> Result<Schedule, Stop> {
        let (problem, decoder) = self.parts();
        assert!(schedule.durations == problem.durations, "the schedule is another instance's");
        let mut turned = schedule.opposite();
        decoder.sorter.for_justifying(&mut turned.times.order, &schedule.times);
        self.serial(Pass::whole(turned.placed), &mut turned.times)?;
        self.parts().1.sorter.by_start(&mut turned.times, &turned.durations);
        Ok(turned)
    }
}

/// The serial scheme notices this by itself.
fn assert_precedence(problem: &Rcpsp, list: &[usize]) {
    let mut is_listed = vec![false; list.len()];
    for &activity in list {
        let is_ready = problem.predecessors(activity).iter().all(|&other| is_listed[other]);
        assert!(
            is_ready,
            "the activity list has activity {activity} before one of its predecessors"
        );
        is_listed[activity] = true;
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rand::RngExt;
    use serde_json::json;

    use super::*;
    use crate::evolve::{Budget, Random, random_from};
    use crate::problems::Family;
    use crate::problems::rcpsp::samples::{awkward_instance, random_list, usual_instance};

    fn assert_checked(problem: &Rcpsp, schedule: &Schedule) {
        let starts = Vec::from_iter((0..problem.activities()).map(|a| schedule.start(a)));
        let checked = problem.check(&json!({ "start": starts }));
        assert_eq!(checked, Ok(vec![schedule.makespan().into()]));
        assert_precedence(problem, &schedule.list());
    }

    fn any_scheme(random: &mut Random) -> Scheme {
        let (lookahead, head_start) = (random.random_range(0..70), random.random_range(0..9));
        if random.random() { Scheme::Serial } else { Scheme::Parallel { lookahead, head_start } }
    }

    #[test]
    fn any_sequence_of_passes_gives_valid_schedules() {
        for seed in 0..600 {
            let random = &mut random_from(seed);
            let problem =
                Arc::new([awkward_instance, usual_instance][seed as usize % 2](70, random));
            let (tasks, mut evaluator) =
                (problem.activities(), Evaluator::unlimited(problem.clone()));
            let mut schedule =
                Schedule::empty(&problem, Direction::BOTH[random.random_range(0..2)]);
            for _ in 0..4 {
                while !schedule.score().is_valid() {
                    let (list, count) =
                        (random_list(&problem, random), random.random_range(0..=tasks));
                    let (before, scheme) = (schedule.list().len(), any_scheme(random));
                    evaluator.extend(&mut schedule, &list, count, scheme).unwrap();
                    let placed = (0..tasks).filter_map(|task| schedule.start(task)).count();
                    assert_eq!([placed, schedule.list().len()], [tasks.min(before + count); 2]);
                }
                assert_checked(&problem, &schedule);
                let justified = evaluator.justified(&schedule).unwrap();
                assert_checked(&problem, &justified);
                assert!(justified.makespan() <= schedule.makespan());
                assert!(evaluator.archive().best() <= Some(justified.makespan().into()));
                schedule = justified;
                schedule.truncate(random.random_range(0..=tasks));
            }
        }
    }

    #[test]
    fn each_pass_is_charged_by_its_share_and_refused_beyond_the_budget() {
        let random = &mut random_from(1);
        let problem = Arc::new(Rcpsp::generate(30, &Default::default(), random).unwrap());
        let (list, half) = (random_list(&problem, random), problem.activities() / 2);
        let mut evaluator = Evaluator::new(problem, Budget::Evaluations(4));
        let forward = evaluator.schedule(&list, Direction::Forward, Scheme::Serial).unwrap();
        assert_eq!(evaluator.evaluate(&list), Ok(forward.score()));
        let mut backward = evaluator.justified(&forward).unwrap();
        assert_eq!(evaluator.spent(), 3);
        for outcome in [Ok(()), Ok(()), Err(Stop::BudgetSpent)] {
            backward.truncate(half);
            assert_eq!(evaluator.extend(&mut backward, &list, half, Scheme::Serial), outcome);
        }
    }

    #[test]
    #[should_panic = "before one of its predecessors"]
    fn a_list_against_precedence_is_refused() {
        let problem = Rcpsp::generate(10, &Default::default(), &mut random_from(1)).unwrap();
        let list = Vec::from_iter(problem.topological_order().iter().rev().copied());
        let scheme = Scheme::Parallel { lookahead: 8, head_start: 0 };
        let _ = Evaluator::unlimited(Arc::new(problem)).schedule(&list, Direction::Forward, scheme);
    }
}
