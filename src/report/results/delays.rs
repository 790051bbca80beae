//! The mean project delay of each run on a portfolio.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::Results;
use crate::problems::Registry;
use crate::store::StoreError;

/// Tells a portfolio without the cost of restoring the instance.
#[derive(Deserialize)]
struct Portfolio {
    projects: Vec<IgnoredAny>,
}

pub(super) fn measure(
    results: &mut Results,
    case: usize,
    registry: &Registry,
) -> Result<(), StoreError> {
    let case = &results.cases[case];
    let json = results.folders[case.origin.0].store.instance_json(case.origin.1)?;
    if !serde_json::from_str(&json).is_ok_and(|Portfolio { projects }| projects.len() > 1) {
        return Ok(());
    }
    let Ok(instance) = registry.restore(&results.kind(case).name, &json) else { return Ok(()) };
    let mut delays = Vec::new();
    results.visit(results.runs_on(case), |index, run| {
        let solutions = results.store(run).solutions(run.id)?;
        let solutions: Value = serde_json::from_str(&solutions).unwrap_or_default();
        delays.push((index, instance.mean_project_delay(&solutions[0])));
        Ok::<_, StoreError>(())
    })?;
    for (index, delay) in delays {
        results.runs[index].project_delay = delay;
    }
    Ok(())
}
