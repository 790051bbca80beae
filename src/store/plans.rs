//! The plans behind instances: how each was read, and its names and units.

use rusqlite::Connection;

use super::json::{json, to_json};
use super::{Store, StoreError};
use crate::experiment::Grid;
use crate::problems::plan::Plan;

/// Names are no part of an instance, so the latest command's replace the stored ones.
pub(super) fn enter(connection: &Connection, grid: &Grid, ids: &[i64]) -> rusqlite::Result<()> {
    let mut enter = connection.prepare("INSERT OR REPLACE INTO plans VALUES (?, ?)")?;
    for (instance, id) in grid.instances.iter().zip(ids) {
        if let Some(plan) = &instance.plan {
            enter.execute((id, to_json(plan)?))?;
        }
    }
    Ok(())
}

impl Store {
    /// By instance.
    pub(crate) fn plans(&self) -> Result<Vec<(i64, Plan)>, StoreError> {
        self.rows("SELECT instance, plan FROM plans", |row| Ok((row.get(0)?, json(row, 1)?)))
    }
}
