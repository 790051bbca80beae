//! Entering a grid into a store: new, resumed or extended.

use std::collections::{BTreeMap, BTreeSet};

use rusqlite::{Connection, OptionalExtension, params};

use super::builds::OutsideCode;
use super::entries::{enter_conditions, enter_configuration};
use super::json::to_json;
use super::{
    Checkpoint, InstanceRecord, Launch, Outline, RunId, Store, StoreError, families, starts,
};
use crate::VERSION;
use crate::experiment::{Cell, Grid, GridInstance};

/// The part of a grid that is still to be run.
#[derive(Debug, Default)]
pub(crate) struct Agenda {
    pub runs: Vec<(RunId, Cell)>,
    pub checkpoints: BTreeMap<RunId, Outline>,
    /// Runs of the grid that were finished before.
    pub finished: u64,
    /// The slots that each run is due under a time budget, if an earlier coordinator settled that.
    pub timed_share: Option<u32>,
}

impl Store {
    /// Adds what is new in the grid, and gives failed runs another chance. Refuses, changing
    /// nothing, a grid that contradicts the stored experiment.
    pub(crate) fn register(
        &self,
        grid: &Grid,
        launch: &Launch,
        code: &OutsideCode,
    ) -> Result<Agenda, StoreError> {
        let known = self.recognise(grid)?;
        for configuration in &grid.configurations {
            if let Some(objection) = self.attempt(|store| code.objection(store, configuration))? {
                return Err(self.refusal(objection));
            }
        }
        let (runs, finished) = self.transaction(|connection| {
            let insert = "INSERT OR IGNORE INTO experiment VALUES (1, ?)";
            connection.execute(insert, [to_json(&grid.settings)?])?;
            let Launch { started, version, command, hardware } = launch;
            let insert = "INSERT INTO launches VALUES (NULL, ?, ?, ?, ?)";
            connection.execute(insert, [started, version, command, hardware])?;
            enter_runs(connection, grid, &known, code)
        })?;
        let timed_share = self.attempt(|connection| {
            connection.query_row("SELECT slots FROM timed_share", [], |row| row.get(0)).optional()
        })?;
        Ok(Agenda { runs, finished, timed_share, checkpoints: self.usable_checkpoints()? })
    }

    /// The stored record of each of the grid's instances that has one.
    fn recognise(&self, grid: &Grid) -> Result<Vec<Option<InstanceRecord>>, StoreError> {
        let settings = self.settings()?;
        let mut differences = settings.map_or(Vec::new(), |s| grid.settings.differences_from(&s));
        let mut stored: BTreeMap<_, _> =
            self.instances()?.into_iter().map(|record| (record.name.clone(), record)).collect();
        let mut known: Vec<_> = grid.instances.iter().map(|i| stored.remove(&i.name)).collect();
        for (instance, record) in grid.instances.iter().zip(&mut known) {
            match record {
                Some(record) if !self.holds_the_same(grid, record, instance)? => {
                    differences.push(format!("instance {} has changed", instance.name));
                }
                Some(_) => {}
                None => *record = take_renamed(&mut stored, instance),
            }
        }
        differences.extend(self.attempt(|connection| starts::changed(connection, grid, &known))?);
        if differences.is_empty() {
            return Ok(known);
        }
        let more = differences.split_off(differences.len().min(5)).len();
        if more > 0 {
            differences.push(format!("and {more} more"));
        }
        Err(self.refusal(format!(
            "it holds a different experiment: {}. Choose another folder with --out",
            differences.join("; ")
        )))
    }

    fn holds_the_same(
        &self,
        grid: &Grid,
        record: &InstanceRecord,
        instance: &GridInstance,
    ) -> Result<bool, StoreError> {
        if record.digest == hex::encode(instance.digest.0) {
            return Ok(true);
        }
        // An earlier release may have spelt the same instance another way.
        let stored = grid.registry.restore(&record.family, &self.instance_json(record.id)?);
        Ok(stored.is_ok_and(|stored| stored.json() == instance.model.json()))
    }

