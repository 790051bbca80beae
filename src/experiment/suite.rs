//! Instance files, and what is published about them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::input::{InputError, InstanceFile};
use crate::problems::project::Project;
use crate::problems::{Family, Registry};
use crate::published::{Published, Subject, match_bounds};

/// By name: what the files of `bounds` say of each instance. Warns of what fits none.
pub(crate) fn published_values(
    files: &[InstanceFile],
    bounds: &[PathBuf],
    registry: &Registry,
) -> Result<BTreeMap<String, Published>, InputError> {
    let subjects = files.iter().filter(|_| !bounds.is_empty()).map(|file| {
        let family = registry.family_of(&file.source).ok();
        Subject {
            name: &file.name,
            set: &file.set,
            is_project: family.is_some_and(|family| family.name == Project::NAME),
            is_maximised: family.is_some_and(|family| family.objectives[0].maximised),
        }
    });
    let matched = match_bounds(bounds, &Vec::from_iter(subjects))?;
    for warning in &matched.warnings {
        tracing::warn!("{warning}");
    }
    Ok(matched.by_name)
}
