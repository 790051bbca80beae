//! Traces, the time to targets, and the summary in the terminal.

use crate::harness::Lab;
use crate::report_files::columns;

fn lab() -> Lab {
    let lab = Lab::new();
    lab.succeed("generate rcpsp --tasks 60 --seed 1 --set resource_strength=0.15 --out a.json");
    lab
}

#[test]
fn each_islands_trace_improves_and_the_best_ends_at_the_runs_result() {
    let lab = lab();
    lab.succeed("run a.json --algorithm hga --evaluations 1000 --islands 2 --workers 1");
    let rows = lab.table("out/traces.csv");
    let mut ends = Vec::new();
    for island in rows.chunk_by(|a, b| a["island"] == b["island"]) {
        let best = Vec::from_iter(island.iter().map(|row| row["best"].parse::<u32>().unwrap()));
        assert!(best.len() > 5 && best.is_sorted_by(|a, b| a >= b));
        assert_eq!(island[island.len() - 1]["evaluations"], "500");
        ends.extend(best.last().copied());
    }
    assert_eq!(ends.len(), 2);
    assert_eq!(columns(&lab, "out/runs.csv", "best"), [ends[0].min(ends[1]).to_string()]);
}

#[test]
fn the_time_to_a_target_is_that_of_the_first_sample_that_meets_it() {
    let lab = lab();
    lab.succeed("run a.json --algorithm hga --evaluations 900 --workers 1");
    let rows = lab.table("out/traces.csv");
    let result = &rows[rows.len() - 1]["best"];
    let spent = &rows.iter().find(|row| row["best"] == *result).unwrap()["evaluations"];
    lab.write("known.csv", format!("instance,upper\na,{result}\n"));
    lab.succeed("report out --bounds known.csv --target=0,-1 --target 500%");
    let tables = lab.read("out/tables.md").replace("**", "");
    let reached = format!("| 0 | hga | 1 | 100.0 | {spent} | {spent} |");
    for row in [&reached, "| -1 | hga | 1 | 0.0 |", "| 500 | hga | 1 | 100.0 | 1 | 1 |"] {
        assert!(tables.contains(row), "no {row} in {tables}");
    }
    lab.run("report out --target soon").expect(2).says("a gap in percent");
}

#[test]
fn an_instance_without_a_schedule_has_no_hypervolume() {
    let lab = Lab::new();
    lab.succeed("run instances/time-cost --set deadline=2 --evaluations 20 --workers 1");
    assert_eq!(columns(&lab, "out/runs.csv", "status,hypervolume")[0], "unsolved,");
    assert_eq!(columns(&lab, "out/summary.csv", "mean_hypervolume"), [""]);
    assert!(!lab.read("out/tables.md").contains("its hypervolume"));
}

#[test]
fn the_terminal_gets_a_few_lines_however_wide_the_experiment() {
    let lab = lab();
    let populations = Vec::from_iter((2..40).map(|size| size.to_string())).join(",");
    let sweep = format!("a.json --algorithm hga --set population={populations} --out sweep");
    for arguments in ["instances", &sweep] {
        let printed = lab.succeed(&format!("run {arguments} --evaluations 20 --workers 1")).stdout;
        assert!((8..=20).contains(&printed.lines().count()), "{printed}");
    }
    lab.succeed("report sweep").says("26 rows left out; see summary.csv");
}
