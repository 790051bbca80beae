//! A number that may depend on a task's mode.

use pumpkin_core::predicate;
use pumpkin_core::predicates::Predicate;
use pumpkin_core::propagation::ReadDomains;
use pumpkin_core::variables::DomainId;

#[derive(Clone, Copy, Debug)]
pub(super) struct Quantity {
    /// The least in any mode.
    pub least: i32,
    /// `None` if it is the same in all modes.
    pub variable: Option<DomainId>,
}

impl Quantity {
    #[inline]
    pub(super) fn lower_bound(self, domains: &impl ReadDomains) -> i32 {
        self.variable.map_or(self.least, |variable| domains.lower_bound(&variable))
    }

    /// The fact that it is at least `value`, unless that goes without saying.
    #[inline]
    pub(super) fn reaches(self, value: i32) -> Option<Predicate> {
        self.variable.filter(|_| value > self.least).map(|variable| predicate![variable >= value])
    }
}
