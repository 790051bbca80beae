//! What the solver decides next, and when it pauses.

use std::cell::Cell;
use std::rc::Rc;

use pumpkin_core::branching::{Brancher, BrancherEvent, SelectionContext};
use pumpkin_core::predicate;
use pumpkin_core::predicates::Predicate;
use pumpkin_core::termination::TerminationCondition;
use pumpkin_core::variables::DomainId;

use super::activity::Activity;
use super::encoding::Variables;

/// Counts conflicts. The solver tells them to its brancher only.
#[derive(Clone, Debug, Default)]
pub(super) struct Meter {
    conflicts: Rc<Cell<u64>>,
}

/// Decides by recent conflicts. Where those say nothing, it builds a schedule from the left.
#[derive(Debug)]
pub(super) struct Branching {
    variables: Variables,
    meter: Meter,
    activity: Activity,
}

impl Meter {
    pub(super) fn conflicts(&self) -> u64 {
        self.conflicts.get()
    }
}

impl Branching {
    pub(super) fn new(variables: Variables, meter: Meter) -> Self {
        Self { variables, meter, activity: Activity::new() }
    }

    fn earliest_first(&self, context: &SelectionContext<'_>) -> Option<Predicate> {
        let Variables { tasks, makespan } = &self.variables;
        let open_mode = |modes: &[Predicate]| {
            modes.iter().copied().find(|&mode| !context.is_predicate_assigned(mode))
        };
        let at_once = |start: DomainId| predicate![start <= context.lower_bound(start)];
        let open = tasks.iter().filter(|task| {
            !context.is_integer_fixed(task.start) || open_mode(&task.has_mode).is_some()
        });
        match open
            .min_by_key(|task| (context.lower_bound(task.start), context.upper_bound(task.start)))
        {
            Some(task) => open_mode(&task.has_mode).or(Some(at_once(task.start))),
            None => (!context.is_integer_fixed(*makespan)).then(|| at_once(*makespan)),
        }
    }
}

impl Brancher for Branching {
    fn next_decision(&mut self, context: &mut SelectionContext<'_>) -> Option<Predicate> {
        self.activity.decision(context).or_else(|| self.earliest_first(context))
    }

    fn on_conflict(&mut self) {
        self.meter.conflicts.update(|count| count + 1);
        self.activity.decay();
    }

    fn on_appearance_in_conflict_predicate(&mut self, fact: Predicate) {
        self.activity.note(fact);
    }

    fn subscribe_to_events(&self) -> Vec<BrancherEvent> {
        vec![BrancherEvent::Conflict, BrancherEvent::AppearanceInConflictPredicate]
    }
}

/// Pauses after so many conflicts. Pumpkin 0.5 cannot go on from a pause at the root, so this waits
/// for a round of its loop that was no conflict, and so a decision.
pub(super) struct Pause {
    meter: Meter,
    from: u64,
    seen: Option<u64>,
}

impl Pause {
    pub(super) fn after(conflicts: u64, meter: &Meter) -> Self {
        Self { from: meter.conflicts() + conflicts, meter: meter.clone(), seen: None }
    }
}

impl TerminationCondition for Pause {
    fn should_stop(&mut self) -> bool {
        let conflicts = self.meter.conflicts();
        self.seen.replace(conflicts) == Some(conflicts) && conflicts >= self.from
    }
}
