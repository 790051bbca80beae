//! What the checkers of `rcpsp` and `project` share. It shares no code with the decoders.

use std::ops::Range;

use serde_json::Value;

/// Beyond this, a JSON number no longer tells one period from the next.
const LATEST_START: f64 = 9e15;

/// One activity's use of one resource.
pub(super) struct Run<'a> {
    pub id: &'a str,
    pub periods: Range<u64>,
    pub demand: u32,
}

pub(super) fn starts<'a>(
    ids: impl ExactSizeIterator<Item = &'a String>,
    solution: &Value,
) -> Result<Vec<u64>, String> {
    let values = solution.get("start").and_then(Value::as_array);
    let values = values.ok_or("the solution has no `start` array")?;
    if values.len() != ids.len() {
        return Err(format!(
            "`start` has {} times, but the instance has {} activities, any dummies included",
            values.len(),
            ids.len()
        ));
    }
    let time = |(value, id): (&Value, &String)| match value.as_f64() {
        Some(time) if time.fract() == 0.0 && (0.0..=LATEST_START).contains(&time) => {
            Ok(time as u64)
        }
        _ => Err(format!("the start of activity {id} must be a whole number from 0, not {value}")),
    };
    values.iter().zip(ids).map(time).collect()
}

/// Use changes only when an activity starts or finishes, so only those times are looked at.
pub(super) fn check_capacity<'a>(
    resource: &str,
    capacity: u32,
    runs: impl Iterator<Item = Run<'a>>,
) -> Result<(), String> {
    let runs: Vec<Run<'_>> = runs.filter(|run| run.demand > 0).collect();
    let ends = |run: &Run<'_>| {
        [(run.periods.start, i64::from(run.demand)), (run.periods.end, -i64::from(run.demand))]
    };
    let mut changes: Vec<(u64, i64)> = runs.iter().flat_map(ends).collect();
    changes.sort_unstable();
    let mut used = 0;
    for together in changes.chunk_by(|a, b| a.0 == b.0) {
        used += together.iter().map(|change| change.1).sum::<i64>();
        if used > capacity.into() {
            let time = together[0].0;
            let users = runs.iter().filter(|run| run.periods.contains(&time));
            return Err(format!(
                "the capacity of resource {resource} is exceeded: at time {time} activities {} need \
                 {used} of its {capacity}",
                Vec::from_iter(users.map(|run| run.id)).join(", ")
            ));
        }
    }
    Ok(())
}
