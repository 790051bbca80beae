//! The main job, on the published benchmarks.

use crate::harness::{Lab, benchmark_data};

/// The summary row of a whole set at 50,000 evaluations. Each schedule has passed the checker.
fn summary(set: &str, bounds: &str, column: &str, instances: &str) -> f64 {
    let lab = Lab::new();
    std::os::unix::fs::symlink(benchmark_data(), lab.path("data")).unwrap();
    lab.succeed(&format!("run data/psplib/{set}.sm.zip --bounds data/bounds/{bounds}"));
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
    let above = summary("j120", "j120hrs.sm", "mean_above_critical_path", "600");
    assert!(above < 30.45, "{above}%");
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn j30_ends_at_the_optima_but_for_a_trace() {
    let gap = summary("j30", "j30opt.sm", "mean_gap_to_best_known", "480");
    assert!((0.0..=0.02).contains(&gap), "{gap}%");
}
