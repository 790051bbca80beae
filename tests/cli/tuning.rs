//! `skerry tune`.

use std::collections::BTreeSet;

use rustix::process::Signal;

use crate::harness::{Lab, wait_for};

const TUNE: &str = "tune suite --algorithm hga --evaluations 50 --runs 200";

fn lab() -> Lab {
    let lab = Lab::new();
    for seed in 0..7 {
        let scarce = "--set resource_strength=0.15";
        lab.succeed(&format!(
            "generate rcpsp --tasks 40 --seed {seed} {scarce} --out suite/{seed}.json"
        ));
    }
    lab
}

fn winner(lab: &Lab, out: &str) -> toml::Table {
    let file: toml::Table = lab.read(&format!("{out}/tuned.toml")).parse().unwrap();
    file["algorithms"][0]["set"].as_table().unwrap().clone()
}

/// The instances of the runs of one algorithm, or of all the others.
fn instances(lab: &Lab, are_of: impl Fn(&str) -> bool) -> BTreeSet<String> {
    let runs = lab.table("out/runs.csv").into_iter().filter(|run| are_of(&run["algorithm"]));
    runs.map(|run| run["instance"].clone()).collect()
}

#[test]
fn the_winner_beats_poor_defaults_on_instances_that_no_race_saw() {
    let lab = lab();
    // A population that takes the whole budget, drawn at random, never evolves.
    let poor = "--set population=100 --set initial=random --range population --range initial";
    lab.succeed(&format!("{TUNE} {poor} --workers 1"))
        .says("on test instances: tuned wins, ahead of defaults")
        .says("importance");
    assert_eq!(winner(&lab, "out")["initial"].as_str(), Some("rule"));
    assert!((150..=200).contains(&lab.table("out/runs.csv").len()));
    let raced = instances(&lab, |name| name.starts_with("hga("));
    let tested = &instances(&lab, |name| name == "tuned") - &raced;
    assert_eq!((raced.len(), tested.len()), (4, 3));

    lab.succeed("run out/tuned.toml --workers 1");
    let runs = lab.table("out/tuned-run/runs.csv");
    assert!(
        runs.len() == 7
            && runs[0]["budget"] == "50"
            && runs[0]["parameters"].contains("initial=rule")
    );
}

#[test]
fn any_number_of_workers_and_a_kill_leave_the_same_winner_and_the_same_runs() {
    let lab = lab();
    let tune =
        format!("{TUNE} --range islands=1..3 --range topology=ring,none --range swap --seed 3");
    lab.succeed(&format!("{tune} --workers 1"));
    lab.succeed(&format!("{tune} --workers 6 --out wide"));

    // One worker is frozen in the middle of the races, so that they cannot end before the kill.
    let mut killed = lab.spawn(&format!("{tune} --workers-by-hand --out resumed"));
    let worker = lab.spawn(&format!("worker --connect {} --slots 1", killed.address()));
    killed.await_log("after race 1");
    worker.signal(Signal::STOP);
    wait_for(|| (lab.count("resumed", "SELECT count(*) FROM results") > 0).then_some(()));
    killed.signal(Signal::KILL);
    assert_eq!(killed.wait().code, None);
    lab.succeed("report resumed").says("The tuning has not ended");
    lab.succeed(&format!("{tune} --workers 2 --out resumed")).says("runs are already finished");

    for out in ["wide", "resumed"] {
        assert_eq!(winner(&lab, out), winner(&lab, "out"));
        assert_eq!(lab.solutions(out), lab.solutions("out"));
    }
    assert!(!lab.succeed(&tune).stderr.contains("listening"));
}

#[test]
fn idle_slots_run_ahead_of_a_narrow_race() {
    let lab = lab();
    let endless = "--evaluations 99000000000 --set generations=0 --no-early-stop";
    let options = "--algorithm hga --runs 99 --range initial --workers-by-hand";
    let mut tune = lab.spawn(&format!("tune suite {options} {endless}"));
    let _worker = lab.spawn(&format!("worker --connect {} --slots 5", tune.address()));
    // Two configurations make blocks of two runs, and the first block never ends.
    lab.await_status("out", |status| status["running"] == 5);
    tune.signal(Signal::INT);
    tune.wait().expect(130).says("The tuning has not ended");
}

#[test]
fn a_program_is_tuned_over_the_given_range_and_its_file_runs_from_anywhere() {
    let lab = Lab::new();
    lab.write("a.json", crate::report_files::two_tasks(["x", "y"], [3, 4]));
    // It dawdles for as long as `wait` is away from 7, and fails above 15.
    let script = r#"[ $1 -le 15 ] && echo "{\"start\": [0, $((4 + ($1 - 7) * ($1 - 7)))]}""#;
    lab.write("study/bin/dawdle.sh", script);
    let entry =
        r#"{ name = "mine", command = ["sh", "bin/dawdle.sh", "{wait}"], files = ["bin"] }"#;
    lab.write("study/e.toml", format!("instances = '../a.json'\nalgorithms = [{entry}]"));
    lab.succeed("tune study/e.toml --range wait=0..20 --runs 150 --workers 2").says("with no test");
    assert_eq!(winner(&lab, "out")["wait"].as_integer(), Some(7));
    lab.succeed("run out/tuned.toml --workers 1");
    assert_eq!(lab.table("out/tuned-run/runs.csv")[0]["best"], "8");

    let fruitless = "tune study/e.toml --range wait=16..20 --runs 20 --workers 1 --out none";
    lab.run(fruitless).expect(1).says("nothing to tune by");
    assert!(!lab.path("none/tuned.toml").exists());
}

#[test]
fn named_test_instances_are_kept_out_of_the_races_even_if_they_are_inputs() {
    let lab = lab();
    lab.succeed(&format!("{TUNE} --test suite/0.json --test suite/1.json --dry-run"))
        .says("up to 160 in races on 5 instances, and 40 in the test on 2")
        .says("population=2..200 ");
    assert!(!lab.path("out").exists());
}

#[test]
fn what_cannot_be_tuned_is_refused_with_the_reason() {
    let lab = lab();
    for (more, words) in [
        ("--range populaton", "did you mean `population`"),
        ("--range population=1..9", "population must be a whole number from 2"),
        ("--set swap=0.9..0.1", "the lower first"),
        ("--range swap=0.1", "a range, LOW..HIGH, or several values"),
        ("--algorithm auto", "one algorithm"),
        ("--evaluations 5", "for one at a time"),
        ("--test suite", "leaves none"),
        ("--test-share 1", "below 1"),
    ] {
        lab.run(&format!("{TUNE} {more}")).expect(2).says(words);
    }
    lab.run("tune instances --runs 50").expect(2).says("several families");
    lab.run("tune instances/time-cost --runs 50 --range deadline=1..9")
        .expect(2)
        .says("changes the problem");
    assert!(!lab.path("out").exists());

    let small = "tune suite --algorithm hga --evaluations 5 --workers 1";
    lab.succeed(&format!("{small} --runs 20"));
    lab.run(&format!("{small} --runs 30")).expect(2).says("--runs was 20 and is now 30");
    lab.run("run suite --evaluations 5").expect(2).says("it holds a tuning");
    lab.succeed("run suite --evaluations 5 --workers 1 --out plain");
    lab.run(&format!("{small} --runs 20 --out plain")).expect(2).says("it holds an experiment");
}
