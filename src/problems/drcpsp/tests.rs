use std::path::Path;
use std::sync::Arc;

use rand::RngExt;
use serde_json::{Value, json};

use super::Drcpsp;
use super::algorithms::{Addr, Auto, Ea3, EaPriority};
use super::check::audit;
use super::model::Task;
use crate::evolve::testing::{
    assert_checkpoints_change_nothing, assert_migrants_are_kept, found, spec,
};
use crate::evolve::{Parameters, Problem, Search, random_from, solve};
use crate::input::Source;
use crate::input::testing::{benchmark_data, examples};
use crate::problems::Family;

const ENDLESS: &[(&str, &str)] = &[("generations", "0")];

fn open(path: &Path) -> Arc<Drcpsp> {
    Arc::new(Drcpsp::read(&Source::open(path).unwrap()).unwrap())
}

fn example() -> Arc<Drcpsp> {
    open(&examples("drcpsp/silva-6.json"))
}

fn generated(tasks: usize, seed: u64) -> Arc<Drcpsp> {
    Arc::new(Drcpsp::generate(tasks, &Parameters::default(), &mut random_from(seed)).unwrap())
}

/// The resources that a search reaches, once the checker has agreed.
fn resources<S: Search<Drcpsp>>(problem: &Arc<Drcpsp>, evaluations: u64) -> f64 {
    resources_with::<S>(problem, evaluations, ENDLESS)
}

fn resources_with<S: Search<Drcpsp>>(
    problem: &Arc<Drcpsp>,
    evaluations: u64,
    parameters: &[(&str, &str)],
) -> f64 {
    let checked = found::<_, S>(problem, evaluations, parameters).into_iter().map(|best| {
        assert_eq!(problem.check(&best.solution).unwrap(), best.objectives);
        best.objectives[0]
    });
    checked.reduce(f64::max).unwrap()
}

/// Tries every period, and never, for every task on the checker.
fn optimum_by_enumeration(problem: &Drcpsp) -> f64 {
    let choices = problem.horizon + 1;
    let value = |code: usize| {
        let digits = (0..problem.tasks() as u32).map(|task| code / choices.pow(task) % choices);
        let periods: Vec<_> = digits.map(|digit| (digit > 0).then_some(digit)).collect();
        problem.check(&json!({ "period": periods })).ok().map(|objectives| objectives[0])
    };
    (0..choices.pow(problem.tasks() as u32)).filter_map(value).fold(0.0, f64::max)
}

#[test]
fn the_papers_priorities_give_21_step_by_step() {
    let problem = example();
    let mut decoder = problem.decoder();
    let score = problem.decode(&mut decoder, &[0.98, 2.23, 1.78, 1.56, 0.21, 0.45]);
    let solution = problem.export(&problem.solution(&decoder));
    assert_eq!(solution, json!({ "period": [2, 1, 3, 2, 4, 4] }));
    let accounts = audit(&problem, &solution).unwrap();
    assert_eq!(accounts.balances, [(1, 2), (0, 5), (1, 9), (4, 17)]);
    assert_eq!((accounts.resources, score.values[0]), (21, -21.0));
}

#[test]
fn a_priority_of_minus_infinity_keeps_a_task_out() {
    let problem = example();
    let mut decoder = problem.decoder();
    problem.decode(&mut decoder, &[1.0, 2.0, f64::NEG_INFINITY, 1.0, 1.0, 1.0]);
    let solution = problem.export(&problem.solution(&decoder));
    assert_eq!(solution, json!({ "period": [2, 1, null, 2, null, null] }));
}

#[test]
#[should_panic(expected = "the priority of task 1 is not a number")]
fn the_decoder_refuses_a_priority_that_is_not_a_number() {
    let problem = example();
    problem.decode(&mut problem.decoder(), &[1.0, f64::NAN, 1.0, 1.0, 1.0, 1.0]);
}

#[test]
fn every_algorithm_finds_21_on_the_example() {
    let problem = example();
    assert_eq!(resources::<Auto>(&problem, 200), 21.0);
    assert_eq!(resources::<EaPriority>(&problem, 200), 21.0);
    assert_eq!(resources::<Addr>(&problem, 200), 21.0);
    assert_eq!(resources::<Ea3>(&problem, 200), 21.0);
}

