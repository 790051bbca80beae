//! What precedence implies for the periods of tasks.

use super::Sequencing;
use crate::problems::lookahead::Window;

/// Some tasks and as many periods, both renumbered from 0, the tasks in an order that keeps
/// precedence.
pub(super) struct Precedence {
    /// Without the arcs that others imply.
    pub successors: Vec<Vec<usize>>,
    /// A task comes after all its ancestors and before all its descendants.
    pub windows: Vec<Window>,
}

impl Precedence {
    pub(super) fn among(problem: &Sequencing, tasks: &[usize]) -> Self {
        let count = tasks.len();
        let mut number = vec![None; problem.tasks()];
        tasks.iter().enumerate().for_each(|(at, &task)| number[task] = Some(at));
        let mut descendants = vec![vec![0_u64; count.div_ceil(64)]; count];
        let mut successors = vec![Vec::new(); count];
        let mut windows = vec![Window { first: 0, last: count - 1 }; count];
        let has = |set: &[u64], task: usize| set[task / 64] >> (task % 64) & 1 == 1;
        for task in (0..count).rev() {
            let all = &problem.network.successors[tasks[task]];
            let mut direct: Vec<usize> = all.iter().filter_map(|&next| number[next]).collect();
            direct.sort_unstable();
            let mut reached = std::mem::take(&mut descendants[task]);
            for next in direct {
                if !has(&reached, next) {
                    successors[task].push(next);
                    reached[next / 64] |= 1 << (next % 64);
                    reached.iter_mut().zip(&descendants[next]).for_each(|(a, b)| *a |= b);
                }
            }
            for descendant in (task + 1..count).filter(|&other| has(&reached, other)) {
                windows[descendant].first += 1;
                windows[task].last -= 1;
            }
            descendants[task] = reached;
        }
        Self { successors, windows }
    }

    /// With time running backwards, and tasks and periods numbered from the other end.
    pub(super) fn mirrored(&self) -> Self {
        let end = self.windows.len() - 1;
        let mut successors = vec![Vec::new(); end + 1];
        for (task, later) in self.successors.iter().enumerate().rev() {
            later.iter().for_each(|next| successors[end - next].push(end - task));
        }
        let mirror =
            |window: &Window| Window { first: end - window.last, last: end - window.first };
        Self { successors, windows: self.windows.iter().rev().map(mirror).collect() }
    }

    /// Among the tasks that `order` has in `periods`, which ascend, while all others stay put.
    pub(super) fn within(problem: &Sequencing, order: &[usize], periods: &[usize]) -> Self {
        let tasks: Vec<usize> = periods.iter().map(|&period| order[period]).collect();
        let Self { successors, mut windows } = Self::among(problem, &tasks);
        let mut fixed = vec![None; order.len()];
        order.iter().enumerate().for_each(|(period, &task)| fixed[task] = Some(period));
        tasks.iter().for_each(|&task| fixed[task] = None);
        let open_before = |period: usize| periods.partition_point(|&open| open < period);
        for (at, &task) in tasks.iter().enumerate() {
            let after = problem.predecessors(task).iter().filter_map(|&other| fixed[other]).max();
            windows[at].first = windows[at].first.max(after.map_or(0, open_before));
            for &next in &successors[at] {
                windows[next].first = windows[next].first.max(windows[at].first + 1);
            }
        }
        for (at, &task) in tasks.iter().enumerate().rev() {
            let before = problem.successors(task).iter().filter_map(|&other| fixed[other]).min();
            let limits = successors[at].iter().map(|&next| windows[next].last);
            let limit = limits.chain(before.map(open_before)).min();
            windows[at].last = windows[at].last.min(limit.map_or(usize::MAX, |limit| limit - 1));
        }
        Self { successors, windows }
    }
}
