//! What a report needs to know of a family, even of one that this binary lacks.

use serde_json::Value;

use super::{Results, Run};
use crate::problems::project::Project;
use crate::problems::{Family, Registry};
use crate::store::{FamilyRecord, StoreError};

/// How many runs are searched for a sign of an objective's direction.
const MOST_WITNESSES: usize = 200;

#[derive(Clone, Default)]
pub(in crate::report) struct Kind {
    pub name: String,
    /// Whether this binary has the family.
    pub is_known: bool,
    /// Whether the binary or a store gives its objectives. Format 1 does not.
    pub is_described: bool,
    pub objectives: Vec<String>,
    pub maximised: [bool; 2],
    pub model_parameters: Vec<String>,
}

impl Kind {
    pub(super) fn named(name: &str, registry: &Registry, stored: Option<&FamilyRecord>) -> Self {
        let own = registry.family(name).ok().map(FamilyRecord::from);
        let record = own.as_ref().or(stored);
        let objectives = record.map_or(&[][..], |record| &record.objectives);
        Self {
            name: name.to_owned(),
            is_known: own.is_some(),
            is_described: record.is_some(),
            objectives: objectives.iter().map(|objective| objective.name.clone()).collect(),
            maximised: [0, 1].map(|i| objectives.get(i).is_some_and(|o| o.maximised)),
            model_parameters: record.map(|r| r.model_parameters.clone()).unwrap_or_default(),
        }
    }

    pub(in crate::report) fn has_fronts(&self) -> bool {
        self.objectives.len() == 2
    }

    /// Only this family has portfolios and the status `infeasible`. Scripts know the others' runs
    /// without a schedule as `unsolved`, whatever was proved.
    pub(in crate::report) fn is_project(&self) -> bool {
        self.name == Project::NAME
    }

    /// The name of the first objective.
    pub(in crate::report) fn objective(&self) -> &str {
        self.objectives.first().map_or("objective", String::as_str)
    }

    /// The first objective such that less is better, or back.
    pub(in crate::report) fn orient(&self, value: f64) -> f64 {
        self.orient_both([value, 0.0])[0]
    }

    pub(in crate::report) fn orient_both(&self, values: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|i| if self.maximised[i] { 0.0 - values[i] } else { values[i] })
    }

    pub(in crate::report) fn better(&self, a: f64, b: f64) -> f64 {
        if self.orient(b) < self.orient(a) { b } else { a }
    }

    /// Whether `a` is better than `b` by more than rounding.
    pub(in crate::report) fn beats(&self, a: f64, b: f64) -> bool {
        self.orient(a) < self.orient(b) - 1e-9 * b.abs().max(1.0)
    }

    /// Takes directions from a run, if it shows them, and says whether it did.
    fn learn_directions(&mut self, results: &Results, run: &Run) -> Result<bool, StoreError> {
        let store = results.store(run);
        // A front starts with the best first objective, so it ends with the best second one.
        if let [first, .., last] = store.front(run.id)?[..] {
            self.maximised = [first[0] > last[0], last[1] > first[1]];
            return Ok(true);
        }
        for island in store.traces(run.id)? {
            let mut values = island.samples.iter().filter_map(|sample| sample.best);
            if let (Some(first), Some(last)) = (values.next(), values.next_back())
                && first != last
            {
                self.maximised[0] = last > first;
                return Ok(!self.has_fronts());
            }
        }
        Ok(false)
    }
}

/// Reads the objectives of an unknown family from its solutions, and their directions from the
/// way that its searches moved. Where none moved, less is taken to be better.
pub(super) fn infer(results: &Results, index: usize) -> Result<Kind, StoreError> {
    let mut kind = results.kinds[index].clone();
    let own = |run: &&Run| results.methods[run.method].kind == index && run.best.is_some();
    for run in results.runs.iter().filter(own).take(MOST_WITNESSES) {
        if kind.objectives.is_empty() {
            let solutions = results.store(run).solutions(run.id)?;
            let solutions: Value = serde_json::from_str(&solutions).unwrap_or_default();
            let named = solutions[0]["objectives"].as_object();
            kind.objectives = named.iter().flat_map(|named| named.keys().cloned()).collect();
        }
        if kind.learn_directions(results, run)? {
            break;
        }
    }
    Ok(kind)
}
