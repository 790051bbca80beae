//! From a draft to a plan: one unit of time, whole numbers, and the checks of the whole.

use std::collections::BTreeSet;

use super::account::listed;
use super::draft::{Draft, Entry, Lag, Limit};
use super::flatten::{Part, flatten};
use super::model::{Link, Plan, Resource, Row, Task};
use super::options::flag;
use super::time::{Span, Unit};
use crate::input::{InputError, name_key, quoted};
use crate::problems::Network;
use crate::problems::size::check_size;

/// The finest division of a unit of time or of a resource. Finer fractions are rounded.
const MOST_PARTS: u32 = 4_800;

pub(super) fn compile(mut draft: Draft<'_>) -> Result<Plan, InputError> {
    let parts = flatten(&mut draft);
    let positions = |wanted: &dyn Fn(Part) -> bool| {
        Vec::from_iter((0..parts.len()).filter(|&entry| wanted(parts[entry])))
    };
    let (tasks, rows) = (positions(&|p| p == Part::Task), positions(&|p| p != Part::Inactive));
    set_aside(&mut draft, &parts);
    if tasks.is_empty() && draft.faults.is_empty() {
        return Err(draft.source.error_at_end("the plan has no active task"));
    }
    if let Err(cause) = check_size(tasks.len().max(1), draft.pools.len()) {
        draft.fault(1, cause);
    }
    let clock = Clock::of(&mut draft, &tasks);
    let resources = resources(&mut draft, &tasks);
    let place = |list: &[usize], entry: usize| list.partition_point(|&other| other < entry);
    let task = |&entry: &usize| {
        let row = place(&rows, entry);
        clock.task(&draft.entries[entry], row, &resources, |from| place(&tasks, from))
    };
    let row = |&entry: &usize| {
        let Entry { id, name, parent, .. } = &draft.entries[entry];
        Row { id: id.clone(), name: name.clone(), parent: parent.map(|above| place(&rows, above)) }
    };
    let mut plan = Plan {
        account: Vec::new(),
        unit: clock.unit.map(|unit| unit.name().to_owned()),
        periods_per_unit: clock.parts,
        rows: rows.iter().map(row).collect(),
        tasks: tasks.iter().map(task).collect(),
        resources,
    };
    let ids = plan.tasks.iter().map(|task| plan.rows[task.row].id.clone()).collect();
    let before = plan.tasks.iter().map(|task| task.after.iter().map(|link| link.from).collect());
    if let Some(error) = Network::new(ids, before.collect()).err().filter(|_| !tasks.is_empty()) {
        draft.fault(draft.entries[tasks[error.task]].line, error.cause);
    }
    draft.faults.verdict()?;
    let facts = facts(&plan, &draft, &clock);
    // The lines go to terminals as they are.
    let visible = |line: String| line.replace(char::is_control, " ");
    plan.account = draft.account.lines(facts).into_iter().map(visible).collect();
    Ok(plan)
}

/// Names what is no task, and holds each task to having a duration.
fn set_aside(draft: &mut Draft<'_>, parts: &[Part]) {
    for (entry, part) in draft.entries.iter().zip(parts) {
        match part {
            Part::Inactive if entry.is_heading => {
                draft.account.unused_line("rows with no duration, link or resource", entry.line);
            }
            Part::Inactive => draft.account.unused("inactive tasks", &entry.id),
            Part::Summary if !entry.demands.is_empty() => {
                draft.account.unused("the resources of summaries", &entry.id);
            }
            Part::Task if entry.duration.is_none() => {
                let cause = "has no duration; give it one, or 0 for a milestone";
                draft.faults.add(draft.source, entry.line, format!("task {} {cause}", entry.id));
            }
            Part::Task | Part::Summary => {}
        }
    }
}

/// The fewest parts into which 1 must be cut to make all values whole, if there are few enough.
fn common_parts(values: impl Iterator<Item = f64>) -> Option<u32> {
    let fractions: BTreeSet<u64> = values.map(|value| value.fract().abs().to_bits()).collect();
    (1..=MOST_PARTS).find(|&parts| {
        let scaled = |bits: &u64| f64::from_bits(*bits) * f64::from(parts);
        // A third may be written 0.333333.
        fractions
            .iter()
            .map(scaled)
            .all(|n| (n - n.round()).abs() < 1e-6 * f64::from(parts).min(100.0))
    })
}

