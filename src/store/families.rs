//! The families of a folder's instances.

use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::json::json;
use super::json::to_json;
use super::{Store, StoreError};
use crate::experiment::Grid;
use crate::problems::FamilyEntry;

/// What a report needs to know of a family, so that it can do without the family's code.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct FamilyRecord {
    pub objectives: Vec<ObjectiveRecord>,
    pub model_parameters: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ObjectiveRecord {
    pub name: String,
    pub maximised: bool,
}

impl From<&FamilyEntry> for FamilyRecord {
    fn from(family: &FamilyEntry) -> Self {
        let objectives = family.objectives.iter();
        Self {
            objectives: objectives
                .map(|o| ObjectiveRecord { name: o.name.to_owned(), maximised: o.maximised })
                .collect(),
            model_parameters: family.model_parameters.iter().map(|p| p.name.to_owned()).collect(),
        }
    }
}

impl Store {
    /// Format 1 has none.
    pub(crate) fn families(&self) -> Result<Vec<(String, FamilyRecord)>, StoreError> {
        self.rows("SELECT name, description FROM families", |row| Ok((row.get(0)?, json(row, 1)?)))
    }
}

pub(super) fn enter(connection: &Connection, grid: &Grid) -> rusqlite::Result<()> {
    let is_used = |f: &&FamilyEntry| grid.configurations.iter().any(|c| c.family == f.name);
    for family in grid.registry.families().iter().filter(is_used) {
        let values = (family.name, to_json(&FamilyRecord::from(family))?);
        connection.execute("INSERT OR REPLACE INTO families VALUES (?, ?)", values)?;
    }
    Ok(())
}