    /// A checkpoint of another version, or a damaged one, is left out, which restarts its run.
    fn usable_checkpoints(&self) -> Result<BTreeMap<RunId, Outline>, StoreError> {
        let rows = self.rows("SELECT run, version, state FROM checkpoints", |row| {
            let (run, version, state): (i64, String, Vec<u8>) = row.try_into()?;
            let checkpoint = (version == VERSION).then(|| postcard::from_bytes(&state).ok());
            Ok(checkpoint.flatten().map(|whole: Checkpoint| (RunId(run), whole.outline())))
        })?;
        let unusable = rows.iter().filter(|row| row.is_none()).count();
        if unusable > 0 {
            tracing::warn!(
                "{unusable} checkpoints do not fit this version; their runs start again"
            );
        }
        Ok(rows.into_iter().flatten().collect())
    }
}

/// `Pat1` becomes `Set1/Pat1` when a namesake joins the inputs, and must not run again for that.
fn take_renamed(
    unclaimed: &mut BTreeMap<String, InstanceRecord>,
    instance: &GridInstance,
) -> Option<InstanceRecord> {
    let digest = hex::encode(instance.digest.0);
    let mut shorter = instance.name.match_indices('/').map(|(at, _)| &instance.name[at + 1..]);
    let old = shorter.find(|name| unclaimed.get(*name).is_some_and(|old| old.digest == digest))?;
    unclaimed.remove(old)
}

fn enter_runs(
    connection: &Connection,
    grid: &Grid,
    known: &[Option<InstanceRecord>],
    code: &OutsideCode,
) -> rusqlite::Result<(Vec<(RunId, Cell)>, u64)> {
    let instances = grid.instances.iter().zip(known);
    let instances: Vec<i64> = instances
        .map(|(instance, record)| enter_instance(connection, instance, record.as_ref()))
        .collect::<Result<_, _>>()?;
    starts::enter(connection, grid, &instances)?;
    super::plans::enter(connection, grid, &instances)?;
    let configurations = grid.configurations.iter().map(|c| enter_configuration(connection, c));
    let configurations: Vec<i64> = configurations.collect::<Result<_, _>>()?;
    for (&id, configuration) in configurations.iter().zip(&grid.configurations) {
        code.claim(connection, id, configuration)?;
    }
    super::code::drop_all_superseded(connection, grid)?;
    families::enter(connection, grid)?;
    let conditions = grid.conditions.iter().map(|each| enter_conditions(connection, each));
    let conditions: Vec<i64> = conditions.collect::<Result<_, _>>()?;
    let mut results = connection.prepare("SELECT run FROM results")?;
    let done: BTreeSet<i64> = results.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
    let mut enter = connection.prepare(
        "INSERT INTO runs VALUES (NULL, ?, ?, ?, NULL, ?)
         ON CONFLICT DO UPDATE SET failure = NULL RETURNING id",
    )?;
    let (mut runs, mut finished) = (Vec::new(), 0);
    for cell in grid.cells() {
        let instance = instances[cell.instance as usize];
        let configuration = configurations[cell.configuration as usize];
        let key = (instance, configuration, cell.repeat, conditions[cell.conditions as usize]);
        let id = enter.query_row(key, |row| row.get(0))?;
        if done.contains(&id) {
            finished += 1;
        } else {
            runs.push((RunId(id), cell));
        }
    }
    Ok((runs, finished))
}

fn enter_instance(
    connection: &Connection,
    instance: &GridInstance,
    record: Option<&InstanceRecord>,
) -> rusqlite::Result<i64> {
    let GridInstance { name, set, model, json, digest, published, .. } = instance;
    if let Some(record) = record {
        let update =
            "UPDATE instances SET name = ?, published_lower = coalesce(?, published_lower),
                      published_upper = coalesce(?, published_upper) WHERE id = ?";
        let values = (name, published.lower, published.upper, record.id);
        return connection.prepare_cached(update)?.execute(values).map(|_| record.id);
    }
    let insert = "INSERT INTO instances VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)";
    connection.prepare_cached(insert)?.insert(params![
        name,
        set,
        model.family(),
        hex::encode(digest.0),
        model.critical_path_length(),
        published.lower,
        published.upper,
        json,
    ])
}
