//! Stored solutions as bars and curves.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::{Case, Point, Results};
use crate::problems::{Picture, Registry};
use crate::store::StoreError;

pub(in crate::report) struct Drawing {
    pub point: Point,
    pub picture: Picture,
}

/// When the tasks of a plan are drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::report) enum Timing {
    AsStored,
    Early,
}

impl Case {
    /// The merged front, or the one best solution.
    pub(in crate::report) fn best_solutions(&self) -> Vec<Point> {
        match self.champion {
            Some((run, value)) if self.front.is_empty() => {
                vec![Point { values: [value, 0.0], run, solution: 0 }]
            }
            _ => self.front.clone(),
        }
    }
}

impl Results {
    /// Draws solutions of a case, as far as this binary knows how.
    pub(in crate::report) fn draw(
        &self,
        case: &Case,
        points: &[Point],
        timing: Timing,
        registry: &Registry,
    ) -> Result<Vec<Drawing>, StoreError> {
        let json = self.folders[case.origin.0].store.instance_json(case.origin.1)?;
        let instance = registry.restore(&self.kind(case).name, &json);
        let Ok(instance) = instance.and_then(|instance| instance.configured(&case.model)) else {
            return Ok(Vec::new());
        };
        let mut by_run: BTreeMap<usize, Vec<(usize, Point)>> = BTreeMap::new();
        for (position, &point) in points.iter().enumerate() {
            by_run.entry(point.run).or_default().push((position, point));
        }
        let mut drawings = BTreeMap::new();
        for (run, points) in by_run {
            let run = &self.runs[run];
            let text = self.store(run).solutions(run.id)?;
            let solutions: Vec<&RawValue> = serde_json::from_str(&text).unwrap_or_default();
            drawings.extend(points.into_iter().filter_map(|(position, point)| {
                let solution = serde_json::from_str(solutions.get(point.solution)?.get()).ok()?;
                let plan = case.plan.as_ref().filter(|_| timing == Timing::Early);
                let early = plan.and_then(|plan| plan.pulled_forward(&solution));
                // The checker holds it to the rules and to the makespan that is reported.
                let early = early.filter(|early| instance.verify(early).is_ok());
                let mut picture = instance.draw(&early.unwrap_or(solution))?;
                case.plan.iter().for_each(|plan| plan.relabel(&mut picture));
                Some((position, Drawing { point, picture }))
            }));
        }
        Ok(drawings.into_values().collect())
    }
}
