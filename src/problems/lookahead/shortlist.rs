//! The best few of a stream of candidates.

use serde::{Deserialize, Serialize};

/// A way to extend a partial schedule.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Candidate<T> {
    /// The cost expected at the end; less is better.
    pub estimate: f64,
    /// Candidates that have placed the same tasks have the same key, and only the best stays.
    pub key: u64,
    pub parent: usize,
    pub addition: T,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Shortlist<T> {
    places: usize,
    cutoff: f64,
    candidates: Vec<Candidate<T>>,
}

impl<T> Shortlist<T> {
    pub(crate) fn new(places: usize) -> Self {
        Self { places: places.max(1), cutoff: f64::INFINITY, candidates: Vec::new() }
    }

    pub(crate) fn places(&self) -> usize {
        self.places
    }

    /// An estimate must be below this to have a chance.
    #[inline]
    pub(crate) fn cutoff(&self) -> f64 {
        self.cutoff
    }

    #[inline]
    pub(crate) fn push(&mut self, candidate: Candidate<T>) {
        self.candidates.push(candidate);
        if self.candidates.len() >= 2 * self.places {
            self.trim();
        }
    }

    /// Empties the list and returns its candidates, best first.
    pub(crate) fn take(&mut self) -> Vec<Candidate<T>> {
        self.trim();
        self.cutoff = f64::INFINITY;
        std::mem::take(&mut self.candidates)
    }

    fn trim(&mut self) {
        self.candidates.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
        // The set is only asked, never walked, so its order cannot reach a result.
        let mut seen = std::collections::HashSet::with_capacity(self.places);
        self.candidates.retain(|candidate| seen.len() < self.places && seen.insert(candidate.key));
        if let Some(last) = self.candidates.get(self.places - 1) {
            self.cutoff = last.estimate;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_best_of_each_key_stays_and_only_the_best_keys() {
        let mut list = Shortlist::new(2);
        for (estimate, key) in [(5.0, 1), (4.0, 2), (3.0, 1), (9.0, 3), (1.0, 4), (2.0, 4)] {
            list.push(Candidate { estimate, key, parent: 0, addition: () });
        }
        let kept: Vec<_> = list.take().iter().map(|kept| (kept.estimate, kept.key)).collect();
        assert_eq!(kept, [(1.0, 4), (3.0, 1)]);
    }
}
