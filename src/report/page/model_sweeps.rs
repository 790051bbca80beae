//! Results across model parameters. Each model is a problem of its own, with gaps of its own, so
//! only the objectives themselves are set side by side.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::evolve::Parameters;
use crate::report::results::{Method, Results};
use crate::report::tally::Tally;

const MOST_MEMBERS: usize = 2_000;

/// The methods of one family, budget and start.
#[derive(Serialize)]
pub(super) struct ModelSweep<'a> {
    /// Also in each section that it belongs to.
    group: String,
    members: Vec<Member<'a>>,
}

#[derive(Serialize)]
struct Member<'a> {
    algorithm: &'a str,
    parameters: &'a Parameters,
    objective: Option<f64>,
    second: Option<f64>,
    fitness: Option<f64>,
    /// In percent of its finished runs.
    solved: Option<f64>,
}

pub(super) fn group(method: &Method) -> String {
    format!(
        "{}/{}/{}",
        method.kind,
        method.budget_word(),
        method.start.as_deref().unwrap_or_default()
    )
}

impl<'a> ModelSweep<'a> {
    pub(super) fn all(results: &'a Results) -> Vec<Self> {
        let mut groups: BTreeMap<String, Vec<&Method>> = BTreeMap::new();
        for method in results.methods.iter().filter(|method| !method.series.is_empty()) {
            groups.entry(group(method)).or_default().push(method);
        }
        groups.retain(|_, methods| methods.iter().any(|method| method.model != methods[0].model));
        let member = |method: &'a Method| {
            let tally = Tally::new(results, method, results.series_by(method).collect());
            Member {
                algorithm: &method.name,
                parameters: &method.model,
                objective: tally.mean(|run| run.best),
                second: tally.mean(|run| run.best_second),
                fitness: tally.mean(|run| run.finished()?.fitness),
                solved: tally.mean(|run| {
                    run.finished().map(|_| if run.best.is_some() { 100.0 } else { 0.0 })
                }),
            }
        };
        let sweep = |(group, methods): (String, Vec<&'a Method>)| Self {
            group,
            members: methods.into_iter().take(MOST_MEMBERS).map(member).collect(),
        };
        groups.into_iter().map(sweep).collect()
    }
}
