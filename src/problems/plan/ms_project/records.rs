//! The elements of Microsoft Project's XML that matter, without the hundreds that do not.

use std::collections::BTreeSet;

use crate::input::{InputError, Source, Xml, walk_xml};

const KEPT: &str = "Tasks Task Resources Resource Assignments Assignment Calendars Calendar \
    WeekDays WeekDay Exceptions Exception TimePeriod PredecessorLink AvailabilityPeriod \
    AvailabilityPeriods UID ID Name Active IsNull OutlineLevel OutlineNumber Summary Milestone \
    Duration DurationFormat Start Manual ConstraintType ConstraintDate Deadline PercentComplete \
    ExternalTask IsSubproject PredecessorUID Type CrossProject LinkLag LagFormat MaxUnits \
    IsCostResource TaskUID ResourceUID Units Delay StartDate MinutesPerDay MinutesPerWeek \
    DaysPerMonth CalendarUID BaseCalendarUID DayType DayWorking FromDate ToDate";
const MOST_RECORDS: usize = 3_000_000;

pub(super) struct Record {
    name: &'static str,
    pub line: usize,
    text: String,
    children: Vec<Record>,
}

impl Record {
    pub(super) fn root(source: &Source) -> Result<Self, InputError> {
        let kept: BTreeSet<&str> = KEPT.split_whitespace().collect();
        let new = |name, line| Self { name, line, text: String::new(), children: Vec::new() };
        let (mut open, mut skipped, mut count) = (vec![new("", 1)], 0, 0);
        let walked = walk_xml(source.text(), |line, piece| {
            match piece {
                Xml::Open(_) if skipped > 0 => skipped += 1,
                Xml::Open(root) if open.len() == 1 && root.name != "Project" => {
                    return Err(other_format(root.name));
                }
                Xml::Open(_) if open.len() == 1 => open.push(new("Project", line)),
                Xml::Open(element) => match kept.get(element.name) {
                    Some(name) => open.push(new(name, line)),
                    None => skipped = 1,
                },
                Xml::Close(_) if skipped > 0 => skipped -= 1,
                Xml::Close(_) => {
                    let record = open.pop();
                    open.last_mut().expect("the first is never closed").children.extend(record);
                    count += 1;
                }
                Xml::Text(text) if skipped == 0 => {
                    let record = open.last_mut().filter(|record| record.children.is_empty());
                    record.into_iter().for_each(|record| record.text.push_str(text));
                }
                Xml::Text(_) => {}
            }
            if count > MOST_RECORDS { Err("the plan is too large".to_owned()) } else { Ok(()) }
        });
        walked.map_err(|(line, cause)| source.error(line, cause))?;
        let root =
            open.pop().filter(|all| all.children.len() == 1).and_then(|mut all| all.children.pop());
        let root = root.filter(|root| root.child("Tasks").is_some());
        root.ok_or_else(|| source.error(1, other_format("")))
    }

    pub(super) fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub(super) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// The records of a list such as `Tasks`, but for blank rows.
    pub(super) fn list(&self, name: &str) -> impl Iterator<Item = &Self> {
        let items = self.child(name).into_iter().flat_map(|list| &list.children);
        items.filter(|item| !item.is("IsNull"))
    }

    pub(super) fn text(&self, name: &str) -> Option<&str> {
        Some(self.child(name)?.text.trim()).filter(|text| !text.is_empty())
    }

    pub(super) fn is(&self, name: &str) -> bool {
        matches!(self.text(name), Some("1" | "true"))
    }
}

fn other_format(root: &str) -> String {
    let advice = match root {
        "APIBusinessObjects" => "in Primavera, export the plan as Microsoft Project XML",
        "Workbook" => "save the workbook as .xlsx",
        _ => "export the plan in that format, or as CSV",
    };
    format!("this is not one plan in Microsoft Project's XML; {advice}")
}
