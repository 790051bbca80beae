use std::sync::Arc;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::samples::awkward_model;
use crate::evolve::{Budget, Evaluator, Problem, random_from};
use crate::problems::Family;
use crate::problems::checked_runs::parsed;
use crate::problems::decoding::{Direction, Pass, Schedule, Task, Vectors};
use crate::problems::project::Project;
use crate::problems::project::decoder::{Chooser, Decoder, LagPass, Tastes};
use crate::problems::project::problem::Solution;

#[test]
fn every_kernel_builds_the_same_valid_schedule_from_any_list_under_lags() {
    let mut built = 0;
    for seed in 0..900 {
        let random = &mut random_from(seed);
        let scale = [[1, 1], [9, 1], [30, 100], [1, 20_000], [100_000, 1]][seed as usize % 5];
        let project = Project::new(awkward_model(random.random_range(2..14), scale, random));
        let Ok(instance) = project.try_prepared() else { continue };
        let Some(modes) = instance.affordable.as_ref().filter(|_| instance.lags.is_some()) else {
            continue;
        };
        let mut listed = Schedule::new(Direction::BOTH[seed as usize % 2], instance.tasks());
        listed.order = (0..instance.tasks() as Task).collect();
        listed.order.shuffle(random);
        let pass = LagPass { modes, latest: None, most_placements: 500, most_retries: 30 };
        let schedules = ["", "portable", "off"].map(|limit| {
            let (mut decoder, mut schedule) =
                (Decoder::new(instance, Vectors::up_to(limit)), listed.clone());
            // The second pass shows that the first left nothing booked.
            let [first, second] = [(); 2].map(|()| {
                decoder.under_lags(instance, pass, &mut schedule).1.ok().map(|()| schedule.clone())
            });
            assert_eq!(first, second, "seed {seed}");
            first
        });
        assert!(schedules.iter().all(|other| *other == schedules[0]), "seed {seed}");
        if let Some(schedule) = &schedules[0] {
            let solution = project.export(&Solution::of(instance, schedule, modes));
            assert_eq!(project.check(&solution), Ok(vec![schedule.makespan.into()]), "seed {seed}");
            built += 1;
        }
    }
    assert!(built > 150, "{built}");
}

fn evaluator(tasks: &str) -> (Arc<Project>, Evaluator<Project>) {
    let text =
        format!("problem = 'project'\nresources = [{{id = 'r', capacity = 2}}]\ntasks = [{tasks}]");
    let project = parsed::<Project>("a.toml", &text);
    (Arc::clone(&project), Evaluator::new(project, Budget::Evaluations(100)))
}

#[test]
fn each_mode_that_is_tried_costs_a_placement() {
    let (project, mut evaluator) = evaluator(
        "{id = 1, modes = [{duration = 1, demands = [2]}, {duration = 3, demands = [1]}]}",
    );
    let instance = project.prepared();
    let (prices, due) = (&[0.0; 2], &[Some(0.0)]);
    let tastes = Tastes { prices, left: &mut [], due, finish: 0.0, lateness: 1.0 };
    let (mut modes, mut schedule) = ([1], Schedule::new(Direction::Forward, 1));
    let chooser = &mut Chooser::new(&instance.modes, &mut modes, Some(tastes));
    evaluator.in_modes(chooser, Pass::whole(1), &mut schedule).unwrap();
    assert_eq!((modes, schedule.makespan, evaluator.spent()), ([0], 1, 2));
}

#[test]
fn a_task_that_is_taken_out_is_paid_for_again() {
    let (_, mut evaluator) = evaluator(
        "{id = 1, duration = 5, demands = [2]}, {id = 2, duration = 1},
         {id = 3, duration = 1, demands = [1], after = [{task = 2, max_lag = 0}]}",
    );
    let mut schedule = Schedule { order: vec![0, 1, 2], ..Schedule::new(Direction::Forward, 3) };
    let pass = LagPass { modes: &[0, 1, 2], latest: None, most_placements: 9, most_retries: 9 };
    for _ in 0..3 {
        evaluator.under_lags(pass, &mut schedule).unwrap().unwrap();
    }
    assert_eq!(schedule.finish, [5, 5, 6]);
    // Three passes of four placements, each rounded up to a part of an evaluation.
    assert!((4..=5).contains(&evaluator.spent()), "{}", evaluator.spent());
}
