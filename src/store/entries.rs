//! The rows that runs refer to. Each function returns the id, whether or not the row was there.

use rusqlite::Connection;

use super::json::to_json;
use crate::experiment::{Conditions, Configuration};

pub(super) fn enter_configuration(
    connection: &Connection,
    configuration: &Configuration,
) -> rusqlite::Result<i64> {
    let Configuration { family, algorithm, parameters, label, .. } = configuration;
    let enter = "INSERT INTO configurations VALUES (NULL, ?, ?, ?, ?)
                 ON CONFLICT DO UPDATE SET label = coalesce(excluded.label, label) RETURNING id";
    let values = (family, algorithm, to_json(parameters)?, label);
    let id = connection.prepare_cached(enter)?.query_row(values, |row| row.get(0))?;
    if let Some(code) = &configuration.code {
        let enter = "INSERT OR REPLACE INTO code VALUES (?, ?)";
        connection.prepare_cached(enter)?.execute((id, to_json(&**code)?))?;
    }
    Ok(id)
}

pub(super) fn enter_conditions(
    connection: &Connection,
    conditions: &Conditions,
) -> rusqlite::Result<i64> {
    let Conditions { budget, seed, start } = conditions;
    let enter = "INSERT INTO conditions VALUES (NULL, ?, ?, coalesce(?, ''))
                 ON CONFLICT DO UPDATE SET seed = seed RETURNING id";
    let values = (to_json(budget)?, to_json(seed)?, start);
    connection.prepare_cached(enter)?.query_row(values, |row| row.get(0))
}
