//! What searches do with an instance.

use serde_json::{Value, json};

use super::bound::upper_bound;
use super::decoder::{Decoder, Timeline};
use super::model::{Drcpsp, NEVER, Periods};
use crate::evolve::{Evaluator, Member, Objective, Problem, Score, Stop};

impl Problem for Drcpsp {
    const OBJECTIVES: &'static [Objective] = &[Objective::maximise("resources")];

    /// A priority for each task. A task whose priority is minus infinity is never activated.
    type Genotype = [f64];
    type Decoder = Decoder;
    /// For each task the period of its activation, from 0, or `u16::MAX` if there is none.
    type Solution = Vec<u16>;

    fn decoder(&self) -> Decoder {
        Decoder::new(self)
    }

    /// In each period, activates by falling priority every available task that the cash pays for.
    ///
    /// # Panics
    /// If there is not one priority for each task, or one is not a number.
    fn decode(&self, decoder: &mut Decoder, priorities: &[f64]) -> Score {
        assert_eq!(priorities.len(), self.tasks(), "there must be a priority for each task");
        if let Some(task) = priorities.iter().position(|priority| priority.is_nan()) {
            panic!("the priority of task {task} is not a number");
        }
        decoder.by_priority(self, priorities)
    }

    fn solution(&self, decoder: &Decoder) -> Periods {
        decoder.periods().to_vec()
    }

    fn export(&self, periods: &Periods) -> Value {
        let from_one = periods.iter().map(|&period| period.checked_add(1));
        json!({ "period": from_one.collect::<Vec<_>>() })
    }

    fn bound(&self) -> Option<f64> {
        Some(upper_bound(self))
    }
}

impl Evaluator<Drcpsp> {
    /// Builds one schedule by a rule of the search's own, for one evaluation.
    pub(super) fn construct(
        &mut self,
        mut spend: impl FnMut(&mut Timeline, &[u32]),
    ) -> Result<Member<Periods>, Stop> {
        self.charge(1, 1)?;
        let (problem, decoder) = self.parts();
        let score = decoder.timeline.run(problem, &mut spend);
        self.record(score);
        Ok(Member { genome: self.solution(), score })
    }

    /// Builds a schedule without the tasks that neither earn their cost nor lead to another, for
    /// one evaluation. A task that cannot be activated in its period follows when it can.
    pub(super) fn clean_up(&mut self, mut periods: Periods) -> Result<Member<Periods>, Stop> {
        self.charge(1, 1)?;
        let (problem, decoder) = self.parts();
        for &task in problem.network.order.iter().rev() {
            let earning = problem.horizon.saturating_sub(periods[task].into()) as i64;
            let leads_on = problem.network.successors[task].iter().any(|&to| periods[to] != NEVER);
            if problem.tasks[task].profit * earning <= problem.tasks[task].cost && !leads_on {
                periods[task] = NEVER;
            }
        }
        let mut available: Vec<u32> = Vec::new();
        let score = decoder.timeline.run(problem, |timeline, fresh| {
            available.extend(fresh.iter().filter(|&&task| periods[task as usize] != NEVER));
            let period = timeline.period as u16;
            let due = |task: u32| periods[task as usize] <= period;
            available.retain(|&task| !(due(task) && timeline.activate(problem, task)));
        });
        self.record(score);
        Ok(Member { genome: self.solution(), score })
    }
}
