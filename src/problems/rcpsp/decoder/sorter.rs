//! Sorts lists of tasks, stably and without allocating once it has warmed up.

#[cfg(target_arch = "x86_64")]
use super::avx512::NetworkSorter;
use super::{Schedule, Task, Time, Vectors};

/// With more possible keys than this for each task, comparing is quicker than counting.
const MOST_KEYS_PER_TASK: usize = 16;

/// What to sort by. Times after `most` count as that.
pub(super) struct Keys<'a> {
    pub by_task: &'a [Time],
    pub most: Time,
    pub descending: bool,
}

impl Keys<'_> {
    /// From 0 to `self.most`.
    fn of(&self, task: Task) -> Time {
        let time = self.by_task[task as usize].min(self.most);
        if self.descending { self.most - time } else { time }
    }
}

pub(crate) struct Sorter {
    #[cfg(target_arch = "x86_64")]
    network: Option<NetworkSorter>,
    /// A key above each task.
    entries: Vec<u64>,
    counts: Vec<u32>,
    starts: Vec<Time>,
}

impl Sorter {
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub(crate) fn new(vectors: Vectors) -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            network: vectors.avx512.map(NetworkSorter::new),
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

    fn sort(&mut self, list: &mut [Task], keys: &Keys<'_>) {
        #[cfg(target_arch = "x86_64")]
        if self.network.as_mut().is_some_and(|network| network.sort(list, keys)) {
            return;
        }
        self.entries.clear();
        self.entries
            .extend(list.iter().map(|&task| u64::from(keys.of(task)) << 32 | u64::from(task)));
        if keys.most as usize > MOST_KEYS_PER_TASK * list.len() {
            self.unload_by_comparing(list);
        } else {
            self.unload_by_counting(keys.most, list);
        }
    }

    fn unload_by_counting(&mut self, largest_key: u32, sorted: &mut [Task]) {
        self.counts.clear();
        self.counts.resize(largest_key as usize + 1, 0);
        let counts = &mut self.counts[..];
        for entry in &self.entries {
            counts[(entry >> 32) as usize] += 1;
        }
        let mut before = 0;
        for count in counts.iter_mut() {
            (*count, before) = (before, before + *count);
        }
        for &entry in &self.entries {
            let position = &mut counts[(entry >> 32) as usize];
            sorted[*position as usize] = entry as Task;
            *position += 1;
        }
    }

    /// An index and a task take 16 bits each, and the index makes the sort stable.
    fn unload_by_comparing(&mut self, sorted: &mut [Task]) {
        const { assert!(crate::problems::MOST_TASKS <= 1 << 16) };
        for (index, entry) in self.entries.iter_mut().enumerate() {
            *entry |= (index as u64) << 16;
        }
        self.entries.sort_unstable();
        for (task, &entry) in sorted.iter_mut().zip(&self.entries) {
            *task = Task::from(entry as u16);
        }
    }
}
