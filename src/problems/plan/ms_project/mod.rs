//! Microsoft Project's XML (MSPDI), which most planning programs export. The codes are those of
//! its schema, `mspdi_pj12.xsd`.

mod records;

use std::collections::{BTreeMap, BTreeSet};

use super::dates::{Calendar, Moment};
use super::draft::{Draft, Entry, Lag, Limit, Pool, Tie};
use super::options::PlanOptions;
use super::time::{Span, Unit, WorkingTime};
use crate::input::{InputError, Role, Source, quoted};
use crate::problems::LinkKind;
use records::Record;

/// The resource of an assignment to nobody.
const NOBODY: [&str; 3] = ["-65535", "-1", "0"];

struct Reader<'a, 'file> {
    draft: Draft<'file>,
    project: &'a Record,
    calendar: Option<Calendar>,
    /// Entries by their UID.
    uids: BTreeMap<&'a str, usize>,
}

pub(super) fn read<'a>(
    source: &'a Source,
    options: &'a PlanOptions,
) -> Result<Draft<'a>, InputError> {
    let project = Record::root(source)?;
    let draft = Draft::new(source, options);
    let mut reader = Reader { draft, project: &project, calendar: None, uids: BTreeMap::new() };
    reader.working_time();
    let tasks = reader.tasks();
    for (entry, task) in tasks.into_iter().enumerate() {
        task.all("PredecessorLink").for_each(|link| reader.link(entry, link));
        reader.constraint(entry, task);
        reader.remarks(entry, task);
    }
    reader.resources();
    Ok(reader.draft)
}

