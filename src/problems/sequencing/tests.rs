use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::Sequencing;
use super::algorithms::{Auto, Exact, Gargano};
use super::precedence::Precedence;
use crate::evolve::testing::{
    assert_checkpoints_change_nothing, assert_migrants_are_kept, found, spec,
};
use crate::evolve::{IslandReport, Parameters, Problem, Search, random_from, solve};
use crate::input::Source;
use crate::input::testing::{benchmark_data, examples};
use crate::problems::Family;

fn open(path: &Path) -> Arc<Sequencing> {
    Arc::new(Sequencing::read(&Source::open(path).unwrap()).unwrap())
}

fn example() -> Arc<Sequencing> {
    open(&examples("sequencing/gargano-7.json"))
}

pub(super) fn generated(tasks: usize, seed: u64) -> Arc<Sequencing> {
    Arc::new(Sequencing::generate(tasks, &Parameters::default(), &mut random_from(seed)).unwrap())
}

fn run<S: Search<Sequencing>>(
    problem: &Arc<Sequencing>,
    evaluations: u64,
    parameters: &[(&str, &str)],
) -> Result<IslandReport, String> {
    let spec = spec::<_, S>(&**problem, evaluations, parameters);
    solve::<_, S>(problem, &spec).map(|mut reports| reports.remove(0))
}

/// The cost that a search reaches, once the checker has agreed.
fn cost<S: Search<Sequencing>>(
    problem: &Arc<Sequencing>,
    evaluations: u64,
    parameters: &[(&str, &str)],
) -> f64 {
    let checked = found::<_, S>(problem, evaluations, parameters).into_iter().map(|best| {
        assert_eq!(problem.check(&best.solution).unwrap(), best.objectives);
        best.objectives[0]
    });
    checked.reduce(f64::min).unwrap()
}

/// Tries every permutation on the checker, and returns the valid ones with their costs.
fn enumerate(problem: &Sequencing, order: &mut Vec<usize>) -> Vec<(String, f64)> {
    if order.len() == problem.tasks() {
        let checked = problem.check(&json!({ "order": order })).ok();
        let name = || order.iter().map(usize::to_string).collect();
        return checked.map(|cost| (name(), cost[0])).into_iter().collect();
    }
    let mut valid = Vec::new();
    for id in 1..=problem.tasks() {
        if !order.contains(&id) {
            order.push(id);
            valid.extend(enumerate(problem, order));
            order.pop();
        }
    }
    valid
}

#[test]
fn the_example_has_exactly_the_ten_schedules_and_costs_of_the_papers_table() {
    let table = [
        ("1234567", 21.0),
        ("1234576", 22.0),
        ("1243567", 19.0),
        ("1243576", 20.0),
        ("1324567", 18.0),
        ("1324576", 19.0),
        ("2134567", 20.0),
        ("2134576", 21.0),
        ("2143567", 18.0),
        ("2143576", 19.0),
    ];
    let table = table.map(|(order, cost)| (order.to_owned(), cost));
    assert_eq!(enumerate(&example(), &mut Vec::new()), table);
}

#[test]
fn every_algorithm_finds_18_on_the_example() {
    let problem = example();
    assert_eq!(cost::<Auto>(&problem, 100, &[]), 18.0);
    assert_eq!(cost::<Gargano>(&problem, 1_000, &[]), 18.0);
    assert_eq!(cost::<Exact>(&problem, 100, &[]), 18.0);
    assert_eq!(problem.bound(), Some(18.0));
}

#[test]
fn the_checker_names_what_is_broken() {
    let broken = |order: Value| example().check(&json!({ "order": order })).unwrap_err();
    assert_eq!(
        broken(json!([3, 1, 2, 4, 5, 6, 7])),
        "precedence: task 3 is in period 1, before its predecessor 1 in period 2"
    );
    assert_eq!(broken(json!([1, 2, 3, 4, 5, 6])), "task 7 is not in the order");
    assert_eq!(broken(json!([1, 2, 3, 4, 5, 6, 7, 7])), "task 7 is in the order twice");
    assert_eq!(broken(json!(["x"])), "no task has the id x");
    assert!(broken(json!(null)).starts_with("a solution needs `order`"));
}

