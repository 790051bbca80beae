//! An algorithm with values for its parameters.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Code, Program};
use crate::evolve::Parameters;

/// The parameter that holds the digest of a user's code. Being one, it tells an edited script from
/// its earlier self wherever configurations are compared or named.
pub(super) const CODE: &str = "code";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Configuration {
    pub family: String,
    pub algorithm: String,
    /// What the user set: parameters of the algorithm, the model and the islands.
    pub parameters: Parameters,
    /// The user's own name for it.
    pub label: Option<String>,
    /// Set when `algorithm` is only a name for the user's files or command.
    pub code: Option<Arc<Code>>,
}

impl Configuration {
    pub(super) fn with_code(mut self, code: &Arc<Code>) -> Self {
        self.parameters.0.insert(CODE.to_owned(), code.digest());
        Self { code: Some(Arc::clone(code)), ..self }
    }

    /// The digest of its code, if it has any.
    pub(crate) fn digest(&self) -> Option<&str> {
        self.code.as_ref().and(self.parameters.0.get(CODE)).map(String::as_str)
    }

    pub(crate) fn program(&self) -> Option<&Program> {
        self.code.as_ref()?.program.as_ref()
    }

    /// What the user set. An edit of the code leaves this, and so the runs' seeds, as they were.
    pub(crate) fn chosen(&self) -> Parameters {
        let mut parameters = self.parameters.clone();
        parameters.0.retain(|key, _| self.code.is_none() || key != CODE);
        parameters
    }

    /// Whether both give the same runs, whatever their labels.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        (&self.family, &self.algorithm, &self.parameters)
            == (&other.family, &other.algorithm, &other.parameters)
    }

    fn name(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.algorithm)
    }
}

/// What outputs call each of these distinct configurations: its label or algorithm, followed by
/// whatever tells it from others of that name and family, as in `hga(population=80)`.
pub(crate) fn labels(configurations: &[Configuration]) -> Vec<String> {
    let mut namesakes: BTreeMap<_, Vec<&Configuration>> = BTreeMap::new();
    for configuration in configurations {
        let key = (configuration.family.as_str(), configuration.name());
        namesakes.entry(key).or_default().push(configuration);
    }
    let label = |own: &Configuration| {
        let others = &namesakes[&(own.family.as_str(), own.name())];
        let mut marks = Vec::new();
        if others.iter().any(|other| other.algorithm != own.algorithm) {
            marks.push(own.algorithm.clone());
        }
        for (key, value) in &own.parameters.0 {
            if others.iter().any(|other| other.parameters.0.get(key) != Some(value)) {
                marks.push(format!("{key}={value}"));
            }
        }
        match marks.as_slice() {
            [] => own.name().to_owned(),
            _ => format!("{}({})", own.name(), marks.join(" ")),
        }
    };
    configurations.iter().map(label).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_shows_only_what_differs() {
        let configuration = |algorithm: &str, parameters: &[(&str, &str)]| Configuration {
            family: "rcpsp".to_owned(),
            algorithm: algorithm.to_owned(),
            parameters: Parameters::of(parameters),
            label: None,
            code: None,
        };
        let all = [
            configuration("auto", &[("population", "9")]),
            configuration("hga", &[("mutation", "0.1"), ("population", "40")]),
            configuration("hga", &[("mutation", "0.1"), ("population", "80")]),
        ];
        assert_eq!(labels(&all), ["auto", "hga(population=40)", "hga(population=80)"]);
    }
}
