//! Tasks and the precedence between them, which every family has.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::MOST_TASKS;
use crate::input::{Id, InputError, Source};

/// An acyclic precedence graph. Tasks are indexed in the order of their file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Network {
    pub ids: Vec<String>,
    /// Ascending and without repeats, as are the successors.
    pub predecessors: Vec<Vec<usize>>,
    pub successors: Vec<Vec<usize>>,
    /// Every task after its predecessors; the file's order wherever that allows it.
    pub order: Vec<usize>,
}

/// What is wrong with a network, and at which task.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NetworkError {
    pub task: usize,
    pub cause: String,
}

impl NetworkError {
    /// Places the error in a JSON or TOML file with a `tasks` array.
    pub(crate) fn in_document(self, source: &Source) -> InputError {
        source.error(source.line_of("tasks", self.task), self.cause)
    }
}

impl Network {
    /// Builds the network from each task's id and the ids that it comes after.
    pub(crate) fn from_ids(tasks: &[(&Id, &[Id])]) -> Result<Self, NetworkError> {
        let mut index_of = BTreeMap::new();
        for (task, (id, _)) in tasks.iter().enumerate() {
            if index_of.insert(*id, task).is_some() {
                return Err(NetworkError { task, cause: format!("two tasks have the id {id}") });
            }
        }
        let mut predecessors = Vec::new();
        for (task, (id, after)) in tasks.iter().enumerate() {
            let find = |other: &Id| {
                index_of.get(other).copied().ok_or_else(|| NetworkError {
                    task,
                    cause: format!("task {id} comes after {other}, but no task has that id"),
                })
            };
            predecessors.push(after.iter().map(find).collect::<Result<_, _>>()?);
        }
        Self::new(tasks.iter().map(|(id, _)| id.0.clone()).collect(), predecessors)
    }

    /// Builds the network from each task's successors, where tasks are numbered from 1.
    pub(crate) fn from_successors(successors: &[Vec<u32>]) -> Result<Self, NetworkError> {
        let count = successors.len();
        let mut predecessors = vec![Vec::new(); count];
        for (task, own) in successors.iter().enumerate() {
            for &successor in own {
                let Some(list) = predecessors.get_mut((successor as usize).wrapping_sub(1)) else {
                    let cause = format!(
                        "activity {} has the successor {successor}, but activities are numbered 1 \
                         to {count}",
                        task + 1
                    );
                    return Err(NetworkError { task, cause });
                };
                list.push(task);
            }
        }
        Self::new((1..=count).map(|number| number.to_string()).collect(), predecessors)
    }

    /// Builds the network from indices, each of which must be that of a task.
    pub(crate) fn new(
        ids: Vec<String>,
        mut predecessors: Vec<Vec<usize>>,
    ) -> Result<Self, NetworkError> {
        if ids.is_empty() || ids.len() > MOST_TASKS {
            let cause = format!("an instance has 1 to {MOST_TASKS} tasks, not {}", ids.len());
            return Err(NetworkError { task: 0, cause });
        }
        let mut successors = vec![Vec::new(); ids.len()];
        for (task, before) in predecessors.iter_mut().enumerate() {
            before.sort_unstable();
            before.dedup();
            for &predecessor in before.iter() {
                successors[predecessor].push(task);
            }
        }
        let mut waiting: Vec<usize> = predecessors.iter().map(Vec::len).collect();
        let mut ready: BinaryHeap<_> =
            (0..ids.len()).filter(|&task| waiting[task] == 0).map(Reverse).collect();
        let mut order = Vec::with_capacity(ids.len());
        while let Some(Reverse(task)) = ready.pop() {
            order.push(task);
            for &successor in &successors[task] {
                waiting[successor] -= 1;
                if waiting[successor] == 0 {
                    ready.push(Reverse(successor));
                }
            }
        }
        let network = Self { ids, predecessors, successors, order };
        match waiting.iter().position(|&count| count > 0) {
            Some(stuck) => Err(network.cycle_before(stuck, &waiting)),
            None => Ok(network),
        }
    }

    /// Walks back through tasks that never became ready until one repeats.
    fn cycle_before(&self, mut task: usize, waiting: &[usize]) -> NetworkError {
        let mut seen_at = vec![None; self.len()];
        let mut path = Vec::new();
        while seen_at[task].is_none() {
            seen_at[task] = Some(path.len());
            path.push(task);
            task =
                self.predecessors[task].iter().copied().find(|&p| waiting[p] > 0).unwrap_or(task);
        }
        let cycle = path[seen_at[task].unwrap_or(0)..].iter().chain([&task]).rev();
        let names: Vec<&str> = cycle.map(|&task| self.ids[task].as_str()).collect();
        NetworkError { task, cause: format!("precedence cycle: {}", names.join(" -> ")) }
    }

    pub(crate) fn len(&self) -> usize {
        self.ids.len()
    }

    /// The ids of the tasks that `task` comes after.
    pub(crate) fn after(&self, task: usize) -> Vec<&str> {
        self.predecessors[task].iter().map(|&other| self.ids[other].as_str()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn network(predecessors: &[&[usize]]) -> Result<Network, NetworkError> {
        let ids = (1..=predecessors.len()).map(|id| id.to_string()).collect();
        Network::new(ids, predecessors.iter().map(|before| before.to_vec()).collect())
    }

    #[test]
    fn tasks_need_not_be_listed_in_topological_order() {
        assert_eq!(network(&[&[2], &[], &[1, 1]]).unwrap().order, [1, 2, 0]);
    }

    #[test]
    fn a_cycle_is_spelt_out_without_the_tasks_that_merely_follow_it() {
        let error = network(&[&[1], &[3], &[1], &[2]]).unwrap_err();
        assert_eq!((error.task, &*error.cause), (1, "precedence cycle: 2 -> 3 -> 4 -> 2"));
    }
}