#[test]
fn the_checker_names_what_is_broken() {
    let broken = |periods: Value| example().check(&json!({ "period": periods })).unwrap_err();
    assert_eq!(
        broken(json!([1, 1, null, null, null, null])),
        "resources: period 1 spends 5, but only 4 are available"
    );
    assert_eq!(
        broken(json!([null, 1, null, 1, null, null])),
        "precedence: task 4 is activated in period 1, its predecessor 2 only in period 1"
    );
    assert!(broken(json!([null, null, 2, null, null, null])).ends_with("predecessor 1 never"));
    assert!(broken(json!([0, null, null, null, null, null])).starts_with("horizon"));
    assert!(broken(json!([5, null, null, null, null, null])).starts_with("horizon"));
    assert_eq!(broken(json!([1])), "`period` has 1 entries, but there are 6 tasks");
    assert!(broken(json!([1.5])).starts_with("a solution needs `period`"));
}

#[test]
fn bad_files_are_refused_with_line_and_cause() {
    let read = |horizon: &str, task: &str| {
        let head = format!("problem = 'drcpsp'\nhorizon = {horizon}\ninitial = 4");
        let text = format!("{head}\n[[tasks]]\nid = 1\ncost = 2\n{task}");
        Drcpsp::read(&Source::new("a.toml", text)).map_err(|error| error.to_string())
    };
    assert_eq!(read("3.0", "profit = 1.0"), read("3", "profit = 1"));
    for (horizon, task, start) in [
        ("0", "profit = 1", "line 2: the horizon is 1 to 10000"),
        ("4000000000", "profit = 1", "line 2: the horizon is 1 to 10000"),
        ("3", "profit = -1", "line 7: expected a whole number"),
        ("3", "profit = 1.5", "line 7: expected a whole number"),
        ("3", "profit = 1e15", "line 4: with task 1, costs and profits"),
        ("3", "profits = 1", "line 7: unknown key `profits`"),
    ] {
        let error = read(horizon, task).unwrap_err();
        assert!(error.starts_with(&format!("a.toml, {start}")), "{error}");
    }
}

#[test]
fn a_generated_instance_is_of_class_a_and_survives_being_written_and_read() {
    let problem = generated(200, 0);
    let counts: Vec<_> = problem.network.predecessors.iter().map(Vec::len).collect();
    assert!(counts[..20].iter().all(|&count| count == 0));
    assert!(counts[20..].iter().all(|count| (1..=5).contains(count)));
    let in_range = |task: &Task| (1..=50).contains(&task.cost) && (1..=10).contains(&task.profit);
    assert!(problem.tasks.iter().all(in_range));
    assert!(problem.tasks[..20].iter().any(|task| task.cost <= problem.initial));
    assert_eq!((problem.horizon, generated(100, 0).horizon), (15, 10));
    let source = Source::new("a.json", problem.to_json().to_string());
    assert_eq!(Drcpsp::read(&source).unwrap(), *problem);
}

#[test]
fn auto_matches_enumeration_and_the_bound_holds_even_with_free_and_idle_tasks() {
    for seed in 0..60 {
        let random = &mut random_from(seed);
        let mut problem = Arc::unwrap_or_clone(generated(1 + seed as usize % 5, seed));
        for task in &mut problem.tasks {
            *task = Task { cost: random.random_range(0..7), profit: random.random_range(0..7) };
        }
        (problem.horizon, problem.initial) = (random.random_range(1..5), random.random_range(0..9));
        let (optimum, problem) = (optimum_by_enumeration(&problem), Arc::new(problem));
        assert_eq!(resources::<Auto>(&problem, 1_000), optimum, "seed {seed}");
        assert!(problem.bound().unwrap() >= optimum, "seed {seed}");
        // The checker must accept these too.
        resources::<EaPriority>(&problem, 400);
        resources::<Ea3>(&problem, 400);
    }
}

#[test]
fn auto_beats_the_papers_algorithms_on_a_small_budget() {
    for seed in 0..3 {
        let problem = generated(150, seed);
        let auto = resources::<Auto>(&problem, 1_000);
        assert!(auto > resources::<EaPriority>(&problem, 1_000));
        assert!(auto > resources::<Ea3>(&problem, 1_000));
        assert!(auto > resources::<Addr>(&problem, 1_000));
        assert!(auto <= problem.bound().unwrap());
    }
}