/// Rounds up, but not for an error in the last decimals.
fn at_least(value: f64) -> i64 {
    (value - 1e-3).ceil() as i64
}

struct Clock {
    unit: Option<Unit>,
    /// Periods in the unit.
    parts: u32,
    /// Of each unit, how many of the smallest one it has.
    sizes: Vec<(Unit, f64)>,
}

impl Clock {
    fn of(draft: &mut Draft<'_>, tasks: &[usize]) -> Self {
        let mut spans: Vec<(usize, Span)> = Vec::new();
        for entry in tasks.iter().map(|&task| &draft.entries[task]) {
            let lags = entry.ties.iter().filter_map(|tie| match tie.lag {
                Lag::Time(span) => Some(span),
                Lag::Share(_) => None,
            });
            let others = lags.chain(entry.limits.iter().map(|limit| limit.1));
            let own = entry.duration.into_iter().chain(others.filter(|span| span.amount != 0.0));
            spans.extend(own.map(|span| (entry.line, span)));
        }
        let units: BTreeSet<Unit> = spans.iter().filter_map(|(_, span)| span.unit).collect();
        let unit = units.first().copied();
        for &(line, span) in spans.iter().filter(|(_, span)| span.amount != 0.0) {
            let amount = span.amount;
            if span.unit.is_none() && units.iter().any(|&unit| unit != Unit::Days) {
                let named = listed(units.iter().map(|unit| unit.name().to_owned()));
                let cure = "give it one, or put a unit in the heading, as in `Duration (days)`";
                draft.fault(
                    line,
                    format!("the time {amount} has no unit, where others are in {named}; {cure}"),
                );
            } else if span.unit.is_none() && unit.is_some() {
                draft.account.note("times without a unit are taken for days, like the others");
            } else if span.may_be_months && units.len() > 1 && !units.contains(&Unit::Hours) {
                draft.fault(
                    line,
                    format!("`{amount}m` could be minutes or months; write `min` or `mo`"),
                );
            } else if span.was_elapsed {
                draft.account.note("elapsed time counts as the working time that surely covers it");
            }
        }
        let size = |&own: &Unit| {
            (own, draft.time.minutes_in(own) / draft.time.minutes_in(unit.unwrap_or(own)))
        };
        let mut clock = Self { unit, parts: 1, sizes: units.iter().map(size).collect() };
        let exact = common_parts(spans.iter().map(|&(_, span)| clock.in_unit(span)));
        if exact.is_none() {
            draft.account.note("times are rounded up to thousandths");
        }
        clock.parts = exact.unwrap_or(1_000);
        for &(line, _) in
            spans.iter().filter(|&&(_, span)| clock.periods(span).abs() > u32::MAX.into())
        {
            draft.fault(line, "a time is too long to count; use a coarser unit");
        }
        clock
    }

    fn in_unit(&self, span: Span) -> f64 {
        let size = self.sizes.iter().find(|size| Some(size.0) == span.unit);
        span.amount * size.map_or(1.0, |size| size.1)
    }

    fn periods(&self, span: Span) -> i64 {
        at_least((self.in_unit(span) * f64::from(self.parts)).clamp(-1e15, 1e15))
    }

    fn task(
        &self,
        entry: &Entry,
        row: usize,
        resources: &[Resource],
        place: impl Fn(usize) -> usize,
    ) -> Task {
        let time = |periods: i64| periods.clamp(0, u32::MAX.into()) as u32;
        let duration = self.periods(entry.duration.unwrap_or_default());
        let (mut release, mut deadline) = (0, None::<i64>);
        for &(limit, span) in &entry.limits {
            let start = self.periods(span) - if limit.is_on_finish() { duration } else { 0 };
            match limit {
                Limit::StartFrom | Limit::FinishFrom => release = release.max(start),
                Limit::StartBy | Limit::FinishBy => {
                    deadline = deadline.into_iter().chain([start + duration]).min();
                }
            }
        }
        let links = entry.ties.iter().map(|tie| {
            let lag = if let Lag::Time(span) = tie.lag { self.periods(span) } else { 0 };
            Link { from: place(tie.from), kind: tie.kind, lag }
        });
        let demands = entry.demands.iter().filter(|demand| demand.1 > 0.0);
        let demands = demands.map(|&(pool, amount)| {
            (pool, time(at_least(amount * f64::from(resources[pool].parts))))
        });
        Task {
            row,
            duration: time(duration),
            release: time(release),
            deadline: deadline.map(time),
            after: links.collect::<BTreeSet<_>>().into_iter().collect(),
            demands: demands.collect(),
        }
    }
}

