//! Instances × configurations × budgets × repeats.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::Value;

use super::starts::{Candidates, Starts};
use super::suite::published_values;
use super::{
    Conditions, Configuration, Experiment, ExperimentError, ISLAND_PARAMETERS, Settings, sweep,
};
use crate::evolve::{Budget, IslandModel, IslandSpec, Parameters, Seed, Topology};
use crate::input::{InputError, discover};
use crate::problems::plan::Plan;
use crate::problems::{Instance, Registry};
use crate::published::Published;

const MOST_RUNS: u64 = 10_000_000;

pub(crate) struct GridInstance {
    pub name: String,
    pub set: String,
    pub model: Arc<dyn Instance>,
    /// The instance in its family's own format.
    pub json: String,
    /// A hash of `json`, so the same for a file however it was saved.
    pub digest: Seed,
    pub published: Published,
    /// If the file is a table of tasks or the like.
    pub plan: Option<Plan>,
    /// The name and the bytes of the user's file, kept only if a program asks for them.
    pub file: Option<(String, Vec<u8>)>,
}

/// One run, by position in the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    pub instance: u32,
    pub configuration: u32,
    pub conditions: u32,
    pub repeat: u32,
}

#[derive(Clone)]
pub(crate) struct Grid {
    pub registry: Arc<Registry>,
    pub settings: Settings,
    pub instances: Arc<[GridInstance]>,
    pub configurations: Vec<Configuration>,
    /// At least one.
    pub conditions: Vec<Conditions>,
    pub repeats: u32,
    /// Instances under model parameters, where a configuration sets any.
    variants: Variants,
    /// Empty unless the conditions name a start.
    pub starts: Starts,
}

/// By instance and configuration.
type Variants = BTreeMap<(u32, u32), Arc<dyn Instance>>;

impl Grid {
    /// Reads and checks everything, so that bad input stops an experiment before any run.
    pub(crate) fn build(
        experiment: &Experiment,
        registry: Arc<Registry>,
    ) -> Result<Self, ExperimentError> {
        let settings = Settings::of(experiment)?;
        let conditions = Conditions::of(experiment)?;
        let repeats = experiment.options.repeats.unwrap_or(1);
        if repeats == 0 {
            return Err(experiment.error("repeats", "repeats must be at least 1".to_owned()));
        }
        let instances: Arc<[_]> = read_instances(experiment, &registry)?.into();
        let mut families: Vec<_> = registry.families().iter().collect();
        families.retain(|family| instances.iter().any(|i| i.model.family() == family.name));
        let configurations = sweep::configurations(experiment, &families)?;
        let (variants, starts) = Default::default();
        let mut grid = Self {
            registry,
            settings,
            instances,
            configurations,
            conditions,
            repeats,
            variants,
            starts,
        };
        if grid.run_count() > MOST_RUNS {
            let cause = format!(
                "the grid has {} runs and the limit is {MOST_RUNS}; split the experiment and join \
                 the folders with `skerry report`",
                grid.run_count()
            );
            return Err(experiment.error("repeats", cause));
        }
        grid.variants = grid.configure_models()?;
        Ok(grid)
    }

    fn configure_models(&self) -> Result<Variants, InputError> {
        let mut variants = BTreeMap::new();
        for (instance, configuration) in self.pairs() {
            let GridInstance { name, model, .. } = &self.instances[instance as usize];
            let parameters = &self.configurations[configuration as usize].parameters;
            let variant = Arc::clone(model).configured(parameters);
            let variant = variant.map_err(|cause| InputError::in_file(name, cause))?;
            if !Arc::ptr_eq(&variant, model) {
                variants.insert((instance, configuration), variant);
            }
        }
        Ok(variants)
    }

