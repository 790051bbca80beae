//! Queries.

use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use rusqlite::{OptionalExtension, Row};

use super::json::json;
use super::{
    Checkpoint, InstanceRecord, IslandTrace, Launch, Moment, Outcome, ProgramSummary, RunId,
    RunRecord, RunSummary, Store, StoreError,
};
use crate::experiment::{Conditions, Configuration, Settings};
use crate::published::Published;

/// How many runs are read under one lock, during which a coordinator cannot commit.
pub(crate) const RUNS_PER_LOCK: usize = 256;

impl Store {
    pub(crate) fn exists_in(folder: &Path) -> bool {
        folder.join(super::FILE_NAME).is_file()
    }

    /// When the file was last written to. Asking takes no lock.
    pub(crate) fn last_change(folder: &Path) -> Option<SystemTime> {
        folder.join(super::FILE_NAME).metadata().and_then(|file| file.modified()).ok()
    }

    /// Makes all later queries see one state. A coordinator cannot commit until the reader lets
    /// go, so let go soon.
    pub(crate) fn hold_still(&self) -> Result<(), StoreError> {
        self.attempt(|connection| connection.execute_batch("BEGIN"))
    }

    pub(crate) fn let_go(&self) -> Result<(), StoreError> {
        self.attempt(|connection| connection.execute_batch("COMMIT"))
    }

    /// `None` if the first coordinator ended before it had stored anything.
    pub(crate) fn settings(&self) -> Result<Option<Settings>, StoreError> {
        self.attempt(|connection| {
            connection
                .query_row("SELECT settings FROM experiment", [], |row| json(row, 0))
                .optional()
        })
    }

    pub(crate) fn launches(&self) -> Result<Vec<Launch>, StoreError> {
        self.rows("SELECT started, version, command, hardware FROM launches ORDER BY id", |row| {
            let (started, version, command, hardware) = row.try_into()?;
            Ok(Launch { started, version, command, hardware })
        })
    }

    pub(crate) fn instances(&self) -> Result<Vec<InstanceRecord>, StoreError> {
        let query = "SELECT id, name, set_name, family, digest, critical_path, published_lower,
                     published_upper FROM instances ORDER BY id";
        self.rows(query, |row| {
            let (id, name, set, family, digest, critical_path, lower, upper) = row.try_into()?;
            let published = Published { lower, upper };
            Ok(InstanceRecord { id, name, set, family, digest, critical_path, published })
        })
    }

    /// The instance in its family's own format.
    pub(crate) fn instance_json(&self, id: i64) -> Result<String, StoreError> {
        self.one("SELECT json FROM instances WHERE id = ?", id, |row| row.get(0))
    }

    pub(crate) fn configurations(&self) -> Result<Vec<(i64, Configuration)>, StoreError> {
        let query = "SELECT id, family, algorithm, parameters, label, coalesce(description, 'null')
                     FROM configurations LEFT JOIN code ON configuration = id ORDER BY id";
        self.rows(query, |row| {
            let (family, algorithm, label) = (row.get(1)?, row.get(2)?, row.get(4)?);
            let (parameters, code) = (json(row, 3)?, json::<Option<_>>(row, 5)?.map(Arc::new));
            Ok((row.get(0)?, Configuration { family, algorithm, parameters, label, code }))
        })
    }

    pub(crate) fn conditions(&self) -> Result<Vec<(i64, Conditions)>, StoreError> {
        let query = "SELECT id, budget, seed, nullif(start, '') FROM conditions ORDER BY id";
        self.rows(query, |row| {
            let (budget, seed, start) = (json(row, 1)?, json(row, 2)?, row.get(3)?);
            Ok((row.get(0)?, Conditions { budget, seed, start }))
        })
    }

