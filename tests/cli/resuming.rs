//! One output folder over many commands and releases.

use std::path::Path;

use crate::harness::Lab;

const FIRST: &str = "run a.json --evaluations 500";

fn lab_after_first_run() -> Lab {
    let lab = Lab::new();
    lab.succeed("generate rcpsp --tasks 30 --seed 1 --out a.json");
    lab.succeed("generate rcpsp --tasks 30 --seed 2 --out b.json");
    lab.succeed(FIRST);
    lab
}

#[test]
fn the_same_command_again_runs_nothing() {
    let lab = lab_after_first_run();
    let before = lab.read("out/runs.csv");
    let again = lab.succeed(FIRST).says("1 of 1 runs are already finished");
    assert!(!again.stderr.contains("listening"));
    assert_eq!(lab.read("out/runs.csv"), before);
}

#[test]
fn an_extended_experiment_runs_only_what_is_new_and_equals_a_fresh_one() {
    let lab = lab_after_first_run();
    let wider = "run b.json a.json --evaluations 500 --repeats 2 --algorithm hga --algorithm auto";
    lab.succeed(wider).says("7 runs to do");
    lab.succeed(&format!("{wider} --out fresh"));
    assert_eq!(lab.solutions("out"), lab.solutions("fresh"));
}

#[test]
fn an_instance_is_not_run_again_when_a_namesake_changes_its_name() {
    let lab = Lab::new();
    lab.succeed("generate rcpsp --tasks 9 --seed 1 --out suite/one/p.rcp");
    lab.succeed("run suite --evaluations 100");
    lab.succeed("generate rcpsp --tasks 9 --seed 2 --out suite/two/p.rcp");
    lab.succeed("run suite --evaluations 100").says("1 of 2 runs are already finished");
    lab.succeed("run suite --evaluations 100 --out fresh");
    assert_eq!(lab.solutions("out"), lab.solutions("fresh"));
}

#[test]
fn a_different_experiment_is_refused_with_what_differs_and_changes_nothing() {
    let lab = lab_after_first_run();
    let store = || std::fs::read(lab.path("out/experiment.sqlite")).unwrap();
    let before = store();
    lab.run(&format!("{FIRST} --no-early-stop")).expect(2).says("stopping was on and is now off");
    lab.run(&format!("{FIRST} --islands 2")).expect(2).says("islands=2");
    lab.write("a.json", lab.read("b.json"));
    lab.run(FIRST).expect(2).says("instance a has changed");
    assert!(store() == before);
}

#[test]
fn a_file_saved_another_way_is_the_same_instance() {
    let lab = lab_after_first_run();
    lab.write("a.json", format!("\u{feff}{}", lab.read("a.json").replace('\n', "\r\n")));
    lab.succeed(FIRST).says("already finished");
}

#[test]
fn a_second_coordinator_on_a_folder_is_refused() {
    let lab = Lab::new();
    let mut first = lab.spawn("coordinator instances/rcpsp");
    first.address();
    lab.run("run instances/rcpsp").expect(2).says("another coordinator");
    assert!(first.is_running());
}

#[test]
fn a_newer_format_or_a_foreign_database_is_refused() {
    let lab = lab_after_first_run();
    let store = rusqlite::Connection::open(lab.path("out/experiment.sqlite")).unwrap();
    store.pragma_update(None, "user_version", 999).unwrap();
    lab.run(FIRST).expect(2).says("format 999");
    lab.run("report out").expect(2).says("newer Skerry");
    store.pragma_update(None, "application_id", 0).unwrap();
    lab.run(FIRST).expect(2).says("not made by Skerry");
    lab.write("other/experiment.sqlite", "these are my notes, and not a database at all");
    lab.run(&format!("{FIRST} --out other")).expect(2).says("not a database");
}

/// Each fixture is an interrupted experiment, as the first release of its format left it.
#[test]
fn a_store_of_every_format_opens_whole_and_can_be_finished() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stores");
    let formats = lab_after_first_run().count("out", "PRAGMA user_version");
    for format in 1..=formats {
        let (lab, fixture) = (Lab::new(), fixtures.join(format!("format-{format}")));
        lab.write(
            "out/experiment.sqlite",
            std::fs::read(fixture.join("experiment.sqlite")).unwrap(),
        );
        let stored = std::fs::read_to_string(fixture.join("solutions.jsonl")).unwrap();
        lab.run("report out").says("missing");
        assert_eq!(lab.solutions("out"), stored);
        assert_eq!(lab.count("out", "PRAGMA user_version"), format, "a reader migrated it");

        let experiment = fixture.join("experiment.toml");
        let resume =
            format!("run {} --out out", shlex::try_quote(experiment.to_str().unwrap()).unwrap());
        lab.succeed(&resume).says("do not fit this version");
        let finished = lab.solutions("out");
        assert!(stored.lines().all(|line| finished.contains(line)));
        assert_eq!(finished.lines().count() as i64, lab.count("out", "SELECT count(*) FROM runs"));
    }
}
