use std::sync::Arc;

use serde_json::json;

use super::{Staffing, example, with_ann_and_bob};
use crate::evolve::testing::{
    assert_checkpoints_change_nothing, assert_migrants_are_kept, found, spec,
};
use crate::evolve::{IslandReport, Nsga2, Problem, hypervolume, non_dominated, solve};
use crate::input::testing::benchmark_data;
use crate::problems::Family;
use crate::problems::checked_runs::{all_vectors, checked_front, configured, generated, parsed};
use crate::problems::staffing::{
    Auto, Chang, Dedication, Deme, Exact, Incremental, Simple, SteadyState,
};

fn exact(problem: &Arc<Staffing>, evaluations: u64) -> Result<IslandReport, String> {
    let mut reports = solve::<_, Exact>(problem, &spec::<_, Exact>(&**problem, evaluations, &[]))?;
    Ok(reports.remove(0))
}

#[test]
fn exact_and_auto_match_putting_every_matrix_to_the_checker() {
    let rules = [
        ("steps", "4"),
        ("max_load", "1.75"),
        ("cocomo", "true"),
        ("max_tasks", "1"),
        ("skills", "false"),
    ];
    for (seed, rule) in (0..).zip(rules) {
        let problem = generated::<Staffing>(3, seed, &[("employees", "2"), rule]);
        let check = |cells: Vec<usize>| {
            let dedication = Dedication(cells.iter().map(|&units| units as u8).collect());
            problem.check(&problem.export(&dedication)).ok().map(|values| [values[0], values[1]])
        };
        let front = non_dominated(all_vectors(5, 6).filter_map(check).collect(), |point| *point);
        assert_eq!(checked_front::<_, Exact>(&problem, 50_000, &[]), front, "{rule:?}");
        assert!(exact(&problem, 50_000).unwrap().optimal);
        assert_eq!(checked_front::<_, Auto>(&problem, 10_000, &[]), front, "{rule:?}");
    }
}

#[test]
fn exact_claims_nothing_when_its_budget_runs_out() {
    let report = exact(&generated(4, 0, &[("employees", "3")]), 100).unwrap();
    assert!(!report.optimal && report.evaluations <= 100);
}

#[test]
fn exact_claims_nothing_when_rounding_hides_a_better_schedule() {
    // With everyone always at work the project takes 1.3, but 0.1 + 0.2 rounds to more than 0.3.
    let tasks = json!([
        {"id": "a", "effort": 0.1, "skills": ["x"]},
        {"id": "b", "effort": 0.2, "skills": ["x"], "after": ["a"]},
        {"id": "c", "effort": 0.3, "skills": ["y"]},
        {"id": "d", "effort": 2, "skills": ["x"], "after": ["c"]},
    ]);
    let problem = configured(&*with_ann_and_bob(tasks), &[("steps", "1")]);
    assert!(!exact(&problem, 50_000).unwrap().optimal);
}

#[test]
fn exact_refuses_a_large_instance() {
    assert!(exact(&example(), 50_000).unwrap_err().contains("5^180 matrices"));
}

#[test]
fn the_steady_state_ga_reaches_the_optimum_of_test_1() {
    let problem = configured(&*example(), &[("max_load", "18"), ("skills", "false")]);
    let found = found::<_, Chang<SteadyState>>(&problem, 50_000, &[("objective", "loading")]);
    assert_eq!((found.len(), found[0].fitness), (1, Some(-180.0)));
}

#[test]
fn each_objective_gets_the_schedule_that_suits_it() {
    let best = |objective| {
        checked_front::<_, Chang<SteadyState>>(&example(), 6_000, &[("objective", objective)])[0]
    };
    let [quick, mixed, cheap] = ["duration", "composite", "cost"].map(best);
    assert!(
        mixed[0] < cheap[0] && quick[0] < cheap[0] && cheap[1] < mixed[1] && mixed[1] < quick[1]
    );
}

#[test]
fn a_generation_has_as_many_children_as_its_scheme_says() {
    fn spent<S: crate::evolve::Search<Staffing>>() -> u64 {
        let spec = spec::<_, S>(&*example(), 50_000, &[("generations", "10")]);
        solve::<_, S>(&example(), &spec).unwrap().iter().map(|report| report.evaluations).sum()
    }
    assert_eq!(spent::<Chang<Simple>>(), 30 + 10 * 29);
    assert_eq!(spent::<Chang<SteadyState>>(), 30 + 10 * 4);
    assert_eq!(spent::<Chang<Incremental>>(), 30 + 10 * 2);
    assert_eq!(spent::<Chang<Deme>>(), 10 * (30 + 10 * 4));
}

