//! The shape of a run: its budget and its islands.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Topology;

/// What one run may spend, all islands together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Budget {
    /// Complete schedules built. Results depend on the seed alone.
    Evaluations(u64),
    /// Time on the wall clock. Results are not repeatable.
    Time(Duration),
}

impl Budget {
    /// The number of evaluations, if the budget is one.
    pub fn evaluations(self) -> Option<u64> {
        match self {
            Self::Evaluations(count) => Some(count),
            Self::Time(_) => None,
        }
    }

    /// The part that falls to one of `islands`. Time is not divided: islands run side by side.
    pub(crate) fn share(self, island: u32, islands: u32) -> Self {
        let (island, islands) = (u64::from(island), u64::from(islands));
        match self {
            Self::Evaluations(all) => {
                Self::Evaluations(all / islands + u64::from(island < all % islands))
            }
            Self::Time(_) => self,
        }
    }
}

impl fmt::Display for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Evaluations(count) => write!(f, "{count} evaluations"),
            Self::Time(time) => write!(f, "{}", humantime::format_duration(*time)),
        }
    }
}

/// How many islands a run has and how they exchange members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct IslandModel {
    /// The number of islands.
    pub islands: u32,
    /// Who receives whose emigrants.
    pub topology: Topology,
    /// Elites that leave an island after each epoch. With two objectives, as many more Pareto
    /// members leave with them.
    pub migrants: u32,
    /// Evaluations on each island in one epoch.
    pub interval: u64,
}

/// The epochs that each island has at least, unless they would be too short or the user says so.
const EPOCHS: u64 = 50;
const SHORTEST_INTERVAL: u64 = 200;
const LONGEST_INTERVAL: u64 = 20_000;
const INTERVAL_UNDER_TIME: u64 = 5_000;
/// With less than this, founding its population takes too much of an island's budget.
const EVALUATIONS_PER_ISLAND: u64 = 125_000;

/// The interval that gives each of `islands` about `epochs`.
fn interval(budget: Budget, islands: u32, epochs: u64) -> u64 {
    let share = budget.share(0, islands).evaluations();
    share.map_or(INTERVAL_UNDER_TIME, |all| {
        (all / epochs).clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL)
    })
}

impl IslandModel {
    pub(crate) const MOST_BY_DEFAULT: u32 = 8;

    /// One island. Should the user ask for more, they form a ring with about 50 epochs.
    pub fn single(budget: Budget) -> Self {
        let interval = interval(budget, 1, EPOCHS);
        Self { islands: 1, topology: Topology::Ring, migrants: 2, interval }
    }

    /// An island for each 125,000 evaluations, up to 8, in a ring with frequent migration.
    pub fn by_budget(budget: Budget) -> Self {
        Self::cooperating(budget, 0)
    }

    /// An island for each `share` of the budget, up to 8, and at least 4 from a million evaluations
    /// on. Under a time budget there is one, to which the experiment adds one for each idle slot.
    pub(crate) fn affordable(budget: Budget, share: u64) -> u32 {
        let Some(all) = budget.evaluations() else { return 1 };
        let fewest = if all >= 1_000_000 { 4 } else { 1 };
        (all / share).clamp(fewest, Self::MOST_BY_DEFAULT.into()) as u32
    }

    /// For searches whose islands build on each other's members, and so want news often. Each
    /// island `needs` so many evaluations, if that is more than usual.
    pub(crate) fn cooperating(budget: Budget, needs: u64) -> Self {
        let islands = Self::affordable(budget, needs.max(EVALUATIONS_PER_ISLAND));
        Self {
            islands,
            interval: interval(budget, Self::MOST_BY_DEFAULT, 4 * EPOCHS),
            ..Self::single(budget)
        }
    }

    /// The same model on another number of islands. More islands share the same evaluations, so
    /// epochs get shorter if too few would be left.
    pub fn on_islands(self, islands: u32, budget: Budget) -> Self {
        let shares_less = islands > self.islands && budget.evaluations().is_some();
        let longest = if shares_less { interval(budget, islands, EPOCHS) } else { u64::MAX };
        Self { islands, interval: self.interval.min(longest), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_island_has_fifty_epochs_however_many_share_the_budget() {
        let budget = Budget::Evaluations(800_000);
        for islands in [1, 2, 8, 64] {
            let model = IslandModel::single(budget).on_islands(islands, budget);
            assert_eq!(800_000 / u64::from(islands) / model.interval, 50, "{islands} islands");
        }
    }

    #[test]
    fn an_algorithms_own_shorter_interval_stays() {
        let budget = Budget::Evaluations(800_000);
        let own = IslandModel { interval: 100, ..IslandModel::single(budget) };
        assert_eq!(own.on_islands(8, budget).interval, 100);
    }
}
