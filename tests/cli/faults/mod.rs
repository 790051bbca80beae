//! Any process may die, freeze or be told to stop, and the results stay the same.

mod disk;
mod workers;

use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rustix::process::{Pid, Signal};

use crate::harness::{Lab, wait_for, worker_ids};

/// One run with four islands, long enough to be disturbed.
pub const LONG_RUN: &str = "long.json --evaluations 600000 --islands 4 --no-early-stop";

pub fn lab_with_long_run() -> Lab {
    let lab = Lab::new();
    lab.succeed("generate rcpsp --tasks 60 --seed 5 --out long.json");
    lab
}

pub fn assert_undisturbed(lab: &Lab, experiment: &str) {
    lab.succeed(&format!("run {experiment} --out undisturbed"));
    assert_eq!(lab.solutions("out"), lab.solutions("undisturbed"));
}

pub fn await_checkpoint(lab: &Lab) {
    wait_for(|| (lab.count("out", "SELECT count(*) FROM checkpoints") > 0).then_some(()));
}

/// A process that has ended may linger as a zombie where no init process collects it.
fn has_ended(process: Pid) -> bool {
    let state = std::fs::read_to_string(format!("/proc/{}/stat", process.as_raw_nonzero()));
    rustix::process::test_kill_process(process).is_err() || state.is_ok_and(|s| s.contains(") Z"))
}

#[test]
fn twenty_kills_of_workers_and_coordinator_change_nothing() {
    let lab = lab_with_long_run();
    for family in ["staffing", "time-cost", "drcpsp"] {
        lab.succeed(&format!("generate {family} --tasks 25 --out {family}.json"));
    }
    let experiment = format!("staffing.json time-cost.json drcpsp.json {LONG_RUN} --interval 2000");
    let coordinate = || lab.spawn(&format!("coordinator {experiment} --checkpoint-interval 100ms"));
    let mut coordinator = coordinate();
    let address = coordinator.address();
    let work = || lab.spawn(&format!("worker --connect {address} --slots 3"));
    let mut workers = [work(), work(), work(), work()];
    lab.await_status("out", |status| status["running"] == 4);
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(7);
    for kill in 1..=20 {
        // Short enough that even a fast machine is far from done after the last kill.
        std::thread::sleep(Duration::from_millis(random.random_range(0..120)));
        assert!(coordinator.is_running(), "the experiment ended before kill {kill}");
        if kill % 4 == 0 {
            drop(coordinator);
            coordinator = coordinate();
            assert_eq!(coordinator.address(), address);
            wait_for(|| {
                let status = lab.run(&format!("status --connect {address} --json")).stdout;
                (!status.contains("\"running\":0")).then_some(())
            });
        } else {
            workers[random.random_range(0..4)] = work();
        }
    }
    coordinator.wait().expect(0);
    assert!(lab.table("out/runs.csv").iter().all(|row| row["workers"] != "1"));
    assert_undisturbed(&lab, &experiment);
}

#[test]
fn a_frozen_worker_is_replaced_and_does_no_harm_when_it_thaws() {
    let lab = lab_with_long_run();
    let mut coordinator =
        lab.spawn(&format!("coordinator {LONG_RUN} --lease 1s --checkpoint-interval 100ms"));
    let work = format!("worker --connect {} --slots 1", coordinator.address());
    let workers = [lab.spawn(&work), lab.spawn(&work)];
    await_checkpoint(&lab);
    workers[0].signal(Signal::STOP);
    wait_for(|| coordinator.stderr().contains("fell silent").then_some(()));
    workers[0].signal(Signal::CONT);
    wait_for(|| workers[0].stderr().contains("lost the coordinator").then_some(()));
    coordinator.wait().expect(0);
    assert_undisturbed(&lab, LONG_RUN);
}

#[test]
fn a_terminated_worker_checkpoints_and_leaves() {
    let lab = lab_with_long_run();
    let mut coordinator = lab.spawn(&format!("coordinator {LONG_RUN}"));
    let address = coordinator.address();
    let work = format!("worker --connect {address} --slots 1");
    let worker = lab.spawn(&work);
    wait_for(|| {
        lab.run(&format!("status --connect {address}")).stdout.contains("1 running").then_some(())
    });
    worker.signal(Signal::TERM);
    worker.wait().expect(0);
    await_checkpoint(&lab);
    lab.succeed(&work);
    assert!(!coordinator.wait().expect(0).stderr.contains("lost"));
    assert_undisturbed(&lab, LONG_RUN);
}

#[test]
fn ctrl_c_writes_what_is_finished_and_the_same_command_resumes() {
    let lab = lab_with_long_run();
    let experiment = "long.json --evaluations 200000 --islands 4 --no-early-stop --repeats 3";
    let command = format!("run {experiment} --workers 1");
    let mut first = lab.spawn(&command);
    first.address();
    wait_for(|| (lab.count("out", "SELECT count(*) FROM results") > 0).then_some(()));
    first.signal(Signal::INT);
    first.wait().expect(130).says("same command to resume");
    assert!(lab.solutions("out").lines().count() < 3);
    assert_eq!(lab.count("out", "SELECT count(*) FROM checkpoints"), 1);
    lab.succeed(&command);
    assert_undisturbed(&lab, experiment);
}

#[test]
fn local_workers_are_replaced_when_killed_and_end_with_a_killed_coordinator() {
    let lab = lab_with_long_run();
    let coordinator = lab.spawn("run long.json --time 1h --no-early-stop --workers 2");
    let first = worker_ids(&lab.await_status("out", |status| worker_ids(status).len() == 2));
    rustix::process::kill_process(first[0], Signal::KILL).unwrap();
    let replaced = |workers: Vec<Pid>| workers.len() == 2 && !workers.contains(&first[0]);
    let second = worker_ids(&lab.await_status("out", |status| replaced(worker_ids(status))));
    drop(coordinator);
    wait_for(|| second.iter().all(|&worker| has_ended(worker)).then_some(()));
}

#[test]
fn a_worker_without_a_coordinator_exits_after_its_wait() {
    let lab = Lab::new();
    let mut coordinator = lab.spawn("coordinator instances/rcpsp --time 1h --no-early-stop");
    let worker =
        lab.spawn(&format!("worker --connect {} --slots 1 --wait 1s", coordinator.address()));
    wait_for(|| worker.stderr().contains("joined").then_some(()));
    drop(coordinator);
    worker.wait().expect(1).says("no coordinator for 1s");
}
