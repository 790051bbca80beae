//! What a scheme needs to know of the processor.

use super::arcs::{Arcs, Chunk, Chunks, Node};
use super::time::{Time, later};

/// A set of instructions for which a scheme is compiled.
pub(crate) trait Cpu: Copy + Send + 'static {
    /// The last finish of any task in the chunks.
    #[inline(always)]
    fn latest(self, finish: &[Time], tasks: Chunks<'_>) -> Time {
        let latest_of =
            |chunk: &Chunk| chunk.iter().fold(0, |last, &t| later(finish[t as usize], last));
        tasks.all().iter().map(latest_of).fold(0, later)
    }

    /// The last finish among a task's predecessors. The caller first sets the task's own finish
    /// to 0, for the sake of the padding.
    #[inline(always)]
    fn ready(self, arcs: &Arcs, node: &Node, finish: &[Time]) -> Time {
        let [a, b, c] = node.first.map(|task| finish[task as usize]);
        let ready = later(later(a, b), c);
        let Some(chunks) = arcs.further(node) else { return ready };
        later(ready, self.latest(finish, chunks))
    }

    /// Runs `work` compiled for these instructions. That holds for all that it inlines.
    #[inline(always)]
    fn widened<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

/// The instructions that every CPU of the target has.
#[derive(Clone, Copy)]
pub(super) struct Baseline;

impl Cpu for Baseline {}
