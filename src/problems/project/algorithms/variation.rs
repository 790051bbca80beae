//! The standard operators on lists and modes.

use rand::RngExt;
use serde_json::Value;

use super::auto::list_all;
use super::hartmann::first_member;
use crate::evolve::{Evaluator, Random, Score, Stop, Variation, for_each_hit};
use crate::problems::decoding::{Direction, Schedule};
use crate::problems::orders::cross_orders;
use crate::problems::project::{Plan, Project};

impl Variation for Project {
    type Genome = Plan;

    /// Modes that try to keep the budgets, and a list that roughly follows the latest starts.
    fn random_genome(&self, random: &mut Random) -> Plan {
        let (instance, tasks) = (self.prepared(), self.tasks());
        let mut member = first_member(instance, random);
        if instance.lags.is_some() {
            let mut by_starts = Schedule::new(Direction::Forward, instance.tasks());
            list_all(instance, &mut by_starts, random);
            member.list = by_starts.order;
        }
        let mut positions = vec![0; instance.tasks()];
        (0..).zip(member.list).for_each(|(position, task)| positions[task as usize] = position);
        let in_file = |&mode: &u32| instance.modes.numbers[mode as usize] - 1;
        Plan {
            list: self.network().order_by(|task| positions[task]),
            modes: member.modes[..tasks].iter().map(in_file).collect(),
        }
    }

    fn genome_of(&self, solution: &Value) -> Option<Plan> {
        let index =
            |task: usize| solution["mode"][task].as_f64().map_or(0, |mode| mode as usize - 1);
        let modes = (0..self.tasks()).map(index).collect();
        Some(Plan { list: self.network().order_in(solution)?, modes })
    }

    /// One-point on the list, uniform on the modes.
    fn cross(&self, [a, b]: &mut [Plan; 2], random: &mut Random) {
        cross_orders([&mut a.list, &mut b.list], random);
        let swapped = a.modes.iter_mut().zip(&mut b.modes).filter(|_| random.random());
        swapped.for_each(|(ours, theirs)| std::mem::swap(ours, theirs));
    }

    /// Moves tasks in the list, and draws as many modes anew.
    fn mutate(&self, plan: &mut Plan, genes: f64, random: &mut Random) {
        self.network().shift_some(&mut plan.list, genes, random);
        for_each_hit(self.tasks(), genes / self.tasks() as f64, random, |task, random| {
            plan.modes[task] = random.random_range(0..self.modes(task));
        });
    }

    /// A forward pass and, if that gives a valid schedule, two that justify it.
    fn develop(plan: &mut Plan, evaluator: &mut Evaluator<Self>) -> Result<Score, Stop> {
        let mut schedule = evaluator.schedule(plan, Direction::Forward)?;
        if schedule.score().is_valid() {
            let backward = evaluator.justified(&schedule)?;
            schedule = evaluator.justified(&backward)?;
            plan.list = schedule.list();
        }
        Ok(schedule.score())
    }
}
