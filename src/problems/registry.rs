//! The families and algorithms that one binary knows.

use std::any::Any;
use std::sync::Arc;

use serde::Deserialize;

use super::plan::{self, Plan, PlanOptions};
use super::rcpsp::Rcpsp;
use super::{Family, Instance};
use crate::evolve::{
    AnyIsland, Budget, Island, IslandModel, IslandSpec, Objective, Parameter, Parameters, Random,
    Search,
};
use crate::input::{InputError, Source, unknown};

type Shared = Arc<dyn Instance>;
type Reading = Result<(Shared, Option<Plan>), InputError>;
type Started = Result<Box<dyn AnyIsland>, String>;

/// The families and algorithms that the command line offers.
pub struct Registry {
    families: Vec<FamilyEntry>,
}

pub(crate) struct FamilyEntry {
    pub name: &'static str,
    pub summary: &'static str,
    pub extensions: &'static [&'static str],
    pub objectives: &'static [Objective],
    pub model_parameters: &'static [Parameter],
    pub generator_parameters: &'static [Parameter],
    pub algorithms: Vec<AlgorithmEntry>,
    takes_over: fn(&Source) -> bool,
    pub read: fn(&Source) -> Result<Shared, InputError>,
    pub generate: fn(usize, &Parameters, &mut Random) -> Result<Shared, String>,
}

pub(crate) struct AlgorithmEntry {
    pub name: &'static str,
    pub summary: &'static str,
    pub parameters: &'static [Parameter],
    pub island_model: fn(&Shared, &Parameters, Budget) -> IslandModel,
    pub start: fn(&Shared, &IslandSpec, u32) -> Started,
}

impl Default for Registry {
    /// The built-in families and algorithms.
    fn default() -> Self {
        let mut registry = Self { families: Vec::new() };
        super::built_in(&mut registry);
        registry
    }
}

impl Registry {
    /// Adds algorithm `S` for family `F`, and the family too if it is new.
    ///
    /// # Panics
    /// If the family already has an algorithm of that name, or not one or two objectives.
    pub fn add<F: Family, S: Search<F>>(&mut self) -> &mut Self {
        let known = self.families.iter().position(|family| family.name == F::NAME);
        let position = known.unwrap_or_else(|| {
            self.families.push(FamilyEntry::of::<F>());
            self.families.len() - 1
        });
        let algorithms = &mut self.families[position].algorithms;
        let taken = algorithms.iter().any(|algorithm| algorithm.name == S::NAME);
        assert!(!taken, "{} already has an algorithm named {}", F::NAME, S::NAME);
        algorithms.push(AlgorithmEntry {
            name: S::NAME,
            summary: S::SUMMARY,
            parameters: S::PARAMETERS,
            island_model: |instance, parameters, budget| {
                S::island_model(&downcast::<F>(instance), parameters, budget)
            },
            start: |instance, spec, index| {
                Ok(Box::new(Island::<F, S>::new(downcast(instance), spec, index)?))
            },
        });
        self
    }

    pub(crate) fn families(&self) -> &[FamilyEntry] {
        &self.families
    }

    pub(crate) fn family(&self, name: &str) -> Result<&FamilyEntry, String> {
        let found = self.families.iter().find(|family| family.name == name);
        found.ok_or_else(|| unknown("problem", name, self.families.iter().map(|f| f.name)))
    }

    pub(crate) fn read(&self, source: &Source) -> Result<Shared, InputError> {
        Ok(self.read_with(source, &PlanOptions::default())?.0)
    }

    /// Reads an instance, and the plan behind it if the file is one. A file that cannot be read as
    /// its extension says is read as its content suggests.
    pub(crate) fn read_with(&self, source: &Source, options: &PlanOptions) -> Reading {
        let by_extension = self.read_as_named(source, options);
        let extension = source.extension();
        let likely = by_extension.as_ref().err().and_then(|_| source.likely_format());
        let Some(likely) = likely.filter(|&likely| likely != extension) else {
            return by_extension;
        };
        let by_content = self.read_as_named(&source.as_format(likely), options);
        let is_known = self.claimant(&extension).is_some() || is_unclaimed_format(&extension);
        if by_content.is_ok() || !is_known { by_content } else { by_extension }
    }

