//! The least time from the start of each task to the start of every other.

use crate::problems::decoding::Vectors;
use crate::problems::project::graph::Graph;
use crate::problems::project::model::MOST_PERIODS;
use crate::problems::rcpsp::Rcpsp;

/// The table takes space in proportion to the square of the tasks, and time to the cube.
const MOST_TASKS: usize = 2_048;
/// Stands where no path leads, and stays below [`IRRELEVANT`] with any path added.
const NO_PATH: i32 = -4 * MOST_PERIODS as i32;
/// A distance that holds back nothing in any schedule that a decoder builds.
const IRRELEVANT: i32 = NO_PATH / 2;

pub(crate) struct Distances {
    tasks: usize,
    /// By the task from which they lead.
    rows: Vec<i32>,
}

impl Distances {
    /// Floyd and Warshall's method, on a graph with no positive cycle. `None` if it is too large.
    pub(super) fn new(graph: &Graph, vectors: Vectors) -> Option<Self> {
        let tasks = Some(graph.arcs.len()).filter(|&tasks| tasks <= MOST_TASKS)?;
        let mut table = Self { tasks, rows: vec![NO_PATH; tasks * tasks] };
        for (from, row) in table.rows.chunks_mut(tasks).enumerate() {
            row[from] = 0;
            graph.arcs[from].iter().for_each(|&(to, length)| row[to] = row[to].max(length as i32));
        }
        (0..tasks).for_each(|via| table.lead(via, via, 0, vectors));
        Some(table)
    }

    #[inline(always)]
    pub(crate) fn from(&self, task: usize) -> &[i32] {
        &self.rows[task * self.tasks..][..self.tasks]
    }

    /// Lets every path to `from` go on by an arc to `to`, and by every path from there.
    fn lead(&mut self, from: usize, to: usize, length: i32, vectors: Vectors) {
        let onward = self.from(to).to_vec();
        vectors.widened(
            #[inline(always)]
            || {
                for row in self.rows.chunks_mut(self.tasks) {
                    let reached = row[from] + length;
                    if row[from] > IRRELEVANT && (from == to || reached > row[to]) {
                        row.iter_mut().zip(&onward).for_each(|(a, b)| *a = (reached + b).max(*a));
                    }
                }
            },
        );
    }

    /// Of two tasks that the resources keep apart, one must end before the other starts. Where the
    /// lags allow only one order, this adds it. The error is a pair for which they allow neither.
    pub(super) fn order_rivals(
        &mut self,
        least: &Rcpsp,
        vectors: Vectors,
    ) -> Result<(), [usize; 2]> {
        let Rcpsp { durations, demands, capacities, .. } = least;
        let are_rivals = |a: usize, b: usize| {
            let mut pairs = demands[a].iter().zip(&demands[b]).zip(capacities);
            a != b && pairs.any(|((a, b), capacity)| *a > capacity - b)
        };
        loop {
            let mut is_settled = true;
            for (a, b) in
                (0..durations.len()).flat_map(|a| (0..durations.len()).map(move |b| (a, b)))
            {
                let (own, other) = (durations[a] as i32, durations[b] as i32);
                if (1 - other..own).contains(&self.from(a)[b]) && are_rivals(a, b) {
                    if self.from(b)[a] + own > 0 {
                        return Err([a, b]);
                    }
                    self.lead(a, b, own, vectors);
                    is_settled = false;
                }
            }
            if is_settled {
                return Ok(());
            }
        }
    }
}
