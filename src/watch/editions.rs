//! The report as it grows. It is made anew only when a page is open and the store has changed, and
//! the longer that takes, the more seldom.

use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use hyper::body::Bytes;

use crate::problems::Registry;
use crate::report::{self, Request};
use crate::store::Store;

/// After each edition comes a rest of this many times the time that it took.
const REST: u32 = 19;

pub(super) struct Editions {
    pub folder: PathBuf,
    registry: Arc<Registry>,
    state: Mutex<State>,
    made: Condvar,
}

#[derive(Clone, Default)]
pub(super) struct Edition {
    /// From 1. It changes only when the data does.
    pub number: Option<u64>,
    pub data: Bytes,
    /// Why the latest try failed.
    pub trouble: Option<String>,
}

#[derive(Default)]
struct State {
    latest: Edition,
    /// When the store had last changed, as the latest try found it.
    seen: Option<SystemTime>,
    is_in_the_making: bool,
    rests_until: Option<Instant>,
    asked: Option<Instant>,
    /// The number of the edition that was fetched last.
    fetched: Option<u64>,
}

impl Editions {
    pub(super) fn new(folder: PathBuf, registry: Arc<Registry>) -> Arc<Self> {
        Arc::new(Self { folder, registry, state: Mutex::default(), made: Condvar::new() })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The latest edition, after starting the next if that is due and waiting a while for it.
    pub(super) fn ask(self: &Arc<Self>, patience: Duration) -> Edition {
        let (changed, now) = (Store::last_change(&self.folder), Instant::now());
        let mut state = self.state();
        state.asked = Some(now);
        let is_stale = state.seen != changed || state.latest.trouble.is_some();
        if is_stale && !state.is_in_the_making && state.rests_until.is_none_or(|end| end <= now) {
            let this = Arc::clone(self);
            state.is_in_the_making =
                std::thread::Builder::new().spawn(move || this.make(changed)).is_ok();
        }
        let waited = self.made.wait_timeout_while(state, patience, |state| state.is_in_the_making);
        waited.unwrap_or_else(PoisonError::into_inner).0.latest.clone()
    }

    pub(super) fn fetch(&self) -> Edition {
        let mut state = self.state();
        state.fetched = state.latest.number;
        state.latest.clone()
    }

    fn make(&self, changed: Option<SystemTime>) {
        let (began, folders) = (Instant::now(), std::slice::from_ref(&self.folder));
        let request = Request::of(folders, &self.folder, &self.registry);
        let make =
            std::panic::AssertUnwindSafe(|| report::live_data(&request).map_err(|e| e.to_string()));
        let data = std::panic::catch_unwind(make).unwrap_or_else(|_| Err("it panicked".to_owned()));
        let mut state = self.state();
        let latest = &mut state.latest;
        latest.trouble =
            data.as_ref().err().map(|cause| format!("The report is not up to date: {cause}"));
        if let Some(data) = data.ok().filter(|data| *data != latest.data) {
            (latest.number, latest.data) = (Some(latest.number.unwrap_or(0) + 1), data.into());
        }
        (state.seen, state.is_in_the_making) = (changed, false);
        state.rests_until = Some(Instant::now() + REST * began.elapsed());
        self.made.notify_all();
    }

    pub(super) fn was_asked_within(&self, span: Duration) -> bool {
        self.state().asked.is_some_and(|asked| asked.elapsed() < span)
    }

    /// Ends the rest.
    pub(super) fn hurry(&self) {
        self.state().rests_until = None;
    }

    /// Whether a page has asked for news `since` then, and has the report of the store as it is.
    pub(super) fn reader_is_up_to_date(&self, since: Instant) -> bool {
        let (changed, state) = (Store::last_change(&self.folder), self.state());
        state.asked > Some(since) && state.seen == changed && state.fetched == state.latest.number
    }
}