    fn read_as_named(&self, source: &Source, options: &PlanOptions) -> Reading {
        let extension = source.extension();
        let is_free = self.claimant(&extension).is_none_or(|family| family.name == Rcpsp::NAME);
        if !(is_free && plan::FORMATS.contains(&extension.as_str())) {
            return Ok(((self.family_of(source)?.read)(source)?, None));
        }
        let plan = plan::read(source, options)?;
        let family = self.family(plan.family()).expect("the built-in families are registered");
        Ok((plan.instance(source, family.read)?, Some(plan)))
    }

    /// The extensions of the files that may be instances.
    pub(crate) fn extensions(&self) -> Vec<&'static str> {
        let claimed = self.families.iter().flat_map(|family| family.extensions).copied();
        claimed.chain(["json", "toml"]).collect()
    }

    fn claimant(&self, extension: &str) -> Option<&FamilyEntry> {
        self.families.iter().find(|family| family.extensions.contains(&extension))
    }

    /// A file's extension or its `problem` key tells its family, and for PSPLIB's its content.
    pub(crate) fn family_of(&self, source: &Source) -> Result<&FamilyEntry, InputError> {
        #[derive(Deserialize)]
        struct Header {
            problem: String,
        }
        let extension = source.extension();
        let by_content = self.families.iter().find(|family| (family.takes_over)(source));
        let minizinc = || self.family(Rcpsp::NAME).ok().filter(|_| extension == "dzn");
        if let Some(family) = by_content.or_else(|| self.claimant(&extension)).or_else(minizinc) {
            return Ok(family);
        }
        if !matches!(extension.as_str(), "json" | "toml") {
            let known = self.families.iter().flat_map(|family| family.extensions).copied();
            let cause = unknown("extension", &extension, known.chain(["json", "toml"]));
            return Err(InputError::in_file(source.name(), cause));
        }
        let Header { problem } = source.document()?;
        self.family(&problem).map_err(|cause| source.error(source.line_of("problem", 0), cause))
    }

    /// Reads an instance back from the text of [`Family::to_json`].
    pub(crate) fn restore(&self, family: &str, json: &str) -> Result<Shared, String> {
        (self.family(family)?.read)(&Source::new("instance.json", json)).map_err(|e| e.to_string())
    }
}

impl FamilyEntry {
    fn of<F: Family>() -> Self {
        assert!(matches!(F::OBJECTIVES.len(), 1 | 2), "{} needs one or two objectives", F::NAME);
        Self {
            name: F::NAME,
            summary: F::SUMMARY,
            extensions: F::EXTENSIONS,
            objectives: F::OBJECTIVES,
            model_parameters: F::MODEL_PARAMETERS,
            generator_parameters: F::GENERATOR_PARAMETERS,
            algorithms: Vec::new(),
            takes_over: F::takes_over,
            read: |source| Ok(Arc::new(F::read(source)?)),
            generate: |tasks, parameters, random| {
                Ok(Arc::new(F::generate(tasks, parameters, random)?))
            },
        }
    }

    pub(crate) fn algorithm(&self, name: &str) -> Result<&AlgorithmEntry, String> {
        let found = self.algorithms.iter().find(|algorithm| algorithm.name == name);
        let kind = format!("{} algorithm", self.name);
        found.ok_or_else(|| unknown(&kind, name, self.algorithms.iter().map(|a| a.name)))
    }
}

/// Those that are read although no built-in family claims them, so that a user's family may.
fn is_unclaimed_format(extension: &str) -> bool {
    matches!(extension, "json" | "toml" | "dzn") || plan::FORMATS.contains(&extension)
}

fn downcast<F: Family>(instance: &Shared) -> Arc<F> {
    let any: Arc<dyn Any + Send + Sync> = instance.clone();
    any.downcast().unwrap_or_else(|_| panic!("two types claim the family name {}", F::NAME))
}
