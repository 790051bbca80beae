//! The schedules that runs start from: checked, and thinned to those worth having.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::Value;

use crate::evolve::{Parameters, non_dominated};
use crate::problems::Instance;

/// With one objective a run is given so many of the best distinct schedules.
const MOST_SCHEDULES: usize = 8;
/// Candidates are thinned whenever this many have been added.
const BATCH: usize = 1_024;

/// By position of the instance in the grid, and model parameters.
pub(crate) type Starts = BTreeMap<(u32, Parameters), Arc<[Value]>>;

/// The valid schedules that have been offered for one instance under one model.
pub(crate) struct Candidates {
    model: Arc<dyn Instance>,
    /// Each with its objectives, of which less is better, and its text.
    valid: Vec<([f64; 2], String)>,
    offers: usize,
}

impl Candidates {
    pub(super) fn new(model: Arc<dyn Instance>) -> Self {
        Self { model, valid: Vec::new(), offers: 0 }
    }

    /// The error names the constraint that the solution breaks.
    pub(crate) fn offer(&mut self, solution: &Value) -> Result<(), String> {
        let objectives = self.model.verify(solution)?;
        let text = self.model.with_objectives(&objectives, solution.clone()).to_string();
        self.valid.push((self.model.minimised(&objectives), text));
        self.offers += 1;
        if self.offers.is_multiple_of(BATCH) {
            self.thin();
        }
        Ok(())
    }

    /// What is left does not depend on the order of the offers.
    fn thin(&mut self) {
        self.valid.sort_by(|(a, first), (b, second)| {
            a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])).then_with(|| first.cmp(second))
        });
        self.valid.dedup();
        match self.model.objectives().len() {
            1 => self.valid.truncate(MOST_SCHEDULES),
            _ => self.valid = non_dominated(std::mem::take(&mut self.valid), |(point, _)| *point),
        }
    }

    /// The best first or, of a front, its ends and then ever finer steps between them: a search
    /// that has room for only some takes the first.
    pub(crate) fn chosen(mut self) -> Arc<[Value]> {
        self.thin();
        let mut order: Vec<usize> = (0..self.valid.len()).collect();
        if self.model.objectives().len() > 1 {
            let last = order.len().saturating_sub(1);
            order.sort_by_key(|&at| (at != 0, at != last, at.reverse_bits()));
        }
        order.iter().filter_map(|&at| serde_json::from_str(&self.valid[at].1).ok()).collect()
    }
}
