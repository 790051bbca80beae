//! Joining the stores of several folders, so that no run counts twice.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::method::Entry;
use super::tuning::name_sides;
use super::{Case, Folder, Kind, Method, Results, Run, Series};
use crate::experiment::Conditions;
use crate::input::InputError;
use crate::problems::Family;
use crate::problems::project::Project;
use crate::published::{Subject, match_bounds};
use crate::report::figures::counted;
use crate::report::{ReportError, Request};
use crate::store::{FamilyRecord, InstanceRecord, Outcome, RunRecord, Store};

#[derive(Default)]
struct Merger {
    folders: Vec<Folder>,
    /// Each with the first folder that holds it.
    instances: Vec<(usize, InstanceRecord)>,
    by_digest: BTreeMap<String, Vec<usize>>,
    methods: Vec<Entry>,
    /// Until the cases are made, a run's `case` is a position in `instances`.
    runs: Vec<Run>,
    families: BTreeMap<String, FamilyRecord>,
    remarks: Vec<String>,
}

pub(super) fn merge(request: &Request<'_>) -> Result<Results, ReportError> {
    let mut merger = Merger::default();
    for path in request.folders {
        merger.add_folder(path)?;
    }
    merger.tell_namesakes_apart();
    merger.add_bounds(request)?;
    let families: BTreeSet<_> =
        merger.methods.iter().map(|m| m.configuration.family.as_str()).collect();
    let kind = |name: &str| Kind::named(name, request.registry, merger.families.get(name));
    let kinds: Vec<_> = families.into_iter().map(kind).collect();
    let is_one_folder = merger.folders.len() == 1;
    let methods = Method::all(std::mem::take(&mut merger.methods), &kinds, is_one_folder);
    merger.sort_and_drop_copies(&methods);
    let Merger { folders, instances, runs, remarks, .. } = merger;
    let (cases, series) = (Vec::new(), Vec::new());
    let mut results = Results { folders, kinds, cases, methods, series, runs, remarks };
    make_cases(&mut results, &instances);
    Ok(results)
}

impl Merger {
    fn add_folder(&mut self, path: &Path) -> Result<(), ReportError> {
        let store = Store::open(path)?;
        store.hold_still()?;
        let Some(settings) = store.settings()? else {
            let cause = "the experiment has stored nothing yet; run it first";
            return Err(InputError::in_file(path.display(), cause).into());
        };
        self.families.extend(store.families()?);
        let instances = self.add_instances(store.instances()?);
        let mut configurations = BTreeMap::from_iter(store.configurations()?);
        let tuning = store.tuning()?;
        if let Some(tuning) = &tuning {
            configurations.values_mut().for_each(|configuration| name_sides(tuning, configuration));
        }
        for configuration in configurations.values_mut().filter(|c| c.program().is_none()) {
            for (key, value) in &settings.islands.0 {
                configuration.parameters.0.entry(key.clone()).or_insert_with(|| value.clone());
            }
        }
        let conditions = BTreeMap::from_iter(store.conditions()?);
        // Seeds are pooled, so the first conditions that differ only in theirs stand for them all.
        let pool_of = |own: &Conditions| {
            conditions.values().position(|c| (c.budget, &c.start) == (own.budget, &own.start))
        };
        let pools: BTreeMap<_, _> =
            conditions.iter().map(|(id, c)| (id, (c, pool_of(c)))).collect();
        let (mut methods, mut taken) = (BTreeMap::new(), Vec::new());
        let (folder, from_others) = (self.folders.len(), self.methods.len());
        let launches = store.launches()?;
        // Runs that a later coordinator adds meanwhile are passed over.
        store.let_go()?;
        store.each_run(|record| {
            let RunRecord { id, instance, repeat, mut outcome, .. } = record;
            let front = match &mut outcome {
                Outcome::Finished(summary) => std::mem::take(&mut summary.front),
                Outcome::Pending | Outcome::Failed(_) => Vec::new(),
            };
            if let Some(&case) = instances.get(&instance)
                && let Some(configuration) = configurations.get(&record.configuration)
                && let Some(&(&Conditions { budget, seed, ref start }, pool)) =
                    pools.get(&record.conditions)
            {
                let method = *methods.entry((record.configuration, pool)).or_insert_with(|| {
                    let (configuration, start) = (configuration.clone(), start.clone());
                    let entry = Entry { configuration, budget, start };
                    let method = self.place_method(entry, from_others, &taken);
                    taken.push(method);
                    method
                });
                self.runs.push(Run {
                    folder,
                    id,
                    case,
                    method,
                    seed,
                    repeat,
                    outcome,
                    best: front.first().and_then(|objectives| objectives.first().copied()),
                    best_second: front.last().and_then(|objectives| objectives.get(1).copied()),
                    solutions: front.len(),
                    gap: None,
                    igd_plus: None,
                    project_delay: None,
                });
            }
        })?;
        let conditions = conditions.into_values().collect();
        self.folders.push(Folder {
            path: path.to_owned(),
            store,
            settings,
            conditions,
            launches,
            tuning,
        });
        Ok(())
    }

    /// The position of a method of the folder that is being added. The first `from_others` are
    /// those of earlier folders.
    fn place_method(&mut self, entry: Entry, from_others: usize, taken: &[usize]) -> usize {
        let same = self.methods[..from_others].iter().position(|other| other.is_same_as(&entry));
        // Within one folder every configuration keeps its own rows.
        let Some(known) = same.filter(|same| !taken.contains(same)) else {
            self.methods.push(entry);
            return self.methods.len() - 1;
        };
        let label = &mut self.methods[known].configuration.label;
        *label = label.take().or(entry.configuration.label);
        known
    }