    /// Each instance with each configuration of its family.
    fn pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..).zip(self.instances.iter()).flat_map(|(index, instance)| {
            let fits = |(_, c): &(u32, &Configuration)| c.family == instance.model.family();
            (0..).zip(&self.configurations).filter(fits).map(move |(other, _)| (index, other))
        })
    }

    pub(crate) fn run_count(&self) -> u64 {
        let cells = (self.pairs().count() * self.conditions.len()) as u64;
        cells.saturating_mul(self.repeats.into())
    }

    /// Whether workers have to run code that they are sent.
    pub(crate) fn runs_code(&self) -> bool {
        self.configurations.iter().any(|configuration| configuration.code.is_some())
    }

    /// The most slots that one run needs at once on one machine.
    pub(crate) fn most_threads(&self) -> u32 {
        self.configurations.iter().filter_map(|c| Some(c.program()?.threads)).max().unwrap_or(1)
    }

    pub(crate) fn is_timed(&self) -> bool {
        self.conditions[0].budget.evaluations().is_none()
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Cell> {
        self.pairs().flat_map(move |(instance, configuration)| {
            (0..self.repeats).flat_map(move |repeat| {
                let cell = move |conditions| Cell { instance, configuration, conditions, repeat };
                (0..self.conditions.len() as u32).map(cell)
            })
        })
    }

    pub(crate) fn instance(&self, cell: Cell) -> &GridInstance {
        &self.instances[cell.instance as usize]
    }

    pub(crate) fn configuration(&self, cell: Cell) -> &Configuration {
        &self.configurations[cell.configuration as usize]
    }

    pub(crate) fn conditions(&self, cell: Cell) -> &Conditions {
        &self.conditions[cell.conditions as usize]
    }

    /// The run's instance under its model parameters.
    pub(crate) fn model(&self, cell: Cell) -> &Arc<dyn Instance> {
        let variant = self.variants.get(&(cell.instance, cell.configuration));
        variant.unwrap_or(&self.instance(cell).model)
    }

    /// What the run's islands are started with, and whether their number may follow the number
    /// of slots, which it does only under a time budget.
    pub(crate) fn spec(&self, cell: Cell) -> (IslandSpec, bool) {
        let configuration = self.configuration(cell);
        let (algorithm, mut parameters) = (&configuration.algorithm, configuration.chosen());
        let Conditions { budget, seed, .. } = *self.conditions(cell);
        let early_stop = self.settings.early_stop;
        let (model, count_is_fixed) = self.island_model(cell, &parameters, budget);
        parameters.0.retain(|key, _| ISLAND_PARAMETERS.iter().all(|island| island.name != key));
        let seed = (self.instance(cell).digest)
            .with_number(seed)
            .with(algorithm)
            .with(parameters.to_string())
            .with_number(cell.repeat.into());
        let elastic = budget.evaluations().is_none() && !count_is_fixed;
        let start = self.start(cell);
        (IslandSpec { parameters, model, budget, seed, early_stop, start }, elastic)
    }

    /// Also says whether the number of islands is fixed.
    fn island_model(&self, cell: Cell, set: &Parameters, budget: Budget) -> (IslandModel, bool) {
        let configuration @ Configuration { family, algorithm, .. } = self.configuration(cell);
        if configuration.program().is_some() {
            let (topology, migrants, interval) = (Topology::None, 0, 1);
            return (IslandModel { islands: 1, topology, migrants, interval }, true);
        }
        if configuration.code.is_some() {
            // What a search in Python asks for is among its parameters.
            return self.settings.island_model(IslandModel::single(budget), set, budget);
        }
        let entry = self.registry.family(family).and_then(|family| family.algorithm(algorithm));
        let entry = entry.expect("configurations come from this registry");
        self.settings.island_model((entry.island_model)(self.model(cell), set, budget), set, budget)
    }

    /// The checked schedules that the run starts from.
    pub(crate) fn start(&self, cell: Cell) -> Arc<[Value]> {
        if self.starts.is_empty() {
            return Arc::default();
        }
        let key = (cell.instance, self.model_parameters(cell.configuration));
        self.starts.get(&key).cloned().unwrap_or_default()
    }

    /// Room for schedules to start from, for each instance under each of its models.
    pub(crate) fn candidates(&self) -> Vec<BTreeMap<Parameters, Candidates>> {
        let mut all = Vec::from_iter(self.instances.iter().map(|_| BTreeMap::new()));
        for (instance, configuration) in self.pairs() {
            let model = self.model(Cell { instance, configuration, conditions: 0, repeat: 0 });
            let place = all[instance as usize].entry(self.model_parameters(configuration));
            place.or_insert_with(|| Candidates::new(Arc::clone(model)));
        }
        all
    }

    fn model_parameters(&self, configuration: u32) -> Parameters {
        let Configuration { family, parameters, .. } = &self.configurations[configuration as usize];
        let declared = self.registry.family(family).map_or(&[][..], |f| f.model_parameters);
        let mut model = parameters.clone();
        model.0.retain(|key, _| declared.iter().any(|parameter| parameter.name == key));
        model
    }

    /// Names a run for a log line.
    pub(crate) fn describe(&self, cell: Cell) -> String {
        let configuration = self.configuration(cell);
        let configuration = format!("{} {}", configuration.algorithm, configuration.chosen());
        let budget =
            (self.conditions.len() > 1).then(|| format!(", {}", self.conditions(cell).budget));
        format!(
            "{}, {}{}, repeat {}",
            self.instance(cell).name,
            configuration.trim_end(),
            budget.unwrap_or_default(),
            cell.repeat
        )
    }
}

fn read_instances(
    experiment: &Experiment,
    registry: &Registry,
) -> Result<Vec<GridInstance>, ExperimentError> {
    let options = &experiment.options;
    if options.instances.is_empty() {
        let cause = "no instances: name files, folders or zip archives, or an experiment file \
                     that lists them under `instances`";
        return Err(experiment.error("instances", cause.to_owned()));
    }
    let mut files = discover(&options.instances, &registry.extensions())?;
    let patterns = name_patterns(experiment, files.iter().map(|file| file.name.as_str()))?;
    let published = published_values(&files, &options.bounds, registry)?;
    files.retain(|file| patterns.is_empty() || patterns.iter().any(|p| p.matches(&file.name)));
    let mut instances = Vec::with_capacity(files.len());
    let mut words = options.algorithms.iter().flat_map(|choice| &choice.command);
    let keeps_files = words.any(|word| word.contains("{instance}"));
    for file in files {
        let (model, plan) = registry.read_with(&file.source, &options.plan_options())?;
        let json = model.json().to_string();
        let saved = || (file.source.name().to_owned(), file.source.saved_bytes().to_vec());
        instances.push(GridInstance {
            file: keeps_files.then(saved),
            published: published.get(&file.name).copied().unwrap_or_default(),
            plan,
            name: file.name,
            set: file.set,
            digest: Seed::default().with(&json),
            model,
            json,
        });
    }
    Ok(instances)
}

/// The patterns of `--only`, each of which must match some name.
fn name_patterns<'a>(
    experiment: &Experiment,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<Vec<glob::Pattern>, ExperimentError> {
    let checked = |text: &String| match glob::Pattern::new(text) {
        Ok(pattern) if names.clone().any(|name| pattern.matches(name)) => Ok(pattern),
        Ok(_) => Err(experiment.error(text, format!("no instance's name matches `{text}`"))),
        Err(error) => Err(experiment.error(text, format!("`{text}` is no pattern: {}", error.msg))),
    };
    experiment.options.only.iter().map(checked).collect()
}
