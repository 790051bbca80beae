//! The best valid solutions seen so far.

use serde::{Deserialize, Serialize};

/// Solutions that no other dominates, sorted by the first objective. With one objective this is
/// the first solution found with the best value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Archive<T> {
    entries: Vec<([f64; 2], T)>,
}

/// Past this size an archive drops the member that adds least hypervolume.
const CAPACITY: usize = 1_000;

impl<T> Default for Archive<T> {
    fn default() -> Self {
        Self { entries: Vec::new() }
    }
}

impl<T> Archive<T> {
    /// Keeps the solution unless a member is as good in both objectives, and says whether it did.
    /// `solution` is called only then.
    #[inline]
    pub(crate) fn offer(&mut self, values: [f64; 2], solution: impl FnOnce() -> T) -> bool {
        let after = self.entries.partition_point(|(kept, _)| kept[0] <= values[0]);
        if after > 0 && self.entries[after - 1].0[1] <= values[1] {
            return false;
        }
        let from = self.entries.partition_point(|(kept, _)| kept[0] < values[0]);
        let beaten = self.entries[from..].partition_point(|(kept, _)| kept[1] >= values[1]);
        self.entries.splice(from..from + beaten, [(values, solution())]);
        if self.entries.len() > CAPACITY {
            self.drop_least_useful();
        }
        true
    }

    fn drop_least_useful(&mut self) {
        let by_contribution =
            |&a: &usize, &b: &usize| self.contribution(a).total_cmp(&self.contribution(b));
        if let Some(least) = (0..self.entries.len()).min_by(by_contribution) {
            self.entries.remove(least);
        }
    }

    /// The hypervolume that this member alone covers. At either end it is infinite.
    pub(crate) fn contribution(&self, index: usize) -> f64 {
        if index == 0 || index + 1 == self.entries.len() {
            return f64::INFINITY;
        }
        let [before, member, after] = [index - 1, index, index + 1].map(|i| self.entries[i].0);
        (after[0] - member[0]) * (before[1] - member[1])
    }

    pub(crate) fn entries(&self) -> &[([f64; 2], T)] {
        &self.entries
    }

    pub(crate) fn solutions_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.entries.iter_mut().map(|(_, solution)| solution)
    }

    /// The least second objective among the members whose first is at most `first`.
    pub(crate) fn record_at(&self, first: f64) -> f64 {
        let entries = self.entries();
        let reached = entries.partition_point(|(values, _)| values[0] <= first);
        entries[..reached].last().map_or(f64::INFINITY, |(values, _)| values[1])
    }

    /// The least value of the first objective.
    pub(crate) fn best(&self) -> Option<f64> {
        self.entries.first().map(|(values, _)| values[0])
    }
}

/// The items that no other dominates, sorted by the first objective. Of equals the first stays.
pub(crate) fn non_dominated<T>(mut items: Vec<T>, values: impl Fn(&T) -> [f64; 2]) -> Vec<T> {
    items.sort_by(|a, b| {
        let (a, b) = (values(a), values(b));
        a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]))
    });
    let mut least_second = f64::INFINITY;
    items.retain(|item| {
        let second = values(item)[1];
        let kept = second < least_second;
        least_second = least_second.min(second);
        kept
    });
    items
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::evolve::{Score, random_from};

    #[test]
    fn the_archive_holds_exactly_the_points_that_nothing_dominates() {
        for seed in 0..200 {
            let mut random = random_from(seed);
            let points: Vec<[f64; 2]> =
                (0..40).map(|_| [(); 2].map(|()| f64::from(random.random_range(0..12)))).collect();
            let mut archive = Archive::default();
            for &point in &points {
                archive.offer(point, || ());
            }
            let kept: Vec<_> = archive.entries().iter().map(|entry| entry.0).collect();
            let score = |point: &[f64; 2]| Score::pair(point[0], point[1]);
            for point in &points {
                let dominated = points.iter().any(|other| score(other).dominates(&score(point)));
                assert_eq!(kept.contains(point), !dominated);
            }
            assert_eq!(kept, non_dominated(points, |point| *point));
        }
    }

    #[test]
    fn a_full_archive_keeps_both_ends_of_the_front() {
        let mut archive = Archive::default();
        for step in 0..3_000 {
            archive.offer([f64::from(step), f64::from(-step)], || step);
        }
        let entries = archive.entries();
        assert_eq!((entries.len(), entries[0].1, entries[CAPACITY - 1].1), (CAPACITY, 0, 2_999));
    }
}
