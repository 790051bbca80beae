//! Where each task stands in a list.

use std::ops::Range;

use super::keys::{PAGE, Page};
use super::time::Task;
use super::vectors::Vectors;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Positions(Vec<Page>);

impl Positions {
    pub(crate) fn read(&mut self, list: &[Task]) {
        const { assert!(crate::problems::MOST_TASKS <= 1 << 16) };
        self.0.resize(list.len().div_ceil(PAGE), [0; PAGE]);
        let by_task = self.0.as_flattened_mut();
        for (position, &task) in list.iter().enumerate() {
            by_task[task as usize] = position as u16;
        }
    }

    /// It may be longer than the list.
    pub(crate) fn by_task(&self) -> &[u16] {
        self.0.as_flattened()
    }

    /// Writes to the front of `list` those of `tasks` that stand at `wanted` positions, and says
    /// how many they are. They must fit, and the rest of `list` may change.
    #[inline]
    pub(crate) fn select(
        &self,
        vectors: Vectors,
        tasks: &[Task],
        wanted: Range<usize>,
        list: &mut [Task],
    ) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let Some(count) =
            vectors.avx512.and_then(|cpu| cpu.select(tasks, &self.0, &wanted, list))
        {
            return count;
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = vectors;
        let (by_task, mut count) = (self.by_task(), 0);
        for &task in tasks {
            // Writing every task saves a branch that no CPU could predict.
            let Some(next) = list.get_mut(count) else { break };
            *next = task;
            let position = usize::from(by_task[task as usize]);
            count += usize::from(position.wrapping_sub(wanted.start) < wanted.len());
        }
        count
    }
}
