//! What programs say of an instance. Skerry cannot check it, so it never counts as a proof.

use super::figures::amount;
use super::results::{Results, Run};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    Bound,
    /// A bound that the run's own schedule meets.
    Optimal,
    Infeasible,
    /// By a checked schedule of any run, in these words.
    Contradicted(String),
}

impl Claim {
    pub(super) fn of(results: &Results, run: &Run) -> Option<Self> {
        let program = run.finished()?.program.as_ref()?;
        let case = &results.cases[run.case];
        let kind = results.kind(case);
        let contradicted = |what: &str, found: f64| {
            let (objective, found) = (kind.objective(), amount(found));
            Self::Contradicted(format!("it claims {what}, but a schedule has {objective} {found}"))
        };
        if program.claims_infeasible {
            let found = case.best_found();
            return Some(
                found.map_or(Self::Infeasible, |f| contradicted("that there is no schedule", f)),
            );
        }
        let bound = program.claimed_bound?;
        Some(match (case.best_found(), run.best) {
            (Some(found), _) if kind.beats(found, bound) => {
                contradicted(&format!("a bound of {}", amount(bound)), found)
            }
            (_, Some(own)) if !kind.has_fronts() && !kind.beats(bound, own) => Self::Optimal,
            _ => Self::Bound,
        })
    }

    pub(super) fn word(&self) -> &'static str {
        match self {
            Self::Bound => "bound",
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Contradicted(_) => "contradicted",
        }
    }

    /// Whether the program had no use for more time.
    pub(super) fn is_final(&self) -> bool {
        matches!(self, Self::Optimal | Self::Infeasible)
    }
}
