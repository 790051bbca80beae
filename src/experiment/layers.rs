//! Flags over `SKERRY_*` variables over the experiment file.

use std::path::Path;

use clap::Args;

use super::choice::AlgorithmChoice;
use super::{Assignment, ExperimentError, Options};
use crate::evolve::Parameter;
use crate::input::Source;

/// The options in force, and the file that some came from.
pub(crate) struct Experiment {
    pub options: Options,
    file: Option<Source>,
}

impl Experiment {
    pub(crate) fn load(
        mut flags: Options,
        variables: impl IntoIterator<Item = (String, String)>,
    ) -> Result<Self, ExperimentError> {
        let mut from_file = Options::default();
        let mut file = None;
        if let [path] = flags.instances.as_slice()
            && let Some(source) = experiment_file(path)?
        {
            from_file = source.document()?;
            let folder = path.parent().unwrap_or(Path::new(""));
            from_file.paths_mut().for_each(|path| *path = folder.join(&*path));
            file = Some(source);
            flags.instances.clear();
        }
        let mut above = flags.over(from_variables(variables)?);
        [&mut from_file, &mut above].into_iter().for_each(set_counting);
        // A flag wins even over a parameter that the file sets for one algorithm.
        for choice in &mut from_file.algorithms {
            choice.set.retain(|own| above.set.iter().all(|flag| flag.key != own.key));
        }
        // Only the file can define a program, but a flag may pick it by its name.
        let defined = |named: AlgorithmChoice| {
            let programs = from_file.algorithms.iter().filter(|own| own.is_program());
            let same: Vec<_> = programs.filter(|own| own.name == named.name).cloned().collect();
            if same.is_empty() { vec![named] } else { same }
        };
        above.algorithms = above.algorithms.into_iter().flat_map(defined).collect();
        Ok(Self { options: above.over(from_file), file })
    }

    /// An error about `word`, placed on the line of the experiment file that has it, if one does.
    pub(super) fn error(&self, word: &str, cause: String) -> ExperimentError {
        let has_word = |line: &str| {
            let code = line.split('#').next().unwrap_or(line);
            code.split(|c: char| !c.is_alphanumeric() && !"_-*".contains(c)).any(|w| w == word)
        };
        let place = self.file.as_ref().and_then(|file| {
            file.text().lines().position(has_word).map(|index| file.error(index + 1, &cause))
        });
        place.map_or(ExperimentError::Usage(cause), ExperimentError::Input)
    }
}

/// A `.toml` file is an experiment unless it has the `problem` key of an instance.
fn experiment_file(path: &Path) -> Result<Option<Source>, ExperimentError> {
    let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    if !is_toml || !path.is_file() {
        return Ok(None);
    }
    let source = Source::open(path)?;
    let table: toml::Table = source.document()?;
    if table.is_empty() {
        return Err(source.error(1, "the file holds neither an experiment nor an instance").into());
    }
    Ok((!table.contains_key("problem") && !table.contains_key("tasks")).then_some(source))
}

/// Each flag has a variable: `--checkpoint-interval` is `SKERRY_CHECKPOINT_INTERVAL`.
fn from_variables(
    variables: impl IntoIterator<Item = (String, String)>,
) -> Result<Options, ExperimentError> {
    let command = Options::augment_args(clap::Command::new("skerry"));
    let flags = command.get_arguments().filter_map(clap::Arg::get_long);
    let names: Vec<_> =
        flags.map(|flag| format!("SKERRY_{}", flag.to_uppercase().replace('-', "_"))).collect();
    let mut options = Options::default();
    for (name, value) in variables.into_iter().filter(|(name, _)| names.contains(name)) {
        let variable = config::Environment::with_prefix("SKERRY")
            .ignore_empty(true)
            .source(Some([(name.clone(), value)].into_iter().collect()));
        let layer: Options = config::Config::builder()
            .add_source(variable)
            .build()
            .and_then(config::Config::try_deserialize)
            .map_err(|error| ExperimentError::Usage(format!("{name}: {error}")))?;
        if !layer.time.is_empty() && !options.evaluations.is_empty()
            || !layer.evaluations.is_empty() && !options.time.is_empty()
        {
            return Err(ExperimentError::Usage(
                "set SKERRY_EVALUATIONS or SKERRY_TIME, not both".into(),
            ));
        }
        options = layer.over(options);
    }
    let names = options.algorithms.iter().flat_map(|choice| choice.name.split(','));
    options.algorithms = names.map(AlgorithmChoice::from).collect();
    Ok(options)
}