    /// Hands over the runs one at a time, since their fronts together may not fit in memory. A
    /// coordinator can commit between two batches.
    pub(crate) fn each_run(&self, mut take: impl FnMut(RunRecord)) -> Result<(), StoreError> {
        let query = "SELECT id, instance, configuration, repeat, failure, version, islands, workers,
                     evaluations, seconds, bound, optimal, fitness, hypervolume, reference, front, note,
                     cpu_seconds, coalesce(processors, ''), coalesce(builds, ''), conditions,
                     valid, invalid, claimed_bound, claims_infeasible, peak_memory
                     FROM runs LEFT JOIN results ON results.run = id
                     LEFT JOIN efforts ON efforts.run = id
                     LEFT JOIN program_runs ON program_runs.run = id
                     WHERE id > ? ORDER BY id LIMIT ?";
        let record = |row: &Row<'_>| {
            Ok(RunRecord {
                id: RunId(row.get(0)?),
                instance: row.get(1)?,
                configuration: row.get(2)?,
                conditions: row.get(20)?,
                repeat: row.get(3)?,
                outcome: outcome(row)?,
            })
        };
        let mut after = i64::MIN;
        loop {
            let batch: Vec<RunRecord> = self.attempt(|connection| {
                connection
                    .prepare_cached(query)?
                    .query_map((after, RUNS_PER_LOCK as u32), record)?
                    .collect()
            })?;
            let Some(last) = batch.last() else { return Ok(()) };
            after = last.id.0;
            batch.into_iter().for_each(&mut take);
        }
    }

    /// Runs in all, finished and failed.
    pub(crate) fn run_counts(&self) -> Result<(u32, u32, u32), StoreError> {
        let query = "SELECT count(*), (SELECT count(*) FROM results), count(failure) FROM runs";
        self.attempt(|connection| connection.query_row(query, [], |row| row.try_into()))
    }

    /// A finished run's solutions, as a JSON array.
    pub(crate) fn solutions(&self, run: RunId) -> Result<String, StoreError> {
        self.one("SELECT solutions FROM details WHERE run = ?", run.0, |row| row.get(0))
    }

    /// The objectives of a finished run's solutions; the second is 0 when there is only one.
    pub(crate) fn front(&self, run: RunId) -> Result<Vec<[f64; 2]>, StoreError> {
        let front: Vec<Vec<f64>> =
            self.one("SELECT front FROM results WHERE run = ?", run.0, |row| json(row, 0))?;
        Ok(front.iter().map(|values| [0, 1].map(|i| values.get(i).map_or(0.0, |&v| v))).collect())
    }

    pub(crate) fn traces(&self, run: RunId) -> Result<Vec<IslandTrace>, StoreError> {
        self.one("SELECT traces FROM details WHERE run = ?", run.0, |row| json(row, 0))
    }

    /// When a program's finished run improved.
    pub(crate) fn curve(&self, run: RunId) -> Result<Vec<Moment>, StoreError> {
        let query = "SELECT coalesce((SELECT curve FROM program_runs WHERE run = ?), '[]')";
        self.one(query, run.0, |row| json(row, 0))
    }

    /// The run's latest checkpoint, unless it is damaged.
    pub(crate) fn checkpoint(&self, run: RunId) -> Result<Option<Checkpoint>, StoreError> {
        self.one("SELECT state FROM checkpoints WHERE run = ?", run.0, |row| {
            Ok(postcard::from_bytes(row.get_ref(0)?.as_blob()?).ok())
        })
    }

    pub(super) fn rows<T>(
        &self,
        query: &str,
        read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>, StoreError> {
        self.attempt(|connection| connection.prepare(query)?.query_map([], read)?.collect())
    }

    fn one<T>(
        &self,
        query: &str,
        id: i64,
        read: impl FnOnce(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<T, StoreError> {
        self.attempt(|connection| connection.prepare_cached(query)?.query_row([id], read))
    }
}

fn outcome(row: &Row<'_>) -> rusqlite::Result<Outcome> {
    let Some(version) = row.get(5)? else {
        return Ok(row.get::<_, Option<String>>(4)?.map_or(Outcome::Pending, Outcome::Failed));
    };
    Ok(Outcome::Finished(RunSummary {
        version,
        islands: row.get(6)?,
        workers: row.get(7)?,
        evaluations: row.get::<_, i64>(8)?.cast_unsigned(),
        seconds: row.get(9)?,
        bound: row.get(10)?,
        optimal: row.get(11)?,
        fitness: row.get(12)?,
        hypervolume: row.get(13)?,
        reference: json(row, 14)?,
        front: json(row, 15)?,
        note: row.get(16)?,
        cpu_seconds: row.get(17)?,
        processors: row.get(18)?,
        builds: row.get(19)?,
        program: ProgramSummary::read(row, 21)?.map(Box::new),
    }))
}
