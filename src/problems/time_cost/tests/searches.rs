use std::sync::Arc;

use serde_json::json;

use super::{TimeCost, example};
use crate::evolve::testing::{assert_checkpoints_change_nothing, assert_migrants_are_kept, spec};
use crate::evolve::{Nsga2, Problem, hypervolume, non_dominated, solve};
use crate::input::testing::benchmark_data;
use crate::problems::Family;
use crate::problems::checked_runs::{all_vectors, checked_front, configured, generated, parsed};
use crate::problems::time_cost::{Auto, Coevolution};

/// Proven by CP-SAT.
const EXACT_FRONT: [[f64; 2]; 6] =
    [[10.0, 166.0], [11.0, 154.0], [13.0, 150.0], [15.0, 148.0], [17.0, 147.0], [19.0, 145.0]];

#[test]
fn auto_finds_the_exact_front_of_the_example() {
    assert_eq!(checked_front::<_, Auto>(&example(), 20_000, &[]), EXACT_FRONT);
    let shared = configured(&*example(), &[("exclusive", "false")]);
    assert_eq!(
        checked_front::<_, Auto>(&shared, 5_000, &[]),
        [[10.0, 154.0], [11.0, 147.0], [12.0, 145.0]]
    );
}

#[test]
fn auto_keeps_to_deadline_and_budget() {
    let front = |limits| checked_front::<_, Auto>(&configured(&*example(), limits), 10_000, &[]);
    assert_eq!(front(&[("deadline", "15"), ("budget", "166")]), EXACT_FRONT[1..3]);
    assert_eq!(front(&[("deadline", "11")]), EXACT_FRONT[..1]);
    assert!(front(&[("deadline", "15"), ("budget", "149")]).is_empty());
}

/// Four tasks of up to two periods on two resources, with every kind of link and some milestones.
fn tiny(seed: u64) -> Arc<TimeCost> {
    let mut document =
        generated::<TimeCost>(4, seed, &[("resources", "2"), ("other_links", "0.8")]).to_json();
    for task in document["tasks"].as_array_mut().unwrap() {
        for duration in task["durations"].as_array_mut().unwrap() {
            *duration = json!((duration.as_u64().unwrap() + 3) / 5);
        }
    }
    parsed("tiny.json", &document.to_string())
}

#[test]
fn auto_matches_trying_every_resource_and_start() {
    for seed in 0..8 {
        let problem = tiny(seed);
        let mut points = Vec::new();
        for resource in all_vectors(2, 4) {
            let resource: Vec<_> = resource.iter().map(|index| index + 1).collect();
            let check = |start| problem.check(&json!({"resource": resource, "start": start})).ok();
            points.extend(all_vectors(7, 4).filter_map(check).map(|values| [values[0], values[1]]));
        }
        let exact = non_dominated(points, |point| *point);
        assert_eq!(checked_front::<_, Auto>(&problem, 2_000, &[]), exact, "seed {seed}");
    }
}

#[test]
fn every_search_copes_with_one_task_one_resource_and_no_time_or_money() {
    for (salary, duration) in [(0, 0), (0, 3), (2, 1_000_000_000)] {
        let text = json!({"problem": "time-cost", "resources": [{"id": 1, "salary": salary}],
            "tasks": [{"id": 1, "durations": [duration]}]});
        let problem = parsed::<TimeCost>("one.json", &text.to_string());
        let only = [[f64::from(duration), f64::from(salary * duration)]];
        assert_eq!(checked_front::<_, Auto>(&problem, 1, &[]), only);
        assert_eq!(checked_front::<_, Auto>(&problem, 600, &[]), only);
        assert_eq!(checked_front::<_, Coevolution>(&problem, 600, &[]), only);
        assert_eq!(checked_front::<_, Nsga2<TimeCost>>(&problem, 600, &[]), only);
    }
}

/// The hypervolumes of `auto`, `nsga2` and `coevolution` at equal evaluations.
fn hypervolumes(problem: &Arc<TimeCost>, evaluations: u64, reference: [f64; 2]) -> [f64; 3] {
    let fronts = [
        checked_front::<_, Auto>(problem, evaluations, &[]),
        checked_front::<_, Nsga2<TimeCost>>(problem, evaluations, &[]),
        checked_front::<_, Coevolution>(
            problem,
            evaluations,
            &[("generations", "0"), ("mutation", "0.25")],
        ),
    ];
    fronts.map(|front| hypervolume(front, reference))
}

#[test]
fn auto_beats_the_baselines_on_fresh_instances_with_every_kind_of_link() {
    for seed in 0..4 {
        let problem = generated::<TimeCost>(40, seed, &[("other_links", "0.4")]);
        let [auto, nsga2, coevolution] =
            hypervolumes(&problem, 3_000, problem.reference_point().unwrap());
        assert!(auto > nsga2 && auto > coevolution, "seed {seed}");
    }
}

#[test]
fn coevolution_stops_after_the_papers_fifty_generations_with_about_its_costs() {
    let reports =
        solve::<_, Coevolution>(&example(), &spec::<_, Coevolution>(&*example(), 50_000, &[]))
            .unwrap();
    assert_eq!(reports[0].evaluations, 200 + 50 * 198);
    assert!(reports[0].found.last().unwrap().objectives[1] < 230.0);
}

#[test]
fn an_elite_and_a_pareto_member_are_kept_on_another_island() {
    let problem = generated::<TimeCost>(60, 1, &[]);
    assert_migrants_are_kept::<_, Auto>(&problem, 10_000);
    assert_migrants_are_kept::<_, Nsga2<TimeCost>>(&problem, 10_000);
}

#[test]
fn checkpoints_change_no_search() {
    let problem = generated::<TimeCost>(25, 1, &[("other_links", "0.3")]);
    assert_checkpoints_change_nothing::<_, Auto>(&problem, 6_000, &[]);
    assert_checkpoints_change_nothing::<_, Coevolution>(&problem, 3_000, &[("population", "15")]);
    assert_checkpoints_change_nothing::<_, Nsga2<TimeCost>>(
        &problem,
        3_000,
        &[("population", "15")],
    );
}

#[test]
#[ignore = "needs BENCHMARK_DATA and a release build"]
fn auto_reaches_the_proven_fronts() {
    let text =
        |path: String| std::fs::read_to_string(benchmark_data("reference").join(path)).unwrap();
    for (name, evaluations, needed) in
        [("budylskiy-20", 200_000, 1.0), ("time-cost-40", 1_000_000, 0.99)]
    {
        let problem = parsed::<TimeCost>("instance.json", &text(format!("{name}.json")));
        let mut answer: serde_json::Value =
            serde_json::from_str(&text(format!("answers/{name}.txt"))).unwrap();
        let exact: Vec<[f64; 2]> = serde_json::from_value(answer["front"].take()).unwrap();
        // Just beyond the exact front, which is much stricter than the instance's own point.
        let reference = [exact[exact.len() - 1][0] + 1.0, exact[0][1] + 1.0];
        let whole = hypervolume(exact, reference);
        let [auto, nsga2, coevolution] =
            hypervolumes(&problem, evaluations, reference).map(|area| area / whole);
        println!("{name}: auto {auto:.4}, nsga2 {nsga2:.4}, coevolution {coevolution:.4}");
        assert!(auto >= needed && auto >= nsga2 && auto >= coevolution);
    }
}
