//! What a folder of `skerry tune` holds besides its runs.

use std::collections::{BTreeMap, BTreeSet};

use rusqlite::OptionalExtension;
use serde::{Deserialize, Serialize};

use super::json::{json, to_json};
use super::{RunId, Store, StoreError};
use crate::evolve::Parameters;

/// What the races have found. It is stored as JSON, so fields are only ever added.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Tuning {
    pub is_final: bool,
    /// The parameters of the two configurations.
    pub winner: Parameters,
    pub defaults: Parameters,
    pub parameters: Vec<TunedParameter>,
    pub entrants: Vec<Entrant>,
    pub races: usize,
    pub racing_runs: usize,
    pub test_runs: usize,
    /// Those that idle slots ran ahead and no race asked for.
    pub discarded_runs: usize,
    /// How many the races have used.
    pub training_instances: usize,
    pub test_instances: Vec<String>,
}

/// A value is `None` where the algorithm chooses it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TunedParameter {
    pub name: String,
    pub range: String,
    pub default: Option<String>,
    pub winner: Option<String>,
    /// The share of the variation between entrants that only this parameter explains.
    pub importance: f64,
    /// Some values, with their places from 0 to 1 on the scale that was searched.
    pub ticks: Vec<(f64, String)>,
}

/// A configuration that has raced.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Entrant {
    /// Both by tuned parameter.
    pub values: Vec<Option<String>>,
    pub places: Vec<f64>,
    /// The one that it entered, from 1.
    pub race: usize,
    pub runs: usize,
    /// Points of gap by which those runs trail the winner's on the same instances.
    pub lag: f64,
    pub is_winner: bool,
    pub is_default: bool,
}

impl Store {
    /// `None` unless the folder is one of `skerry tune`.
    pub(crate) fn tuning(&self) -> Result<Option<Tuning>, StoreError> {
        let query = "SELECT coalesce(outcome, '{}') FROM tuning";
        self.attempt(|connection| connection.query_row(query, [], |row| json(row, 0)).optional())
    }

    /// Refuses to mix tuning with an experiment or with another tuning, and else notes the terms of
    /// a new one. An experiment has none.
    pub(crate) fn dedicate(
        &self,
        terms: Option<&BTreeMap<String, String>>,
    ) -> Result<(), StoreError> {
        let stored: Option<BTreeMap<String, String>> = self.attempt(|connection| {
            connection.query_row("SELECT task FROM tuning", [], |row| json(row, 0)).optional()
        })?;
        let held = match (stored, terms) {
            (None, None) => return Ok(()),
            (Some(_), None) => "a tuning".to_owned(),
            (None, Some(_)) if self.settings()?.is_some() => "an experiment".to_owned(),
            (None, Some(terms)) => {
                let insert = "INSERT INTO tuning VALUES (1, ?, NULL)";
                return self
                    .attempt(|connection| connection.execute(insert, [to_json(terms)?]).map(drop));
            }
            (Some(stored), Some(terms)) => {
                let change = |(what, was): (&String, &String)| {
                    let is = terms.get(what).filter(|is| *is != was)?;
                    Some(format!("{what} was {was} and is now {is}"))
                };
                let changes: Vec<_> = stored.iter().filter_map(change).collect();
                if changes.is_empty() {
                    return Ok(());
                }
                format!("a different tuning: {}", changes.join("; "))
            }
        };
        Err(self.refusal(format!("it holds {held}. Choose another folder with --out")))
    }

    pub(crate) fn save_tuning(&self, tuning: &Tuning) -> Result<(), StoreError> {
        self.attempt(|connection| connection.execute(SAVE, [to_json(tuning)?]).map(drop))
    }

    /// Keeps only the runs that were `used`, which are the same on any number of workers.
    pub(crate) fn conclude_tuning(
        &self,
        tuning: &Tuning,
        used: &BTreeSet<RunId>,
    ) -> Result<(), StoreError> {
        self.transaction(|connection| {
            let used = to_json(&Vec::from_iter(used.iter().map(|run| run.0)))?;
            for (table, id) in
                [("details", "run"), ("results", "run"), ("checkpoints", "run"), ("runs", "id")]
            {
                let delete = format!(
                    "DELETE FROM {table} WHERE {id} NOT IN (SELECT value FROM json_each(?))"
                );
                connection.execute(&delete, [&used])?;
            }
            connection.execute(SAVE, [to_json(tuning)?]).map(drop)
        })
    }
}

const SAVE: &str = "UPDATE tuning SET outcome = ?";
