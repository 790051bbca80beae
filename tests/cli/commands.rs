//! The small commands.

use std::process::Stdio;

use serde_json::Value;

use crate::harness::{Lab, Process};

#[test]
fn each_family_generates_what_it_runs_and_checks() {
    let lab = Lab::new();
    for family in ["rcpsp", "sequencing", "time-cost", "staffing", "drcpsp"] {
        for extension in ["json", "toml"] {
            lab.succeed(&format!(
                "generate {family} --tasks 8 --seed 3 --out {family}.{extension}"
            ));
            lab.succeed(&format!(
                "run {family}.{extension} --evaluations 2000 --out {family}-{extension}"
            ));
        }
        let solutions = lab.solutions(&format!("{family}-json"));
        assert_eq!(solutions, lab.solutions(&format!("{family}-toml")));

        let mut solution =
            serde_json::from_str::<Value>(&solutions).unwrap()["solutions"][0].take();
        lab.write("solution.json", solution.to_string());
        lab.succeed(&format!("check {family}.json solution.json")).says("valid: ");
        for value in solution["objectives"].as_object_mut().unwrap().values_mut() {
            *value = (value.as_f64().unwrap() - 1.0).into();
        }
        lab.write("solution.json", solution.to_string());
        lab.run(&format!("check {family}.json solution.json")).expect(1).says("is stated as");
    }
}

#[test]
fn check_names_the_broken_constraint() {
    let lab = Lab::new();
    lab.write("p.rcp", "4 1\n5\n0 0 2 2 3\n4 3 1 4\n2 3 1 4\n0 0 0\n");
    lab.write("s.json", r#"{"objectives": {"makespan": 4}, "start": [0, 0, 0, 4]}"#);
    lab.run("check p.rcp s.json").expect(1).says("capacity");
    lab.write("s.json", "{\n\"start\": [0,");
    lab.run("check p.rcp s.json").expect(2).says("s.json, line 2");
}

#[test]
fn check_takes_a_file_of_solutions_for_a_suite_and_tells_the_records() {
    let lab = Lab::new();
    for name in ["p", "q"] {
        lab.write(&format!("suite/{name}.rcp"), "4 1\n5\n0 0 2 2 3\n4 3 1 4\n2 3 1 4\n0 0 0\n");
    }
    lab.write("best.csv", "instance,lower,upper\np,4,7\nq,6,6\n");
    lab.succeed("run suite --evaluations 50");
    let checked = lab.succeed("check suite out/solutions.jsonl --bounds best.csv");
    checked.says("p: valid: makespan 6, which beats the best known 7\nq: valid: makespan 6\n");
    lab.succeed("check suite/q.rcp out/solutions.jsonl").says("1 lines").says("1 valid, 0 invalid");

    let clash = r#"{"instance":"q","solutions":[{"objectives":{"makespan":4},"start":[0,0,0,4]}]}"#;
    lab.write("s.jsonl", lab.solutions("out") + clash);
    lab.run("check suite s.jsonl").expect(1).says("2 valid, 1 invalid").says("s.jsonl, line 3");
    lab.write("s.jsonl", lab.solutions("out") + "{");
    lab.run("check suite s.jsonl").expect(2).says("s.jsonl, line 3");
    lab.write("s.jsonl", format!("# records\n{clash}"));
    lab.run("check suite s.jsonl").expect(2).says("s.jsonl, line 1");
    lab.write("s.jsonl", clash.replace('q', "r"));
    lab.run("check suite s.jsonl").expect(2).says("no solution for suite");
}

#[test]
fn init_writes_an_experiment_that_runs_and_overwrites_nothing() {
    let lab = Lab::new();
    lab.succeed("init study").says("skerry run study/experiment.toml");
    lab.succeed("run study/experiment.toml --evaluations 300");
    assert!(lab.path("study/out/report.html").is_file());
    lab.write("study/experiment.toml", "# mine");
    lab.run("init study").expect(2).says("already exists");
    assert_eq!(lab.read("study/experiment.toml"), "# mine");
}

#[test]
fn status_tells_of_a_waiting_a_dead_and_a_finished_experiment() {
    let lab = Lab::new();
    let experiment = "instances/time-cost/budylskiy-20.json --repeats 3 --evaluations 100";
    let mut coordinator = lab.spawn(&format!("coordinator {experiment}"));
    let address = coordinator.address();
    lab.succeed(&format!("status --connect {address}")).says("0/3 runs done, waiting for workers");
    assert_eq!(lab.await_status("out", |_| true)["address"], address);
    drop(coordinator);
    lab.succeed("status out").says("No coordinator is running");
    lab.succeed(&format!("run {experiment}"));
    lab.succeed("status out").says("3/3 runs done").says("complete");
    lab.run("status nowhere").expect(2).says("no experiment here");
}

#[test]
fn logs_can_be_json_and_are_plain_off_a_terminal() {
    let lab = Lab::new();
    let output = lab.succeed("run instances/rcpsp --evaluations 50 --log-format json");
    let lines: Vec<Value> =
        output.stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines[0]["message"].as_str().unwrap().contains("runs to do"));
    assert!(!output.stdout.contains('\u{1b}'));
    assert_eq!(lab.succeed("run instances/rcpsp --evaluations 50 --out quiet --quiet").stderr, "");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let lab = Lab::new();
    for arguments in ["algorithms", "completions zsh", "run instances/rcpsp --evaluations 50"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = lab.command(arguments);
        let status = command
            .stdin(Stdio::null())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .status();
        assert_eq!(status.unwrap().code(), Some(0), "{arguments}");
    }
}

