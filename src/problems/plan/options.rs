//! What a user says about a plan where its file does not say enough.

use std::str::FromStr;

use serde::Deserialize;

use super::dates::Moment;
use super::time::amount;
use crate::input::{Role, keyword, quoted, unknown};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Plans")]
pub(crate) struct PlanOptions {
    /// What a column of a table holds, such as duration=Days or ignore=Cost (repeatable)
    #[arg(long = "column", value_name = "ROLE=HEADING")]
    pub columns: Vec<ColumnChoice>,
    /// How much there is of a resource, such as Fitters=3 (repeatable)
    #[arg(long = "capacity", value_name = "NAME=N")]
    pub capacities: Vec<Capacity>,
    /// The sheet of a workbook that holds the tasks
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// Working hours in a day [default: the file's, or 8]
    #[arg(long, value_name = "H")]
    pub hours_per_day: Option<f64>,
    /// Working days in a week [default: the file's, or 5]
    #[arg(long, value_name = "D")]
    pub days_per_week: Option<f64>,
    /// The day from which dates are counted, such as 2026-03-02 [default: the first start]
    #[arg(long, value_name = "DATE")]
    pub start_date: Option<String>,
}

impl PlanOptions {
    /// As an experiment file has them.
    pub(crate) fn keys(&self) -> Vec<(&'static str, toml::Value)> {
        let columns = self.columns.iter().map(|c| format!("{}={}", name_of(c.role), c.heading));
        let capacities = self.capacities.iter().map(|c| format!("{}={}", c.resource, c.amount));
        let keys = [
            ("columns", Some(Vec::from_iter(columns).into())),
            ("capacities", Some(Vec::from_iter(capacities).into())),
            ("sheet", self.sheet.clone().map(Into::into)),
            ("hours_per_day", self.hours_per_day.map(Into::into)),
            ("days_per_week", self.days_per_week.map(Into::into)),
            ("start_date", self.start_date.clone().map(Into::into)),
        ];
        keys.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    }

    pub(super) fn check(&self) -> Result<(), String> {
        if self.hours_per_day.is_some_and(|hours| !(1.0..=24.0).contains(&hours)) {
            Err("--hours-per-day must be from 1 to 24".to_owned())
        } else if self.days_per_week.is_some_and(|days| !(1.0..=7.0).contains(&days)) {
            Err("--days-per-week must be from 1 to 7".to_owned())
        } else if self.start_date.is_some() && self.start().is_none() {
            Err("--start-date must be written as 2026-03-02".to_owned())
        } else {
            Ok(())
        }
    }

    pub(super) fn start(&self) -> Option<Moment> {
        let text = self.start_date.as_deref()?;
        Moment::parse(text, true).filter(|&day| Moment::parse(text, false) == Some(day))
    }

    /// Whether the user said that no column has this role.
    pub(super) fn denies(&self, role: Role) -> bool {
        self.columns.iter().any(|choice| choice.role == role && choice.is_denial())
    }
}

/// The roles that a user can give, by the names that the account of a table uses too.
const ROLES: [(&str, Role); 25] = [
    ("id", Role::Id),
    ("name", Role::Name),
    ("duration", Role::Duration),
    ("unit", Role::Unit),
    ("predecessors", Role::Predecessors),
    ("successors", Role::Successors),
    ("link-type", Role::LinkType),
    ("lag", Role::Lag),
    ("lead", Role::Lead),
    ("from", Role::From),
    ("to", Role::To),
    ("resources", Role::Resources),
    ("amount", Role::Amount),
    ("demand", Role::Resource),
    ("earliest-start", Role::Release),
    ("deadline", Role::Deadline),
    ("constraint-type", Role::ConstraintType),
    ("constraint-date", Role::ConstraintDate),
    ("milestone", Role::Milestone),
    ("active", Role::Active),
    ("status", Role::Status),
    ("outline", Role::Outline),
    ("level", Role::Level),
    ("parent", Role::Parent),
    ("ignore", Role::Ignore),
];

pub(super) fn name_of(role: Role) -> &'static str {
    match role {
        Role::Estimate(_) => "estimate",
        Role::Start => "first day",
        _ => ROLES.iter().find(|known| known.1 == role).map_or("other", |known| known.0),
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct ColumnChoice {
    pub(super) role: Role,
    /// A heading, a column's number, or `none`.
    pub(super) heading: String,
}

impl ColumnChoice {
    /// Case and a unit in brackets do not matter.
    pub(super) fn names(&self, heading: &str) -> bool {
        let is_alike = || match self.heading.contains(['(', '[']) {
            true => self.heading.to_lowercase() == heading.to_lowercase(),
            false => keyword(heading) == keyword(&self.heading) && !keyword(heading).is_empty(),
        };
        let is_number = self.heading.parse::<usize>().is_ok();
        !self.is_denial() && !is_number && (self.heading == heading || is_alike())
    }

    pub(super) fn is_denial(&self) -> bool {
        self.heading == "none"
    }
}

impl FromStr for ColumnChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (role, heading) =
            text.split_once('=').ok_or("write ROLE=HEADING, as in duration=Days")?;
        let role = role.trim().to_lowercase().replace('_', "-");
        let found = ROLES.iter().find(|known| known.0 == role);
        let found = found.ok_or_else(|| unknown("role", &role, ROLES.map(|known| known.0)))?;
        Ok(Self { role: found.1, heading: heading.trim().to_owned() })
    }
}

impl TryFrom<String> for ColumnChoice {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Capacity {
    pub(super) resource: String,
    pub(super) amount: f64,
}

impl FromStr for Capacity {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, value) = text.rsplit_once('=').ok_or("write NAME=N, as in Fitters=3")?;
        let amount = amount(value.trim(), b',');
        let amount = amount.map_err(|cause| format!("the capacity of {} {cause}", quoted(name)))?;
        Ok(Self { resource: name.trim().to_owned(), amount })
    }
}

impl TryFrom<String> for Capacity {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

/// An option as it would be typed in a shell.
pub(super) fn flag(name: &str, key: &str, value: &str) -> String {
    let pair: String =
        format!("{key}={value}").chars().filter(|c| !c.is_control()).take(80).collect();
    let is_plain = pair.chars().all(|c| c.is_alphanumeric() || "=-_.".contains(c));
    if is_plain {
        format!("--{name} {pair}")
    } else {
        format!("--{name} '{}'", pair.replace('\'', r"'\''"))
    }
}
