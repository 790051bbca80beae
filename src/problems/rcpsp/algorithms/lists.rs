//! Making activity lists.

use crate::problems::decoding::Task;
use crate::problems::rcpsp::Rcpsp;

/// Working memory for building a list one eligible activity at a time.
#[derive(Default)]
pub(super) struct ListBuilder {
    unlisted_predecessors: Vec<usize>,
    eligible: Vec<usize>,
}

impl ListBuilder {
    /// Fills `list`. Given the activities whose predecessors are all listed, `choose` returns the
    /// position among them of the next.
    pub(super) fn build(
        &mut self,
        instance: &Rcpsp,
        list: &mut [Task],
        mut choose: impl FnMut(&[usize]) -> usize,
    ) {
        let waiting = &mut self.unlisted_predecessors;
        waiting.clear();
        waiting.extend(instance.network.predecessors.iter().map(Vec::len));
        self.eligible.extend((0..waiting.len()).filter(|&activity| waiting[activity] == 0));
        for next in list {
            let activity = self.eligible.swap_remove(choose(&self.eligible));
            *next = activity as Task;
            for &successor in instance.successors(activity) {
                waiting[successor] -= 1;
                if waiting[successor] == 0 {
                    self.eligible.push(successor);
                }
            }
        }
    }
}
