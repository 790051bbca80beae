//! What the rest of Skerry asks of the family.

use serde_json::Value;

use super::problem::Project;
use super::{checker, formats, generator, picture, timing};
use crate::evolve::{Parameter, Parameters, Random};
use crate::input::{InputError, Source};
use crate::problems::{Family, Picture};

impl Family for Project {
    const NAME: &'static str = formats::PROBLEM;
    const SUMMARY: &'static str =
        "shortest schedule with modes, budgets, time lags and several projects";
    const EXTENSIONS: &'static [&'static str] = &["mm", "sch", "rcmp"];
    const GENERATOR_PARAMETERS: &'static [Parameter] = generator::PARAMETERS;

    fn takes_over(source: &Source) -> bool {
        formats::exceeds_rcpsp(source)
    }

    fn read(source: &Source) -> Result<Self, InputError> {
        formats::read(source).map(Self::new)
    }

    fn to_json(&self) -> Value {
        formats::to_json(&self.model)
    }

    fn check(&self, solution: &Value) -> Result<Vec<f64>, String> {
        checker::check(&self.model, solution).map(|makespan| vec![makespan as f64])
    }

    fn impossibility(&self) -> Option<String> {
        self.try_prepared().err().cloned()
    }

    fn critical_path(&self) -> Option<f64> {
        timing::earliest_finishes(&self.model).ok()?.into_iter().max().map(f64::from)
    }

    fn project_delay(&self, solution: &Value) -> Option<f64> {
        let placed = checker::placements(&self.model, solution).ok()?;
        timing::mean_project_delay(&self.model, &Vec::from_iter(placed.iter().map(|p| p.finish)))
    }

    fn picture(&self, solution: &Value) -> Option<Picture> {
        picture::picture(&self.model, solution)
    }

    fn generate(
        tasks: usize,
        parameters: &Parameters,
        random: &mut Random,
    ) -> Result<Self, String> {
        generator::generate(tasks, parameters, random).map(Self::new)
    }
}