#[test]
#[should_panic(expected = "task 2 comes before one of its predecessors")]
fn the_decoder_refuses_an_order_that_breaks_precedence() {
    let problem = example();
    problem.decode(&mut problem.decoder(), &[2, 0, 1, 3, 4, 5, 6]);
}

#[test]
fn a_period_forbidden_by_a_huge_cost_does_not_blind_auto() {
    let mut problem = Arc::unwrap_or_clone(generated(30, 2));
    problem.costs.iter_mut().flatten().filter(|cost| **cost > 90.0).for_each(|cost| *cost = 1e9);
    let problem = Arc::new(problem);
    assert_eq!(cost::<Auto>(&problem, 2_000, &[]), cost::<Exact>(&problem, 400_000, &[]));
}

#[test]
fn bad_files_are_refused_with_line_and_cause() {
    let error = |task: &str| {
        let text = format!("problem = 'sequencing'\n\n[[tasks]]\nid = 1\n{task}");
        Sequencing::read(&Source::new("a.toml", text)).unwrap_err().to_string()
    };
    assert!(error("costs = [1, 2]").starts_with("a.toml, line 3: task 1 has 2 costs, but needs 1"));
    assert!(error("costs = [nan]").starts_with("a.toml, line 3: task 1 has the cost NaN"));
    assert!(error("cost = [1]").starts_with("a.toml, line 5: unknown key `cost`"));
    assert!(error("costs = [1]\nafter = [1]").contains("precedence cycle"));
}

#[test]
fn an_instance_survives_being_written_and_read() {
    let problem = generated(12, 0);
    let source = Source::new("a.json", problem.to_json().to_string());
    assert_eq!(Sequencing::read(&source).unwrap().to_json(), problem.to_json());
}

#[test]
fn exact_and_auto_match_enumeration_with_negative_and_fractional_costs() {
    for seed in 0..24 {
        let mut problem = Arc::unwrap_or_clone(generated(1 + seed as usize % 6, seed));
        problem.costs.iter_mut().flatten().for_each(|cost| *cost = (*cost - 50.0) / 8.0);
        let problem = Arc::new(problem);
        let costs = enumerate(&problem, &mut Vec::new()).into_iter().map(|(_, cost)| cost);
        let optimum = costs.fold(f64::INFINITY, f64::min);
        assert_eq!(cost::<Exact>(&problem, 1_000, &[]), optimum);
        assert_eq!(cost::<Auto>(&problem, 1_000, &[]), optimum);
        assert!(problem.bound().unwrap() <= optimum);
    }
}

#[test]
fn auto_finds_the_proven_optimum_of_generated_instances() {
    for seed in 0..8 {
        let problem = generated(22, seed);
        let optimum = cost::<Exact>(&problem, 50_000, &[]);
        assert_eq!(cost::<Auto>(&problem, 5_000, &[]), optimum);
        assert!(problem.bound().unwrap() <= optimum);
    }
}

