//! Making and changing activity lists.

use rand::RngExt;

use crate::evolve::{Random, for_each_hit};
use crate::problems::decoding::{Task, Time};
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

/// Regret-based biased random sampling with the latest-finish-time rule. `tails` is by activity:
/// the longest chain that must follow it.
pub(crate) fn list_by_regret(instance: &Rcpsp, tails: &[Time], random: &mut Random) -> Vec<Task> {
    let mut list = vec![0; instance.activities()];
    ListBuilder::default().build(instance, &mut list, |eligible| {
        let tails = eligible.iter().map(|&activity| u64::from(tails[activity]));
        let least = tails.clone().min().unwrap_or(0);
        let weights = tails.map(|tail| tail - least + 1);
        let mark = random.random_range(0..weights.clone().sum());
        let totals = weights.scan(0, |total, weight| {
            *total += weight;
            Some(*total)
        });
        totals.take_while(|&total| total <= mark).count()
    });
    list
}

/// Swaps each activity with the next by this chance, unless precedence forbids it.
pub(crate) fn swap_neighbours(
    list: &mut [Task],
    instance: &Rcpsp,
    chance: f64,
    random: &mut Random,
) {
    for_each_hit(list.len() - 1, chance, random, |position, _| {
        let before_next = instance.predecessors(list[position + 1] as usize);
        if !before_next.contains(&(list[position] as usize)) {
            list.swap(position, position + 1);
        }
    });
}