#[test]
fn an_outside_algorithm_runs_across_workers_beside_the_built_in_ones() {
    let lab = Lab::for_example("annealing");
    lab.succeed("algorithms").says("--algorithm annealing").says("temperature");
    lab.succeed("generate rcpsp --tasks 40 --out p.json");
    let run = "run p.json --algorithm annealing --evaluations 3000 --islands 3 --no-early-stop";
    lab.succeed(&format!("{run} --workers 1 --out one"));
    lab.succeed(&format!("{run} --workers 3 --out three"));
    assert_eq!(lab.solutions("one"), lab.solutions("three"));
    let row = &lab.table("three/runs.csv")[0];
    assert_eq!([&row["workers"], &row["evaluations"]], ["3", "3000"]);
    lab.succeed(&format!("{run} --algorithm hga --out three")).says("annealing").says("hga");
}

#[test]
fn a_plugged_crossover_runs_beside_the_standard_one() {
    let lab = Lab::for_example("crossover");
    lab.succeed("generate rcpsp --tasks 60 --out p.json");
    lab.succeed(
        "run p.json --algorithm uniform --algorithm one-point --set population=10 \
         --evaluations 600 --islands 2 --no-early-stop --out out",
    );
    let runs = lab.table("out/runs.csv");
    let rows = runs.iter().map(|row| [&row["algorithm"], &row["evaluations"], &row["solutions"]]);
    assert_eq!(Vec::from_iter(rows), [["one-point", "600", "1"], ["uniform", "600", "1"]]);
}

const GENETIC: &str = concat!(
    "run instances/rcpsp/tight-30.sm --evaluations 900 --no-early-stop --algorithm '",
    env!("CARGO_MANIFEST_DIR"),
    "/examples/python/genetic.py'"
);

#[test]
fn a_search_in_python_says_what_it_needs() {
    let lab = Lab::new();
    for python in ["no-such-python", "false"] {
        let run = Process::spawn(lab.command(GENETIC).env("SKERRY_PYTHON", python));
        run.wait().expect(2).says(python).says("needs Python 3.11 or later with Skerry");
    }
    lab.run("run instances/rcpsp --algorithm nowhere.py")
        .expect(2)
        .says("nowhere.py: no such file");
}

#[test]
#[ignore = "needs the Python package, installed for the interpreter that PYTHON names"]
fn the_binary_runs_a_search_in_python_as_the_package_does() {
    let (lab, python) = (Lab::new(), std::env::var("PYTHON").expect("set PYTHON"));
    Process::spawn(lab.command(GENETIC).env("SKERRY_PYTHON", &python)).wait().expect(0);
    let package = format!("-m skerry {GENETIC} --out package");
    Process::spawn(&mut lab.other_command(python, &package)).wait().expect(0);
    assert_eq!(lab.solutions("out"), lab.solutions("package"));
}