#[test]
fn cleaning_up_closes_most_of_the_gap_to_auto_on_a_small_instance() {
    let problem = generated(100, 100);
    let [plain, clean] = ["false", "true"]
        .map(|flag| resources_with::<EaPriority>(&problem, 10_500, &[("clean_up", flag)]));
    let auto = resources::<Auto>(&problem, 10_500);
    assert!(auto - clean < (auto - plain) / 2.0, "{plain}, {clean} and {auto}");
}

#[test]
fn auto_gives_a_valid_schedule_on_any_budget_and_a_long_horizon() {
    let mut problem = Arc::unwrap_or_clone(generated(30, 0));
    problem.horizon = 2_000;
    let problem = Arc::new(problem);
    for evaluations in [1, 2, 3, 50, 3_000] {
        assert!(resources::<Auto>(&problem, evaluations) <= problem.bound().unwrap());
    }
}

#[test]
fn the_papers_algorithm_stops_after_its_generations_unless_told_not_to() {
    let problem = example();
    let spent = |parameters| {
        let spec = spec::<_, EaPriority>(&*problem, 20_000, parameters);
        solve::<_, EaPriority>(&problem, &spec).unwrap()[0].evaluations
    };
    assert_eq!(spent(&[("mutation", "0")]), 100 + 50 * 200);
    assert_eq!(spent(&[("mutation", "1"), ("generations", "2")]), 100 + 2 * 300);
    assert_eq!(spent(ENDLESS), 20_000);
}

#[test]
fn an_elite_of_auto_is_kept_on_another_island() {
    assert_migrants_are_kept::<_, Auto>(&generated(200, 1), 10_000);
}

#[test]
fn checkpoints_change_nothing() {
    let problem = generated(60, 1);
    assert_checkpoints_change_nothing::<_, Auto>(&problem, 6_000, &[]);
    assert_checkpoints_change_nothing::<_, EaPriority>(&problem, 3_000, &[]);
    assert_checkpoints_change_nothing::<_, Ea3>(&problem, 3_000, &[]);
    assert_checkpoints_change_nothing::<_, Addr>(&problem, 600, &[]);
}

#[test]
fn the_picture_has_the_cash_curve_and_leaves_out_idle_tasks() {
    let picture = example().picture(&json!({ "period": [2, 1, 3, 2, 4, null] })).unwrap();
    assert_eq!((picture.bars.len(), picture.bars[0].start, picture.bars[0].finish), (5, 1.0, 4.0));
    let cash = [(0.0, 1.0), (1.0, 0.0), (2.0, 1.0), (3.0, 8.0), (4.0, 20.0)];
    assert_eq!(picture.profiles[0].steps, cash);
}

/// Each reference instance with the best value known to CP-SAT and whether it is the optimum.
fn references() -> impl Iterator<Item = (Arc<Drcpsp>, f64, bool)> {
    let folder = benchmark_data("reference");
    let sizes = [100, 200, 300, 500, 1000].map(|tasks| format!("drcpsp-{tasks}"));
    sizes.into_iter().chain(["silva-6".to_owned()]).map(move |name| {
        let answer = Source::open(&folder.join(format!("answers/{name}.txt"))).unwrap();
        let answer: Value = answer.document().unwrap();
        let problem = open(&folder.join(format!("{name}.json")));
        (problem, answer["best"].as_f64().unwrap(), answer["proven"] == true)
    })
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn auto_is_within_one_percent_of_each_optimum_and_elsewhere_as_good_as_cp_sat() {
    for (problem, best, proven) in references() {
        // The two largest pass with a twentieth of the budget, which keeps this test short.
        let evaluations = if problem.tasks() >= 500 { 50_000 } else { 1_000_000 };
        let auto = resources::<Auto>(&problem, evaluations);
        assert!(auto >= if proven { 0.99 * best } else { best }, "{auto} against {best}");
        assert!(auto <= problem.bound().unwrap());
    }
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn auto_is_no_worse_than_the_papers_algorithms_on_the_reference_instances() {
    for (problem, ..) in references() {
        let auto = resources::<Auto>(&problem, 10_000);
        assert!(auto >= resources::<EaPriority>(&problem, 10_000));
        assert!(auto >= resources::<Ea3>(&problem, 10_000));
        assert!(auto >= resources::<Addr>(&problem, 10_000));
    }
}
