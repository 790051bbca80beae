//! `skerry check`.

use std::path::PathBuf;

use serde_json::Value;

use super::{Exit, print};
use crate::experiment::{Assignment, accept_each};
use crate::input::Source;
use crate::problems::plan::PlanOptions;
use crate::problems::{Registry, number};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  skerry check j301_1.sm solution.json")]
pub(super) struct Arguments {
    /// An instance file
    instance: PathBuf,
    /// A JSON file with one solution object, as in the `solutions` of solutions.jsonl
    solution: PathBuf,
    /// A model parameter that the run had (repeatable)
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<Assignment>,
    #[command(flatten)]
    plan: PlanOptions,
}

pub(super) fn run(arguments: &Arguments, registry: &Registry) -> Result<(), Exit> {
    let file = Source::open(&arguments.instance)?;
    let (instance, plan) = registry.read_with(&file, &arguments.plan)?;
    let instance = registry
        .family(instance.family())
        .and_then(|family| accept_each(family.model_parameters, &arguments.set))
        .and_then(|parameters| instance.configured(&parameters))
        .map_err(Exit::BadInput)?;
    let source = Source::open(&arguments.solution)?;
    let mut solution: Value = source.document()?;
    if !solution.is_object() || solution.get("solutions").is_some() {
        let cause = "expected one solution object; from a line of solutions.jsonl take an item of `solutions`";
        return Err(source.error(1, cause).into());
    }
    plan.iter().for_each(|plan| plan.solution_in_periods(&mut solution));
    let shown = |value| number(plan.as_ref().map_or(value, |plan| plan.in_units(value)));
    let unit = plan.as_ref().and_then(|plan| plan.unit.as_ref());
    let unit = unit.map_or(String::new(), |unit| format!(" {unit}"));
    match instance.verify(&solution) {
        Ok(values) => {
            let named = instance.objectives().iter().zip(values);
            let figures: Vec<_> =
                named.map(|(o, value)| format!("{} {}{unit}", o.name, shown(value))).collect();
            print(format!("valid: {}", figures.join(", ")))
        }
        Err(mut broken) => {
            if let Some(parts @ 2..) = plan.as_ref().map(|plan| plan.periods_per_unit) {
                broken += &format!(" (counting time in steps of 1/{parts})");
            }
            print(format!("invalid: {broken}"))?;
            Err(Exit::Failed(format!("{}: {broken}", source.name())))
        }
    }
}
