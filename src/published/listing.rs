//! What a file of bounds holds.

use serde::{Deserialize, Serialize};

/// What is known about the optimum of an instance's first objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Published {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

impl Published {
    /// No value is as large as its lower bound.
    pub(super) const INFEASIBLE: Self = Self { lower: Some(f64::INFINITY), upper: None };

    pub(crate) fn is_infeasible(self) -> bool {
        self.lower == Self::INFEASIBLE.lower
    }

    /// The tighter of each bound.
    pub(crate) fn merge(self, other: Self) -> Self {
        Self {
            lower: self.lower.into_iter().chain(other.lower).reduce(f64::max),
            upper: self.upper.into_iter().chain(other.upper).reduce(f64::min),
        }
    }

    pub(super) fn optimum(value: Option<f64>) -> Self {
        Self { lower: value, upper: value }
    }
}

/// One row of a file of bounds.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Entry {
    pub line: usize,
    pub instance: String,
    pub bounds: Published,
    /// Whether `upper` is what a solver found and `lower` what it proved, whichever is greater.
    pub is_undirected: bool,
}

impl Entry {
    pub(super) fn bounds_when(&self, is_maximised: bool) -> Published {
        match self.bounds {
            Published { lower, upper }
                if is_maximised && self.is_undirected && !self.bounds.is_infeasible() =>
            {
                Published { lower: upper, upper: lower }
            }
            bounds => bounds,
        }
    }
}

pub(super) enum Listing {
    /// Rows that each mean one instance.
    Named(Vec<Entry>),
    /// Rows for PSPLIB's instances, whose names mean the same in any folder, but differ between
    /// its single-mode and multi-mode sets.
    Psplib { rows: Vec<Entry>, is_multi_mode: bool },
    /// A PSPLIB table that does not say which set it is for.
    UnknownSet,
}
