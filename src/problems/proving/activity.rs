//! Which bounds took part in recent conflicts, as in Moskewicz and others' Chaff.
//!
//! Pumpkin's own rule counts `x <= 7` and `x >= 8` apart, and knows nothing of their neighbours.
//! Here they are one split, which also gains from all other splits of its variable.

use pumpkin_core::branching::SelectionContext;
use pumpkin_core::predicate;
use pumpkin_core::predicates::Predicate;
use pumpkin_core::variables::DomainId;

/// What is left of a conflict's weight after the next one.
const DECAY: f64 = 0.95;
/// How much a variable's other splits count for each of them.
const SHARED: f64 = 0.1;
/// New conflicts weigh more and more, so all weights are scaled down on reaching this.
const HEAVIEST: f64 = 1e100;

#[derive(Debug)]
pub(super) struct Activity {
    /// By the variable's id.
    variables: Vec<Variable>,
    /// The weight of the next conflict.
    weight: f64,
}

#[derive(Debug, Default)]
struct Variable {
    activity: f64,
    /// Those that have been in a conflict, in ascending order.
    splits: Vec<Split>,
}

/// Between `value` and the number after it.
#[derive(Debug)]
struct Split {
    value: i32,
    activity: f64,
    /// The side that the variable was on in the last conflict.
    was_above: bool,
}

impl Activity {
    pub(super) fn new() -> Self {
        Self { variables: Vec::new(), weight: 1.0 }
    }

    pub(super) fn note(&mut self, fact: Predicate) {
        let (id, value) = (fact.get_domain().id() as usize, fact.get_right_hand_side());
        if id >= self.variables.len() {
            self.variables.resize_with(id + 1, Variable::default);
        }
        if fact.is_lower_bound_predicate() || fact.is_equality_predicate() {
            self.variables[id].bump(value - 1, true, self.weight);
        }
        if fact.is_upper_bound_predicate() || fact.is_equality_predicate() {
            self.variables[id].bump(value, false, self.weight);
        }
    }

    pub(super) fn decay(&mut self) {
        self.weight /= DECAY;
        if self.weight > HEAVIEST {
            self.weight /= HEAVIEST;
            for variable in &mut self.variables {
                variable.activity /= HEAVIEST;
                variable.splits.iter_mut().for_each(|split| split.activity /= HEAVIEST);
            }
        }
    }

    /// The most active split that is still open, on the side that was not in its last conflict.
    pub(super) fn decision(&self, context: &SelectionContext<'_>) -> Option<Predicate> {
        let (mut highest, mut decision) = (0.0, None);
        for (id, Variable { activity, splits }) in (0..).zip(&self.variables) {
            if activity * (1.0 + SHARED) <= highest {
                continue;
            }
            let variable = DomainId::new(id);
            let (least, most) = (context.lower_bound(variable), context.upper_bound(variable));
            let from = splits.partition_point(|split| split.value < least);
            for split in splits[from..].iter().take_while(|split| split.value < most) {
                let score = split.activity + SHARED * activity;
                if score > highest {
                    let at_most = predicate![variable <= split.value];
                    highest = score;
                    decision = Some(if split.was_above { at_most } else { !at_most });
                }
            }
        }
        decision
    }
}

impl Variable {
    fn bump(&mut self, value: i32, was_above: bool, weight: f64) {
        self.activity += weight;
        match self.splits.binary_search_by_key(&value, |split| split.value) {
            Ok(place) => {
                let split = &mut self.splits[place];
                (split.activity, split.was_above) = (split.activity + weight, was_above);
            }
            Err(place) => self.splits.insert(place, Split { value, activity: weight, was_above }),
        }
    }
}
