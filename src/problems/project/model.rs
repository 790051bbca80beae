//! An instance as its file states it.

use crate::problems::size::{MOST_DEMANDS, MOST_RESOURCES};
use crate::problems::{LinkKind, MOST_TASKS};

/// The most periods in a duration, lag, release time or deadline, and in [`Model::horizon`].
/// Decoders add a few such numbers in 32 bits.
pub(super) const MOST_PERIODS: u32 = 250_000_000;
const MOST_MODES: usize = 1_000;

/// Everything is indexed from 0 in the order of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Model {
    pub resources: Vec<Resource>,
    pub projects: Vec<Subproject>,
    pub tasks: Vec<Task>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Resource {
    pub id: String,
    /// A capacity in each period if the resource is renewable, else a budget for all tasks.
    pub amount: u32,
    pub is_renewable: bool,
}

/// One project of a portfolio.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Subproject {
    pub id: String,
    pub release: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Task {
    pub id: String,
    pub project: Option<usize>,
    /// Its earliest start. That of its project holds too.
    pub release: u32,
    /// Its latest finish.
    pub deadline: Option<u32>,
    pub after: Vec<Link>,
    pub modes: Vec<Mode>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Mode {
    pub duration: u32,
    /// By resource.
    pub demands: Vec<u32>,
}

/// Limits on the time from one end of the task `from` to one end of the task that has the link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Link {
    pub from: usize,
    pub kind: LinkKind,
    pub min_lag: Option<i32>,
    pub max_lag: Option<i32>,
}

impl Link {
    /// Plain precedence.
    pub(super) fn after(from: usize) -> Self {
        Self { from, kind: LinkKind::FinishStart, min_lag: Some(0), max_lag: None }
    }
}

impl Resource {
    /// For formats that only count their resources: `R1`, `R2`, then `N1`, `N2`.
    pub(super) fn numbered(amounts: &[u32], renewable: usize) -> Vec<Self> {
        let resource = |(index, &amount): (usize, &u32)| match index.checked_sub(renewable) {
            None => Self { id: format!("R{}", index + 1), amount, is_renewable: true },
            Some(index) => Self { id: format!("N{}", index + 1), amount, is_renewable: false },
        };
        amounts.iter().enumerate().map(resource).collect()
    }
}

impl Task {
    /// The shortest and the longest.
    pub(super) fn durations(&self) -> [u32; 2] {
        let durations = self.modes.iter().map(|mode| mode.duration);
        [durations.clone().min().unwrap_or(0), durations.max().unwrap_or(0)]
    }

    /// The periods for which the task and its links can hold up all others.
    fn span(&self) -> u64 {
        let forced = |link: &Link| {
            let [min, max] = [link.min_lag, link.max_lag].map(|lag| i64::from(lag.unwrap_or(0)));
            min.max(-max).max(0).cast_unsigned()
        };
        u64::from(self.durations()[1]) + self.after.iter().map(forced).sum::<u64>()
    }

    fn fault(&self, index: usize) -> Option<String> {
        let lags = self.after.iter().flat_map(|link| [link.min_lag, link.max_lag]).flatten();
        let times = [self.release, self.deadline.unwrap_or(0), self.durations()[1]];
        let is_reversed =
            |link: &Link| link.min_lag.zip(link.max_lag).is_some_and(|(min, max)| min > max);
        if !(1..=MOST_MODES).contains(&self.modes.len()) {
            Some(format!("needs 1 to {MOST_MODES} modes, not {}", self.modes.len()))
        } else if lags.map(i32::unsigned_abs).chain(times).any(|time| time > MOST_PERIODS) {
            Some(format!("has a time of more than {MOST_PERIODS} periods; use a coarser unit"))
        } else if self.after.iter().any(|link| link.from == index) {
            Some("has a link to itself".to_owned())
        } else if self.after.iter().any(is_reversed) {
            Some(
                "has a link whose max_lag is below its min_lag, which is 0 unless given".to_owned(),
            )
        } else {
            None
        }
    }
}

impl Model {
    /// When a task may start, by its own release time and that of its project.
    pub(super) fn release(&self, task: &Task) -> u32 {
        task.release.max(task.project.map_or(0, |project| self.projects[project].release))
    }

    /// The release times after 0, ascending.
    pub(super) fn releases(&self) -> Vec<u32> {
        let mut times: Vec<u32> = self.tasks.iter().map(|task| self.release(task)).collect();
        times.retain(|&time| time > 0);
        times.sort_unstable();
        times.dedup();
        times
    }

    /// If there is any schedule, there is one that ends by this time.
    pub(super) fn horizon(&self) -> u32 {
        let spans: u64 = self.tasks.iter().map(Task::span).sum();
        self.releases().last().unwrap_or(&0) + spans as u32
    }

    /// Holds a newly made instance to the limits. An error names the task at fault by its index.
    pub(super) fn validated(self) -> Result<Self, (usize, String)> {
        let releases = self.releases();
        // The decoder adds a task for each release time, and one for the beginning of time.
        let most_tasks = (MOST_TASKS - 1).saturating_sub(releases.len());
        if !(1..=most_tasks).contains(&self.tasks.len()) {
            let cause = format!(
                "an instance has 1 to {} tasks, less one for each distinct release time, not {}",
                MOST_TASKS - 1,
                self.tasks.len()
            );
            return Err((0, cause));
        }
        let modes = self.tasks.iter().map(|task| task.modes.len()).sum();
        check_demands(modes, self.resources.len()).map_err(|cause| (0, cause))?;
        let mut horizon = u64::from(*releases.last().unwrap_or(&0));
        for (index, task) in self.tasks.iter().enumerate() {
            if let Some(fault) = task.fault(index) {
                return Err((index, format!("task {} {fault}", task.id)));
            }
            horizon += task.span();
            if horizon > MOST_PERIODS.into() {
                let cause = format!(
                    "with task {} the last release time, the durations and the lags add up to \
                     more than {MOST_PERIODS}; use a coarser unit of time",
                    task.id
                );
                return Err((index, cause));
            }
        }
        Ok(self)
    }
}

/// Readers call this before they allocate by either number.
pub(super) fn check_demands(modes: usize, resources: usize) -> Result<(), String> {
    if resources > MOST_RESOURCES {
        Err(format!("an instance has at most {MOST_RESOURCES} resources, not {resources}"))
    } else if modes.saturating_mul(resources) > MOST_DEMANDS {
        Err(format!("the modes of all tasks times the resources may be at most {MOST_DEMANDS}"))
    } else {
        Ok(())
    }
}
