use std::sync::Arc;

use rand::RngExt;

use super::auto::Auto;
use super::dga::Dga;
use super::hga::Hga;
use crate::evolve::testing::{
    assert_checkpoints_change_nothing, assert_migrants_are_kept, found, spec,
};
use crate::evolve::{Budget, Evaluator, Parameters, Problem, Search, Stop, random_from, solve};
use crate::problems::Family;
use crate::problems::decoding::{Direction, Packing, Pass, Schedule};
use crate::problems::proving::Exact;
use crate::problems::rcpsp::Rcpsp;
use crate::problems::rcpsp::samples::awkward_instance;

const SMALL_POPULATION: &[(&str, &str)] = &[("population", "7")];
const WHOLE_PASSES: &[(&str, &str)] = &[("counting", "passes")];

fn tight_instance(tasks: usize) -> Arc<Rcpsp> {
    let tight = Parameters::of(&[("resource_strength", "0.15"), ("resource_factor", "1")]);
    Arc::new(Rcpsp::generate(tasks, &tight, &mut random_from(1)).unwrap())
}

/// The makespan that a search reports, after the checker has agreed with it.
fn makespan<S: Search<Rcpsp>>(
    instance: &Arc<Rcpsp>,
    evaluations: u64,
    parameters: &[(&str, &str)],
) -> f64 {
    let best = found::<Rcpsp, S>(instance, evaluations, parameters).remove(0);
    assert_eq!(instance.check(&best.solution).as_ref(), Ok(&best.objectives));
    best.objectives[0]
}

#[test]
fn every_search_gives_a_valid_schedule_no_shorter_than_the_bound_on_awkward_instances() {
    for seed in 0..300 {
        let instance = Arc::new(awkward_instance(49, &mut random_from(seed)));
        let shortest = makespan::<Auto>(&instance, 300, &[])
            .min(makespan::<Auto>(&instance, 100, WHOLE_PASSES))
            .min(makespan::<Hga>(&instance, 40, SMALL_POPULATION))
            .min(makespan::<Dga>(&instance, 40, SMALL_POPULATION));
        assert!(instance.bound().unwrap() <= shortest, "seed {seed}");
    }
}

#[test]
fn one_evaluation_is_enough_for_a_schedule() {
    let instance = tight_instance(30);
    for search in [makespan::<Auto>, makespan::<Hga>, makespan::<Dga>] {
        assert!(search(&instance, 1, &[]) >= instance.bound().unwrap());
    }
}

#[test]
fn an_elite_of_auto_is_kept_on_another_island() {
    assert_migrants_are_kept::<_, Auto>(&tight_instance(90), 5_000);
}

#[test]
fn checkpoints_change_nothing() {
    let instance = tight_instance(60);
    assert_checkpoints_change_nothing::<Rcpsp, Auto>(&instance, 4_000, &[]);
    assert_checkpoints_change_nothing::<Rcpsp, Auto>(&instance, 2_000, WHOLE_PASSES);
    assert_checkpoints_change_nothing::<Rcpsp, Hga>(&instance, 1_000, SMALL_POPULATION);
    assert_checkpoints_change_nothing::<Rcpsp, Dga>(&instance, 1_000, SMALL_POPULATION);
}

#[test]
fn auto_beats_both_published_algorithms_on_a_tenth_of_their_budget() {
    let instance = tight_instance(90);
    let auto = makespan::<Auto>(&instance, 1_000, &[]);
    assert!(auto < makespan::<Hga>(&instance, 10_000, &[]));
    assert!(auto < makespan::<Dga>(&instance, 10_000, &[]));
}

#[test]
fn breeding_beats_sampling_as_many_first_members() {
    for search in [makespan::<Hga>, makespan::<Dga>] {
        // A population as large as the budget never breeds.
        let [bred, sampled] = ["50", "8000"].map(|population| -> f64 {
            let parameters = [("population", population), ("generations", "0")];
            (28..36).map(|tasks| search(&tight_instance(2 * tasks), 8_000, &parameters)).sum()
        });
        assert!(bred < 0.99 * sampled, "{bred} against {sampled}");
    }
}

#[test]
fn the_priority_rule_gives_hga_a_head_start_that_a_random_start_takes_away() {
    let first = |initial| makespan::<Hga>(&tight_instance(90), 200, &[("initial", initial)]);
    assert!(first("rule") < first("random"));
}

#[test]
fn a_generation_costs_one_evaluation_for_each_member() {
    let instance = tight_instance(30);
    let spec = spec::<Rcpsp, Hga>(&instance, 1_000, &[("population", "7"), ("generations", "3")]);
    assert_eq!(solve::<Rcpsp, Hga>(&instance, &spec).unwrap()[0].evaluations, 7 + 3 * 7);
}

