//! An instance of any family.

use std::any::Any;
use std::sync::Arc;

use serde_json::{Map, Value};

use super::{Family, Picture};
use crate::evolve::{Objective, Parameters};

/// [`Family`] without its types, for the code that runs and reports experiments.
pub(crate) trait Instance: Any + Send + Sync {
    fn family(&self) -> &'static str;
    fn objectives(&self) -> &'static [Objective];
    fn json(&self) -> Value;
    fn written_as(&self, extension: &str) -> Option<String>;
    fn configured(self: Arc<Self>, parameters: &Parameters) -> Result<Arc<dyn Instance>, String>;
    /// The objectives of a solution by the family's checker.
    fn recompute(&self, solution: &Value) -> Result<Vec<f64>, String>;
    fn proven_bound(&self) -> Option<f64>;
    fn critical_path_length(&self) -> Option<f64>;
    fn hypervolume_reference(&self) -> Option<[f64; 2]>;
    fn why_impossible(&self) -> Option<String>;
    fn mean_project_delay(&self, solution: &Value) -> Option<f64>;
    fn draw(&self, solution: &Value) -> Option<Picture>;
}

impl<F: Family> Instance for F {
    fn family(&self) -> &'static str {
        F::NAME
    }

    fn objectives(&self) -> &'static [Objective] {
        F::OBJECTIVES
    }

    fn json(&self) -> Value {
        self.to_json()
    }

    fn written_as(&self, extension: &str) -> Option<String> {
        self.write(extension)
    }

    fn configured(self: Arc<Self>, parameters: &Parameters) -> Result<Arc<dyn Instance>, String> {
        let is_set = |name| parameters.0.contains_key(name);
        if F::MODEL_PARAMETERS.iter().any(|parameter| is_set(parameter.name)) {
            return Ok(Arc::new(self.configure(parameters)?));
        }
        Ok(self)
    }

    fn recompute(&self, solution: &Value) -> Result<Vec<f64>, String> {
        self.check(solution)
    }

    fn proven_bound(&self) -> Option<f64> {
        self.bound()
    }

    fn critical_path_length(&self) -> Option<f64> {
        self.critical_path()
    }

    fn hypervolume_reference(&self) -> Option<[f64; 2]> {
        self.reference_point()
    }

    fn why_impossible(&self) -> Option<String> {
        self.impossibility()
    }

    fn mean_project_delay(&self, solution: &Value) -> Option<f64> {
        self.project_delay(solution)
    }

    fn draw(&self, solution: &Value) -> Option<Picture> {
        self.picture(solution)
    }
}

/// Stated and recomputed objectives may differ by this share, as sums in another order do.
const TOLERANCE: f64 = 1e-6;

impl dyn Instance {
    /// Checks a solution and any objectives that it states, and returns the true objectives.
    pub(crate) fn verify(&self, solution: &Value) -> Result<Vec<f64>, String> {
        let actual = self.recompute(solution)?;
        let Some(stated) = solution.get("objectives") else {
            return Ok(actual);
        };
        for (objective, &actual) in self.objectives().iter().zip(&actual) {
            let name = objective.name;
            let stated = stated.get(name).and_then(Value::as_f64);
            let stated = stated.ok_or_else(|| format!("`objectives` has no number for {name}"))?;
            let slack = if actual.fract() == 0.0 { 0.5 } else { f64::INFINITY };
            if (stated - actual).abs() > (TOLERANCE * actual.abs().max(1.0)).min(slack) {
                return Err(format!("the {name} is stated as {stated} but is {actual}"));
            }
        }
        Ok(actual)
    }

    /// Objectives as users see them, turned so that less is better. A missing second is 0.
    pub(crate) fn minimised(&self, values: &[f64]) -> [f64; 2] {
        let mut point = [0.0; 2];
        for ((place, objective), &value) in point.iter_mut().zip(self.objectives()).zip(values) {
            *place = objective.orient(value);
        }
        point
    }

    /// A family's solution object with `objectives` put first.
    pub(crate) fn with_objectives(&self, values: &[f64], solution: Value) -> Value {
        let named = self.objectives().iter().zip(values);
        let objectives =
            named.map(|(objective, &value)| (objective.name.to_owned(), number(value)));
        let mut object = Map::new();
        object.insert("objectives".to_owned(), Value::Object(objectives.collect()));
        if let Value::Object(fields) = solution {
            object.extend(fields.into_iter().filter(|(key, _)| key != "objectives"));
        }
        Value::Object(object)
    }
}

/// A JSON number that has no decimal point when it is whole.
pub(crate) fn number(value: f64) -> Value {
    let whole = value.fract() == 0.0 && value.abs() < 9e15;
    if whole { Value::from(value as i64) } else { Value::from(value) }
}
