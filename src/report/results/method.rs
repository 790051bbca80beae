//! An algorithm configuration under one budget.

use std::collections::BTreeMap;

use super::Kind;
use crate::evolve::{Budget, Parameters};
use crate::experiment::{Configuration, labels};
use crate::report::figures::counted;

/// What the stores say of a method.
pub(super) struct Entry {
    pub configuration: Configuration,
    pub budget: Budget,
    pub start: Option<String>,
}

impl Entry {
    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        (self.budget, &self.start) == (other.budget, &other.start)
            && self.configuration.is_same_as(&other.configuration)
    }
}

pub(in crate::report) struct Method {
    pub kind: usize,
    /// With the experiment's choices for the island model among its parameters.
    pub configuration: Configuration,
    pub budget: Budget,
    /// Where its runs' first schedules came from, if they were given any.
    pub start: Option<String>,
    /// Those of its parameters that change the problem.
    pub model: Parameters,
    /// Tells it from the other configurations of its family and model.
    pub name: String,
    /// Tells it from all methods of its family, by model, budget and start too: `auto@5000`.
    pub label: String,
    /// What `algorithm` holds in files. In those of one folder the budget and the start have
    /// fields of their own only, so that adding one renames no run.
    pub filed_as: String,
    pub series: Vec<usize>,
}

impl Method {
    /// Names methods that are distinct in configuration, budget or start.
    pub(super) fn all(found: Vec<Entry>, kinds: &[Kind], is_one_folder: bool) -> Vec<Self> {
        let method = |Entry { configuration, budget, start }| {
            let kind = kinds.partition_point(|kind| kind.name < configuration.family);
            let mut model = configuration.parameters.clone();
            model.0.retain(|key, _| kinds[kind].model_parameters.contains(key));
            let (name, label, filed_as, series) = Default::default();
            Self { kind, configuration, budget, start, model, name, label, filed_as, series }
        };
        let mut methods: Vec<Self> = found.into_iter().map(method).collect();
        for family in grouped(&mut methods, |method| method.kind) {
            let several_budgets = family.iter().any(|method| method.budget != family[0].budget);
            for (plain, method) in named(family) {
                method.label.clone_from(&plain);
                if several_budgets {
                    method.label += &format!("@{}", method.budget_word());
                }
                method.label += &method.origin();
                method.filed_as = if is_one_folder { plain } else { method.label.clone() };
            }
        }
        for problem in grouped(&mut methods, |method| (method.kind, method.model.clone())) {
            named(problem).for_each(|(name, method)| method.name = name);
        }
        methods
    }

    /// Its place in files.
    pub(super) fn filing_order(&self) -> impl Ord {
        (&self.filed_as, &self.configuration.parameters, self.budget_order(), &self.start)
    }

    /// ` from first-try`, or nothing.
    fn origin(&self) -> String {
        self.start.as_ref().map_or_else(String::new, |start| format!(" from {start}"))
    }

    pub(in crate::report) fn is_program(&self) -> bool {
        self.configuration.program().is_some()
    }

    /// `5000` or `10s`.
    pub(in crate::report) fn budget_word(&self) -> String {
        let time = || self.budget.to_string().replace(' ', "");
        self.budget.evaluations().map_or_else(time, |count| count.to_string())
    }

    /// `5,000 evaluations` or `10s`.
    pub(in crate::report) fn budget_phrase(&self) -> String {
        match self.budget.evaluations() {
            Some(count) => counted(count as usize, "evaluation"),
            None => self.budget.to_string(),
        }
    }

    /// Counts of evaluations first, then times, each from small to large.
    pub(in crate::report) fn budget_order(&self) -> (bool, u128) {
        match self.budget {
            Budget::Evaluations(count) => (false, count.into()),
            Budget::Time(time) => (true, time.as_nanos()),
        }
    }

    /// `time-cost`, or `time-cost with exclusive=false, warm start from first-try`.
    pub(in crate::report) fn problem(&self) -> String {
        let problem = match self.model.0.len() {
            0 => self.configuration.family.clone(),
            _ => format!("{} with {}", self.configuration.family, self.model),
        };
        if self.start.is_some() {
            format!("{problem}, warm start{}", self.origin())
        } else {
            problem
        }
    }
}

fn grouped<K: Ord>(methods: &mut [Method], key: impl Fn(&Method) -> K) -> Vec<Vec<&mut Method>> {
    let mut groups: BTreeMap<K, Vec<_>> = BTreeMap::new();
    for method in methods {
        groups.entry(key(method)).or_default().push(method);
    }
    groups.into_values().collect()
}

/// Each method with what tells its configuration from the others in the group.
fn named(group: Vec<&mut Method>) -> impl Iterator<Item = (String, &mut Method)> {
    let configurations: Vec<_> = group.iter().map(|method| method.configuration.clone()).collect();
    labels(&configurations).into_iter().zip(group)
}
