//! Sorts lists of tasks, stably and without allocating once it has warmed up.

use super::keys::Keys;
use super::schedule::Schedule;
use super::time::{Task, Time};
use super::vectors::Vectors;
#[cfg(target_arch = "x86_64")]
use super::{avx2::sort::ShortSorter, avx512::sort::NetworkSorter};

/// With more possible keys than this for each task, comparing is quicker than counting.
const MOST_KEYS_PER_TASK: usize = 16;

const _: () = assert!(crate::problems::MOST_TASKS <= 1 << 16);

pub(crate) struct Sorter {
    #[cfg(target_arch = "x86_64")]
    network: Option<NetworkSorter>,
    #[cfg(target_arch = "x86_64")]
    short: Option<ShortSorter>,
    /// A key, above 16 bits that make the sort stable, above 16 bits of task.
    entries: Vec<u64>,
    counts: Vec<u32>,
    starts: Vec<Time>,
}

impl Default for Sorter {
    fn default() -> Self {
        Self::new(Vectors::from_environment())
    }
}

impl Sorter {
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub(crate) fn new(vectors: Vectors) -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            network: vectors.avx512.map(NetworkSorter::new),
            #[cfg(target_arch = "x86_64")]
            short: vectors.avx2.map(ShortSorter::new),
            entries: Vec::new(),
            counts: Vec::new(),
            starts: Vec::new(),
        }
    }

    /// Puts the order in the sequence of starts, which keeps it true to precedence.
    pub(crate) fn by_start(&mut self, schedule: &mut Schedule, durations: &[Time]) {
        let mut starts = std::mem::take(&mut self.starts);
        starts.clear();
        starts
            .extend(schedule.finish.iter().zip(durations).map(|(finish, length)| finish - length));
        let keys = Keys { by_task: &starts, most: schedule.makespan, descending: false };
        self.sort(&mut schedule.order, &keys);
        self.starts = starts;
    }

    /// Puts first the tasks that `schedule` leaves unplaced, then the others, last to finish
    /// first: the list with which a pass in the opposite direction justifies them.
    pub(crate) fn by_late_finish(&mut self, list: &mut [Task], schedule: &Schedule) {
        let most = schedule.makespan + 1;
        self.sort(list, &Keys { by_task: &schedule.finish, most, descending: true });
    }

    /// Writes the whole list with which a pass in the opposite direction justifies `schedule`.
    pub(crate) fn for_justifying(&mut self, list: &mut [Task], schedule: &Schedule) {
        list.copy_from_slice(&schedule.order);
        list.reverse();
        self.by_late_finish(list, schedule);
    }

    fn sort(&mut self, list: &mut [Task], keys: &Keys<'_>) {
        #[cfg(target_arch = "x86_64")]
        if self.network.as_mut().is_some_and(|network| network.sort(list, keys))
            || self.short.as_mut().is_some_and(|short| short.sort(list, keys))
        {
            return;
        }
        self.entries.resize(list.len(), 0);
        if keys.most as usize > MOST_KEYS_PER_TASK * list.len() {
            self.sort_by_comparing(list, keys);
        } else {
            self.sort_by_counting(list, keys);
        }
    }

    /// Ranks each task among its equals while counting. The usual way, which counts again while
    /// it writes the list, is slower, since each load must wait for the last store.
    fn sort_by_counting(&mut self, list: &mut [Task], keys: &Keys<'_>) {
        self.counts.clear();
        self.counts.resize(keys.most as usize + 1, 0);
        let counts = &mut self.counts[..=keys.most as usize];
        for (entry, &task) in self.entries.iter_mut().zip(&*list) {
            let time = keys.by_task[task as usize].min(keys.most);
            let count = &mut counts[time as usize];
            *entry = u64::from(time) << 32 | u64::from(*count << 16 | task);
            *count += 1;
        }
        let mut before = 0;
        let accumulate = |count: &mut u32| (*count, before) = (before, before + *count);
        if keys.descending {
            counts.iter_mut().rev().for_each(accumulate);
        } else {
            counts.iter_mut().for_each(accumulate);
        }
        for &entry in &self.entries {
            let position = counts[(entry >> 32) as usize] + (entry as u32 >> 16);
            list[position as usize] = Task::from(entry as u16);
        }
    }

    fn sort_by_comparing(&mut self, sorted: &mut [Task], keys: &Keys<'_>) {
        for (index, (entry, &task)) in self.entries.iter_mut().zip(&*sorted).enumerate() {
            *entry = u64::from(keys.of(task)) << 32 | (index as u64) << 16 | u64::from(task);
        }
        self.entries.sort_unstable();
        for (task, &entry) in sorted.iter_mut().zip(&self.entries) {
            *task = Task::from(entry as u16);
        }
    }
}