/// As a parameter, the counting rule is part of a configuration, so one folder can hold both.
fn set_counting(options: &mut Options) {
    if let Some(rules) = options.counting.take() {
        let values = rules.split(',').map(str::to_owned).collect();
        options.set.push(Assignment { key: Parameter::COUNTING.name.to_owned(), values });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load(file: &str, variables: &[(&str, &str)], flags: Options) -> Result<Options, String> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("experiment.toml");
        std::fs::write(&path, file).unwrap();
        let variables = variables.iter().map(|&(name, value)| (name.to_owned(), value.to_owned()));
        let loaded = Experiment::load(Options { instances: vec![path], ..flags }, variables);
        loaded.map(|experiment| experiment.options).map_err(|error| error.to_string())
    }

    #[test]
    fn flags_win_over_variables_which_win_over_the_file() {
        let variables = [("SKERRY_SEED", "2"), ("SKERRY_REPEATS", "2"), ("SKERRY_TOKEN", "x")];
        let flags = Options { seed: Some(3), ..Options::default() };
        let options = load("seed = 1\nrepeats = 1\nislands = 1", &variables, flags).unwrap();
        assert_eq!((options.seed, options.repeats, options.islands), (Some(3), Some(2), Some(1)));
    }

    #[test]
    fn a_budget_replaces_one_of_the_other_kind_below_it() {
        let options =
            load("evaluations = 9", &[("SKERRY_TIME", "2s")], Options::default()).unwrap();
        assert_eq!((options.evaluations, options.time), (vec![], vec!["2".parse().unwrap()]));
    }

    #[test]
    fn budgets_are_a_number_a_list_or_words_with_commas() {
        let counts =
            |file, variables| load(file, variables, Options::default()).map(|o| o.evaluations);
        assert_eq!(counts("evaluations = 9", &[]), Ok(vec![9]));
        assert_eq!(counts("evaluations = [9, 20]", &[]), Ok(vec![9, 20]));
        assert_eq!(counts("seed = 1", &[("SKERRY_EVALUATIONS", "9, 20")]), Ok(vec![9, 20]));
        assert!(counts("evaluations = []", &[]).unwrap_err().contains("empty"));
        assert!(counts("evaluations = [9, 'x']", &[]).unwrap_err().contains("`x`"));
    }

    #[test]
    fn variables_hold_lists_and_switches() {
        let variables = [
            ("SKERRY_ALGORITHM", "hga,auto"),
            ("SKERRY_SET", "a=1,2 b=3"),
            ("SKERRY_NO_EARLY_STOP", "1"),
        ];
        let options = load("seed = 1", &variables, Options::default()).unwrap();
        assert_eq!((options.algorithms.len(), options.no_early_stop), (2, Some(true)));
        assert_eq!(options.set, ["a=1,2".parse().unwrap(), "b=3".parse().unwrap()]);
    }

    #[test]
    fn a_bad_variable_is_named() {
        let error = load("seed = 1", &[("SKERRY_SEED", "many")], Options::default()).unwrap_err();
        assert!(error.starts_with("SKERRY_SEED: "), "{error}");
    }

    #[test]
    fn paths_are_relative_to_the_file() {
        let options = load("instances = 'a.sm'", &[], Options::default()).unwrap();
        assert!(options.instances[0].is_absolute() && options.instances[0].ends_with("a.sm"));
    }
}
