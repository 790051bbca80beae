//! An instance of any built-in family.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::Value;
use skerry::python::AnyInstance;
use skerry::{Drcpsp, Project, Rcpsp, Sequencing, Staffing, TimeCost};

use crate::batch::{AnyBatcher, Batcher};
use crate::encoding::Encoding;

#[pyclass(frozen, module = "skerry._native")]
pub(crate) struct Instance(pub AnyInstance);

/// Durations, demands and capacities.
type Workload = (Vec<u32>, Vec<Vec<u32>>, Vec<u32>);

/// [`Encoding`] without its types.
trait AnyEncoding {
    fn predecessors(&self) -> Vec<Vec<usize>>;
    fn batcher(self: Arc<Self>) -> Box<dyn AnyBatcher>;
}

impl<F: Encoding> AnyEncoding for F {
    fn predecessors(&self) -> Vec<Vec<usize>> {
        self.precedence()
    }

    fn batcher(self: Arc<Self>) -> Box<dyn AnyBatcher> {
        Box::new(Batcher::new(self))
    }
}

impl Instance {
    fn encoding(&self) -> PyResult<Arc<dyn AnyEncoding>> {
        fn typed<F: Encoding>(instance: &AnyInstance) -> Option<Arc<dyn AnyEncoding>> {
            Some(instance.downcast::<F>()?)
        }
        if let Some(why) = self.0.impossibility() {
            return Err(PyValueError::new_err(format!("the instance has no solution: {why}")));
        }
        let families = [
            typed::<Rcpsp>,
            typed::<Project>,
            typed::<Sequencing>,
            typed::<TimeCost>,
            typed::<Staffing>,
            typed::<Drcpsp>,
        ];
        Ok(families.iter().find_map(|typed| typed(&self.0)).expect("every family has an encoding"))
    }

    pub(crate) fn batcher(&self) -> PyResult<Box<dyn AnyBatcher>> {
        Ok(self.encoding()?.batcher())
    }
}

#[pymethods]
impl Instance {
    /// The instance at `path`, or the one of that `name` in it, with its name.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        name: Option<&str>,
        model: Vec<(String, String)>,
    ) -> PyResult<(String, Self)> {
        let read = py.detach(|| AnyInstance::read(&path, name, model));
        read.map(|(name, instance)| (name, Self(instance))).map_err(PyValueError::new_err)
    }

    /// The instance that [`Self::json`] gave.
    #[staticmethod]
    fn restore(family: &str, json: &str) -> PyResult<Self> {
        AnyInstance::restore(family, json).map(Self).map_err(PyValueError::new_err)
    }

    fn family(&self) -> &'static str {
        self.0.family()
    }

    fn objectives(&self) -> Vec<&'static str> {
        self.0.objectives().iter().map(|objective| objective.name()).collect()
    }

    fn json(&self) -> String {
        self.0.json().to_string()
    }

    fn bound(&self, py: Python<'_>) -> Option<f64> {
        py.detach(|| self.0.bound())
    }

    fn predecessors(&self) -> PyResult<Vec<Vec<usize>>> {
        Ok(self.encoding()?.predecessors())
    }

    /// Only an `rcpsp` instance has one.
    fn workload(&self) -> Option<Workload> {
        let problem = self.0.downcast::<Rcpsp>()?;
        let of = |activity| (problem.duration(activity), problem.demands(activity).to_vec());
        let (durations, demands) = (0..problem.activities()).map(of).unzip();
        Some((durations, demands, problem.capacities().to_vec()))
    }

    /// The solution with its true objectives.
    pub(crate) fn check(&self, solution: &str) -> PyResult<String> {
        let solution = serde_json::from_str::<Value>(solution).map_err(|error| error.to_string());
        let checked = solution.and_then(|solution| self.0.checked(solution));
        checked.map(|solution| solution.to_string()).map_err(PyValueError::new_err)
    }
}
