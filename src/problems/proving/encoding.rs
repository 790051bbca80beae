//! A statement as variables and constraints.

use pumpkin_core::predicates::Predicate;
use pumpkin_core::proof::{ConstraintTag, InferenceCode};
use pumpkin_core::results::ProblemSolution;
use pumpkin_core::variables::{AffineView, DomainId, TransformableVariable};
use pumpkin_core::{Solver, predicate};
use pumpkin_propagators::arithmetic::LinearLessOrEqualPropagatorArgs;

use super::quantity::Quantity;
use super::statement::{Answer, Needs, Statement};
use super::timetable::{Load, Timetable};
use crate::problems::events::{Arc, Event};

#[derive(Clone, Debug)]
pub(super) struct Variables {
    pub makespan: DomainId,
    pub tasks: Vec<TaskVariables>,
}

#[derive(Clone, Debug)]
pub(super) struct TaskVariables {
    pub start: DomainId,
    duration: Quantity,
    /// By mode: that the task has it. Empty if there is only one.
    pub has_mode: Vec<Predicate>,
}

/// A factor and what it multiplies.
type Term = (i32, Quantity);

struct Encoder<'a> {
    solver: &'a mut Solver,
    tag: ConstraintTag,
    /// Pumpkin makes no variable once clauses contradict each other, so they are added last.
    clauses: Vec<Vec<Predicate>>,
}

/// Asks for a schedule that ends by `longest`.
pub(super) fn encode(statement: &Statement, longest: i32, solver: &mut Solver) -> Variables {
    let mut encoder = Encoder { tag: solver.new_constraint_tag(), solver, clauses: Vec::new() };
    let makespan = encoder.solver.new_bounded_integer(0, longest);
    let tasks = Vec::from_iter(statement.modes.iter().map(|modes| encoder.task(modes, longest)));
    let with_modes = || tasks.iter().zip(&statement.modes);
    let mut may_be_last = vec![true; tasks.len()];
    for &Arc { from, to, lag } in &statement.arcs {
        let terms = tasks[from.task].time(from, 1).chain(tasks[to.task].time(to, -1));
        encoder.at_most(terms, -lag);
        // Leaning only on a task that is still tied to the makespan keeps a cycle from hiding.
        may_be_last[from.task] &= !(from.is_finish && lag >= 0 && may_be_last[to.task]);
    }
    for (index, task) in tasks.iter().enumerate().filter(|(index, _)| may_be_last[*index]) {
        encoder.at_most(task.time(Event::finish(index), 1).chain([(-1, free(makespan))]), 0);
    }
    for (budget, &amount) in statement.budgets.iter().enumerate() {
        let uses = with_modes().map(|(task, modes)| {
            (1, encoder.quantity(&task.has_mode, modes.iter().map(|mode| mode.uses[budget] as i32)))
        });
        let uses: Vec<Term> = uses.collect();
        encoder.at_most(uses.into_iter(), amount as i32);
    }
    for (resource, &capacity) in statement.capacities.iter().enumerate() {
        let demand =
            |mode: &Needs| if mode.duration > 0 { mode.demands[resource] as i32 } else { 0 };
        let users = with_modes().filter(|(_, modes)| modes.iter().any(|mode| demand(mode) > 0));
        let loads = Vec::from_iter(users.map(|(task, modes)| Load {
            start: task.start,
            duration: task.duration,
            demand: encoder.quantity(&task.has_mode, modes.iter().map(demand)),
        }));
        if !loads.is_empty() {
            let code = InferenceCode::unknown_label(encoder.tag);
            let capacity = capacity.min(i32::MAX as u32 / 2) as i32;
            encoder.solver.add_propagator(Timetable::new(loads, capacity, code));
        }
    }
    for clause in encoder.clauses {
        encoder.solver.add_clause(clause, encoder.tag);
    }
    Variables { makespan, tasks }
}

fn free(variable: DomainId) -> Quantity {
    Quantity { least: 0, variable: Some(variable) }
}

impl TaskVariables {
    fn time(&self, event: Event, factor: i32) -> impl Iterator<Item = Term> {
        [(factor, free(self.start))]
            .into_iter()
            .chain(event.is_finish.then_some((factor, self.duration)))
    }
}

impl Encoder<'_> {
    fn task(&mut self, modes: &[Needs], longest: i32) -> TaskVariables {
        let mut has_mode = Vec::new();
        if modes.len() > 1 {
            has_mode.extend(modes.iter().map(|_| self.solver.new_literal().get_true_predicate()));
            self.clauses.push(has_mode.clone());
        }
        let duration = self.quantity(&has_mode, modes.iter().map(|mode| mode.duration as i32));
        TaskVariables { start: self.solver.new_bounded_integer(0, longest), duration, has_mode }
    }

    /// A number with a value in each mode. Two modes can hold at once only if they differ in nothing.
    fn quantity(&mut self, has_mode: &[Predicate], values: impl Iterator<Item = i32>) -> Quantity {
        let values: Vec<i32> = values.collect();
        let least = values.iter().copied().min().unwrap_or(0);
        let most = values.iter().copied().max().unwrap_or(0);
        if least == most {
            return Quantity { least, variable: None };
        }
        let variable = self.solver.new_bounded_integer(least, most);
        for (&mode, &value) in has_mode.iter().zip(&values) {
            let (reaches, keeps_to) =
                (predicate![variable >= value], predicate![variable <= value]);
            let unless = |bound: Predicate, breaks_it: fn(&i32, &i32) -> bool| {
                let modes =
                    has_mode.iter().zip(&values).filter(|(_, other)| breaks_it(other, &value));
                modes.map(|(&mode, _)| mode).chain([bound]).collect()
            };
            self.clauses.extend([vec![!mode, reaches], unless(reaches, i32::lt)]);
            self.clauses.extend([vec![!mode, keeps_to], unless(keeps_to, i32::gt)]);
        }
        Quantity { least, variable: Some(variable) }
    }

    fn at_most(&mut self, terms: impl Iterator<Item = Term>, mut limit: i32) {
        let mut open: Vec<AffineView<DomainId>> = Vec::new();
        for (factor, quantity) in terms {
            match quantity.variable {
                Some(variable) => open.push(variable.scaled(factor)),
                None => limit -= factor * quantity.least,
            }
        }
        if open.is_empty() {
            self.clauses.extend((limit < 0).then(|| vec![Predicate::trivially_false()]));
        } else {
            let (x, constraint_tag) = (open.into(), self.tag);
            self.solver.add_propagator(LinearLessOrEqualPropagatorArgs {
                x,
                c: limit,
                constraint_tag,
            });
        }
    }
}

impl Variables {
    pub(super) fn answer(&self, solution: &impl ProblemSolution) -> Answer {
        let mut answer = Answer { starts: Vec::new(), modes: Vec::new(), makespan: 0 };
        for TaskVariables { start, duration, has_mode } in &self.tasks {
            let start = solution.get_integer_value(*start);
            let holds = |mode: &Predicate| solution.get_integer_value(mode.get_domain()) == 1;
            let duration =
                duration.variable.map_or(duration.least, |v| solution.get_integer_value(v));
            answer.starts.push(start as u32);
            answer.modes.push(has_mode.iter().position(holds).unwrap_or(0));
            answer.makespan = answer.makespan.max((start + duration) as u32);
        }
        answer
    }
}
