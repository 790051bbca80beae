//! `--start-from`: reading the schedules of an output folder or a `solutions.jsonl`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde_json::Value;

use super::Exit;
use super::solution_lines::{Line, lines};
use crate::evolve::Parameters;
use crate::experiment::{Candidates, Grid};
use crate::input::{InputError, Source};
use crate::store::{InstanceRecord, Outcome, Store};

/// Gives the grid's runs the best valid schedules that `path` has for their instances.
pub(super) fn attach(grid: &mut Grid, path: &Path, out: &Path) -> Result<(), Exit> {
    let whole = path.canonicalize().map_err(|error| InputError::in_file(path.display(), error))?;
    let mut gathering = Gathering { grid, candidates: grid.candidates(), unused: BTreeMap::new() };
    if whole.is_dir() {
        gathering.read_folder(path, out.canonicalize().is_ok_and(|out| out == whole))?;
    } else {
        gathering.read_file(path)?;
    }
    let Gathering { candidates, unused, .. } = gathering;
    for (why, (count, example)) in unused {
        tracing::warn!("{}: {count} of its schedules {why}, such as {example}", path.display());
    }
    for (instance, models) in (0..).zip(candidates) {
        grid.starts
            .extend(models.into_iter().map(|(model, all)| ((instance, model), all.chosen())));
    }
    let bare = grid.starts.iter().filter(|(_, solutions)| solutions.is_empty());
    let bare: Vec<_> =
        bare.map(|((instance, _), _)| &grid.instances[*instance as usize].name).collect();
    if bare.len() == grid.starts.len() {
        let cause = "it has no valid schedule for any of these instances";
        return Err(InputError::in_file(path.display(), cause).into());
    }
    if let Some(example) = bare.first() {
        let (path, count) = (path.display(), bare.len());
        tracing::warn!(
            "{path} has no schedule for {count} of the instances, such as {example}; their runs start from nothing"
        );
    }
    let name = name_of(&whole);
    grid.conditions.iter_mut().for_each(|conditions| conditions.start = Some(name.clone()));
    Ok(())
}

/// The last part of the path, or the folder's name for its `solutions.jsonl`.
fn name_of(path: &Path) -> String {
    let named = path.parent().filter(|_| path.ends_with("solutions.jsonl")).unwrap_or(path);
    named.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

const OF_OTHERS: &str = "are for instances that this experiment does not have";
const INVALID: &str = "are not valid here and are left out";

struct Gathering<'a> {
    grid: &'a Grid,
    candidates: Vec<BTreeMap<Parameters, Candidates>>,
    /// By reason: how many schedules were left out, and the first.
    unused: BTreeMap<&'static str, (usize, String)>,
}

impl Gathering<'_> {
    fn positions<K: Ord>(&self, key: impl Fn(usize) -> K) -> BTreeMap<K, Vec<usize>> {
        let mut positions: BTreeMap<K, Vec<usize>> = BTreeMap::new();
        (0..self.candidates.len()).for_each(|at| positions.entry(key(at)).or_default().push(at));
        positions
    }

    fn leave_out(&mut self, why: &'static str, count: usize, example: impl FnOnce() -> String) {
        if count > 0 {
            self.unused.entry(why).or_insert_with(|| (0, example())).0 += count;
        }
    }

    /// Fails if the solution is valid under none of the instance's models.
    fn offer(&mut self, instance: usize, solution: &Value) -> Result<(), String> {
        let verdicts = self.candidates[instance].values_mut().map(|each| each.offer(solution));
        verdicts.reduce(Result::or).unwrap_or(Ok(()))
    }

    fn note_invalid(&mut self, instance: usize, cause: &str) {
        let name = &self.grid.instances[instance].name;
        self.leave_out(INVALID, 1, || format!("one for {name}: {cause}"));
    }

    /// Instances are matched by content and, failing that, by name. In the experiment's own folder
    /// only runs that started from nothing count, so that the same command resumes.
    fn read_folder(&mut self, path: &Path, is_own: bool) -> Result<(), Exit> {
        let (store, instances) = (Store::open(path)?, &self.grid.instances);
        let by_digest = self.positions(|at| hex::encode(instances[at].digest.0));
        let by_name = self.positions(|at| instances[at].name.as_str());
        let records: BTreeMap<_, _> = store.instances()?.into_iter().map(|r| (r.id, r)).collect();
        let warm = store.conditions()?.into_iter().filter(|(_, c)| is_own && c.start.is_some());
        let warm: BTreeSet<i64> = warm.map(|(id, _)| id).collect();
        let mut runs = Vec::new();
        store.each_run(|run| match &run.outcome {
            Outcome::Finished(summary) if !warm.contains(&run.conditions) => {
                runs.push((run.id, run.instance, summary.front.len()));
            }
            _ => {}
        })?;
        for (run, instance, count) in runs {
            let Some(InstanceRecord { name, digest, .. }) = records.get(&instance) else {
                continue;
            };
            let Some(positions) = by_digest.get(digest).or(by_name.get(name.as_str())) else {
                self.leave_out(OF_OTHERS, count, || name.clone());
                continue;
            };
            let solutions: Vec<Value> = serde_json::from_str(&store.solutions(run)?)
                .map_err(|error| InputError::in_file(path.display(), error))?;
            for (&at, solution) in
                positions.iter().flat_map(|at| solutions.iter().map(move |s| (at, s)))
            {
                if let Err(cause) = self.offer(at, solution) {
                    self.note_invalid(at, &cause);
                }
            }
        }
        Ok(())
    }

    /// Anyone may have written a file, so a schedule that does not fit its instance is an error.
    /// One that only the experiment's model parameters rule out is not.
    fn read_file(&mut self, path: &Path) -> Result<(), InputError> {
        let (source, instances) = (Source::open(path)?, &self.grid.instances);
        let by_name = self.positions(|at| instances[at].name.as_str());
        for line in lines(&source) {
            let (number, Line { instance, mut solutions }) = line?;
            let Some(&[at]) = by_name.get(instance.as_str()).map(Vec::as_slice) else {
                self.leave_out(OF_OTHERS, solutions.len(), || instance);
                continue;
            };
            for solution in &mut solutions {
                instances[at].plan.iter().for_each(|plan| plan.solution_in_periods(solution));
                let Err(cause) = self.offer(at, solution) else { continue };
                if instances[at].model.verify(solution).is_err() {
                    let cause = format!("a schedule for {instance} is not valid: {cause}");
                    return Err(source.error(number, cause));
                }
                self.note_invalid(at, &cause);
            }
        }
        Ok(())
    }
}
