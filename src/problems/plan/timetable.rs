//! A schedule in the user's own ids, names and units.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use serde::Deserialize;
use serde_json::Value;

use super::model::{Plan, Resource};
use crate::problems::{Picture, Profile};

/// A row of the plan with its times.
pub(crate) struct Appointment<'a> {
    pub id: &'a str,
    pub name: &'a str,
    pub is_summary: bool,
    pub start: f64,
    pub finish: f64,
    pub duration: f64,
    pub slack: f64,
    pub resources: String,
}

impl Plan {
    /// `picture` shows a valid schedule of the plan's instance, after [`Self::relabel`].
    pub(crate) fn timetable(&self, picture: &Picture) -> Vec<Appointment<'_>> {
        let periods = |time: f64| (time * f64::from(self.periods_per_unit)).round() as i64;
        let starts = Vec::from_iter(picture.bars.iter().map(|bar| periods(bar.start)));
        let mut times = vec![(i64::MAX, 0, i64::MAX); self.rows.len()];
        let mut own = vec![None; self.rows.len()];
        for ((index, task), slack) in self.tasks.iter().enumerate().zip(self.slack(&starts)) {
            let (start, finish) = (starts[index], starts[index] + i64::from(task.duration));
            for row in std::iter::successors(Some(task.row), |&row| self.rows[row].parent) {
                let (first, last, least) = times[row];
                times[row] = (first.min(start), last.max(finish), least.min(slack));
            }
            own[task.row] = Some(index);
        }
        let units = |periods: i64| self.in_units(periods as f64);
        let rows = self.rows.iter().zip(times).zip(own);
        rows.map(|((row, (start, finish, slack)), task)| Appointment {
            id: &row.id,
            name: &row.name,
            is_summary: task.is_none(),
            start: units(start),
            finish: units(finish),
            duration: units(finish - start),
            slack: units(slack),
            resources: task.map(|task| self.resources_of(task)).unwrap_or_default(),
        })
        .collect()
    }

    /// Gives a picture of the plan's instance the plan's resources, times and amounts.
    pub(crate) fn relabel(&self, picture: &mut Picture) {
        for (index, bar) in picture.bars.iter_mut().enumerate() {
            bar.assigned = Some(self.resources_of(index)).filter(|names| !names.is_empty());
            (bar.start, bar.finish) = (self.in_units(bar.start), self.in_units(bar.finish));
        }
        for (Profile { limit, steps, .. }, resource) in
            picture.profiles.iter_mut().zip(&self.resources)
        {
            let parts = f64::from(resource.parts);
            *limit = limit.map(|limit| limit / parts);
            steps.iter_mut().for_each(|step| *step = (self.in_units(step.0), step.1 / parts));
        }
    }

    /// In the order of the instance.
    pub(crate) fn task_names(&self) -> impl Iterator<Item = &str> {
        self.tasks.iter().map(|task| self.rows[task.row].name.as_str())
    }

    /// As Microsoft Project writes them: `Ines, Olu[50%]`.
    fn resources_of(&self, task: usize) -> String {
        let described = |&(resource, amount): &(usize, u32)| {
            let Resource { name, parts, .. } = &self.resources[resource];
            match (amount / parts, amount % parts) {
                (1, 0) => name.clone(),
                (count, 0) => format!("{name}[{count}]"),
                _ => format!(
                    "{name}[{}%]",
                    (1e4 * f64::from(amount) / f64::from(*parts)).round() / 100.0
                ),
            }
        };
        Vec::from_iter(self.tasks[task].demands.iter().map(described)).join(", ")
    }

    /// A valid solution with each task as early as its links and its place on each resource allow.
    /// Searches often leave tasks as late as they can be, which no planner expects.
    pub(crate) fn pulled_forward(&self, solution: &Value) -> Option<Value> {
        let starts = Vec::<f64>::deserialize(solution.get("start")?).ok()?;
        let starts = Vec::from_iter(starts.into_iter().map(|start| start as i64));
        let room =
            starts.iter().zip(&self.tasks).map(|(start, task)| start - i64::from(task.release));
        let gaps = (starts.len() == self.tasks.len()).then(|| self.gaps(&starts))?;
        let moves = leeway(room.collect(), gaps);
        let mut solution = solution.clone();
        solution["start"] = starts.iter().zip(moves).map(|(start, by)| start - by).collect();
        Some(solution)
    }

    /// By how much each task may slip, pushing later ones along, before the plan ends later or
    /// misses a deadline.
    fn slack(&self, starts: &[i64]) -> Vec<i64> {
        let finish = |task: usize| starts[task] + i64::from(self.tasks[task].duration);
        let end = (0..starts.len()).map(finish).max().unwrap_or(0);
        let due = |task: usize| self.tasks[task].deadline.map_or(end, |due| end.min(due.into()));
        let room = (0..starts.len()).map(|task| due(task) - finish(task));
        let backward =
            self.gaps(starts).into_iter().map(|(earlier, later, gap)| (later, earlier, gap));
        leeway(room.collect(), backward.collect())
    }

    /// Each pair of an earlier and a later task that a link or a resource ties, with the time to
    /// spare between them.
    fn gaps(&self, starts: &[i64]) -> Vec<(usize, usize, i64)> {
        let end_of = |task: usize, is_finish: bool| {
            starts[task] + if is_finish { self.tasks[task].duration.into() } else { 0 }
        };
        let linked = self.tasks.iter().enumerate().flat_map(|(later, task)| {
            task.after.iter().map(move |link| {
                let ready = end_of(link.from, link.kind.leaves_finish()) + link.lag;
                (link.from, later, end_of(later, link.kind.enters_finish()) - ready)
            })
        });
        let handovers = self.handovers(starts).into_iter();
        linked
            .chain(
                handovers.map(|(giver, taker)| (giver, taker, starts[taker] - end_of(giver, true))),
            )
            .collect()
    }

    /// Who passes units of a resource to whom. A task takes them from its predecessors if it can,
    /// since that ties nothing new, and else those that have been free the longest.
    fn handovers(&self, starts: &[i64]) -> Vec<(usize, usize)> {
        const UNUSED: usize = usize::MAX;
        let finish = |task: usize| starts[task] + i64::from(self.tasks[task].duration);
        let mut users = vec![Vec::new(); self.resources.len()];
        for (index, task) in self.tasks.iter().enumerate().filter(|(_, task)| task.duration > 0) {
            task.demands
                .iter()
                .for_each(|&(r, amount)| users[r].push((starts[index], index, amount)));
        }
        let mut handovers = Vec::new();
        for (resource, mut users) in self.resources.iter().zip(users) {
            users.sort_unstable();
            let mut held = BTreeMap::from([((0, UNUSED), resource.capacity)]);
            for (start, task, amount) in users {
                let before =
                    self.tasks[task].after.iter().map(|link| (finish(link.from), link.from));
                let mut before: BTreeSet<_> = before.filter(|key| key.0 <= start).collect();
                let mut needed = amount;
                while needed > 0
                    && let Some(key) = before.pop_last().or_else(|| held.keys().next().copied())
                {
                    let Some(units) = held.remove(&key) else { continue };
                    held.extend((units > needed).then(|| (key, units - needed)));
                    needed = needed.saturating_sub(units);
                    handovers.extend((key.1 != UNUSED).then_some((key.1, task)));
                }
                held.insert((finish(task), task), amount);
            }
        }
        handovers
    }
}

/// How far each task can move: no further than its own `room`, nor than a task in its way can,
/// plus the gap between them. Each of `gaps` names the task in the way first.
fn leeway(room: Vec<i64>, gaps: Vec<(usize, usize, i64)>) -> Vec<i64> {
    let mut behind = vec![Vec::new(); room.len()];
    gaps.into_iter().for_each(|(ahead, task, gap)| behind[ahead].push((task, gap)));
    let mut moves = vec![None; room.len()];
    let mut open = BinaryHeap::from_iter(room.into_iter().zip(0usize..).map(Reverse));
    while let Some(Reverse((least, task))) = open.pop() {
        if moves[task].is_none() {
            moves[task] = Some(least);
            open.extend(behind[task].iter().map(|&(other, gap)| Reverse((least + gap, other))));
        }
    }
    moves.into_iter().flatten().collect()
}
