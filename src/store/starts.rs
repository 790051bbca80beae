//! What runs were given to start from. One name stands for the same schedules for good.

use rusqlite::{Connection, OptionalExtension};

use super::InstanceRecord;
use super::json::to_json;
use crate::experiment::Grid;

/// The instances whose stored runs started from other schedules than the grid has for them.
pub(super) fn changed(
    connection: &Connection,
    grid: &Grid,
    known: &[Option<InstanceRecord>],
) -> rusqlite::Result<Vec<String>> {
    let Some(start) = &grid.conditions[0].start else { return Ok(Vec::new()) };
    let query = "SELECT solutions != ? FROM starts WHERE (start, instance, model) = (?, ?, ?)";
    let (mut query, mut changes) = (connection.prepare(query)?, Vec::new());
    for ((instance, model), solutions) in &grid.starts {
        let Some(InstanceRecord { id, name, .. }) = &known[*instance as usize] else { continue };
        let values = (to_json(&&solutions[..])?, start, id, to_json(model)?);
        if query.query_row(values, |row| row.get(0)).optional()? == Some(true) {
            changes.push(format!("the schedules for {name} in {start} have changed"));
        }
    }
    Ok(changes)
}

/// `instances` are the ids of the grid's.
pub(super) fn enter(
    connection: &Connection,
    grid: &Grid,
    instances: &[i64],
) -> rusqlite::Result<()> {
    let mut insert = connection.prepare("INSERT OR IGNORE INTO starts VALUES (?, ?, ?, ?)")?;
    for ((instance, model), solutions) in &grid.starts {
        let (start, id) = (&grid.conditions[0].start, instances[*instance as usize]);
        insert.execute((start, id, to_json(model)?, to_json(&&solutions[..])?))?;
    }
    Ok(())
}
