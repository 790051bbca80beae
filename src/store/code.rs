//! What the store notes of users' code. It holds no file's content, and nothing that reads it runs
//! a command.

use std::collections::BTreeSet;

use rusqlite::Connection;

use super::json::to_json;
use crate::experiment::{Configuration, Grid};

pub(super) fn drop_all_superseded(connection: &Connection, grid: &Grid) -> rusqlite::Result<()> {
    let with_code = grid.configurations.iter().filter(|configuration| configuration.code.is_some());
    let names = BTreeSet::from_iter(with_code.map(|c| (&c.family, &c.algorithm)));
    names.into_iter().try_for_each(|(family, name)| drop_superseded(connection, grid, family, name))
}

/// After an edit, the earlier code can never run again. Its unfinished runs would leave the folder
/// incomplete for good, so they go. Its finished runs stay.
fn drop_superseded(
    connection: &Connection,
    grid: &Grid,
    family: &str,
    algorithm: &str,
) -> rusqlite::Result<()> {
    const EARLIER: &str = "SELECT id FROM configurations JOIN code ON configuration = id
        WHERE (family, algorithm) = (?1, ?2)
        AND parameters ->> 'code' NOT IN (SELECT value FROM json_each(?3))";
    let current = BTreeSet::from_iter(grid.configurations.iter().filter_map(Configuration::digest));
    let unfinished = format!(
        "SELECT id FROM runs WHERE configuration IN ({EARLIER})
         AND id NOT IN (SELECT run FROM results)"
    );
    let deletions = [
        format!("DELETE FROM checkpoints WHERE run IN ({unfinished})"),
        format!("DELETE FROM runs WHERE id IN ({unfinished})"),
        format!(
            "DELETE FROM configurations WHERE id IN ({EARLIER})
             AND id NOT IN (SELECT configuration FROM runs)"
        ),
    ];
    let delete = |text: &String| connection.execute(text, (family, algorithm, to_json(&current)?));
    let [checkpoints, runs, configurations] = &deletions;
    delete(checkpoints)?;
    let dropped = delete(runs)?;
    delete(configurations)?;
    if dropped > 0 {
        tracing::info!(
            "{algorithm} has changed; unfinished runs of its earlier code dropped: {dropped}"
        );
    }
    Ok(())
}
