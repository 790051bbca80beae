//! What a coordinator records while it runs.

use std::sync::Arc;

use rusqlite::{Connection, params};

use super::entries::{enter_conditions, enter_configuration};
use super::json::{to_json, unwritable};
use super::{Checkpoint, RunId, RunResult, Store, StoreError};
use crate::VERSION;
use crate::experiment::{Cell, Grid};

pub(crate) enum Change {
    /// A run that the registered grid did not have. It has that grid's instances and conditions.
    Ordered(RunId, Arc<Grid>, Cell),
    Finished(RunId, Box<RunResult>),
    /// The run keeps its checkpoint, for the next command to resume from.
    Failed(RunId, String),
    Checkpointed(RunId, Arc<Checkpoint>),
    TimedShare(u32),
}

impl Store {
    /// Records the changes in one transaction.
    pub(crate) fn apply(&self, changes: &[Change]) -> Result<(), StoreError> {
        self.transaction(|connection| {
            changes.iter().try_for_each(|change| match change {
                Change::Ordered(run, grid, cell) => enter_order(connection, *run, grid, *cell),
                Change::Finished(run, result) => finish(connection, *run, result),
                Change::Failed(run, reason) => {
                    let update = "UPDATE runs SET failure = ? WHERE id = ?";
                    connection.prepare_cached(update)?.execute((reason, run.0)).map(drop)
                }
                Change::TimedShare(slots) => {
                    connection.execute("INSERT INTO timed_share VALUES (1, ?)", [slots]).map(drop)
                }
                Change::Checkpointed(run, checkpoint) => {
                    let state = postcard::to_stdvec(&**checkpoint).map_err(unwritable)?;
                    let insert = "INSERT OR REPLACE INTO checkpoints VALUES (?, ?, ?)";
                    connection.prepare_cached(insert)?.execute((run.0, VERSION, state)).map(drop)
                }
            })
        })
    }
}

fn finish(connection: &Connection, run: RunId, result: &RunResult) -> rusqlite::Result<()> {
    let summary = &result.summary;
    let insert = "INSERT INTO results VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
    connection.prepare_cached(insert)?.execute(params![
        run.0,
        summary.version,
        summary.islands,
        summary.workers,
        summary.evaluations.cast_signed(),
        summary.seconds,
        summary.bound,
        summary.optimal,
        summary.fitness,
        summary.hypervolume,
        to_json(&summary.reference)?,
        to_json(&summary.front)?,
        summary.note,
    ])?;
    let details = (run.0, &result.solutions, to_json(&result.traces)?);
    connection.prepare_cached("INSERT INTO details VALUES (?, ?, ?)")?.execute(details)?;
    let effort = (run.0, summary.cpu_seconds, &summary.processors, &summary.builds);
    connection
        .prepare_cached("INSERT OR REPLACE INTO efforts VALUES (?, ?, ?, ?)")?
        .execute(effort)?;
    if let Some((program, output)) = summary.program.as_ref().zip(result.output.as_ref()) {
        program.write(connection, run.0, output)?;
    }
    connection.prepare_cached("DELETE FROM checkpoints WHERE run = ?")?.execute([run.0]).map(drop)
}

fn enter_order(
    connection: &Connection,
    run: RunId,
    grid: &Grid,
    cell: Cell,
) -> rusqlite::Result<()> {
    let configuration = enter_configuration(connection, grid.configuration(cell))?;
    let conditions = enter_conditions(connection, grid.conditions(cell))?;
    let enter =
        "INSERT INTO runs VALUES (?, (SELECT id FROM instances WHERE name = ?), ?, ?, NULL, ?)
                 ON CONFLICT (id) DO UPDATE SET failure = NULL";
    let values = (run.0, &grid.instance(cell).name, configuration, cell.repeat, conditions);
    connection.prepare_cached(enter)?.execute(values).map(drop)
}