#[test]
fn a_partial_pass_costs_its_share_of_the_tasks_and_gives_no_result() {
    let instance = tight_instance(32);
    let mut schedule = Schedule::new(Direction::Forward, 32);
    schedule.order = instance.network.order.iter().map(|&task| task as u32).collect();
    let mut evaluator = Evaluator::new(instance, Budget::Evaluations(1));
    let pass = Pass::whole(8);
    for _ in 0..2 {
        evaluator.serial(pass, &mut schedule).unwrap();
        evaluator
            .parallel(Packing { pass, lookahead: 4, head_start: 1 }, 8, &mut schedule)
            .unwrap();
    }
    assert_eq!(evaluator.serial(pass, &mut schedule), Err(Stop::BudgetSpent));
    assert_eq!(evaluator.archive().best(), None);
}

#[test]
fn counting_passes_makes_a_partial_pass_cost_a_whole_evaluation() {
    let instance = tight_instance(32);
    let mut schedule = Schedule::new(Direction::Forward, 32);
    schedule.order = instance.network.order.iter().map(|&task| task as u32).collect();
    let strictly = Parameters::of(WHOLE_PASSES);
    let mut evaluator = Evaluator::new(instance, Budget::Evaluations(3)).counting_as(&strictly);
    let paid = (0..12).take_while(|_| evaluator.serial(Pass::whole(8), &mut schedule).is_ok());
    assert_eq!(paid.count(), 3);
}

#[test]
fn a_pass_that_changes_scheme_midway_gives_a_valid_schedule_for_one_evaluation() {
    for seed in 0..300 {
        let random = &mut random_from(seed);
        let instance = Arc::new(match seed % 2 {
            0 => awkward_instance(49, random),
            _ => Rcpsp::generate(70, &Parameters::default(), random).unwrap(),
        });
        let tasks = instance.activities();
        let mut schedule = Schedule::new(Direction::Forward, tasks);
        schedule.order = instance.network.order.iter().map(|&task| task as u32).collect();
        let pass = Pass::whole(random.random_range(1..=tasks));
        let how = Packing { pass, lookahead: random.random_range(0..80), head_start: 9 };
        let mut evaluator = Evaluator::new(Arc::clone(&instance), Budget::Evaluations(1));
        evaluator.parallel(how, tasks, &mut schedule).unwrap();
        assert_eq!(evaluator.serial(Pass::whole(1), &mut schedule), Err(Stop::BudgetSpent));
        let solution = instance.export(&schedule.starts(&instance.durations));
        let found = evaluator.archive().best().unwrap();
        assert_eq!(instance.check(&solution), Ok(vec![found]), "seed {seed}");
    }
}

#[test]
fn evaluations_allocate_nothing() {
    fn allocations<S: Search<Rcpsp>>(instance: &Arc<Rcpsp>, evaluations: u64) -> u64 {
        let mut spec = spec::<Rcpsp, S>(instance, evaluations, &[("population", "40")]);
        spec.model.interval = evaluations;
        allocation_counter::measure(|| drop(solve::<Rcpsp, S>(instance, &spec))).count_total
    }
    let instance = tight_instance(60);
    for search in [allocations::<Auto>, allocations::<Hga>, allocations::<Dga>] {
        // What remains is a copy of each new best schedule, and a sort for each generation.
        let further = search(&instance, 4_000).saturating_sub(search(&instance, 2_000));
        assert!(further < 2_000 / 15, "{further}");
    }
}

#[test]
fn exact_proves_no_makespan_that_auto_beats() {
    let mut proved = 0;
    for seed in 0..150 {
        let instance = Arc::new(awkward_instance(10, &mut random_from(seed)));
        let spec = spec::<_, Exact<_>>(&*instance, 5_000_000, &[("opening", "0")]);
        match solve::<_, Exact<_>>(&instance, &spec) {
            Ok(reports) => {
                let best = &reports[0].found[0];
                assert_eq!(instance.check(&best.solution).as_ref(), Ok(&best.objectives));
                let auto = makespan::<Auto>(&instance, 1_000, &[]);
                assert!(reports[0].optimal && best.objectives[0] <= auto, "seed {seed}");
                proved += 1;
            }
            Err(refusal) => assert!(refusal.contains("add up to more than"), "seed {seed}"),
        }
    }
    assert!(proved > 50, "{proved}");
}

#[test]
fn exact_raises_the_bound_where_it_cannot_close_the_gap() {
    let hard = Parameters::of(&[("resource_strength", "0.2"), ("resource_factor", "0.5")]);
    let is_raised = |seed: u64| {
        let instance = Arc::new(Rcpsp::generate(60, &hard, &mut random_from(seed)).unwrap());
        let spec = spec::<_, Exact<_>>(&*instance, 50_000, &[("opening", "0.02")]);
        let report = solve::<_, Exact<_>>(&instance, &spec).unwrap().remove(0);
        assert!(
            report.evaluations <= 50_000 && report.bound <= Some(report.found[0].objectives[0])
        );
        !report.optimal && instance.bound() < report.bound
    };
    assert!((0..10).any(is_raised));
}
