//! What all runs of an experiment share, and what no later command may change.

use serde::{Deserialize, Serialize};

use super::conditions::MOST_EVALUATIONS;
use super::{Experiment, ExperimentError};
use crate::evolve::{Budget, IslandModel, Parameter, Parameters, Topology};

pub(crate) const MOST_ISLANDS: u32 = 4_096;

const ISLANDS: Parameter = Parameter::integer("islands", 1, MOST_ISLANDS as u64)
    .default("by budget")
    .help("islands in each run");
const TOPOLOGY: Parameter = Parameter::choice("topology", Topology::NAMES)
    .default("by algorithm")
    .help("who receives whose emigrants");
const MIGRANTS: Parameter = Parameter::integer("migrants", 0, 1_000)
    .default("by algorithm")
    .help("elites that leave an island after each epoch");
const INTERVAL: Parameter = Parameter::integer("interval", 1, MOST_EVALUATIONS)
    .default("by budget")
    .help("evaluations on each island in one epoch");

/// The island model as parameters of every algorithm, so that it can be swept too.
pub(crate) const ISLAND_PARAMETERS: &[Parameter] = &[ISLANDS, TOPOLOGY, MIGRANTS, INTERVAL];

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub early_stop: bool,
    /// What the user chose of the island model.
    pub islands: Parameters,
}

impl Settings {
    pub(super) fn of(experiment: &Experiment) -> Result<Self, ExperimentError> {
        let options = &experiment.options;
        let chosen = [
            (ISLANDS, options.islands.map(|count| count.to_string())),
            (TOPOLOGY, options.topology.clone()),
            (MIGRANTS, options.migrants.map(|count| count.to_string())),
            (INTERVAL, options.interval.map(|count| count.to_string())),
        ];
        let mut islands = Parameters::default();
        for (parameter, text) in chosen {
            let Some(text) = text else { continue };
            let value = parameter.accept(&text).map_err(|e| experiment.error(parameter.name, e))?;
            islands.0.insert(parameter.name.to_owned(), value);
        }
        let early_stop = options.no_early_stop != Some(true);
        Ok(Self { early_stop, islands })
    }

    /// An algorithm's own model under the user's choices, and whether the user fixed the count.
    pub(super) fn island_model(
        &self,
        own: IslandModel,
        set: &Parameters,
        budget: Budget,
    ) -> (IslandModel, bool) {
        let chosen = Parameters(self.islands.0.clone().into_iter().chain(set.0.clone()).collect());
        let topology = chosen.get::<String>(&TOPOLOGY).and_then(|name| Topology::named(&name));
        let most = budget.evaluations().unwrap_or(u64::MAX).min(MOST_ISLANDS.into()) as u32;
        let count = chosen.get::<u32>(&ISLANDS);
        let own = own.on_islands(count.unwrap_or(own.islands).clamp(1, most), budget);
        let model = IslandModel {
            islands: own.islands,
            topology: topology.unwrap_or(own.topology),
            migrants: chosen.get(&MIGRANTS).unwrap_or(own.migrants),
            interval: chosen.get(&INTERVAL).unwrap_or(own.interval).max(1),
        };
        (model, count.is_some())
    }

    /// How these settings differ from stored ones, in words.
    pub(crate) fn differences_from(&self, stored: &Self) -> Vec<String> {
        let described = |settings: &Self| {
            let islands = Some(settings.islands.to_string()).filter(|text| !text.is_empty());
            [
                ("early stopping", if settings.early_stop { "on" } else { "off" }.to_owned()),
                ("the island model", islands.unwrap_or_else(|| "the default".to_owned())),
            ]
        };
        let pairs = described(stored).into_iter().zip(described(self));
        pairs
            .filter(|(was, is)| was != is)
            .map(|((what, was), (_, is))| format!("{what} was {was} and is now {is}"))
            .collect()
    }
}
