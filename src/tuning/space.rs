//! Which parameters are tuned, and over what.

use std::collections::BTreeMap;

use super::axis::{Axis, ends_of};
use crate::evolve::Parameter;
use crate::experiment::{Assignment, Experiment, Grid, ISLAND_PARAMETERS, Options};
use crate::input::unknown;

/// Unless a range is given: the most islands and migrants that are tried.
const MOST_ISLANDS: u64 = 32;

/// By name, the range or the values that the user gave, or nothing for the declared range.
pub(super) struct Named(BTreeMap<String, Vec<String>>);

impl Named {
    /// Takes ranges and lists out of `--set`, which leaves the defaults, and adds those of `--range`.
    pub(super) fn take(options: &mut Options, ranges: &[String]) -> Result<Self, String> {
        let mut named = BTreeMap::new();
        let sets =
            [&mut options.set].into_iter().chain(options.algorithms.iter_mut().map(|a| &mut a.set));
        for set in sets {
            set.retain(|Assignment { key, values }| {
                let is_open = values.len() > 1 || ends_of(values).is_some();
                if is_open {
                    named.insert(key.clone(), values.clone())
                } else {
                    named.remove(key)
                };
                !is_open
            });
        }
        for range in ranges {
            match range.parse() {
                Ok(Assignment { key, values }) => named.insert(key, values),
                Err(_) => named.insert(range.trim().to_owned(), Vec::new()),
            };
        }
        // A program has no defaults of its own, so the middle of a range stands in.
        for program in options.algorithms.iter_mut().filter(|choice| !choice.command.is_empty()) {
            for (key, texts) in &named {
                let middle = Axis::given(key, texts, None, None)?.value_at(0.5);
                if options.set.iter().chain(&program.set).all(|set| set.key != *key) {
                    program.set.push(Assignment { key: key.clone(), values: vec![middle] });
                }
            }
        }
        Ok(Self(named))
    }

    /// The named parameters. If none is named: those of the algorithm that have a default and are
    /// not set, and failing those the island model. The grid has the defaults as its configuration.
    pub(super) fn axes(
        &self,
        grid: &Grid,
        experiment: &mut Experiment,
    ) -> Result<Vec<Axis>, String> {
        let defaults = &grid.configurations[0];
        let (family, is_program) =
            (grid.registry.family(&defaults.family)?, defaults.program().is_some());
        let is_built_in = defaults.code.is_none();
        let own = if is_built_in { family.algorithm(&defaults.algorithm)?.parameters } else { &[] };
        let islands = if is_program { &[] } else { ISLAND_PARAMETERS };
        let set =
            |name: &str| defaults.parameters.0.get(name).or(grid.settings.islands.0.get(name));
        let default = |p: &Parameter| set(p.name).cloned().or_else(|| p.accept(p.default).ok());
        // More members, generations or evaluations in an epoch than the budget has make no sense.
        let budget = grid.conditions[0].budget.evaluations().unwrap_or(1_000_000);
        let whole_range = |parameter: &Parameter| {
            let is_count = ["islands", "migrants"].contains(&parameter.name);
            Axis::declared(
                parameter,
                default(parameter),
                if is_count { MOST_ISLANDS } else { budget },
            )
        };
        if self.0.is_empty() {
            let open = |all: &[Parameter]| {
                let open = all.iter().filter(|p| set(p.name).is_none() && p.default != "none");
                Some(Vec::from_iter(open.map(whole_range))).filter(|axes| !axes.is_empty())
            };
            return open(own).or_else(|| open(islands).filter(|_| is_built_in)).ok_or_else(|| {
                format!("{} declares no range that is left to tune; name some with --range KEY=LOW..HIGH", defaults.algorithm)
            });
        }
        let axis = |(name, texts): (&String, &Vec<String>)| {
            if family.model_parameters.iter().any(|parameter| parameter.name == name) {
                return Err(format!(
                    "{name} changes the problem, so it cannot be tuned; give it one value"
                ));
            }
            let declared = || own.iter().chain(islands);
            match declared().find(|parameter| parameter.name == name) {
                Some(parameter) if texts.is_empty() => Ok(whole_range(parameter)),
                Some(parameter) => Axis::given(
                    name,
                    texts,
                    Some(&mut |text| parameter.accept(text)),
                    default(parameter),
                ),
                None if is_program => Axis::given(name, texts, None, set(name).cloned()),
                None if !is_built_in => {
                    let accept = &mut |text: &str| try_out(experiment, grid, name, text);
                    Axis::given(name, texts, Some(accept), set(name).cloned())
                }
                None => Err(unknown("parameter", name, declared().map(|parameter| parameter.name))),
            }
        };
        self.0.iter().map(axis).collect()
    }
}

/// Only a search in Python knows the types of its parameters, so it is asked by setting one.
fn try_out(
    experiment: &mut Experiment,
    grid: &Grid,
    key: &str,
    text: &str,
) -> Result<String, String> {
    let own = experiment.options.clone();
    let options = &mut experiment.options;
    (options.only, options.bounds) =
        (vec![glob::Pattern::escape(&grid.instances[0].name)], Vec::new());
    options.algorithms[0]
        .set
        .push(Assignment { key: key.to_owned(), values: vec![text.to_owned()] });
    let tried = Grid::build(experiment, grid.registry.clone()).map_err(|error| error.to_string());
    experiment.options = own;
    Ok(tried?.configurations[0].parameters.0.get(key).cloned().unwrap_or_default())
}
