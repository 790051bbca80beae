//! From an entry that names a Python file to its search, its files and its parameters.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::choice::AlgorithmChoice;
use super::configuration::CODE;
use super::interpreter::{Description, Host, ValueType};
use super::{Code, Experiment, ExperimentError, ISLAND_PARAMETERS};
use crate::evolve::{Parameter, Parameters};
use crate::input::unknown;
use crate::problems::{FamilyEntry, Registry};

pub(super) struct Script {
    /// That of its file, by which workers find it among those of `code`.
    pub name: String,
    pub code: Arc<Code>,
    description: Description,
}

impl Script {
    /// Runs the file, so that a mistake in it stops the experiment before any run.
    pub(super) fn load(
        experiment: &Experiment,
        choice: &AlgorithmChoice,
        families: &[&FamilyEntry],
    ) -> Result<Self, ExperimentError> {
        let error = |cause| experiment.error(&choice.name, format!("{}: {cause}", choice.name));
        let mut script = Self::read(choice).map_err(error)?;
        if !families.iter().any(|family| script.searches(family)) {
            return Err(error("its `families` has none of the instances".to_owned()));
        }
        let options = &experiment.options;
        let is_chosen = |key: &str| match key {
            "islands" => options.islands.is_some(),
            "topology" => options.topology.is_some(),
            "migrants" => options.migrants.is_some(),
            _ => options.interval.is_some(),
        };
        script.description.island_model.retain(|key, _| !is_chosen(key));
        Ok(script)
    }

    fn read(choice: &AlgorithmChoice) -> Result<Self, String> {
        let path = std::path::absolute(choice.folder.join(&choice.name));
        let path = path.ok().filter(|path| path.is_file()).ok_or("no such file")?;
        let (folder, name) = path.parent().zip(path.file_name()).ok_or("no such file")?;
        let mut description = Host::start(folder, Path::new(name), false)?.describe()?;
        check(&mut description)?;
        let files = [PathBuf::from(name)].into_iter().chain(description.modules.clone());
        let files = Vec::from_iter(files.chain(choice.files.iter().map(|file| {
            // Further files lie beside it on the workers as they do here.
            let file = std::path::absolute(choice.folder.join(file)).unwrap_or_default();
            file.strip_prefix(folder).map_or(file.clone(), Path::to_owned)
        })));
        let code = Arc::new(Code::gather(folder, &files, None)?);
        Ok(Self { name: name.to_string_lossy().into_owned(), code, description })
    }

    pub(super) fn searches(&self, family: &FamilyEntry) -> bool {
        self.description.families.iter().flatten().any(|own| own == family.name)
    }

    pub(super) fn parameter_names(&self) -> impl Iterator<Item = String> {
        self.description.parameters.keys().cloned()
    }

    /// Checks its own parameters, spells each one way, and adds the islands that it asks for.
    pub(super) fn complete(
        &self,
        experiment: &Experiment,
        mut parameters: Parameters,
    ) -> Result<Parameters, ExperimentError> {
        for (key, value) in &mut parameters.0 {
            let (text, Some(kind)) = (value.trim(), self.description.parameters.get(key)) else {
                continue;
            };
            let (accepted, what) = match kind {
                ValueType::Bool => (spelt::<bool>(&text.to_lowercase()), "true or false"),
                ValueType::Int => (spelt::<i128>(text), "a whole number"),
                ValueType::Float => (spelt::<f64>(text).filter(|text| text != "NaN"), "a number"),
                ValueType::Str => continue,
            };
            *value = accepted.ok_or_else(|| {
                experiment.error(key, format!("{key} must be {what}, not `{text}`"))
            })?;
        }
        for (key, wish) in &self.description.island_model {
            parameters.0.entry(key.clone()).or_insert_with(|| wish.clone());
        }
        Ok(parameters)
    }
}

fn spelt<T: std::str::FromStr + ToString>(text: &str) -> Option<String> {
    Some(text.parse::<T>().ok()?.to_string())
}

/// Also fills in the families, and spells the island model as the options are.
fn check(description: &mut Description) -> Result<(), String> {
    let built_in = Registry::default();
    let names = || built_in.families().iter().map(|family| family.name);
    let families = description.families.get_or_insert_with(|| names().map(Into::into).collect());
    let mut reserved = Vec::from_iter(
        ISLAND_PARAMETERS.iter().map(|p| p.name).chain([CODE, Parameter::COUNTING.name]),
    );
    for name in families {
        let family = built_in.family(name).map_err(|_| unknown("family", name, names()))?;
        reserved.extend(family.model_parameters.iter().map(|parameter| parameter.name));
    }
    if let Some(name) = reserved.iter().find(|&&name| description.parameters.contains_key(name)) {
        return Err(format!(
            "`{name}` is a parameter of Skerry or of a family that it searches, so the argument of \
             `start` needs another name"
        ));
    }
    for parameter in ISLAND_PARAMETERS {
        if let Some(wish) = description.island_model.get_mut(parameter.name) {
            *wish = parameter.accept(wish)?;
        }
    }
    Ok(())
}
