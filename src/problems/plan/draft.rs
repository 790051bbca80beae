//! A plan as its file states it: with summaries and inactive rows, and times in any unit.

use std::collections::BTreeSet;

use super::account::Account;
use super::faults::Faults;
use super::options::PlanOptions;
use super::time::{Span, Unit, WorkingTime};
use crate::input::{Source, name_key};
use crate::problems::LinkKind;

pub(super) struct Draft<'a> {
    /// The file or sheet that the lines of the entries are in.
    pub source: &'a Source,
    pub options: &'a PlanOptions,
    pub time: WorkingTime,
    pub entries: Vec<Entry>,
    pub pools: Vec<Pool>,
    pub account: Account,
    pub faults: Faults,
}

/// A task or a summary.
#[derive(Clone, Default)]
pub(super) struct Entry {
    pub line: usize,
    pub id: String,
    pub name: String,
    pub parent: Option<usize>,
    pub is_inactive: bool,
    /// Inactive because it says nothing to schedule by.
    pub is_heading: bool,
    pub duration: Option<Span>,
    pub ties: Vec<Tie>,
    /// By pool.
    pub demands: Vec<(usize, f64)>,
    pub limits: Vec<(Limit, Span)>,
}

impl Entry {
    /// Sets the demand for a pool.
    pub(super) fn demand(&mut self, pool: usize, amount: f64) {
        self.demands.retain(|demand| demand.0 != pool);
        self.demands.extend((amount > 0.0).then_some((pool, amount)));
    }
}

/// A link from an earlier entry.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Tie {
    pub from: usize,
    pub kind: LinkKind,
    pub lag: Lag,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lag {
    Time(Span),
    /// Of the predecessor's duration.
    Share(f64),
}

impl Lag {
    pub(super) fn none() -> Self {
        Self::Time(Span::default())
    }

    pub(super) fn amount(self) -> f64 {
        let (Self::Time(Span { amount, .. }) | Self::Share(amount)) = self;
        amount
    }

    pub(super) fn negated(self) -> Self {
        match self {
            Self::Time(span) => Self::Time(span.times(-1.0)),
            Self::Share(share) => Self::Share(-share),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Limit {
    StartFrom,
    StartBy,
    FinishFrom,
    FinishBy,
}

impl Limit {
    pub(super) fn is_on_finish(self) -> bool {
        matches!(self, Self::FinishFrom | Self::FinishBy)
    }
}

/// A renewable resource.
pub(super) struct Pool {
    pub name: String,
    /// If the file gives none, it is 1 or the largest demand.
    pub capacity: Option<f64>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(source: &'a Source, options: &'a PlanOptions) -> Self {
        Self {
            source,
            options,
            time: WorkingTime::of(options),
            entries: Vec::new(),
            pools: Vec::new(),
            account: Account::default(),
            faults: Faults::default(),
        }
    }

    #[track_caller]
    pub(super) fn fault(&mut self, line: usize, cause: impl std::fmt::Display) {
        self.faults.add(self.source, line, cause);
    }

    /// The unit of a lag or a limit that names none: that of all durations, or days beside weeks.
    pub(super) fn usual_unit(&self) -> Option<Unit> {
        let spans = self.entries.iter().filter_map(|entry| entry.duration);
        let units: BTreeSet<Unit> =
            spans.filter(|span| span.amount > 0.0).filter_map(|span| span.unit).collect();
        units.first().copied().filter(|&smallest| units.len() == 1 || smallest == Unit::Days)
    }

    /// The capacity that the user gave a resource.
    pub(super) fn given_capacity(&self, name: &str) -> Option<f64> {
        let mut given = self.options.capacities.iter().rev();
        Some(given.find(|given| name_key(&given.resource) == name_key(name))?.amount)
    }
}
