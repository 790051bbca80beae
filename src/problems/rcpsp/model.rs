//! An instance: activities with durations, precedence and demands on renewable resources.

use crate::problems::decoding::Workload;
use crate::problems::{Network, NetworkError};

/// Decoders keep times in 32 bits.
const MOST_TOTAL_DURATION: u64 = 2_000_000_000;

/// A single-mode resource-constrained project. No activity that takes time demands more than a
/// capacity, and the durations add up to at most 2,000,000,000.
///
/// Activities and resources are indexed from 0 in the order of their file, which need not be
/// topological. The methods that take an activity panic if there is no such activity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rcpsp {
    pub(crate) network: Network,
    pub(crate) durations: Vec<u32>,
    /// By activity, then by resource.
    pub(crate) demands: Vec<Vec<u32>>,
    pub(crate) resource_ids: Vec<String>,
    pub(crate) capacities: Vec<u32>,
}

impl Rcpsp {
    /// The number of activities, with any dummy activities that the file has.
    pub fn activities(&self) -> usize {
        self.durations.len()
    }

    /// The activities that must finish before `activity` starts, in ascending order.
    pub fn predecessors(&self, activity: usize) -> &[usize] {
        &self.network.predecessors[activity]
    }

    /// The activities that wait for `activity` to finish, in ascending order.
    pub fn successors(&self, activity: usize) -> &[usize] {
        &self.network.successors[activity]
    }

    /// All activities, each after its predecessors.
    pub fn topological_order(&self) -> &[usize] {
        &self.network.order
    }

    /// The number of periods that `activity` takes.
    pub fn duration(&self, activity: usize) -> u32 {
        self.durations[activity]
    }

    /// How much of each resource `activity` holds while it runs.
    pub fn demands(&self, activity: usize) -> &[u32] {
        &self.demands[activity]
    }

    /// How much of each resource there is in every period.
    pub fn capacities(&self) -> &[u32] {
        &self.capacities
    }

    pub(crate) fn workload(&self) -> Workload {
        Workload::new(&self.durations, &self.demands, &self.capacities)
    }

    /// When each activity would finish if resources were unlimited.
    pub(super) fn unconstrained_finishes(&self) -> Vec<u32> {
        let mut finish = vec![0; self.activities()];
        for &activity in &self.network.order {
            let ready = self.predecessors(activity).iter().map(|&other| finish[other]).max();
            finish[activity] = ready.unwrap_or(0) + self.durations[activity];
        }
        finish
    }

    pub(super) fn critical_path_periods(&self) -> u32 {
        self.unconstrained_finishes().into_iter().max().unwrap_or(0)
    }

    /// Holds a newly made instance to what the type promises.
    pub(super) fn validated(self) -> Result<Self, NetworkError> {
        let mut total = 0;
        for (task, id) in self.network.ids.iter().enumerate() {
            total += u64::from(self.durations[task]);
            if total > MOST_TOTAL_DURATION {
                let cause = format!(
                    "with activity {id} the durations add up to more than {MOST_TOTAL_DURATION}; \
                     use a coarser unit of time"
                );
                return Err(NetworkError { task, cause });
            }
            let limits = self.resource_ids.iter().zip(&self.capacities);
            for (demand, (resource, capacity)) in self.demands[task].iter().zip(limits) {
                if demand > capacity && self.durations[task] > 0 {
                    let cause = format!(
                        "activity {id} needs {demand} of resource {resource}, whose capacity is \
                         {capacity}"
                    );
                    return Err(NetworkError { task, cause });
                }
            }
        }
        Ok(self)
    }
}

/// Ids for things that a format only numbers: `R1`, `R2` and so on.
pub(super) fn numbered(prefix: &str, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{prefix}{number}")).collect()
}
