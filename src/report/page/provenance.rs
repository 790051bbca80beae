//! Where results came from, and how to get them again.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::experiment::Conditions;
use crate::report::results::Folder;

/// An experiment that was resumed more often shows its latest starts.
const MOST_LAUNCHES: usize = 20;

#[derive(Serialize)]
pub(super) struct Provenance<'a> {
    settings: [(&'static str, String); 5],
    launches: Vec<Start<'a>>,
}

#[derive(Serialize)]
struct Start<'a> {
    started: &'a str,
    version: &'a str,
    hardware: &'a str,
    command: &'a str,
}

impl<'a> Provenance<'a> {
    pub(super) fn of(folder: &'a Folder) -> Self {
        let Folder { path, settings, conditions, launches, .. } = folder;
        let each = |part: fn(&Conditions) -> String| {
            let mut seen = BTreeSet::new();
            let distinct = conditions.iter().map(part).filter(|text| seen.insert(text.clone()));
            Vec::from_iter(distinct).join(", ")
        };
        let islands = Some(settings.islands.to_string()).filter(|text| !text.is_empty());
        let latest = &launches[launches.len().saturating_sub(MOST_LAUNCHES)..];
        let starts = latest.iter().map(|launch| Start {
            started: &launch.started,
            version: &launch.version,
            hardware: &launch.hardware,
            command: &launch.command,
        });
        let settings = [
            ("Folder", path.display().to_string()),
            ("Budget", each(|conditions| conditions.budget.to_string())),
            ("Seed", each(|conditions| conditions.seed.to_string())),
            ("Island model", islands.unwrap_or_else(|| "each algorithm's own".to_owned())),
            ("Early stopping", if settings.early_stop { "on" } else { "off" }.to_owned()),
        ];
        Self { settings, launches: starts.collect() }
    }
}
