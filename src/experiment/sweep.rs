//! From algorithm names and `--set` to configurations.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::choice::AlgorithmChoice;
use super::definition::Definition;
use super::script::Script;
use super::values::by_key;
use super::{Assignment, Code, Configuration, Experiment, ExperimentError, ISLAND_PARAMETERS};
use crate::evolve::{Parameter, Parameters};
use crate::input::unknown;
use crate::problems::{AlgorithmEntry, FamilyEntry};

const MOST_CONFIGURATIONS: usize = 10_000;

/// Each chosen algorithm, for each of `families` that has it, with every combination of the
/// values given to its parameters.
pub(super) fn configurations(
    experiment: &Experiment,
    families: &[&FamilyEntry],
) -> Result<Vec<Configuration>, ExperimentError> {
    let default = [AlgorithmChoice::from("auto")];
    let choices = Some(&experiment.options.algorithms[..]).filter(|all| !all.is_empty());
    let mut all: Vec<Configuration> = Vec::new();
    let mut known_keys = BTreeSet::new();
    for choice in choices.unwrap_or(&default) {
        let mut own_keys = BTreeSet::new();
        for Offer { family, declared, free, code, script } in offers(experiment, families, choice)?
        {
            own_keys.extend(declared.iter().map(|p| p.name.to_owned()).chain(free.clone()));
            let assigned = by_key(experiment.options.set.iter().chain(&choice.set));
            for mut parameters in combinations(experiment, &declared, &free, &assigned)? {
                let (mut algorithm, label) = (choice.name.clone(), choice.label.clone());
                if let Some(script) = &script {
                    parameters = script.complete(experiment, parameters)?;
                    algorithm.clone_from(&script.name);
                }
                let family = family.name.to_owned();
                let mut new = Configuration { family, algorithm, parameters, label, code: None };
                if let Some(code) = &code {
                    new = new.with_code(code);
                }
                if !all.iter().any(|known| known.is_same_as(&new)) {
                    all.push(new);
                }
            }
        }
        refuse_unknown_keys(experiment, &choice.set, &own_keys)?;
        known_keys.append(&mut own_keys);
    }
    refuse_unknown_keys(experiment, &experiment.options.set, &known_keys)?;
    let left_out = |family: &&&FamilyEntry| all.iter().all(|known| known.family != family.name);
    if let Some(family) = families.iter().find(left_out) {
        let names: Vec<_> = family.algorithms.iter().map(|algorithm| algorithm.name).collect();
        let (name, names) = (family.name, names.join(", "));
        let cause = format!("no chosen algorithm runs on the {name} instances; add one of {names}");
        return Err(experiment.error("algorithms", cause));
    }
    Ok(all)
}

/// A chosen algorithm as one family has it.
struct Offer<'a> {
    family: &'a FamilyEntry,
    declared: Vec<Parameter>,
    /// Parameters that take any value.
    free: BTreeSet<String>,
    code: Option<Arc<Code>>,
    script: Option<Arc<Script>>,
}

fn offers<'a>(
    experiment: &Experiment,
    families: &[&'a FamilyEntry],
    choice: &AlgorithmChoice,
) -> Result<Vec<Offer<'a>>, ExperimentError> {
    if let Some(key) = choice.misplaced_key() {
        let cause = format!("{}: only an entry with a `command` has `{key}`", choice.name);
        return Err(experiment.error(key, cause));
    }
    if choice.is_program() {
        let Definition { code, parameters } = Definition::of(experiment, choice, families)?;
        let offer = |&family: &&'a FamilyEntry| Offer {
            family,
            declared: family.model_parameters.to_vec(),
            free: parameters.clone(),
            code: Some(Arc::clone(&code)),
            script: None,
        };
        return Ok(families.iter().map(offer).collect());
    }
    if choice.is_script() {
        let script = Arc::new(Script::load(experiment, choice, families)?);
        let offer = |&family: &&'a FamilyEntry| Offer {
            family,
            declared: [family.model_parameters, ISLAND_PARAMETERS, &[Parameter::COUNTING]].concat(),
            free: script.parameter_names().collect(),
            code: Some(Arc::clone(&script.code)),
            script: Some(Arc::clone(&script)),
        };
        return Ok(families.iter().filter(|family| script.searches(family)).map(offer).collect());
    }
    let offer = |(family, algorithm): (&'a FamilyEntry, &AlgorithmEntry)| {
        let declared = [
            algorithm.parameters,
            family.model_parameters,
            ISLAND_PARAMETERS,
            &[Parameter::COUNTING],
        ]
        .concat();
        Offer { family, declared, free: BTreeSet::new(), code: None, script: None }
    };
    Ok(offered(experiment, families, &choice.name)?.into_iter().map(offer).collect())
}

