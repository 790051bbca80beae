//! Which jobs to cancel and how many to submit, given what the queue shows.

use std::collections::{BTreeMap, BTreeSet};

use super::queue::{Job, State};

/// After this many submissions in a row whose workers failed, no more are made. That is more
/// tries than a run that kills its workers is given.
pub(super) const MOST_FALSE_STARTS: usize = 7;

pub(super) struct Ledger {
    /// Jobs of another name were submitted for another address, program or options.
    name: String,
    wanted: usize,
    /// The jobs whose end is still to be judged, with the experiment's progress at their start.
    watched: BTreeMap<String, f64>,
    /// The submissions with a failed worker since a worker last did well.
    false_starts: BTreeSet<String>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Review<'a> {
    pub cancel: Vec<&'a Job>,
    /// Those that are to stay, running or not.
    pub kept: Vec<&'a Job>,
    pub submit: u32,
    /// A job that has just failed.
    pub failed: Option<String>,
}

impl Ledger {
    pub(super) fn new(name: String, wanted: u32) -> Self {
        let (watched, false_starts) = Default::default();
        Self { name, wanted: wanted as usize, watched, false_starts }
    }

    pub(super) fn watch(&mut self, id: String, progress: f64) {
        self.watched.entry(id).or_insert(progress);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.watched.is_empty()
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.false_starts.len() >= MOST_FALSE_STARTS
    }

    /// Adopts the jobs of a coordinator that was killed, so the queue is the only state there is.
    /// `joined` says whether a job's worker ever reached a coordinator.
    pub(super) fn review<'a>(
        &mut self,
        jobs: &'a [Job],
        progress: f64,
        joined: impl Fn(&str) -> bool,
    ) -> Review<'a> {
        let alive = jobs.iter().filter(|job| job.is_waiting() || job.state == State::Running);
        let (mut kept, mut unwanted): (Vec<_>, Vec<_>) =
            alive.partition(|job| job.name == self.name);
        kept.sort_by_key(|job| job.state != State::Running);
        unwanted.extend(kept.split_off(kept.len().min(self.wanted)));
        for job in &unwanted {
            self.watched.remove(&job.id);
        }
        unwanted.extend(jobs.iter().filter(|job| job.state == State::RequeuedHeld));
        for job in &kept {
            self.watch(job.id.clone(), progress);
        }

        let states: BTreeMap<_, _> = jobs.iter().map(|job| (&job.id, job.state)).collect();
        let is_over = |id: &String, _: &mut f64| {
            matches!(
                states.get(id),
                None | Some(State::Ended | State::Failed | State::RequeuedHeld)
            )
        };
        let mut failed = None;
        for (id, progress_before) in self.watched.extract_if(.., is_over) {
            let crashed_in_vain =
                states.get(&id) == Some(&State::Failed) && progress <= progress_before;
            if joined(&id) && !crashed_in_vain {
                self.false_starts.clear();
            } else {
                self.false_starts.insert(id.split('_').next().unwrap_or(&id).to_owned());
                failed = Some(id);
            }
        }
        let submit = if self.has_given_up() { 0 } else { (self.wanted - kept.len()) as u32 };
        Review { cancel: unwanted, kept, submit, failed }
    }
}

#[cfg(test)]
mod tests {
    use super::State::*;
    use super::*;

    fn job(id: &str, state: State) -> Job {
        Job { id: id.into(), cluster: None, state, name: "ours".into(), reason: String::new() }
    }

    #[test]
    fn jobs_left_by_a_killed_coordinator_are_adopted_unless_stale_or_too_many() {
        let stale = Job { name: "older".to_owned(), ..job("1", Running) };
        let jobs = [stale, job("2_0", Waiting), job("2_1", Running), job("3", Failed)];
        let review = |wanted| Ledger::new("ours".into(), wanted).review(&jobs, 0.0, |_| true);
        let (cancel, kept) = (vec![&jobs[0]], vec![&jobs[2], &jobs[1]]);
        assert_eq!(review(3), Review { cancel, kept, submit: 1, failed: None });
        assert_eq!(review(1).cancel, [&jobs[0], &jobs[1]]);
    }

    /// Ends job after job in the same way, and returns how many were replaced, up to 20.
    fn replacements(end: State, joined: bool, gain: f64) -> usize {
        let mut ledger = Ledger::new("ours".into(), 1);
        let is_replaced = |&id: &u32| {
            ledger.watch(id.to_string(), 0.0);
            ledger.review(&[job(&id.to_string(), end)], gain, |_| joined).submit == 1
        };
        (0..20).take_while(is_replaced).count()
    }

    #[test]
    fn workers_that_did_their_work_are_always_replaced() {
        assert_eq!(replacements(Ended, true, 0.0), 20);
        assert_eq!(replacements(Failed, true, 0.1), 20);
        assert_eq!(replacements(RequeuedHeld, true, 0.0), 20);
    }

    #[test]
    fn workers_that_never_join_or_crash_in_vain_are_given_up() {
        assert_eq!(replacements(Ended, false, 0.1), MOST_FALSE_STARTS - 1);
        assert_eq!(replacements(RequeuedHeld, false, 0.1), MOST_FALSE_STARTS - 1);
        assert_eq!(replacements(Failed, true, 0.0), MOST_FALSE_STARTS - 1);
    }

    #[test]
    fn an_array_that_fails_as_a_whole_is_one_false_start() {
        let mut ledger = Ledger::new("ours".into(), 64);
        (0..64).for_each(|task| ledger.watch(format!("7_{task}"), 0.0));
        assert_eq!(ledger.review(&[], 0.0, |_| false).submit, 64);
    }
}
