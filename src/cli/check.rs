//! `skerry check`.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::PathBuf;
use std::sync::Arc;

use serde_json::Value;

use super::solution_lines::{Line, lines};
use super::{Exit, print};
use crate::experiment::{Assignment, accept_each, published_values};
use crate::input::{InputError, InstanceFile, Source, discover};
use crate::problems::plan::{Plan, PlanOptions};
use crate::problems::{Instance, Registry, number};
use crate::published::Published;

const EXAMPLES: &str = "Examples:
  skerry check j301_1.sm solution.json
  skerry check j120.sm.zip out/solutions.jsonl --bounds j120hrs.sm";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// An instance file or, for a solutions.jsonl, also a folder or an archive
    instance: PathBuf,
    /// A JSON file with one solution object, or a whole solutions.jsonl
    solution: PathBuf,
    /// A model parameter that the run had (repeatable)
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<Assignment>,
    /// Best-known values to hold a solutions.jsonl against (repeatable)
    #[arg(long, value_name = "FILE")]
    bounds: Vec<PathBuf>,
    #[command(flatten)]
    plan: PlanOptions,
}

pub(super) fn run(arguments: &Arguments, registry: &Registry) -> Result<(), Exit> {
    let source = Source::open(&arguments.solution)?;
    if has_lines(&source) {
        return check_lines(&source, arguments, registry);
    }
    let judge = Judge::new(&Source::open(&arguments.instance)?, arguments, registry)?;
    let solution: Value = source.document()?;
    if !solution.is_object() || solution.get("solutions").is_some() {
        let cause = "expected one solution object, or lines with `instance` and `solutions`";
        return Err(source.error(1, cause).into());
    }
    if !arguments.bounds.is_empty() {
        return Err(Exit::BadInput(
            "--bounds needs a solutions.jsonl, which names instances".into(),
        ));
    }
    match judge.verify(solution) {
        Ok(values) => print(format!("valid: {}", judge.describe(&values))),
        Err(broken) => {
            print(format!("invalid: {broken}"))?;
            Err(Exit::Failed(format!("{}: {broken}", source.name())))
        }
    }
}

/// The content decides, and the extension only for a file that is damaged.
fn has_lines(source: &Source) -> bool {
    let is_one_object = || source.document().is_ok_and(|whole: Value| whole.is_object());
    lines(source).next().is_some_and(|first| first.is_ok())
        || source.extension() == "jsonl" && !is_one_object()
}

/// Prints a verdict on every solution whose instance is there, and then the counts.
fn check_lines(source: &Source, arguments: &Arguments, registry: &Registry) -> Result<(), Exit> {
    let files = discover(std::slice::from_ref(&arguments.instance), &registry.extensions())?;
    let published = published_values(&files, &arguments.bounds, registry)?;
    let by_name: BTreeMap<&str, &InstanceFile> = files.iter().map(|f| (&*f.name, f)).collect();
    let (mut valid, mut records, mut faults, mut strangers) = (0, 0, Vec::new(), Vec::new());
    let mut judges = BTreeMap::new();
    for line in lines(source) {
        let (number, Line { instance, solutions }) = line?;
        let Some(file) = by_name.get(&*instance) else {
            strangers.push(instance);
            continue;
        };
        let judge = match judges.entry(&file.name) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Judge::new(&file.source, arguments, registry)?),
        };
        let known = published.get(&instance).copied().unwrap_or_default();
        for solution in solutions {
            match judge.verify(solution) {
                Ok(values) => {
                    let beaten = judge.beaten(&values, known);
                    let note = beaten.map(|known| format!(", which beats the best known {known}"));
                    (valid, records) = (valid + 1, records + usize::from(note.is_some()));
                    let figures = judge.describe(&values);
                    print(format!("{instance}: valid: {figures}{}", note.unwrap_or_default()))?;
                }
                Err(broken) => {
                    print(format!("{instance}: invalid: {broken}"))?;
                    faults.push(source.error(number, broken));
                }
            }
        }
    }
    let (name, suite) = (source.name(), arguments.instance.display());
    if let Some(example) = strangers.first() {
        let count = strangers.len();
        tracing::warn!("{name}: {count} lines are for instances not in {suite}, such as {example}");
    }
    if valid == 0 && faults.is_empty() {
        return Err(InputError::in_file(name, format!("it has no solution for {suite}")).into());
    }
    let against =
        (!arguments.bounds.is_empty()).then(|| format!(", {records} beat the best known"));
    print(format!("{valid} valid, {} invalid{}", faults.len(), against.unwrap_or_default()))?;
    faults.first().map_or(Ok(()), |first| Err(Exit::Failed(first.to_string())))
}

/// An instance, and the units in which its file counts time.
struct Judge {
    instance: Arc<dyn Instance>,
    plan: Option<Plan>,
}

impl Judge {
    fn new(file: &Source, arguments: &Arguments, registry: &Registry) -> Result<Self, Exit> {
        let (instance, plan) = registry.read_with(file, &arguments.plan)?;
        let instance = registry
            .family(instance.family())
            .and_then(|family| accept_each(family.model_parameters, &arguments.set))
            .and_then(|parameters| instance.configured(&parameters))
            .map_err(Exit::BadInput)?;
        Ok(Self { instance, plan })
    }

    /// The objectives in the file's units, or the constraint that is broken.
    fn verify(&self, mut solution: Value) -> Result<Vec<f64>, String> {
        let Some(plan) = &self.plan else { return self.instance.verify(&solution) };
        plan.solution_in_periods(&mut solution);
        match (self.instance.verify(&solution), plan.periods_per_unit) {
            (Ok(values), _) => Ok(values.into_iter().map(|value| plan.in_units(value)).collect()),
            (Err(broken), parts @ 2..) => {
                Err(format!("{broken} (counting time in steps of 1/{parts})"))
            }
            (Err(broken), _) => Err(broken),
        }
    }

    fn describe(&self, values: &[f64]) -> String {
        let unit = self.plan.as_ref().and_then(|plan| plan.unit.as_ref());
        let unit = unit.map_or(String::new(), |unit| format!(" {unit}"));
        let named = self.instance.objectives().iter().zip(values);
        let figures = named.map(|(o, &value)| format!("{} {}{unit}", o.name, number(value)));
        Vec::from_iter(figures).join(", ")
    }

    /// The best known value, if there is one objective and these values are better.
    fn beaten(&self, values: &[f64], Published { lower, upper }: Published) -> Option<f64> {
        let ([objective], &[value]) = (self.instance.objectives(), values) else { return None };
        let known = if objective.maximised { lower } else { upper };
        known.filter(|&known| objective.orient(value) < objective.orient(known))
    }
}