fn offered<'a>(
    experiment: &Experiment,
    families: &[&'a FamilyEntry],
    name: &str,
) -> Result<Vec<(&'a FamilyEntry, &'a AlgorithmEntry)>, ExperimentError> {
    let with_it =
        families.iter().filter_map(|&family| Some((family, family.algorithm(name).ok()?)));
    let offered: Vec<_> = with_it.collect();
    if offered.is_empty() {
        let known = families.iter().flat_map(|family| &family.algorithms).map(|a| a.name);
        let family_names: Vec<_> = families.iter().map(|family| family.name).collect();
        let kind = format!("{} algorithm", family_names.join(" or "));
        return Err(experiment.error(name, unknown(&kind, name, known)));
    }
    Ok(offered)
}

fn combinations(
    experiment: &Experiment,
    declared: &[Parameter],
    free: &BTreeSet<String>,
    assigned: &BTreeMap<&str, &[String]>,
) -> Result<Vec<Parameters>, ExperimentError> {
    let mut all = vec![Parameters::default()];
    let declaration = |name: &str| declared.iter().find(|parameter| parameter.name == name);
    let free = free.iter().map(String::as_str).filter(|name| declaration(name).is_none());
    for name in declared.iter().map(|parameter| parameter.name).chain(free) {
        let Some(texts) = assigned.get(name) else { continue };
        let error = |cause| experiment.error(name, cause);
        if all.len().saturating_mul(texts.len()) > MOST_CONFIGURATIONS {
            return Err(error(format!(
                "the sweep has more than {MOST_CONFIGURATIONS} combinations"
            )));
        }
        let values: Vec<_> = texts
            .iter()
            .map(|text| declaration(name).map_or_else(|| Ok(text.clone()), |p| p.accept(text)))
            .collect::<Result<_, _>>()
            .map_err(error)?;
        let extend = |base: &Parameters, value: &String| {
            let mut parameters = base.clone();
            parameters.0.insert(name.to_owned(), value.clone());
            parameters
        };
        all = all.iter().flat_map(|base| values.iter().map(|value| extend(base, value))).collect();
    }
    Ok(all)
}

fn refuse_unknown_keys(
    experiment: &Experiment,
    assignments: &[Assignment],
    known: &BTreeSet<String>,
) -> Result<(), ExperimentError> {
    match assignments.iter().find(|assignment| !known.contains(assignment.key.as_str())) {
        Some(Assignment { key, .. }) => {
            Err(experiment.error(key, unknown("parameter", key, known.iter().map(String::as_str))))
        }
        None => Ok(()),
    }
}

/// Checks assignments where there is nothing to sweep, as in `check` and `generate`.
pub(crate) fn accept_each(
    declared: &[Parameter],
    assignments: &[Assignment],
) -> Result<Parameters, String> {
    let mut parameters = Parameters::default();
    for Assignment { key, values } in assignments {
        let parameter = declared.iter().find(|parameter| parameter.name == key);
        let parameter =
            parameter.ok_or_else(|| unknown("parameter", key, declared.iter().map(|p| p.name)))?;
        parameters.0.insert(key.clone(), parameter.accept(&values.join(","))?);
    }
    Ok(parameters)
}
