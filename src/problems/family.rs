//! What a problem adds to be read from files, checked and reported.

use serde_json::Value;

use super::Picture;
use crate::evolve::{Parameter, Parameters, Problem, Random};
use crate::input::{InputError, Source};

/// A kind of scheduling problem, implemented by the type of its instances.
pub trait Family: Problem + Clone {
    /// The value of the `problem` key in its files.
    const NAME: &'static str;
    /// One line for `skerry algorithms`.
    const SUMMARY: &'static str;
    /// Extensions of the files that belong to it, besides `json` and `toml`.
    const EXTENSIONS: &'static [&'static str] = &[];
    /// What `--set` may change in the model, for every algorithm and for the checker.
    const MODEL_PARAMETERS: &'static [Parameter] = &[];
    /// What `--set` may change in `skerry generate`.
    const GENERATOR_PARAMETERS: &'static [Parameter] = &[];

    /// Whether a file is this family's although its extension is another's too.
    #[doc(hidden)]
    fn takes_over(_source: &Source) -> bool {
        false
    }

    /// Reads and validates an instance in any of the family's formats.
    fn read(source: &Source) -> Result<Self, InputError>;

    /// The instance as a JSON object with its `problem` key, which [`Family::read`] turns back
    /// into the same instance. This is what is stored, sent to workers and hashed into the seed.
    fn to_json(&self) -> Value;

    /// Verifies a solution from the problem's definition, sharing no code with the decoder.
    /// Returns its objectives as users see them, or names the constraint that it breaks.
    fn check(&self, solution: &Value) -> Result<Vec<f64>, String>;

    /// The instance under the user's model parameters.
    fn configure(&self, _parameters: &Parameters) -> Result<Self, String> {
        Ok(self.clone())
    }

    /// Why the instance has no valid solution, when that is certain.
    fn impossibility(&self) -> Option<String> {
        None
    }

    /// The length of the longest chain of tasks, where results are measured against it.
    fn critical_path(&self) -> Option<f64> {
        None
    }

    /// With several projects, by how much a valid solution delays each of them, on average.
    #[doc(hidden)]
    fn project_delay(&self, _solution: &Value) -> Option<f64> {
        None
    }

    /// A valid solution as bars and curves, for the report.
    #[doc(hidden)]
    fn picture(&self, _solution: &Value) -> Option<Picture> {
        None
    }

    /// The instance in the format of one of [`Family::EXTENSIONS`], if it can be written in it.
    fn write(&self, _extension: &str) -> Option<String> {
        None
    }

    /// Makes a random instance.
    fn generate(
        _tasks: usize,
        _parameters: &Parameters,
        _random: &mut Random,
    ) -> Result<Self, String> {
        Err(format!("{} has no generator", Self::NAME))
    }
}
