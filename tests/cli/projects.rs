//! Modes, time lags and several projects, from files to the report.

use crate::harness::Lab;

/// Three tasks that the lags hold together, of which only two can run at once.
const CROWDED: &str =
    "1 1 0 0\n0 1 2 1 2 [0] [0]\n1 1 1 0 [0]\n2 1 1 0 [0]\n0 1 1 1\n1 1 1 1\n2 1 1 1\n2\n";

fn column(lab: &Lab, file: &str, name: &str) -> Vec<String> {
    lab.table(file).iter().map(|row| row[name].clone()).collect()
}

#[test]
fn no_schedule_is_a_result_and_tables_count_proofs_apart() {
    let lab = Lab::new();
    lab.write("set/a.sch", CROWDED.replace("\n2\n", "\n3\n"));
    lab.write("set/b.sch", CROWDED);
    lab.write("set/c.SCH", CROWDED.replace("\n2\n", "\n0\n"));
    lab.write(
        "set.csv",
        "instance,lower,upper\na,infeasible,infeasible\nc,infeasible,infeasible\n",
    );
    let printed = lab.succeed("run set --evaluations 300 --bounds set.csv").stdout;
    assert_eq!(column(&lab, "out/runs.csv", "status"), ["optimal", "unsolved", "infeasible"]);
    let summary = &lab.table("out/summary.csv")[0];
    assert_eq!([&summary["infeasible"], &summary["unsolved"], &summary["failed"]], ["1", "1", "0"]);
    assert!(printed.contains("*** A SCHEDULE FOR 1 INSTANCE PUBLISHED AS INFEASIBLE"), "{printed}");
    assert!(printed.contains("task 0 needs 1 of resource R1, whose capacity is 0"), "{printed}");
}

#[test]
fn exact_proves_what_auto_leaves_open() {
    let lab = Lab::new();
    lab.write("set/a.sch", CROWDED);
    let tight = "--set resource_strength=0.3 --set resource_factor=1";
    lab.succeed(&format!("generate rcpsp --tasks 18 --seed 1 {tight} --out set/b.json"));
    lab.succeed("run set --evaluations 100000 --out auto");
    lab.succeed("run set --evaluations 100000 --algorithm exact");
    assert_eq!(column(&lab, "auto/runs.csv", "status"), ["unsolved", "solved"]);
    assert_eq!(column(&lab, "out/runs.csv", "status"), ["infeasible", "optimal"]);
    assert_eq!(
        column(&lab, "out/runs.csv", "lower_bound")[1],
        column(&lab, "auto/runs.csv", "best")[1]
    );
}

#[test]
fn a_seed_gives_the_same_checked_schedules_on_any_workers_and_kernel() {
    let lab = Lab::new();
    lab.succeed("generate project --tasks 40 --out set/modes.json");
    lab.succeed(
        "generate project --tasks 40 --set lags=0.5 --set max_lags=0.1 --out set/lags.toml",
    );
    lab.succeed("generate project --tasks 40 --set modes=1 --set projects=3 --out set/three.json");
    let run = "run set --evaluations 6000 --islands 3 --no-early-stop";
    lab.succeed(&format!("{run} --workers 5"));
    let mut scalar = lab.command(&format!("{run} --workers 1 --out scalar"));
    assert!(scalar.env("SKERRY_SIMD", "off").output().unwrap().status.success());
    assert_eq!(lab.solutions("out"), lab.solutions("scalar"));
    let delays = column(&lab, "out/runs.csv", "project_delay");
    assert!(delays[..2] == ["", ""] && delays[2].parse::<f64>().unwrap() > 0.0, "{delays:?}");

    let first = lab.solutions("out").lines().next().unwrap().to_owned();
    let mut solution =
        serde_json::from_str::<serde_json::Value>(&first).unwrap()["solutions"][0].take();
    lab.write("best.json", solution.to_string());
    lab.succeed("check set/lags.toml best.json");
    solution["mode"][0] = 4.into();
    lab.write("best.json", solution.to_string());
    lab.run("check set/lags.toml best.json").expect(1).says("must be from 1 to 3");
}

/// Runs published sets together, each with its bounds. No proof or schedule may contradict them.
fn run_sets(sets: &[(&str, &str)], options: &str) -> Lab {
    let lab = Lab::with_data();
    let input = |(folder, set): &(&str, &str)| {
        format!("data/{folder}/{set}.zip --bounds data/bounds/best/{set}.csv")
    };
    let inputs = Vec::from_iter(sets.iter().map(input)).join(" ");
    let printed = lab.succeed(&format!("run {inputs} {options}")).stdout;
    assert!(!printed.contains("contradict") && !printed.contains("AS INFEASIBLE"), "{printed}");
    lab
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn multi_mode_j30_is_solved_or_proved_infeasible_throughout() {
    let row =
        &run_sets(&[("multi-mode", "j30.mm")], "--evaluations 5000").table("out/summary.csv")[0];
    assert_eq!([&row["with_best_known"], &row["infeasible"], &row["unsolved"]], ["552", "88", "0"]);
    let gap: f64 = row["mean_gap_to_best_known"].parse().unwrap();
    assert!(gap < 0.3, "{gap}%");
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn time_lag_sets_run_together_and_get_a_schedule_wherever_one_is_known() {
    let lab = run_sets(
        &[("time-lags", "sm_j10"), ("time-lags", "sm_j30"), ("time-lags", "ubo100")],
        "--evaluations 10000",
    );
    assert_eq!(column(&lab, "out/summary.csv", "with_best_known"), ["187", "185", "78"]);
    for run in lab.table("out/runs.csv") {
        assert_eq!(run["best"].is_empty(), run["best_known"].is_empty(), "{run:?}");
    }
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn exact_contradicts_no_published_value() {
    let sets = [("time-lags", "sm_j10"), ("time-lags", "sm_j30"), ("multi-mode", "j30.mm")];
    let lab = run_sets(&sets, "--algorithm exact --evaluations 10000");
    let mut proofs = 0;
    for run in lab.table("out/runs.csv") {
        if let Ok(known) = run["best_known"].parse::<f64>() {
            assert_ne!(run["status"], "infeasible", "{run:?}");
            assert!(run["lower_bound"].parse::<f64>().unwrap() <= known, "{run:?}");
            proofs += u32::from(run["status"] == "optimal");
        }
    }
    assert!(proofs > 750, "{proofs}");
}
