//! What a finished run of a program has besides an algorithm's result.

use rusqlite::{Connection, Row, params};
use serde::{Deserialize, Serialize};

use super::json::to_json;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ProgramSummary {
    /// The solutions that it printed.
    pub valid: u64,
    pub invalid: u64,
    /// Its own word on the first objective.
    pub claimed_bound: Option<f64>,
    pub claims_infeasible: bool,
    /// In bytes.
    pub peak_memory: Option<u64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ProgramOutput {
    pub curve: Vec<Moment>,
    /// The end of it.
    pub log: String,
}

/// The result so far, when it had just improved.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moment {
    pub seconds: f64,
    pub best: f64,
    pub hypervolume: Option<f64>,
}

impl ProgramSummary {
    /// From a row that has the figures of `program_runs` in order, from column `first` on.
    pub(super) fn read(row: &Row<'_>, first: usize) -> rusqlite::Result<Option<Self>> {
        let count = |at| row.get::<_, Option<i64>>(first + at).map(|n| n.map(i64::cast_unsigned));
        let Some((valid, invalid)) = count(0)?.zip(count(1)?) else { return Ok(None) };
        Ok(Some(Self {
            valid,
            invalid,
            claimed_bound: row.get(first + 2)?,
            claims_infeasible: row.get(first + 3)?,
            peak_memory: count(4)?,
        }))
    }

    pub(super) fn write(
        &self,
        connection: &Connection,
        run: i64,
        output: &ProgramOutput,
    ) -> rusqlite::Result<()> {
        let insert = "INSERT OR REPLACE INTO program_runs VALUES (?, ?, ?, ?, ?, ?, ?, ?)";
        let values = params![
            run,
            self.valid.cast_signed(),
            self.invalid.cast_signed(),
            self.claimed_bound,
            self.claims_infeasible,
            self.peak_memory.map(u64::cast_signed),
            to_json(&output.curve)?,
            output.log,
        ];
        connection.prepare_cached(insert)?.execute(values).map(drop)
    }
}
