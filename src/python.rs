//! What the Python package needs besides the documented API. The two are always built together, so
//! this may change in any release.

use std::any::Any;
use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use crate::evolve::Objective;
pub use crate::experiment::Interpreter;
use crate::experiment::{Assignment, EMBEDDING, accept_each};
use crate::input::{discover, unknown};
use crate::problems::{Family, Instance, Registry};
pub use crate::worker::{ALGORITHM, fail, serve};

/// As `skerry --version` prints it.
pub const VERSION: &str = crate::VERSION;

/// Runs the command line, whose workers are then started by `interpreter`. Returns the exit code.
pub fn main(interpreter: Interpreter, arguments: Vec<OsString>) -> u8 {
    EMBEDDING.get_or_init(|| interpreter);
    crate::cli::execute(Registry::default(), arguments)
}

/// An instance of any built-in family.
pub struct AnyInstance(Arc<dyn Instance>);

impl AnyInstance {
    pub fn of(instance: impl Family) -> Self {
        Self(Arc::new(instance))
    }

    /// The one instance at `path`, or the one there that has `name`, under `model` parameters.
    pub fn read(
        path: &Path,
        name: Option<&str>,
        model: Vec<(String, String)>,
    ) -> Result<(String, Self), String> {
        let registry = Registry::default();
        let files = discover(&[path.to_owned()], &registry.extensions());
        let files = files.map_err(|error| error.to_string())?;
        let (place, names) = (path.display(), || files.iter().map(|file| file.name.as_str()));
        let file = match (name, &files[..]) {
            (None, [only]) => only,
            (None, all) => {
                let first = names().next().unwrap_or_default();
                return Err(format!(
                    "{place} has {} instances; name one, such as {first}",
                    all.len()
                ));
            }
            (Some(name), all) => (all.iter().find(|file| file.name == name))
                .ok_or_else(|| format!("{place}: {}", unknown("instance", name, names())))?,
        };
        let instance = registry.read(&file.source).map_err(|error| error.to_string())?;
        let assignment = |(key, value)| Assignment { key, values: vec![value] };
        let declared = registry.family(instance.family())?.model_parameters;
        let model = accept_each(declared, &Vec::from_iter(model.into_iter().map(assignment)))?;
        Ok((file.name.clone(), Self(instance.configured(&model)?)))
    }

    pub fn restore(family: &str, json: &str) -> Result<Self, String> {
        Registry::default().restore(family, json).map(Self)
    }

    pub fn downcast<F: Family>(&self) -> Option<Arc<F>> {
        let any: Arc<dyn Any + Send + Sync> = self.0.clone();
        any.downcast().ok()
    }

    pub fn family(&self) -> &'static str {
        self.0.family()
    }

    pub fn objectives(&self) -> &'static [Objective] {
        self.0.objectives()
    }

    pub fn json(&self) -> Value {
        self.0.json()
    }

    pub fn bound(&self) -> Option<f64> {
        self.0.proven_bound()
    }

    pub fn impossibility(&self) -> Option<String> {
        self.0.why_impossible()
    }

    /// A valid solution with its true objectives, or the constraint that it breaks.
    pub fn checked(&self, solution: Value) -> Result<Value, String> {
        Ok(self.0.with_objectives(&self.0.verify(&solution)?, solution))
    }
}
