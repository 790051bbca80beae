//! Results depend on the seed alone.

use crate::harness::{Lab, Process};

const SUITE: &str = "run instances --evaluations 1500 --islands 3 --interval 100";

#[test]
fn every_family_gives_the_same_bytes_on_any_number_of_workers_and_without_vector_code() {
    let lab = Lab::new();
    for workers in [1, 2, 5] {
        lab.succeed(&format!("{SUITE} --workers {workers} --out {workers}"));
    }
    let mut scalar = lab.command(&format!("{SUITE} --out scalar"));
    Process::spawn(scalar.env("SKERRY_SIMD", "off")).wait().expect(0);
    for out in ["2", "5", "scalar"] {
        assert_eq!(lab.solutions(out), lab.solutions("1"), "{out}");
    }
    let mut families: Vec<_> =
        lab.table("1/runs.csv").iter().map(|row| row["problem"].clone()).collect();
    families.sort();
    families.dedup();
    assert_eq!(families, ["drcpsp", "project", "rcpsp", "sequencing", "staffing", "time-cost"]);
}

#[test]
fn islands_on_four_workers_match_islands_on_one_in_every_topology() {
    let lab = Lab::new();
    lab.succeed("generate rcpsp --tasks 60 --seed 1 --out project.json");
    let run = "run project.json --evaluations 8000 --islands 4 --interval 100 --no-early-stop";
    let mut results = Vec::new();
    for topology in ["ring", "torus", "complete", "random", "none"] {
        for workers in ["1", "4"] {
            let out = format!("{topology}-{workers}");
            lab.succeed(&format!(
                "{run} --algorithm hga --topology {topology} --workers {workers} --out {out}"
            ));
            let row = &lab.table(&format!("{out}/runs.csv"))[0];
            assert_eq!(
                [&row["workers"], &row["islands"], &row["evaluations"]],
                [workers, "4", "8000"]
            );
        }
        results.push(lab.solutions(&format!("{topology}-4")));
        assert_eq!(results.last(), Some(&lab.solutions(&format!("{topology}-1"))), "{topology}");
    }
    assert!(results.iter().any(|result| *result != results[4]), "migration changed nothing");
}

#[test]
fn a_coordinator_with_workers_started_by_hand_does_what_run_does() {
    let lab = Lab::new();
    let experiment = "instances/rcpsp --evaluations 1000";
    lab.succeed(&format!("run {experiment} --out launched"));
    let mut coordinator = lab.spawn(&format!("coordinator {experiment} --out by-hand"));
    let worker = lab.spawn(&format!("worker --connect {} --slots 3", coordinator.address()));
    coordinator.wait().expect(0);
    worker.wait().expect(0);
    assert_eq!(lab.solutions("by-hand"), lab.solutions("launched"));
}

#[test]
fn another_seed_or_repeat_searches_differently() {
    let lab = Lab::new();
    lab.succeed("generate rcpsp --tasks 60 --out project.json");
    for seed in ["0", "1"] {
        lab.succeed(&format!(
            "run project.json --evaluations 50 --repeats 2 --seed {seed} --out {seed}"
        ));
    }
    let both = lab.solutions("0") + &lab.solutions("1");
    let starts: std::collections::BTreeSet<_> =
        both.lines().map(|line| line.split_once("start").unwrap().1).collect();
    assert_eq!(starts.len(), 4);
}

#[test]
fn under_a_time_budget_one_instance_uses_every_slot() {
    let lab = Lab::new();
    lab.succeed("generate rcpsp --tasks 60 --out project.json");
    lab.succeed("run project.json --time 300ms --workers 3 --no-early-stop").says("not repeatable");
    assert_eq!(lab.table("out/runs.csv")[0]["workers"], "3");
}

#[test]
fn an_experiment_file_sweeps_and_labels() {
    let lab = Lab::new();
    lab.succeed("generate rcpsp --tasks 20 --out study/project.sm");
    lab.write(
        "study/experiment.toml",
        r#"
        instances = ["*.sm"]
        out = "results"
        evaluations = 300
        algorithms = ["auto", { name = "hga", label = "Hartmann", set = { population = [10, 20] } }]
        "#,
    );
    lab.succeed("run study/experiment.toml");
    let mut labels: Vec<_> =
        lab.table("study/results/runs.csv").iter().map(|row| row["algorithm"].clone()).collect();
    labels.sort();
    assert_eq!(labels, ["Hartmann(population=10)", "Hartmann(population=20)", "auto"]);
}
