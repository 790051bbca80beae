//! What a coordinator records while it runs.

use std::sync::Arc;

use rusqlite::{Connection, params};
use serde::Serialize;

use super::{Checkpoint, RunId, RunResult, Store, StoreError};
use crate::VERSION;

#[derive(Debug)]
pub(crate) enum Change {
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

pub(super) fn to_json(value: &impl Serialize) -> rusqlite::Result<String> {
    serde_json::to_string(value).map_err(unwritable)
}

fn unwritable(error: impl std::error::Error + Send + Sync + 'static) -> rusqlite::Error {
    rusqlite::Error::ToSqlConversionFailure(error.into())
}
