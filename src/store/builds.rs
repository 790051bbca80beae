//! Skerry's version does not cover a user's own algorithms, so their runs are tied to the program
//! that made them.

use std::collections::BTreeSet;

use rusqlite::Connection;

use super::json::to_json;
use crate::experiment::Configuration;

/// The algorithms of a grid that do not come with Skerry.
pub(crate) struct OutsideCode {
    /// Each as its family and name.
    pub algorithms: BTreeSet<(String, String)>,
    /// The program that they are in.
    pub build: String,
    /// The user vouches that other builds search the same way.
    pub any_build: bool,
}

impl OutsideCode {
    fn covers(&self, configuration: &Configuration) -> bool {
        self.algorithms.contains(&(configuration.family.clone(), configuration.algorithm.clone()))
    }

    /// Why the configuration's finished runs cannot be taken for this program's, if that is so.
    pub(super) fn objection(
        &self,
        connection: &Connection,
        configuration: &Configuration,
    ) -> rusqlite::Result<Option<String>> {
        if self.any_build || !self.covers(configuration) {
            return Ok(None);
        }
        let Configuration { family, algorithm, parameters, .. } = configuration;
        let mut query = connection.prepare_cached(
            "SELECT build FROM configurations c LEFT JOIN builds ON configuration = id
             WHERE (family, algorithm, parameters) = (?, ?, ?) AND build IS NOT ? AND EXISTS
             (SELECT * FROM results JOIN runs ON runs.id = run WHERE runs.configuration = c.id)",
        )?;
        let values = (family, algorithm, to_json(parameters)?, &self.build);
        let other = query.query_map(values, |row| row.get::<_, Option<String>>(0))?.next();
        Ok(match other.transpose()? {
            Some(Some(other)) => Some(format!(
                "the finished runs of {algorithm} come from build {other} of this program, and \
                 this is build {}. If you changed the algorithm, choose another folder with \
                 --out; if not, give --any-build",
                self.build
            )),
            Some(None) => {
                tracing::warn!("it is not known which build made the finished runs of {algorithm}");
                None
            }
            None => None,
        })
    }

    /// Ties a stored configuration to this program. Another build's checkpoints are then unusable.
    pub(super) fn claim(
        &self,
        connection: &Connection,
        id: i64,
        configuration: &Configuration,
    ) -> rusqlite::Result<()> {
        if !self.covers(configuration) {
            return Ok(());
        }
        if !self.any_build {
            let disown = "UPDATE checkpoints SET version = 'another build' WHERE run IN
                 (SELECT id FROM runs JOIN builds USING (configuration)
                  WHERE configuration = ? AND build != ?)";
            connection.prepare_cached(disown)?.execute((id, &self.build))?;
        }
        let claim = "INSERT OR REPLACE INTO builds VALUES (?, ?)";
        connection.prepare_cached(claim)?.execute((id, &self.build)).map(drop)
    }
}
