//! The store counts a plan's time in whole periods. Reports count it in the plan's own unit.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::Value;

use super::{Results, Run};
use crate::problems::plan::Plan;
use crate::store::{IslandTrace, Moment, Outcome, StoreError};

/// Gives each case its plan, if it has one, and puts its figures into the plan's unit.
pub(super) fn adopt(results: &mut Results) -> Result<(), StoreError> {
    let mut plans = BTreeMap::new();
    for (index, folder) in results.folders.iter().enumerate() {
        plans.extend(
            folder.store.plans()?.into_iter().map(|(id, plan)| ((index, id), Arc::new(plan))),
        );
    }
    for case in &mut results.cases {
        case.plan = plans.get(&case.origin).cloned();
        if let Some(plan) = &case.plan {
            convert(plan, &mut case.critical_path);
        }
    }
    for run in &mut results.runs {
        if let (Some(plan), Outcome::Finished(summary)) =
            (&results.cases[run.case].plan, &mut run.outcome)
        {
            let claimed = summary.program.as_mut().map(|program| &mut program.claimed_bound);
            [&mut run.best, &mut summary.bound]
                .into_iter()
                .chain(claimed)
                .for_each(|time| convert(plan, time));
        }
    }
    Ok(())
}

fn convert(plan: &Plan, time: &mut Option<f64>) {
    *time = time.map(|periods| plan.in_units(periods));
}

impl Results {
    fn plan_of(&self, run: &Run) -> Option<&Plan> {
        self.cases[run.case].plan.as_deref()
    }

    /// A finished run's solutions, as a JSON array.
    pub(in crate::report) fn solutions(&self, run: &Run) -> Result<String, StoreError> {
        let text = self.store(run).solutions(run.id)?;
        let Some(plan) = self.plan_of(run) else { return Ok(text) };
        let mut solutions: Vec<Value> = serde_json::from_str(&text).unwrap_or_default();
        solutions.iter_mut().for_each(|solution| plan.solution_in_units(solution));
        Ok(Value::from(solutions).to_string())
    }

    pub(in crate::report) fn traces(&self, run: &Run) -> Result<Vec<IslandTrace>, StoreError> {
        let mut islands = self.store(run).traces(run.id)?;
        if let Some(plan) = self.plan_of(run) {
            let samples = islands.iter_mut().flat_map(|island| &mut island.samples);
            samples.for_each(|sample| convert(plan, &mut sample.best));
        }
        Ok(islands)
    }

    /// When a program's run improved.
    pub(in crate::report) fn curve(&self, run: &Run) -> Result<Vec<Moment>, StoreError> {
        let mut moments = self.store(run).curve(run.id)?;
        if let Some(plan) = self.plan_of(run) {
            moments.iter_mut().for_each(|moment| moment.best = plan.in_units(moment.best));
        }
        Ok(moments)
    }
}
