use serde_json::{Value, json};

use super::{TimeCost, example};
use crate::evolve::{Problem, Variation, random_from};
use crate::problems::Family;
use crate::problems::checked_runs::{configured, generated, parsed};
use crate::problems::time_cost::Plan;

fn printed_schedules() -> [Value; 2] {
    [
        json!({
            "resource": [4, 10, 4, 8, 4, 4, 4, 2, 2, 6, 6, 7, 9, 4, 8, 7, 2, 8, 8, 9],
            "start": [0, 0, 3, 4, 8, 11, 7, 4, 0, 7, 8, 7, 7, 13, 5, 11, 15, 11, 15, 11],
        }),
        json!({
            "resource": [7, 6, 10, 8, 9, 4, 7, 2, 2, 6, 6, 6, 9, 4, 9, 7, 6, 8, 1, 7],
            "start": [0, 0, 0, 2, 2, 2, 2, 2, 0, 5, 6, 7, 7, 7, 5, 7, 11, 7, 11, 8],
        }),
    ]
}

#[test]
fn the_schedules_printed_in_the_paper_break_its_own_links() {
    let [first, mut second] = printed_schedules();
    let broken = |solution: &Value| example().check(solution).unwrap_err();
    assert_eq!(broken(&first), "precedence (FS link): task 4 starts at 4, before task 3 ends at 7");
    assert_eq!(
        broken(&second),
        "precedence (FS link): task 14 starts at 7, before task 13 ends at 8"
    );
    second["start"][13] = json!(8);
    assert_eq!(
        broken(&second),
        "precedence (FS link): task 16 starts at 7, before task 12 ends at 9"
    );
}

/// Task `a` takes 5 and `b` takes 2.
fn linked(link: &str) -> std::sync::Arc<TimeCost> {
    let text = json!({
        "problem": "time-cost",
        "resources": [{"id": "x", "salary": 1}, {"id": "y", "salary": 0.1}],
        "tasks": [
            {"id": "a", "durations": [5, 5]},
            {"id": "b", "after": [{"task": "a", "link": link}], "durations": [2, 2]},
        ],
    });
    parsed("linked.json", &text.to_string())
}

#[test]
fn each_kind_of_link_holds_back_the_right_end() {
    for (link, earliest) in [("FS", 15), ("FF", 13), ("SS", 10), ("SF", 8)] {
        let check =
            |start: i32| linked(link).check(&json!({"resource": ["x", "y"], "start": [10, start]}));
        assert!(check(earliest).is_ok(), "{link}");
        assert!(check(earliest - 1).unwrap_err().contains(link));
    }
}

#[test]
fn a_resource_does_one_task_at_a_time_unless_it_is_not_exclusive() {
    let solution = json!({"resource": ["x", "x"], "start": [0, 4]});
    assert!(linked("SS").check(&solution).unwrap_err().starts_with("overlap: resource x"));
    assert_eq!(
        configured(&*linked("SS"), &[("exclusive", "false")]).check(&solution),
        Ok(vec![6.0, 7.0])
    );
}

#[test]
fn deadline_and_budget_are_strict() {
    let solution = json!({"resource": ["y", "y"], "start": [0, 5]});
    for (limit, reached, above) in [("deadline", "7", "7.5"), ("budget", "0.7", "0.701")] {
        let check = |value| configured(&*linked("FS"), &[(limit, value)]).check(&solution);
        assert!(check(reached).unwrap_err().starts_with(limit));
        assert_eq!(check(above), Ok(vec![7.0, 0.7]));
    }
}

#[test]
fn a_malformed_solution_is_named_as_such() {
    let cases = [
        (json!({"resource": ["x"], "start": [0, 5]}), "`resource` has 1 entries"),
        (json!({"resource": ["x", "z"], "start": [0, 5]}), "z, which is no resource"),
        (json!({"resource": ["x", "x"], "start": [-1, 5]}), "starts at -1"),
        (json!({"start": [0, 5]}), "missing field `resource`"),
    ];
    for (solution, cause) in cases {
        assert!(linked("FS").check(&solution).unwrap_err().contains(cause), "{cause}");
    }
}

#[test]
fn the_decoder_and_the_checker_agree_on_random_plans() {
    let mut verdicts = [0; 2];
    for seed in 0..300 {
        let exclusive = if seed % 4 == 0 { "false" } else { "true" };
        let rules = [
            ("other_links", "0.5"),
            ("exclusive", exclusive),
            ("deadline", "45"),
            ("budget", "500"),
        ];
        let problem = generated::<TimeCost>(15, seed, &rules);
        let mut board = problem.decoder();
        let score = problem.decode(&mut board, &problem.random_genome(&mut random_from(seed)));
        let verdict = problem.check(&problem.export(&problem.solution(&board)));
        assert_eq!(verdict.ok(), score.is_valid().then(|| score.values.to_vec()));
        assert!(problem.bound().unwrap() <= score.values[0]);
        verdicts[usize::from(score.is_valid())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
}

#[test]
fn impossible_limits_are_explained_and_possible_ones_are_not_refused() {
    let reason = |limits: &[(&str, &str)]| configured(&*example(), limits).impossibility();
    assert!(reason(&[("deadline", "9")]).unwrap().contains("longest chain"));
    assert!(reason(&[("budget", "145")]).unwrap().contains("the cheapest resources cost 145"));
    let both = reason(&[("deadline", "11"), ("budget", "146")]).unwrap();
    assert!(both.contains("meeting the deadline costs at least"), "{both}");
    assert_eq!(reason(&[("deadline", "11"), ("budget", "167")]), None);
    assert_eq!(reason(&[("budget", "146")]), None);
    let alone = generated::<TimeCost>(40, 0, &[("resources", "1"), ("deadline", "120")]);
    assert!(alone.impossibility().unwrap().contains("its work"));
}

#[test]
fn the_picture_shows_who_does_each_task_and_when() {
    let picture = linked("SS").picture(&json!({"resource": ["x", "y"], "start": [0, 1]})).unwrap();
    let bar = &picture.bars[1];
    assert_eq!((bar.start, bar.finish, bar.assigned.as_deref()), (1.0, 3.0, Some("y")));
    assert_eq!(picture.profiles[0].steps, [(0.0, 1.0), (1.0, 2.0), (3.0, 1.0), (5.0, 0.0)]);
}

#[test]
#[should_panic(expected = "the plan has task 1 before one of its predecessors")]
fn a_plan_that_ignores_a_link_is_a_mistake_of_the_caller() {
    let (problem, plan) = (linked("SS"), Plan { resource: vec![0, 0], order: vec![1, 0] });
    problem.decode(&mut problem.decoder(), &plan);
}
