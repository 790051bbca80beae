//! The main job, on the published benchmarks.

use crate::harness::Lab;

/// The summary row of a whole set. Each schedule has passed the checker.
fn summary(set: &str, options: &str, column: &str, instances: &str) -> f64 {
    let lab = Lab::with_data();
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
    for (counting, mark) in [("share", 30.9), ("passes", 31.2)] {
        let options =
            format!("--evaluations 5000 --counting {counting} --bounds data/bounds/j120hrs.sm");
        let above = summary("j120", &options, "mean_above_critical_path", "600");
        assert!(above < mark, "{counting}: {above}%");
    }
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn j30_ends_at_the_optima_but_for_a_trace() {
    let options = "--evaluations 50000 --bounds data/bounds/j30opt.sm";
    let gap = summary("j30", options, "mean_gap_to_best_known", "480");
    assert!((0.0..=0.02).contains(&gap), "{gap}%");
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn exact_proves_no_bound_above_a_published_makespan() {
    let lab = Lab::with_data();
    let sets = "data/psplib data/cv.zip --algorithm exact --evaluations 5000";
    lab.succeed(&format!("run {sets}"));
    // With published bounds, meeting one would count as a proof too.
    let proofs = lab.table("out/runs.csv").iter().filter(|run| run["status"] == "optimal").count();
    assert!(proofs > 950, "{proofs}");
    let bounds = ["j30opt.sm", "best/j60.csv", "best/j120.csv", "best/CV.csv"];
    let bounds = bounds.map(|file| format!("--bounds data/bounds/{file}")).join(" ");
    lab.succeed(&format!("report out {bounds}"));
    for run in lab.table("out/runs.csv") {
        let [bound, known] = ["lower_bound", "best_known"].map(|c| run[c].parse::<f64>().unwrap());
        assert!(bound <= known, "{run:?}");
    }
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn every_record_is_valid_and_beats_the_best_known() {
    let lab = Lab::with_data();
    for (set, instances) in [("j120", "psplib/j120.sm.zip"), ("RG300", "rg300")] {
        let path = format!("{}/benchmarks/records/{set}.jsonl", env!("CARGO_MANIFEST_DIR"));
        let records = std::fs::read_to_string(path).unwrap();
        lab.write("records.jsonl", &records);
        let count = records.lines().count();
        let bounds = format!("--bounds data/bounds/best/{set}.csv");
        lab.succeed(&format!("check data/{instances} records.jsonl {bounds}"))
            .says(&format!("\n{count} valid, 0 invalid, {count} beat the best known"));
    }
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