#[test]
fn windows_among_some_periods_hold_every_order_that_keeps_the_other_tasks_in_place() {
    for seed in 0..12 {
        let problem = generated(7, seed);
        let base = problem.random_order(&mut random_from(seed));
        let periods = [0, 2, 3, 5, 6];
        let windows = Precedence::within(&problem, &base, &periods).windows;
        let mut taken = vec![BTreeSet::new(); periods.len()];
        for (order, _) in enumerate(&problem, &mut Vec::new()) {
            let order: Vec<usize> = order.bytes().map(|digit| usize::from(digit - b'1')).collect();
            if order[1] == base[1] && order[4] == base[4] {
                for (taken, &from) in taken.iter_mut().zip(&periods) {
                    taken.extend(periods.iter().position(|&to| order[to] == base[from]));
                }
            }
        }
        for (window, taken) in windows.iter().zip(taken) {
            assert!(
                taken.iter().all(|at| (window.first..=window.last).contains(at)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn auto_gives_a_valid_order_on_any_budget_and_when_all_costs_are_equal() {
    let mut flat = Arc::unwrap_or_clone(generated(30, 0));
    flat.costs.iter_mut().for_each(|row| row.fill(2.0));
    let (flat, problem) = (Arc::new(flat), generated(30, 0));
    for evaluations in [1, 2, 3, 10, 300] {
        assert_eq!(cost::<Auto>(&flat, evaluations, &[]), 60.0);
        assert!(cost::<Auto>(&problem, evaluations, &[]) <= cost::<Auto>(&problem, 1, &[]));
    }
}

#[test]
fn exact_succeeds_on_the_budget_it_asks_for_and_refuses_one_less() {
    let problem = generated(20, 3);
    let report = run::<Exact>(&problem, 50_000, &[]).unwrap();
    assert!(report.optimal);
    assert!(run::<Exact>(&problem, report.evaluations, &[]).unwrap().optimal);
    let refusal = run::<Exact>(&problem, report.evaluations - 1, &[]).unwrap_err();
    assert!(refusal.starts_with(&format!("exact needs {} evaluations", report.evaluations)));
}

#[test]
fn exact_refuses_large_instances() {
    for tasks in [128, 129] {
        let refusal = run::<Exact>(&generated(tasks, 0), u64::MAX, &[]).unwrap_err();
        assert!(refusal.starts_with("the instance is too large for exact"), "{refusal}");
    }
}

#[test]
fn gargano_beats_sampling_and_gains_from_dropping_copies() {
    let total = |setting| -> f64 {
        let parameters = [("stagnation", "0"), setting];
        (0..8).map(|seed| cost::<Gargano>(&generated(25, seed), 20_000, &parameters)).sum()
    };
    // A population as large as the budget never breeds.
    let [dropping, keeping, sampling] =
        [("copies", "drop"), ("copies", "keep"), ("population", "20000")].map(total);
    assert!(
        dropping < 0.95 * keeping && keeping < 0.95 * sampling,
        "{dropping} {keeping} {sampling}"
    );
}

#[test]
fn gargano_stops_on_stagnation_or_a_satisficing_cost_unless_told_not_to() {
    let spent = |parameters| run::<Gargano>(&example(), 20_000, parameters).unwrap().evaluations;
    assert_eq!(spent(&[("stagnation", "3")]), 100 + 3 * 100);
    assert_eq!(spent(&[("satisficing", "19")]), 100);
    assert_eq!(spent(&[("stagnation", "0"), ("satisficing", "17")]), 20_000);
}

#[test]
fn an_elite_of_auto_is_kept_on_another_island() {
    assert_migrants_are_kept::<_, Auto>(&generated(80, 1), 20_000);
}

#[test]
fn checkpoints_change_nothing() {
    let problem = generated(16, 1);
    assert_checkpoints_change_nothing::<_, Auto>(&problem, 3_000, &[]);
    assert_checkpoints_change_nothing::<_, Gargano>(&problem, 3_000, &[]);
    assert_checkpoints_change_nothing::<_, Exact>(&problem, 9_000, &[]);
}

#[test]
fn the_picture_shows_each_task_in_its_period() {
    let picture = example().picture(&json!({ "order": [2, 1, 4, 3, 5, 6, 7] })).unwrap();
    assert_eq!((picture.bars[0].start, picture.bars[0].finish), (1.0, 2.0));
    assert_eq!(picture.profiles[0].steps[..3], [(0.0, 2.0), (1.0, 3.0), (2.0, 1.0)]);
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn auto_finds_every_reference_optimum() {
    let folder = benchmark_data("reference");
    for name in ["gargano-7", "sequencing-20", "sequencing-40", "sequencing-60"] {
        let problem = open(&folder.join(format!("{name}.json")));
        let answer = Source::open(&folder.join(format!("answers/{name}.txt"))).unwrap();
        let optimum = answer.document::<Value>().unwrap()["best"].as_f64().unwrap();
        assert_eq!(cost::<Auto>(&problem, 200_000, &[]), optimum, "{name}");
        assert!(problem.bound().unwrap() <= optimum, "{name}");
    }
}
