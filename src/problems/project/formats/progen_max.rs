//! ProGen/max's `.sch`. Activities are numbered from 0, a source and a sink come on top of the
//! stated number, and each lag is a minimum from start to start.

use crate::input::{InputError, Source, Words, quoted};
use crate::problems::LinkKind;
use crate::problems::project::model::{Link, Mode, Model, Resource, Task, check_demands};

/// A row of the first table.
struct Activity {
    line: usize,
    modes: u32,
    /// Each with its lag.
    successors: Vec<(u32, i32)>,
}

pub(super) fn read(source: &Source) -> Result<Model, InputError> {
    let mut words = Words::of(source);
    let count = words.number(format_args!("the number of activities"))?.saturating_add(2);
    let [renewable, resources] = resource_counts(&mut words)?;
    let activities: Vec<Activity> =
        (0..count).map(|id| activity(&mut words, id, count)).collect::<Result<_, _>>()?;
    let mut tasks = Vec::new();
    for (id, activity) in (0..).zip(&activities) {
        expect(&mut words, "activity", id)?;
        let modes = (1..=activity.modes).map(|number| {
            expect(&mut words, "mode", number)?;
            Ok(Mode {
                duration: words.number(format_args!("the duration of activity {id}"))?,
                demands: words.numbers(resources, format_args!("a demand of activity {id}"))?,
            })
        });
        let modes = modes.collect::<Result<_, InputError>>()?;
        tasks.push(Task { id: id.to_string(), modes, ..Task::default() });
    }
    let amounts = words.numbers(resources, format_args!("a capacity"))?;
    words.expect_end("the capacities")?;
    for (from, activity) in activities.iter().enumerate() {
        for &(to, lag) in &activity.successors {
            let link = Link { from, kind: LinkKind::StartStart, min_lag: Some(lag), max_lag: None };
            tasks[to as usize].after.push(link);
        }
    }
    let resources = Resource::numbered(&amounts, renewable as usize);
    let model = Model { resources, projects: Vec::new(), tasks };
    model.validated().map_err(|(task, cause)| source.error(activities[task].line, cause))
}

/// The number of renewable resources, and of all. The other kinds may be left out of the header.
fn resource_counts(words: &mut Words<'_>) -> Result<[u32; 2], InputError> {
    let mut counts = [words.number(format_args!("the number of renewable resources"))?, 0, 0];
    for count in &mut counts[1..] {
        if words.line_goes_on() {
            *count = words.number(format_args!("a number of resources"))?;
        }
    }
    let [renewable, budgets, doubly_constrained] = counts;
    if doubly_constrained > 0 {
        return Err(words.error("doubly constrained resources are not supported"));
    }
    let all = renewable.saturating_add(budgets);
    check_demands(1, all as usize).map_err(|cause| words.error(cause))?;
    Ok([renewable, all])
}

fn expect(words: &mut Words<'_>, kind: &str, number: u32) -> Result<(), InputError> {
    match words.number(format_args!("the number of {kind} {number}"))? {
        found if found == number => Ok(()),
        found => Err(words
            .error(format!("expected {kind} {number}, not {found}; is one of the counts wrong?"))),
    }
}

fn activity(words: &mut Words<'_>, id: u32, count: u32) -> Result<Activity, InputError> {
    expect(words, "activity", id)?;
    let line = words.line();
    let modes = words.number(format_args!("the number of modes of activity {id}"))?;
    let listed = words.number(format_args!("the number of successors of activity {id}"))?;
    let successors = words.numbers(listed, format_args!("a successor of activity {id}"))?;
    if let Some(stranger) = successors.iter().find(|&&successor| successor >= count) {
        let last = count - 1;
        return Err(words.error(format!(
            "activity {id} has the successor {stranger}, but activities are numbered 0 to {last}"
        )));
    }
    let with_lags = successors.into_iter().map(|successor| Ok((successor, lag(words, id)?)));
    Ok(Activity { line, modes, successors: with_lags.collect::<Result<_, InputError>>()? })
}

/// With modes, the brackets hold a lag for each pair of them.
fn lag(words: &mut Words<'_>, id: u32) -> Result<i32, InputError> {
    let mut text = words.word(format_args!("a lag of activity {id}"))?.to_owned();
    while text.starts_with('[') && !text.ends_with(']') && words.line_goes_on() {
        text = text + " " + words.word(format_args!("a closing bracket"))?;
    }
    let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let lags = inside.unwrap_or_default().split_whitespace().map(str::parse);
    match lags.collect::<Result<Vec<i32>, _>>().unwrap_or_default()[..] {
        [] => Err(words.error(format!(
            "a lag of activity {id} must be a whole number in brackets, not {}",
            quoted(&text)
        ))),
        [first, ref others @ ..] if others.iter().all(|&other| other == first) => Ok(first),
        _ => Err(words.error(format!(
            "activity {id} has a lag that differs from mode to mode, which is not supported"
        ))),
    }
}