impl<'a> Reader<'a, '_> {
    fn number(&mut self, record: &Record, name: &str) -> Option<f64> {
        let text = record.text(name)?;
        let number = text.parse().ok().filter(|number: &f64| number.abs() < 1e12);
        if number.is_none() {
            self.draft.fault(record.line, format!("{name} must be a number, not {}", quoted(text)));
        }
        number
    }

    fn working_time(&mut self) {
        let (project, options) = (self.project, self.draft.options);
        let mut positive = |name| self.number(project, name).filter(|&number| number >= 1.0);
        let day = positive("MinutesPerDay").unwrap_or(480.0);
        let days = positive("MinutesPerWeek").map_or(5.0, |week| week / day);
        self.draft.time = WorkingTime {
            days_per_month: positive("DaysPerMonth").unwrap_or(20.0),
            hours_per_day: options.hours_per_day.unwrap_or(day / 60.0),
            days_per_week: options.days_per_week.unwrap_or(days),
        };
        if project.list("Calendars").next().is_some() {
            self.draft.account.note(
                "the file has calendars, but time is working time: weekends, holidays and the \
                 days off of resources are not in the schedule",
            );
        }
        let mut week = Calendar::week_of(self.draft.time.days_per_week);
        let mut holidays = Vec::new();
        let is_own = |calendar: &&Record| calendar.text("UID") == project.text("CalendarUID");
        let own = project.list("Calendars").find(is_own).into_iter();
        for day in
            own.flat_map(|calendar| calendar.list("WeekDays").chain(calendar.list("Exceptions")))
        {
            let date = |name| Some(Moment::parse(day.child("TimePeriod")?.text(name)?, false)?.day);
            // An exception of another type recurs within its period.
            let is_daily = matches!(day.text("Type"), None | Some("1"));
            match (
                day.text("DayType").and_then(|n| n.parse().ok()),
                date("FromDate").zip(date("ToDate")),
            ) {
                (Some(from_sunday @ 1..=7usize), _) => {
                    week[(from_sunday + 5) % 7] = day.is("DayWorking")
                }
                (_, Some((from, to))) if is_daily && !day.is("DayWorking") => {
                    holidays.push(from..=to)
                }
                _ => {}
            }
        }
        let starts =
            project.list("Tasks").filter_map(|task| Moment::parse(task.text("Start")?, false));
        let stated = project.text("StartDate").and_then(|date| Moment::parse(date, false));
        let start = options.start().or(stated).or_else(|| starts.min());
        self.calendar = start.map(|start| Calendar::new(start, week, &holidays));
    }

    /// A time in minutes, shown in the unit of a `DurationFormat` or `LagFormat`.
    fn span(&self, minutes: f64, format: Option<f64>) -> Span {
        // An estimate's code is 32 higher.
        let code = format.map_or(7, |code| code as u32 % 32);
        let unit = match code {
            3 | 4 => Unit::Minutes,
            5 | 6 => Unit::Hours,
            9 | 10 => Unit::Weeks,
            11 | 12 => Unit::Months,
            _ => Unit::Days,
        };
        match code {
            4 | 6 | 8 | 10 | 12 => self.draft.time.covering(minutes, unit),
            _ => Span::of(minutes / self.draft.time.minutes_in(unit), unit),
        }
    }

    fn duration(&mut self, task: &Record) -> Option<Span> {
        let Some(text) = task.text("Duration") else {
            return task.is("Milestone").then(Span::default);
        };
        let time = self.draft.time;
        let minutes = time.span(text, b',').and_then(|span| match span.unit {
            Some(unit) => Ok(span.amount * time.minutes_in(unit)),
            None => Err(format!("must be written as PT8H0M0S, not {}", quoted(text))),
        });
        let minutes = minutes.unwrap_or_else(|cause| {
            self.draft.fault(task.line, format!("the Duration {cause}"));
            0.0
        });
        let format = self.number(task, "DurationFormat");
        Some(self.span(minutes, format))
    }

    fn tasks(&mut self) -> Vec<&'a Record> {
        let is_whole_plan = |task: &Record| task.text("UID") == Some("0") && task.is("Summary");
        let tasks = Vec::from_iter(self.project.list("Tasks").filter(|task| !is_whole_plan(task)));
        let shown: BTreeSet<_> = tasks.iter().filter_map(|task| task.text("ID")).collect();
        let key = if shown.len() == tasks.len() { "ID" } else { "UID" };
        let mut above: Vec<(f64, usize)> = Vec::new();
        for (index, &task) in tasks.iter().enumerate() {
            let uid = task.text("UID").or(task.text("ID")).unwrap_or_default();
            if uid.is_empty() || self.uids.insert(uid, index).is_some() {
                self.draft.fault(task.line, "each task needs a UID of its own");
            }
            let depth = task.text("OutlineNumber").map(|number| number.split('.').count() as f64);
            let level = self.number(task, "OutlineLevel").or(depth).unwrap_or(1.0);
            above.truncate(above.partition_point(|&(own, _)| own < level));
            let entry = Entry {
                line: task.line,
                id: task.text(key).unwrap_or(uid).to_owned(),
                name: task.text("Name").unwrap_or_default().to_owned(),
                parent: above.last().map(|&(_, parent)| parent),
                is_inactive: task.text("Active").is_some() && !task.is("Active"),
                duration: self.duration(task),
                ..Entry::default()
            };
            self.draft.entries.push(entry);
            above.push((level, index));
        }
        tasks
    }

    fn link(&mut self, entry: usize, link: &Record) {
        let id = self.draft.entries[entry].id.clone();
        let uid = link.text("PredecessorUID").unwrap_or_default();
        let Some(&from) = self.uids.get(uid) else {
            if link.is("CrossProject") {
                return self.draft.account.unused("links from other files to tasks", &id);
            }
            let cause = format!("task {id} comes after UID {}, but no task has that", quoted(uid));
            return self.draft.fault(link.line, cause);
        };
        let kind = match link.text("Type") {
            Some("0") => LinkKind::FinishFinish,
            Some("1") | None => LinkKind::FinishStart,
            Some("2") => LinkKind::StartFinish,
            Some("3") => LinkKind::StartStart,
            Some(other) => {
                let cause = format!("the Type of a link must be 0 to 3, not {}", quoted(other));
                return self.draft.fault(link.line, cause);
            }
        };
        let (lag, format) =
            (self.number(link, "LinkLag").unwrap_or(0.0), self.number(link, "LagFormat"));
        let lag = match format.map(|code| code as u32 % 32) {
            Some(19 | 20) => Lag::Share(lag / 100.0),
            _ => Lag::Time(self.span(lag / 10.0, format)),
        };
        self.draft.entries[entry].ties.push(Tie { from, kind, lag });
    }

    fn constraint(&mut self, entry: usize, task: &Record) {
        let id = self.draft.entries[entry].id.clone();
        let limits: &[Limit] = match task.text("ConstraintType") {
            None | Some("0") => return,
            _ if self.draft.options.denies(Role::ConstraintType) => {
                return self.draft.account.unused("the constraints of tasks", &id);
            }
            Some("1") => return self.draft.account.unused("`as late as possible` of tasks", &id),
            Some("2") => &[Limit::StartFrom, Limit::StartBy],
            Some("3") => &[Limit::FinishFrom, Limit::FinishBy],
            Some("4") => &[Limit::StartFrom],
            Some("5") => &[Limit::StartBy],
            Some("6") => &[Limit::FinishFrom],
            Some("7") => &[Limit::FinishBy],
            Some(_) => return self.draft.fault(task.line, "a ConstraintType must be 0 to 7"),
        };
        let date = task.text("ConstraintDate").and_then(|date| Moment::parse(date, false));
        let Some((date, calendar)) = date.zip(self.calendar.as_ref()) else {
            let cause = format!(
                "the constraint of task {id} needs a ConstraintDate, and the plan a StartDate or \
                 --start-date; --column constraint-type=none leaves constraints out"
            );
            return self.draft.fault(task.line, cause);
        };
        let timed =
            limits.iter().map(|&limit| (limit, calendar.time_of(date, limit.is_on_finish())));
        self.draft.entries[entry].limits.extend(timed);
        self.draft.account.note(
            "constraint dates count in working days from the plan's start; --column \
             constraint-type=none leaves them out",
        );
    }

    fn remarks(&mut self, entry: usize, task: &Record) {
        let (id, account) = (&self.draft.entries[entry].id, &mut self.draft.account);
        let kinds = [
            (task.is("Manual"), "the dates of manually scheduled tasks"),
            (
                task.text("Deadline").is_some(),
                "deadlines, which bind no task in Project either, of",
            ),
            (task.text("PercentComplete").is_some_and(|done| done != "0"), "the progress of tasks"),
            (task.is("IsSubproject") || task.is("ExternalTask"), "other files behind tasks"),
        ];
        kinds.into_iter().filter(|kind| kind.0).for_each(|(_, kind)| account.unused(kind, id));
        account.note("not used: the dates that Project computed, work, costs and priorities");
    }

    fn resources(&mut self) {
        let (mut pools, mut names) = (BTreeMap::new(), BTreeSet::new());
        let assigned = self.project.list("Assignments").filter_map(|a| a.text("ResourceUID"));
        let assigned: BTreeSet<&str> = assigned.collect();
        for resource in self.project.list("Resources") {
            let uid = resource.text("UID").unwrap_or_default();
            let Some(name) = resource.text("Name").or((!NOBODY.contains(&uid)).then_some(uid))
            else {
                continue;
            };
            let is_work =
                matches!(resource.text("Type"), None | Some("1")) && !resource.is("IsCostResource");
            let is_used = is_work && assigned.contains(uid);
            pools.insert(uid, is_used.then_some(self.draft.pools.len()));
            if !is_used {
                let kind = if is_work { "resources without a task" } else { "materials and costs" };
                self.draft.account.unused(kind, name);
                continue;
            }
            if resource.list("AvailabilityPeriods").count() > 1 {
                self.draft.account.unused("changes over time in the capacity of", name);
            }
            let name = if names.insert(name) { name.to_owned() } else { format!("{name} ({uid})") };
            let capacity = self.number(resource, "MaxUnits").filter(|&units| units > 0.0);
            self.draft.pools.push(Pool { name, capacity });
        }
        for assignment in self.project.list("Assignments") {
            let [task, resource] =
                ["TaskUID", "ResourceUID"].map(|n| assignment.text(n).unwrap_or("-1"));
            let units = self.number(assignment, "Units").unwrap_or(1.0);
            match (self.uids.get(task), pools.get(resource)) {
                (Some(&entry), Some(&Some(pool))) if units >= 0.0 => {
                    self.draft.entries[entry].demand(pool, units);
                    if assignment.text("Delay").is_some_and(|delay| delay != "0") {
                        let id = &self.draft.entries[entry].id;
                        self.draft.account.unused("the delays of resources within tasks", id);
                    }
                }
                (_, Some(None)) => {}
                (_, None) if NOBODY.contains(&resource) => {}
                (None, _) if task == "0" => {
                    self.draft.account.unused("the resources of summaries", task)
                }
                _ => self.draft.fault(
                    assignment.line,
                    "an assignment needs a known task and resource, and Units from 0",
                ),
            }
        }
    }
}
