//! From an entry with a `command` to a program, its files and the parameters that it takes.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::choice::AlgorithmChoice;
use super::command::{BUILT_IN, is_name, names_in};
use super::configuration::CODE;
use super::{Code, Experiment, ExperimentError, ISLAND_PARAMETERS, Program};
use crate::input::unknown;
use crate::problems::FamilyEntry;

const MOST_THREADS: u32 = 4_096;

pub(super) struct Definition {
    pub code: Arc<Code>,
    /// The keys of `set` that its command has placeholders for.
    pub parameters: BTreeSet<String>,
}

impl Definition {
    pub(super) fn of(
        experiment: &Experiment,
        choice: &AlgorithmChoice,
        families: &[&FamilyEntry],
    ) -> Result<Self, ExperimentError> {
        let AlgorithmChoice { name, command, files, folder, .. } = choice;
        let error = |word: &str, cause: String| experiment.error(word, format!("{name}: {cause}"));
        if name.trim().is_empty() || families.iter().any(|family| family.algorithm(name).is_ok()) {
            return Err(error("command", "a program needs a name that no algorithm has".into()));
        }
        if command[0].is_empty() || command.iter().any(|word| word.contains('\0')) {
            return Err(error("command", "its command has no program, or has a NUL".into()));
        }
        let threads = choice.threads.unwrap_or(1);
        if !(1..=MOST_THREADS).contains(&threads) {
            return Err(error("threads", format!("threads must be from 1 to {MOST_THREADS}")));
        }
        let program = Program {
            command: command.clone(),
            threads,
            memory: choice.memory.map(|memory| memory.0),
            timeout: choice.timeout.map(|span| span.0),
        };
        let parameters = parameters(experiment, choice, &program, families)
            .map_err(|(word, cause)| error(&word, cause))?;
        let code = Code::gather(folder, files, Some(program)).map_err(|e| error("files", e))?;
        let is_left_behind = |word: &&String| {
            let is_sent = code.files.iter().any(|file| file.path == word.trim_start_matches("./"));
            !word.starts_with('/') && !is_sent && folder.join(word).is_file()
        };
        for word in command.iter().filter(is_left_behind) {
            tracing::warn!(
                "{name} runs in a fresh folder, where {word} will be missing; list it under \
                 `files`, or give its absolute path"
            );
        }
        Ok(Self { code: Arc::new(code), parameters })
    }
}

/// An error comes with the word that it is about.
fn parameters(
    experiment: &Experiment,
    choice: &AlgorithmChoice,
    program: &Program,
    families: &[&FamilyEntry],
) -> Result<BTreeSet<String>, (String, String)> {
    let is_reserved = |key: &str| {
        BUILT_IN.contains(&key) || key == CODE || ISLAND_PARAMETERS.iter().any(|p| p.name == key)
    };
    let is_of_model =
        |key: &str| families.iter().flat_map(|f| f.model_parameters).any(|p| p.name == key);
    for key in choice.set.iter().map(|assignment| &assignment.key) {
        let cause = if is_reserved(key) || !is_name(key) {
            format!("`{key}` cannot be the name of a program's parameter; choose another")
        } else if !program.uses(key) && !is_of_model(key) {
            format!("`{key}` is set, but its command has no {{{key}}}")
        } else {
            continue;
        };
        return Err((key.clone(), cause));
    }
    let keys = experiment.options.set.iter().chain(&choice.set).map(|a| a.key.as_str());
    let used = BTreeSet::from_iter(keys.filter(|key| program.uses(key) && !is_reserved(key)));
    // A word with spaces is a script, whose braces may well be its own.
    for word in program.command.iter().filter(|word| !word.contains(char::is_whitespace)) {
        let is_misspelt = |name: &String| {
            let is_known = BUILT_IN.contains(&name.as_str()) || used.contains(name.as_str());
            !is_known && !word.contains(&format!("${{{name}}}"))
        };
        if let Some(name) = names_in(word).into_iter().find(is_misspelt) {
            let cause = unknown("placeholder", &name, BUILT_IN.into_iter().chain(used));
            let advice =
                format!("give it a value under `set`, or write {{{{{name}}}}} for the text");
            return Err((name, format!("{cause} (or {advice})")));
        }
    }
    Ok(used.into_iter().map(str::to_owned).collect())
}
