//! Searches that misbehave, from `tests/faulty`.

use rustix::process::Signal;

use crate::harness::{Lab, Process, wait_for};

pub fn lab_with(faults: &[&str]) -> Lab {
    let lab = Lab::for_example("faulty");
    for fault in faults {
        lab.write(
            &format!("suite/{fault}.json"),
            format!(r#"{{"problem": "lottery", "fault": "{fault}"}}"#),
        );
    }
    lab
}

#[test]
fn a_run_that_panics_lies_or_kills_its_workers_fails_alone_with_its_reason() {
    let lab = lab_with(&["die", "lie", "none", "panic", "refuse"]);
    let output = lab.run("run suite --evaluations 100 --workers 2").expect(1);
    for reason in ["panicked: as asked", "invalid solution", "its worker died", "not to my taste"] {
        assert!(output.stdout.contains(reason), "no `{reason}` in {}", output.stdout);
    }
    let solutions = lab.solutions("out");
    assert!(solutions.lines().count() == 1 && solutions.contains("\"none\""));
    lab.run("run suite --evaluations 100 --workers 2").expect(1).says("4 runs to do");
}

#[test]
fn a_worker_stuck_in_one_long_step_keeps_its_lease() {
    let lab = lab_with(&["dawdle"]);
    let output = lab.succeed("run suite --evaluations 100 --workers 1 --lease 2s");
    assert!(!output.stderr.contains("warning"), "{}", output.stderr);
}

#[test]
fn a_checkpoint_of_forty_megabytes_goes_to_the_store_and_back() {
    let lab = lab_with(&["heavy"]);
    let run = "run suite --evaluations 1000 --islands 2 --workers 1";
    let undisturbed = lab.spawn(&format!("{run} --out undisturbed"));
    let mut first = lab.spawn(&format!("{run} --checkpoint-interval 300ms"));
    first.address();
    let largest = || lab.count("out", "SELECT coalesce(max(length(state)), 0) FROM checkpoints");
    wait_for(|| (largest() > 40 << 20).then_some(()));
    first.signal(Signal::KILL);
    first.wait();
    lab.succeed(run);
    undisturbed.wait().expect(0);
    assert_eq!(lab.solutions("out"), lab.solutions("undisturbed"));
    assert_eq!(
        lab.table("out/runs.csv")[0]["workers"],
        "2",
        "the first worker's part was not kept"
    );
    assert_eq!(largest(), 0);
}

#[test]
fn a_worker_that_lacks_the_algorithm_is_refused_by_name() {
    let lab = lab_with(&["none"]);
    let mut coordinator = lab.spawn("coordinator suite");
    let worker = format!("worker --connect {}", coordinator.address());
    Lab::new().run(&worker).expect(1).says("lacks the algorithm lottery/auto");
}

#[test]
fn a_failed_run_keeps_its_checkpoint_for_the_next_command() {
    let lab = lab_with(&["plod"]);
    let run = "run suite --evaluations 150 --islands 1 --workers 1 --checkpoint-interval 50ms";
    lab.write("stumble", "");
    lab.run(run).expect(1).says("stumbled");
    assert_eq!(lab.count("out", "SELECT count(*) FROM checkpoints"), 1);
    std::fs::remove_file(lab.path("stumble")).unwrap();
    lab.succeed(run);
    assert_eq!(lab.table("out/runs.csv")[0]["workers"], "2", "it did not resume");
    assert_eq!(lab.count("out", "SELECT count(*) FROM checkpoints"), 0);
}

#[test]
fn another_build_of_an_outside_algorithm_shares_no_results_unless_the_user_vouches_for_it() {
    let lab = lab_with(&["none"]);
    let rebuilt = lab.another_build("rebuilt");
    let other = |arguments: &str| Process::spawn(&mut lab.other_command(&rebuilt, arguments));
    lab.succeed("run suite --evaluations 10");
    lab.succeed("run suite --evaluations 10").says("already finished");
    other("run suite --evaluations 10")
        .wait()
        .expect(2)
        .says("come from build")
        .says("--any-build");
    other("run suite --evaluations 10 --any-build").wait().expect(0).says("already finished");
    other("run suite --evaluations 10 --repeats 2").wait().expect(0).says("several builds");
    let rows = lab.table("out/runs.csv");
    assert_ne!(rows[0]["build"], rows[1]["build"]);

    let mut strict = lab.spawn("coordinator suite --out strict");
    let worker = other(&format!("worker --connect {}", strict.address()));
    worker.wait().expect(1).says("its auto may differ");
    let mut lenient = lab.spawn("coordinator suite --out lenient --any-build");
    let _worker = other(&format!("worker --connect {}", lenient.address()));
    lenient.wait().expect(0).says("runs another build");
}
