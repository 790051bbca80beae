//! Precedence, laid out so that finding a task's earliest start seldom branches.

use super::schedule::Direction;
use super::time::{Task, Time};
use crate::problems::network::Network;

/// Most tasks have at most this many predecessors, which are always read.
const INLINE: usize = 3;
/// Further predecessors are read this many at a time.
pub(super) type Chunk = [Task; 8];

/// Tasks that are known to be below a bound, so that one check serves them all.
#[derive(Clone, Copy)]
pub(crate) struct Chunks<'a> {
    all: &'a [Chunk],
    #[cfg(target_arch = "x86_64")]
    bound: usize,
}

impl<'a> Chunks<'a> {
    pub(super) fn all(self) -> &'a [Chunk] {
        self.all
    }

    #[cfg(target_arch = "x86_64")]
    pub(super) fn bound(self) -> usize {
        self.bound
    }
}

/// Lists of predecessors are padded with the task itself.
#[repr(align(32))]
pub(crate) struct Node {
    pub duration: Time,
    pub(super) first: [Task; INLINE],
    first_chunk: u32,
    chunks: u32,
}

/// The network in one direction.
pub(crate) struct Arcs {
    pub(super) nodes: Vec<Node>,
    more: Vec<Chunk>,
    pub longest_duration: Time,
}

impl Arcs {
    pub(crate) fn new(network: &Network, durations: &[Time], direction: Direction) -> Self {
        let mut more: Vec<Chunk> = Vec::new();
        let node = |(task, before): (usize, &Vec<usize>)| {
            let at = |index: usize| *before.get(index).unwrap_or(&task) as Task;
            let first_chunk = more.len() as u32;
            for index in (INLINE..before.len()).step_by(Chunk::default().len()) {
                more.push(std::array::from_fn(|lane| at(index + lane)));
            }
            let duration = durations[task];
            Node {
                duration,
                first: std::array::from_fn(at),
                first_chunk,
                chunks: more.len() as u32 - first_chunk,
            }
        };
        let nodes: Vec<Node> =
            direction.predecessors(network).iter().enumerate().map(node).collect();
        assert!(more.as_flattened().iter().all(|&task| (task as usize) < nodes.len()));
        let longest_duration = durations.iter().copied().max().unwrap_or(0);
        Self { nodes, more, longest_duration }
    }

    /// The predecessors that the node itself has no room for.
    #[inline(always)]
    pub(super) fn further(&self, node: &Node) -> Option<Chunks<'_>> {
        if node.chunks == 0 {
            return None;
        }
        Some(Chunks {
            all: &self.more[node.first_chunk as usize..][..node.chunks as usize],
            #[cfg(target_arch = "x86_64")]
            bound: self.nodes.len(),
        })
    }
}
