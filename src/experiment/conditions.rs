//! What may differ between the runs of one configuration in one folder, besides the repeat.

use super::{Experiment, ExperimentError};
use crate::evolve::Budget;

pub(super) const MOST_EVALUATIONS: u64 = 100_000_000_000_000;
const DEFAULT_EVALUATIONS: u64 = 50_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conditions {
    pub budget: Budget,
    pub seed: u64,
    /// The name of the folder or file whose schedules the runs start from.
    pub start: Option<String>,
}

impl Conditions {
    /// One for each budget of the command. They are all counts, or all times.
    pub(super) fn of(experiment: &Experiment) -> Result<Vec<Self>, ExperimentError> {
        let options = &experiment.options;
        if options.evaluations.iter().any(|count| !(1..=MOST_EVALUATIONS).contains(count)) {
            let cause = format!("evaluations must be from 1 to {MOST_EVALUATIONS}");
            return Err(experiment.error("evaluations", cause));
        }
        let budgets: Vec<_> = match (&options.evaluations[..], &options.time[..]) {
            ([], []) => vec![Budget::Evaluations(DEFAULT_EVALUATIONS)],
            (counts, []) => counts.iter().map(|&count| Budget::Evaluations(count)).collect(),
            ([], times) => times.iter().map(|time| Budget::Time(time.0)).collect(),
            _ => return Err(experiment.error("time", "give evaluations or time, not both".into())),
        };
        let mut all = Vec::new();
        for budget in budgets {
            let conditions = Self { budget, seed: options.seed.unwrap_or(0), start: None };
            if !all.contains(&conditions) {
                all.push(conditions);
            }
        }
        Ok(all)
    }
}
