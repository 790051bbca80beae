use std::sync::Arc;

use rand::RngExt;

use super::samples::{awkward_model, optimum};
use crate::evolve::testing::{assert_checkpoints_change_nothing, spec};
use crate::evolve::{IslandReport, Problem, random_from, solve};
use crate::problems::Family;
use crate::problems::checked_runs::generated;
use crate::problems::memetic::Memetic;
use crate::problems::project::Project;
use crate::problems::proving::Exact;

/// With no opening, every schedule is the solver's own.
fn solver_alone(project: &Arc<Project>) -> IslandReport {
    let spec = spec::<_, Exact<_>>(&**project, 5_000_000, &[("opening", "0")]);
    let report = solve::<_, Exact<_>>(project, &spec).unwrap().remove(0);
    for best in &report.found {
        assert_eq!(
            project.check(&best.solution).as_ref(),
            Ok(&best.objectives),
            "{}",
            project.to_json()
        );
    }
    report
}

fn makespan(report: &IslandReport) -> Option<u32> {
    report.found.first().map(|best| best.objectives[0] as u32)
}

#[test]
fn on_tiny_instances_the_solver_proves_what_enumeration_finds() {
    const LIMIT: u32 = 13;
    let mut solved = 0;
    for seed in 0..600 {
        let random = &mut random_from(seed);
        let project =
            Arc::new(Project::new(awkward_model(random.random_range(1..=4), [1, 1], random)));
        if project.impossibility().is_none() {
            let (report, least) =
                (solver_alone(&project), optimum(&project.model, &mut Vec::new(), LIMIT));
            assert!(report.optimal, "seed {seed}");
            assert_eq!(makespan(&report).filter(|&found| found < LIMIT), least, "seed {seed}");
            solved += u32::from(least.is_some());
        }
    }
    assert!(solved > 400, "{solved}");
}

#[test]
fn auto_never_beats_a_proof() {
    let mut beyond_the_bound = 0;
    for seed in 0..150 {
        let random = &mut random_from(seed);
        let scale = [[1, 1], [9, 1], [3, 100]][seed as usize % 3];
        let project =
            Arc::new(Project::new(awkward_model(random.random_range(5..12), scale, random)));
        if project.impossibility().is_none() {
            let proof = solver_alone(&project);
            let auto =
                solve::<_, Memetic<_>>(&project, &spec::<_, Memetic<_>>(&*project, 1_000, &[]));
            let [proved, found] =
                [&proof, &auto.unwrap()[0]].map(|report| makespan(report).unwrap_or(u32::MAX));
            assert!(proof.optimal && proved <= found, "seed {seed}");
            beyond_the_bound += u32::from(project.bound() < Some(proved.into()));
        }
    }
    assert!(beyond_the_bound > 5, "{beyond_the_bound}");
}

#[test]
fn checkpoints_change_nothing() {
    let project =
        generated::<Project>(30, 1, &[("budget_strength", "0.3"), ("resource_strength", "0.1")]);
    assert_checkpoints_change_nothing::<_, Exact<_>>(&project, 60_000, &[("opening", "0.001")]);
}