/// The hypervolumes of `auto`, `nsga2` and `steady-state` at equal evaluations, as shares of the
/// box below the reference point.
fn hypervolumes(problem: &Arc<Staffing>, evaluations: u64) -> [f64; 3] {
    let fronts = [
        checked_front::<_, Auto>(problem, evaluations, &[]),
        checked_front::<_, Nsga2<Staffing>>(problem, evaluations, &[]),
        checked_front::<_, Chang<SteadyState>>(problem, evaluations, &[("generations", "0")]),
    ];
    let reference = problem.reference();
    fronts.map(|front| hypervolume(front, reference) / (reference[0] * reference[1]))
}

#[test]
fn auto_beats_the_baselines_on_fresh_instances_under_every_rule() {
    let rules = [
        ("projects", "3"),
        ("employees", "20"),
        ("steps", "10"),
        ("cocomo", "true"),
        ("max_tasks", "2"),
    ];
    for (seed, rule) in (0..).zip(rules) {
        let [auto, nsga2, steady_state] = hypervolumes(&generated(20, seed, &[rule]), 2_000);
        assert!(auto > nsga2 && auto > steady_state, "{rule:?}");
    }
}

#[test]
fn every_search_copes_with_one_task_and_no_effort_or_salary() {
    for (salary, effort) in [(0.0, 0.0), (0.0, 3.0), (1e12, 1e12)] {
        let text = json!({"problem": "staffing", "employees": [{"id": 1, "salary": salary}],
            "tasks": [{"id": 1, "effort": effort}]});
        let problem = parsed::<Staffing>("one.json", &text.to_string());
        let only = [[effort, salary * effort]];
        assert_eq!(checked_front::<_, Auto>(&problem, 1_000, &[]), only);
        assert_eq!(checked_front::<_, Exact>(&problem, 1_000, &[]), only);
        assert_eq!(checked_front::<_, Nsga2<Staffing>>(&problem, 1_000, &[]), only);
        assert_eq!(
            checked_front::<_, Chang<Simple>>(&problem, 1_000, &[("initial", "random")]),
            only
        );
    }
}

#[test]
fn an_elite_and_a_pareto_member_are_kept_on_another_island() {
    let problem = generated::<Staffing>(15, 1, &[("max_load", "15")]);
    assert_migrants_are_kept::<_, Auto>(&problem, 10_000);
    assert_migrants_are_kept::<_, Nsga2<Staffing>>(&problem, 10_000);
}

#[test]
fn checkpoints_change_no_search() {
    let problem = generated::<Staffing>(12, 1, &[("employees", "18"), ("max_load", "1.75")]);
    let all_mutations = [("swap", "0.01"), ("destruction", "0.01"), ("population", "9")];
    assert_checkpoints_change_nothing::<_, Auto>(&problem, 4_000, &[]);
    assert_checkpoints_change_nothing::<_, Chang<Simple>>(&problem, 1_500, &all_mutations);
    assert_checkpoints_change_nothing::<_, Chang<SteadyState>>(&problem, 1_500, &[]);
    assert_checkpoints_change_nothing::<_, Chang<Incremental>>(&problem, 1_500, &[]);
    assert_checkpoints_change_nothing::<_, Chang<Deme>>(&problem, 1_500, &[]);
    assert_checkpoints_change_nothing::<_, Nsga2<Staffing>>(
        &problem,
        1_500,
        &[("population", "15")],
    );
    assert_checkpoints_change_nothing::<_, Exact>(
        &generated(4, 0, &[("employees", "3")]),
        9_000,
        &[],
    );
}

#[test]
#[ignore = "needs BENCHMARK_DATA and a release build"]
fn auto_solves_all_of_alba_and_chicanos_instances_and_beats_the_baselines_on_each() {
    let paths: Vec<_> =
        benchmark_data("spsp").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(paths.len(), 24);
    for path in paths {
        let problem = parsed::<Staffing>("instance.conf", &std::fs::read_to_string(&path).unwrap());
        let [auto, nsga2, steady_state] = hypervolumes(&problem, 200_000);
        println!(
            "{}: auto {auto:.4}, nsga2 {nsga2:.4}, steady-state {steady_state:.4}",
            path.display()
        );
        assert!(auto > 0.0 && auto >= nsga2 && auto >= steady_state);
    }
}