    /// Returns the position of each of the folder's ids. An instance that an earlier folder holds
    /// under any name is the same instance, because its runs have the same seeds.
    fn add_instances(&mut self, mut records: Vec<InstanceRecord>) -> BTreeMap<i64, usize> {
        let copies = |merger: &Self, record: &InstanceRecord| {
            merger.by_digest.get(&record.digest).cloned().unwrap_or_default()
        };
        let namesake = |merger: &Self, record: &InstanceRecord| {
            copies(merger, record).into_iter().find(|&i| merger.instances[i].1.name == record.name)
        };
        records.sort_by_cached_key(|record| namesake(self, record).is_none());
        let (mut positions, mut taken) = (BTreeMap::new(), BTreeSet::new());
        for record in records {
            let renamed = || copies(self, &record).into_iter().find(|copy| !taken.contains(copy));
            let known = namesake(self, &record).or_else(renamed);
            let position = known.unwrap_or(self.instances.len());
            positions.insert(record.id, position);
            taken.insert(position);
            if let Some((_, kept)) = self.instances.get_mut(position) {
                kept.published = kept.published.merge(record.published);
            } else {
                self.by_digest.entry(record.digest.clone()).or_default().push(position);
                self.instances.push((self.folders.len(), record));
            }
        }
        positions
    }

    fn tell_namesakes_apart(&mut self) {
        let mut by_name: BTreeMap<String, Vec<&mut InstanceRecord>> = BTreeMap::new();
        for (_, record) in &mut self.instances {
            by_name.entry(record.name.clone()).or_default().push(record);
        }
        for (name, mut records) in by_name.into_iter().filter(|(_, records)| records.len() > 1) {
            for record in &mut records {
                record.name = format!("{name}@{:.8}", record.digest);
            }
            let names: Vec<_> = records.iter().map(|record| record.name.as_str()).collect();
            self.remarks.push(format!(
                "The folders hold different instances named {name}. They are kept apart as {}.",
                names.join(" and ")
            ));
        }
    }

    fn add_bounds(&mut self, request: &Request<'_>) -> Result<(), InputError> {
        let subjects = self.instances.iter().map(|(_, record)| Subject {
            name: &record.name,
            set: &record.set,
            is_project: record.family == Project::NAME,
            is_maximised: (request.registry.family(&record.family))
                .is_ok_and(|family| family.objectives[0].maximised),
        });
        let matched = match_bounds(request.bounds, &Vec::from_iter(subjects))?;
        for (_, record) in &mut self.instances {
            if let Some(&published) = matched.by_name.get(&record.name) {
                record.published = record.published.merge(published);
            }
        }
        self.remarks.extend(matched.warnings);
        Ok(())
    }

    /// Of the copies of a run, keeps the one that got furthest, and of those the first.
    fn sort_and_drop_copies(&mut self, methods: &[Method]) {
        let instances = places(self.instances.iter().map(|(_, record)| &record.name));
        let methods = places(methods.iter().map(Method::filing_order));
        let key = |run: &Run| (instances[run.case], methods[run.method], run.seed, run.repeat);
        self.runs.sort_unstable_by_key(|run| {
            (key(run), run.finished().is_none(), run.outcome == Outcome::Pending, run.folder)
        });
        let (mut copies, mut unlike) = (0, 0);
        self.runs.dedup_by(|copy, kept| {
            let is_copy = key(copy) == key(kept);
            if is_copy && copy.finished().is_some() {
                copies += 1;
                let result = |run: &Run| (run.best, run.hypervolume());
                unlike += usize::from(result(copy) != result(kept));
            }
            is_copy
        });
        if copies > 0 {
            let copies = counted(copies, "run");
            self.remarks.push(format!("Counted once: {copies} that an earlier folder holds too."));
        }
        if unlike > 0 {
            self.remarks.push(format!(
                "In {unlike} of those the results differ, as they may under --time or another \
                 version; the earlier folder's are used. Give each folder its own --seed to pool \
                 them as repeats."
            ));
        }
    }
}

/// The place of each key in sorted order.
fn places<K: Ord>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut sorted: Vec<_> = keys.zip(0..).collect();
    sorted.sort();
    let mut places = vec![0; sorted.len()];
    for (place, (_, position)) in sorted.into_iter().enumerate() {
        places[position] = place;
    }
    places
}

/// Makes a case of each instance under each model, and a series of each method on it.
fn make_cases(results: &mut Results, instances: &[(usize, InstanceRecord)]) {
    let Results { runs, cases, methods, series, .. } = results;
    let mut start = 0;
    for on_instance in runs.chunk_by_mut(|a, b| a.case == b.case) {
        let (folder, record) = &instances[on_instance[0].case];
        let first = cases.len();
        for repeats in on_instance.chunk_by_mut(|a, b| a.method == b.method) {
            let method = &mut methods[repeats[0].method];
            let known = (first..cases.len()).find(|&case| cases[case].model == method.model);
            let case = known.unwrap_or_else(|| {
                cases.push(Case::new(record, *folder, method));
                cases.len() - 1
            });
            cases[case].series.push(series.len());
            method.series.push(series.len());
            let runs = start..start + repeats.len();
            start = runs.end;
            series.push(Series { case, method: repeats[0].method, runs });
            repeats.iter_mut().for_each(|run| run.case = case);
        }
        if cases.len() - first > 1 {
            for case in cases[first..].iter_mut().filter(|case| !case.model.0.is_empty()) {
                case.title = format!("{}({})", case.name, case.model);
            }
        }
    }
}
