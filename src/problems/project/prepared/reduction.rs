//! Removes modes that no schedule can use or needs, and budgets that cannot run out, as in
//! Sprecher, Hartmann and Drexl, "An exact algorithm for project scheduling with multiple modes".

use crate::problems::events::Arc;
use crate::problems::project::model::{Model, Task};

pub(super) const OVER_BUDGET: &str = "no choice of modes is within the budgets";

pub(super) struct Reduction {
    /// By task: the modes that are left, shortest first.
    pub modes: Vec<Vec<usize>>,
    /// The non-renewable resources that could run out.
    pub budgets: Vec<usize>,
}

impl Reduction {
    pub(super) fn of(model: &Model, arcs: &[Arc]) -> Result<Self, String> {
        let modes = model.tasks.iter().map(|task| within_capacities(model, task));
        let budgets = (0..model.resources.len()).filter(|&r| !model.resources[r].is_renewable);
        let mut reduction =
            Self { modes: modes.collect::<Result<_, _>>()?, budgets: budgets.collect() };
        // A task that must not finish too soon may need a long mode.
        let mut may_shrink = vec![true; model.tasks.len()];
        arcs.iter().for_each(|arc| may_shrink[arc.to.task] &= !arc.to.is_finish);
        loop {
            let before = reduction.size();
            reduction.weigh_budgets(model)?;
            reduction.drop_dominated(model, &may_shrink);
            if reduction.size() == before {
                return Ok(reduction);
            }
        }
    }

    fn size(&self) -> usize {
        self.modes.iter().map(Vec::len).sum::<usize>() + self.budgets.len()
    }

    /// By task: the least and the most that it can demand of a resource.
    pub(super) fn extremes(&self, model: &Model, resource: usize) -> Vec<[i64; 2]> {
        let of_task = |(task, modes): (&Task, &Vec<usize>)| {
            let demands = modes.iter().map(|&mode| i64::from(task.modes[mode].demands[resource]));
            [demands.clone().min().unwrap_or(0), demands.max().unwrap_or(0)]
        };
        model.tasks.iter().zip(&self.modes).map(of_task).collect()
    }

    fn weigh_budgets(&mut self, model: &Model) -> Result<(), String> {
        for resource in std::mem::take(&mut self.budgets) {
            let (extremes, id) = (self.extremes(model, resource), &model.resources[resource].id);
            let [least, most] = [0, 1].map(|end| extremes.iter().map(|e| e[end]).sum::<i64>());
            let budget = i64::from(model.resources[resource].amount);
            if least > budget {
                return Err(format!(
                    "{OVER_BUDGET}: the tasks need at least {least} of {id}, which has {budget}"
                ));
            }
            self.budgets.extend((most > budget).then_some(resource));
            for ((task, modes), [own, _]) in model.tasks.iter().zip(&mut self.modes).zip(extremes) {
                modes.retain(|&mode| {
                    least - own + i64::from(task.modes[mode].demands[resource]) <= budget
                });
            }
        }
        Ok(())
    }

    /// Of equal modes, the first stays.
    fn drop_dominated(&mut self, model: &Model, may_shrink: &[bool]) {
        let renewable = (0..model.resources.len()).filter(|&r| model.resources[r].is_renewable);
        let resources: Vec<usize> = renewable.chain(self.budgets.iter().copied()).collect();
        for ((task, modes), &may_shrink) in model.tasks.iter().zip(&mut self.modes).zip(may_shrink)
        {
            let covers = |a: usize, b: usize| {
                let (a, b) = (&task.modes[a], &task.modes[b]);
                (a.duration == b.duration || may_shrink && a.duration < b.duration)
                    && resources.iter().all(|&resource| a.demands[resource] <= b.demands[resource])
            };
            let all = modes.clone();
            modes.retain(|&b| !all.iter().any(|&a| covers(a, b) && (a < b || !covers(b, a))));
        }
    }
}

fn within_capacities(model: &Model, task: &Task) -> Result<Vec<usize>, String> {
    let excess = |mode: usize| {
        let mode = &task.modes[mode];
        let mut pairs = model.resources.iter().zip(&mode.demands);
        pairs.find(|&(r, &demand)| r.is_renewable && mode.duration > 0 && demand > r.amount)
    };
    let mut modes = Vec::from_iter((0..task.modes.len()).filter(|&mode| excess(mode).is_none()));
    modes.sort_by_key(|&mode| task.modes[mode].duration);
    match excess(0) {
        Some((resource, demand)) if modes.is_empty() => Err(format!(
            "task {} needs {demand} of resource {}, whose capacity is {}{}",
            task.id,
            resource.id,
            resource.amount,
            if task.modes.len() > 1 { ", and its other modes fit no better" } else { "" }
        )),
        _ => Ok(modes),
    }
}
