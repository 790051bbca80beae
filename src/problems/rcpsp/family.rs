//! What the rest of Skerry asks of the family.

use serde_json::Value;

use super::{Rcpsp, checker, formats, generator, picture};
use crate::evolve::{Parameter, Parameters, Random};
use crate::input::{InputError, Source};
use crate::problems::{Family, Picture};

impl Family for Rcpsp {
    const NAME: &'static str = formats::PROBLEM;
    const SUMMARY: &'static str = "shortest schedule under precedence and renewable resources";
    // `project` takes over a PSPLIB file that has modes, budgets or a release date.
    const EXTENSIONS: &'static [&'static str] = &["sm", "rcp", "csv", "mm"];
    const GENERATOR_PARAMETERS: &'static [Parameter] = generator::PARAMETERS;

    fn read(source: &Source) -> Result<Self, InputError> {
        formats::read(source)
    }

    fn to_json(&self) -> Value {
        formats::to_json(self)
    }

    fn check(&self, solution: &Value) -> Result<Vec<f64>, String> {
        checker::check(self, solution).map(|makespan| vec![makespan as f64])
    }

    fn critical_path(&self) -> Option<f64> {
        Some(self.critical_path_periods().into())
    }

    fn picture(&self, solution: &Value) -> Option<Picture> {
        picture::picture(self, solution)
    }

    fn write(&self, extension: &str) -> Option<String> {
        formats::write(self, extension)
    }

    fn generate(
        tasks: usize,
        parameters: &Parameters,
        random: &mut Random,
    ) -> Result<Self, String> {
        generator::generate(tasks, parameters, random)
    }
}
