//! The main job, on the published benchmarks.

use crate::harness::{Lab, benchmark_data};

/// The summary row of a whole set. Each schedule has passed the checker.
fn summary(set: &str, options: &str, column: &str, instances: &str) -> f64 {
    let lab = Lab::new();
    std::os::unix::fs::symlink(benchmark_data(), lab.path("data")).unwrap();
    lab.succeed(&format!("run data/psplib/{set}.sm.zip {options}"));
    let row = &lab.table("out/summary.csv")[0];
    assert_eq!(
        [&row["runs"], &row["with_best_known"], &row["unsolved"]],
        [instances, instances, "0"]
    );
    row[column].parse().unwrap()
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn j120_ends_within_its_mark_above_the_critical_path() {
    let options = "--evaluations 5000 --bounds data/bounds/j120hrs.sm";
    let above = summary("j120", options, "mean_above_critical_path", "600");
    assert!(above < 31.1, "{above}%");
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn j30_ends_at_the_optima_but_for_a_trace() {
    let options = "--evaluations 50000 --bounds data/bounds/j30opt.sm";
    let gap = summary("j30", options, "mean_gap_to_best_known", "480");
    assert!((0.0..=0.02).contains(&gap), "{gap}%");
}

#[test]
fn counting_whole_passes_buys_fewer_children_and_shares_a_folder() {
    let lab = Lab::new();
    lab.succeed("generate rcpsp --tasks 120 --set resource_strength=0.15 --out hard.json");
    let run = "run hard.json --evaluations 600 --repeats 12";
    lab.succeed(run);
    lab.succeed(&format!("{run} --counting passes"));
    let rows = lab.table("out/summary.csv");
    let mean = |parameters: &str| -> f64 {
        rows.iter().find(|row| row["parameters"] == parameters).unwrap()["mean_best"]
            .parse()
            .unwrap()
    };
    assert!(mean("") < mean("counting=passes"));
    lab.run(&format!("{run} --counting whole")).expect(2).says("passes");
}
