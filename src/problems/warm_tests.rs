//! Searches that start from another's schedules, on every family.

use std::sync::Arc;

use serde_json::Value;

use super::checked_runs::generated;
use super::drcpsp::Drcpsp;
use super::project::Project;
use super::rcpsp::Rcpsp;
use super::sequencing::Sequencing;
use super::staffing::Staffing;
use super::time_cost::TimeCost;
use super::{Family, Instance, Registry};
use crate::evolve::{Advance, Archipelago, Budget, Found, IslandModel, IslandSpec};

/// What the island itself found, which the checker has confirmed. The coordinator adds nothing here.
fn search(
    problem: &Arc<dyn Instance>,
    algorithm: &str,
    evaluations: u64,
    start: &[Value],
) -> Vec<Found> {
    let (registry, budget) = (Registry::default(), Budget::Evaluations(evaluations));
    let entry = registry.family(problem.family()).unwrap().algorithm(algorithm).unwrap();
    let (parameters, seed, model) =
        (Default::default(), Default::default(), IslandModel::single(budget));
    let spec =
        IslandSpec { parameters, model, budget, seed, early_stop: false, start: start.into() };
    let island = (entry.start)(problem, &spec, 0).unwrap();
    let mut archipelago = Archipelago::new(vec![island], spec.routes(), Vec::new());
    while archipelago.advance(None).unwrap() != Advance::Over {}
    let found = archipelago.reports().remove(0).found;
    for Found { objectives, solution, .. } in &found {
        assert_eq!(problem.recompute(solution).as_ref(), Ok(objectives));
    }
    found
}

fn assert_takes_over<F: Family>(problem: Arc<F>, giver: &str, takers: &[&str]) {
    let problem: Arc<dyn Instance> = problem;
    let given = search(&problem, giver, 3_000, &[]);
    let given = &given[given.len() / 2];
    let (start, target) = ([given.solution.clone()], problem.minimised(&given.objectives));
    let reaches = |found: Vec<Found>| {
        let mut points = found.iter().map(|found| problem.minimised(&found.objectives));
        points.any(|point| point[0] <= target[0] && point[1] <= target[1])
    };
    for taker in takers {
        let name = format!("{taker} of {}", F::NAME);
        assert!(!reaches(search(&problem, taker, 8, &[])), "{name} needs no help");
        for evaluations in [8, 1_000] {
            assert!(reaches(search(&problem, taker, evaluations, &start)), "{name}");
        }
    }
}

#[test]
fn with_one_objective_a_search_has_the_given_result_within_a_few_evaluations() {
    let scarce = ("resource_strength", "0.15");
    assert_takes_over(generated::<Rcpsp>(60, 1, &[scarce]), "auto", &["auto", "hga", "exact"]);
    assert_takes_over(generated::<Sequencing>(40, 1, &[]), "auto", &["auto", "gargano"]);
    assert_takes_over(generated::<Drcpsp>(200, 1, &[]), "auto", &["auto"]);
    assert_takes_over(generated::<Project>(50, 1, &[scarce]), "auto", &["auto", "hartmann"]);
    let portfolio = [scarce, ("modes", "1"), ("projects", "3")];
    assert_takes_over(generated::<Project>(60, 1, &portfolio), "auto", &["auto"]);
    let lags = [scarce, ("lags", "0.3"), ("max_lags", "0.2"), ("projects", "2")];
    assert_takes_over(generated::<Project>(40, 1, &lags), "auto", &["auto"]);
}

#[test]
fn with_two_objectives_a_search_has_the_given_member_of_the_front() {
    assert_takes_over(generated::<TimeCost>(30, 1, &[]), "auto", &["auto", "nsga2"]);
    assert_takes_over(generated::<Staffing>(10, 1, &[]), "auto", &["auto", "nsga2"]);
}

#[test]
fn the_default_searches_go_on_from_schedules_that_they_would_never_have_built() {
    let problems: [(Arc<dyn Instance>, _); 3] = [
        (generated::<TimeCost>(20, 2, &[("other_links", "0.5")]), "coevolution"),
        (generated::<Staffing>(8, 2, &[]), "nsga2"),
        (generated::<Drcpsp>(100, 2, &[]), "ea-priority"),
    ];
    for (problem, giver) in problems {
        let given = search(&problem, giver, 4_000, &[]);
        let start = Vec::from_iter(given.iter().map(|found| found.solution.clone()));
        assert!(!start.is_empty() && !search(&problem, "auto", 3_000, &start).is_empty());
        assert!(!search(&problem, giver, 500, &start).is_empty());
    }
}
