use std::sync::Arc;

use rand::RngExt;

use super::samples::{awkward_model, optimum};
use crate::evolve::testing::{assert_checkpoints_change_nothing, found, spec};
use crate::evolve::{Problem, Search, random_from, solve};
use crate::problems::Family;
use crate::problems::checked_runs::generated;
use crate::problems::project::Project;
use crate::problems::project::algorithms::{Auto, Franck, Hartmann};

const MODES: &[(&str, &str)] = &[("budget_strength", "0.3")];
const LAGS: &[(&str, &str)] =
    &[("modes", "1"), ("lags", "0.5"), ("max_lags", "0.2"), ("resource_strength", "0.5")];
const BOTH: &[(&str, &str)] = &[("lags", "0.5"), ("max_lags", "0.2")];
const PORTFOLIO: &[(&str, &str)] =
    &[("modes", "1"), ("projects", "4"), ("resource_strength", "0.1")];

/// The makespan that a search reports, after the checker has agreed with it.
fn makespan<S: Search<Project>>(project: &Arc<Project>, evaluations: u64) -> Option<u32> {
    let best = found::<Project, S>(project, evaluations, &[]).into_iter().next()?;
    assert_eq!(
        project.check(&best.solution).as_ref(),
        Ok(&best.objectives),
        "{}",
        project.to_json()
    );
    Some(best.objectives[0] as u32)
}

#[test]
fn on_tiny_instances_auto_finds_the_optimum_and_no_bound_or_proof_contradicts_it() {
    const LIMIT: u32 = 13;
    let (mut proved, mut solved) = (0, 0);
    for seed in 0..600 {
        let random = &mut random_from(seed);
        let project =
            Arc::new(Project::new(awkward_model(random.random_range(1..=4), [1, 1], random)));
        let least = optimum(&project.model, &mut Vec::new(), LIMIT);
        if project.impossibility().is_some() {
            assert_eq!(least, None, "seed {seed}");
            proved += 1;
            continue;
        }
        let found = makespan::<Auto>(&project, 1_000);
        assert_eq!(found.filter(|&found| found < LIMIT), least, "seed {seed}");
        assert!(least.is_none_or(|least| project.bound() <= Some(least.into())), "seed {seed}");
        solved += u32::from(least.is_some());
    }
    assert!(proved > 30 && solved > 400, "{proved} proved, {solved} solved");
}

#[test]
fn every_search_gives_valid_schedules_on_awkward_instances() {
    let mut solved = [0; 3];
    for seed in 0..400 {
        let random = &mut random_from(seed);
        let scale = [[1, 1], [9, 1], [30, 100], [100_000, 20_000]][seed as usize % 4];
        let project =
            Arc::new(Project::new(awkward_model(random.random_range(5..30), scale, random)));
        let Ok(instance) = project.try_prepared() else { continue };
        let suits_franck = instance.lags.is_some() && !instance.modes.offer_a_choice();
        let makespans = [
            makespan::<Auto>(&project, 300),
            instance.lags.is_none().then(|| makespan::<Hartmann>(&project, 400)).flatten(),
            suits_franck.then(|| makespan::<Franck>(&project, 20)).flatten(),
        ];
        for (count, makespan) in solved.iter_mut().zip(makespans) {
            assert!(makespan.is_none_or(|makespan| instance.bound <= makespan), "seed {seed}");
            *count += u32::from(makespan.is_some());
        }
    }
    assert!(solved.iter().all(|&count| count > 20), "{solved:?}");
}

#[test]
fn checkpoints_change_nothing() {
    for kind in [MODES, LAGS, BOTH, PORTFOLIO] {
        assert_checkpoints_change_nothing::<Project, Auto>(&generated(40, 1, kind), 6_000, &[]);
    }
    assert_checkpoints_change_nothing::<Project, Hartmann>(
        &generated(40, 1, MODES),
        2_000,
        &[("population", "7")],
    );
    assert_checkpoints_change_nothing::<Project, Franck>(&generated(40, 1, LAGS), 300, &[]);
}

#[test]
fn auto_beats_each_baseline() {
    let (modes, lags) = (generated(80, 1, MODES), generated(80, 1, LAGS));
    assert!(
        makespan::<Auto>(&modes, 1_000).unwrap() < makespan::<Hartmann>(&modes, 10_000).unwrap()
    );
    assert!(makespan::<Auto>(&lags, 1_000).unwrap() < makespan::<Franck>(&lags, 1_000).unwrap());
}

#[test]
fn each_baseline_refuses_what_its_paper_does_not_cover() {
    let both = generated::<Project>(20, 1, BOTH);
    let spec = spec::<Project, Auto>(&both, 10, &[]);
    assert!(solve::<Project, Hartmann>(&both, &spec).unwrap_err().contains("no time lags"));
    assert!(solve::<Project, Franck>(&both, &spec).unwrap_err().contains("one mode"));
}

#[test]
fn lags_need_no_table_of_distances() {
    let large =
        generated::<Project>(2_100, 1, &[("modes", "2"), ("lags", "0.5"), ("max_lags", "0.002")]);
    assert!(makespan::<Auto>(&large, 100).is_some());
}

#[test]
fn no_task_of_the_best_schedule_could_start_a_period_sooner() {
    for (seed, kind) in (0..).zip([MODES, PORTFOLIO].repeat(3)) {
        let project = generated::<Project>(30, seed, kind);
        let best = found::<Project, Auto>(&project, 2_000, &[]).remove(0).solution;
        for task in 0..30 {
            let mut sooner = best.clone();
            sooner["start"][task] = (best["start"][task].as_i64().unwrap() - 1).into();
            assert!(project.check(&sooner).is_err(), "seed {seed}, task {task}");
        }
    }
}
