//! What becomes of the lines that a program prints.

use super::{assert_row, lab_with, rows_by_algorithm};

#[test]
fn only_checked_solutions_count_and_the_note_names_the_broken_constraint() {
    let programs = [
        ("mixed", "echo starting; say 9; say 1; say 4; say 6; say 3 >&2", ""),
        ("wrong", "say 1", ""),
        ("silent", "echo nothing to say", ""),
    ];
    let lab = lab_with("", &programs);
    lab.succeed("run e.toml --workers 2")
        .says("evaluations of mixed, silent, wrong are not counted")
        .says("may not repeat")
        .says("2 runs printed invalid solutions");
    let rows = rows_by_algorithm(&lab);
    assert_row(
        &rows["mixed"],
        "solved",
        "7",
        "1 of 4; in the first, the capacity of resource crew",
    );
    assert_row(&rows["wrong"], "unsolved", "", "the capacity of resource crew is exceeded");
    assert_row(&rows["silent"], "unsolved", "", "nothing to say");
    assert_eq!(rows["mixed"]["evaluations"], "");
    assert!(lab.table("out/summary.csv").iter().all(|row| row["evaluations"].is_empty()));
    assert_eq!(lab.solutions("out").matches(r#"{"makespan":7},"start":[0,4]}"#).count(), 1);

    let curve = lab.table("out/progress.csv");
    assert_eq!(Vec::from_iter(curve.iter().map(|row| &*row["best"])), ["12", "7"]);
    assert!(curve.iter().map(|row| row["seconds"].parse::<f64>().unwrap()).is_sorted());
}

#[test]
fn claims_prove_nothing_and_are_flagged_when_a_schedule_contradicts_them() {
    let programs = [
        ("honest", r#"say 3; echo '{"bound": 4}'; echo '{"bound": 5}'"#, ""),
        ("boastful", r#"say 4; echo '{"bound": 7}'"#, ""),
        ("gloomy", r#"echo '{"infeasible": true}'"#, ""),
    ];
    let lab = lab_with("", &programs);
    lab.succeed("run e.toml --workers 2")
        .says("Checked schedules contradict the claims of 2 runs")
        .says("boastful, repeat 0: it claims a bound of 7, but a schedule has makespan 6")
        .says("gloomy, repeat 0: it claims that there is no schedule");
    let rows = rows_by_algorithm(&lab);
    let claims =
        |name: &str| ["claimed_bound", "claim", "lower_bound"].map(|key| &*rows[name][key]);
    assert_eq!(claims("honest"), ["5", "bound", "5"]);
    assert_eq!(claims("boastful"), ["7", "contradicted", "5"]);
    assert_eq!(claims("gloomy"), ["", "contradicted", "5"]);
    assert_row(&rows["boastful"], "solved", "7", "");
    assert_row(&rows["gloomy"], "unsolved", "", "claims that no schedule exists");
}

#[test]
fn a_program_may_print_a_front() {
    let lab = lab_with("", &[]);
    lab.succeed("run instances/time-cost/budylskiy-20.json --evaluations 2000 --out ours");
    let line: serde_json::Value = serde_json::from_str(&lab.solutions("ours")).unwrap();
    let front = line["solutions"].as_array().unwrap();
    assert!(front.len() > 2);
    lab.write("front", String::from_iter(front.iter().rev().map(|one| format!("{one}\n"))));
    let text = "instances = 'instances/time-cost/budylskiy-20.json'\n\
                algorithms = [{ name = 'copy', command = ['cat', 'front'], files = 'front' }]";
    lab.write("e.toml", text);
    lab.succeed("run e.toml --workers 1");
    assert_eq!(lab.solutions("out"), lab.solutions("ours").replace("auto", "copy"));
    let last = lab.table("out/progress.csv").pop().unwrap();
    assert_eq!(last["hypervolume"], lab.table("ours/runs.csv")[0]["hypervolume"]);
}

#[test]
fn a_program_reads_the_schedules_that_it_starts_from() {
    let lab = lab_with("", &[("first", "say 4", "")]);
    lab.succeed("run e.toml --workers 1 --out first");
    let text = "instances = 'two.json'\n\
                algorithms = [{ name = 'next', command = ['cp', '{start}', '{to}'] }]";
    lab.write("e.toml", text);
    let run = format!("run e.toml --workers 1 --set 'to={}'", lab.path("given").display());
    lab.succeed(&format!("{run} --out cold"));
    assert_eq!(lab.read("given"), "");
    lab.succeed(&format!("{run} --start-from first"));
    assert_eq!(lab.read("given"), "{\"objectives\":{\"makespan\":7},\"start\":[0,4]}\n");
    assert_eq!(lab.table("out/runs.csv")[0]["best"], "7");
}
