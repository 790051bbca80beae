//! How large an instance with renewable resources may be.

use super::MOST_TASKS;

pub(super) const MOST_RESOURCES: usize = 1_000;
/// Activities, or the modes of all activities, times resources.
pub(super) const MOST_DEMANDS: usize = 5_000_000;

/// Readers call this before they allocate by either number.
pub(super) fn check_size(activities: usize, resources: usize) -> Result<(), String> {
    if !(1..=MOST_TASKS).contains(&activities) {
        Err(format!("an instance has 1 to {MOST_TASKS} activities, not {activities}"))
    } else if resources > MOST_RESOURCES {
        Err(format!("an instance has at most {MOST_RESOURCES} resources, not {resources}"))
    } else if activities * resources > MOST_DEMANDS {
        Err(format!("activities times resources may be at most {MOST_DEMANDS}"))
    } else {
        Ok(())
    }
}