fn resources(draft: &mut Draft<'_>, tasks: &[usize]) -> Vec<Resource> {
    let mut demands = vec![Vec::new(); draft.pools.len()];
    for &task in tasks {
        draft.entries[task]
            .demands
            .iter()
            .for_each(|&(pool, amount)| demands[pool].push((task, amount)));
    }
    for given in &draft.options.capacities {
        if draft.pools.iter().all(|pool| name_key(&pool.name) != name_key(&given.resource)) {
            draft.account.unused("--capacity of no resource here", &given.resource);
        }
    }
    let mut resources = Vec::new();
    for (pool, demands) in demands.into_iter().enumerate() {
        let name = draft.pools[pool].name.clone();
        let amounts = demands.iter().map(|demand| demand.1);
        let stated = draft.given_capacity(&name).or(draft.pools[pool].capacity);
        let capacity = stated.unwrap_or_else(|| amounts.clone().fold(1.0, f64::max));
        if stated.is_none() {
            draft.account.note(
                "a capacity that the file does not give is 1, or the largest demand; --capacity \
                 NAME=N sets it",
            );
        }
        let parts = common_parts(amounts.chain([capacity])).unwrap_or(1_000);
        for &(task, amount) in demands.iter().filter(|demand| demand.1 > capacity + 1e-9) {
            let Entry { id, line, duration, .. } = &draft.entries[task];
            if duration.is_some_and(|duration| duration.amount > 0.0) {
                let cure = flag("capacity", &name, &amount.to_string());
                let cause = format!(
                    "activity {id} needs {amount} of resource {name}, whose capacity is {capacity}; \
                     change one of them, as by {cure}"
                );
                draft.faults.add(draft.source, *line, cause);
            }
        }
        let capacity = u32::try_from(at_least(capacity * f64::from(parts))).unwrap_or_else(|_| {
            draft.fault(1, format!("the capacity of {} is too large to count", quoted(&name)));
            0
        });
        resources.push(Resource { name, capacity, parts });
    }
    resources
}

fn facts(plan: &Plan, draft: &Draft<'_>, clock: &Clock) -> Vec<String> {
    let links: usize = plan.tasks.iter().map(|task| task.after.len()).sum();
    let size = format!("tasks {}, links {links}, family {}", plan.tasks.len(), plan.family());
    let mut time = match clock.unit {
        Some(unit) => format!("time: {} of work", unit.name()),
        None => "time: the file names no unit".to_owned(),
    };
    let (smallest, largest) = (clock.unit, clock.sizes.last().map(|size| size.0));
    let lengths = [
        (Unit::Days, "day", draft.time.hours_per_day, "hours"),
        (Unit::Weeks, "week", draft.time.days_per_week, "days"),
        (Unit::Months, "month", draft.time.days_per_month, "days"),
    ];
    for (unit, name, count, parts) in lengths {
        if smallest < Some(unit) && Some(unit) <= largest {
            time += &format!("; a {name} is {count} {parts}");
        }
    }
    if clock.parts > 1 {
        time += &format!("; tasks start at multiples of 1/{}", clock.parts);
    }
    let resource = |r: &Resource| {
        format!("{} {}", quoted(&r.name), f64::from(r.capacity) / f64::from(r.parts))
    };
    let resources = match listed(plan.resources.iter().map(resource)) {
        list if list.is_empty() => "resources: none".to_owned(),
        list => format!("resources and capacities: {list}"),
    };
    let summaries: BTreeSet<usize> = plan.rows.iter().filter_map(|row| row.parent).collect();
    let summaries = listed(summaries.into_iter().map(|row| quoted(&plan.rows[row].id)));
    let summaries = (!summaries.is_empty())
        .then(|| format!("summaries, which span their tasks and pass their links on: {summaries}"));
    [size, time, resources].into_iter().chain(summaries).collect()
}
