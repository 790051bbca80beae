//! The links of an instance in which they are more than plain precedence.

use super::distances::Distances;
use super::modes::Modes;
use crate::problems::decoding::{Direction, Vectors};
use crate::problems::events::Arc;
use crate::problems::project::graph::Graph;
use crate::problems::rcpsp::Rcpsp;

pub(crate) struct Lags {
    /// By direction.
    ways: [Way; 2],
    /// The sets of tasks that lags tie to each other, and single tasks. No arc leads back to an
    /// earlier one, so there is a schedule if each has one by itself.
    pub components: Vec<Vec<usize>>,
}

/// The lags in one direction of time. Lengths count from start to start.
pub(crate) struct Way {
    /// With the least length that any modes give each arc.
    pub graph: Graph,
    /// By task: the earliest start.
    pub heads: Vec<i32>,
    pub distances: Option<Distances>,
    /// By the task from which they lead: the arcs that the distances do not fully cover.
    pub arcs: Vec<Vec<Arc>>,
}

impl Lags {
    pub(super) fn new(arcs: &[Arc], modes: &Modes, least: &Rcpsp) -> Result<Self, String> {
        let mirrored: Vec<Arc> = arcs.iter().map(|arc| arc.mirrored()).collect();
        let ways = [Way::new(arcs, modes, least)?, Way::new(&mirrored, modes, least)?];
        Ok(Self { components: ways[0].graph.components(), ways })
    }

    pub(crate) fn way(&self, direction: Direction) -> &Way {
        &self.ways[direction as usize]
    }
}

impl Way {
    fn new(all: &[Arc], modes: &Modes, least: &Rcpsp) -> Result<Self, String> {
        let (tasks, vectors) = (modes.task_count(), Vectors::from_environment());
        let extremes = |task: usize| [least.durations[task], modes.longest_duration(task)];
        let length = |arc: &Arc, from: usize, to: usize| {
            arc.length(extremes(arc.from.task)[from], extremes(arc.to.task)[to])
        };
        let weakest = |arc: &Arc| (arc.from.task, arc.to.task, length(arc, 0, 1).into());
        let graph = Graph::new(tasks, all.iter().map(weakest));
        let heads = graph.longest_paths(vec![0; tasks]);
        let heads =
            heads.map_err(|_| "no modes that the resources allow keep all lags and deadlines")?;
        let mut heads: Vec<i32> = heads.into_iter().map(|head| head as i32).collect();
        let mut distances = Distances::new(&graph, vectors);
        if let Some(distances) = &mut distances {
            distances.order_rivals(least, vectors).map_err(|pair| {
                let [a, b] = pair.map(|task| &least.network.ids[task]);
                format!("the lags and deadlines make tasks {a} and {b} overlap, which the resources forbid")
            })?;
            for row in (0..tasks).map(|task| distances.from(task)) {
                heads.iter_mut().zip(row).for_each(|(head, &distance)| *head = distance.max(*head));
            }
        }
        let mut arcs = vec![Vec::new(); tasks];
        for arc in
            all.iter().filter(|arc| distances.is_none() || length(arc, 0, 1) < length(arc, 1, 0))
        {
            arcs[arc.from.task].push(*arc);
        }
        Ok(Self { graph, heads, distances, arcs })
    }
}
