//! A store that is full, locked or short of files.

use std::net::TcpStream;

use rusqlite::Connection;
use rustix::process::Signal;

use super::{assert_undisturbed, await_checkpoint, lab_with_long_run};
use crate::faulty_runs::lab_with;
use crate::harness::{Lab, Process, wait_for};

/// Holds the store as an SQLite client does that has begun a transaction of this kind.
fn lock(lab: &Lab, kind: &str) -> Connection {
    let client = Connection::open(lab.path("out/experiment.sqlite")).unwrap();
    client.execute_batch(&format!("BEGIN {kind}")).unwrap();
    client.query_row("SELECT count(*) FROM runs", [], |_| Ok(())).unwrap();
    client
}

#[test]
fn a_full_disk_gives_a_clear_error_and_a_store_that_resumes() {
    let lab = lab_with_long_run();
    let experiment = "long.json --evaluations 20 --repeats 1500";
    lab.spawn_limited("-f 500", &format!("run {experiment}")).wait().expect(1).says("disk full");
    assert_eq!(lab.count("out", "SELECT count(*) FROM runs"), 1500);
    lab.succeed(&format!("run {experiment}"));
    assert_undisturbed(&lab, experiment);
}

#[test]
fn runs_go_on_and_change_workers_while_the_store_is_locked() {
    let lab = lab_with(&["plod"]);
    let experiment = "suite --evaluations 800 --islands 1 --repeats 2";
    let undisturbed = lab.spawn(&format!("run {experiment} --workers 2 --out undisturbed"));
    let mut coordinator =
        lab.spawn(&format!("coordinator {experiment} --lease 3s --checkpoint-interval 100ms"));
    let address = coordinator.address();
    let work = format!("worker --connect {address} --slots 1");
    let (leaving, staying) = (lab.spawn(&work), lab.spawn(&work));
    wait_for(|| (lab.count("out", "SELECT count(*) FROM checkpoints") == 2).then_some(()));
    let reader = lock(&lab, "DEFERRED");
    leaving.signal(Signal::TERM);
    leaving.wait().expect(0);
    assert!(!staying.wait().expect(0).stderr.contains("lost"));
    coordinator.await_log("another program has locked");
    coordinator.await_log("nothing could be stored");
    drop(reader);
    coordinator.wait().expect(0);
    undisturbed.wait().expect(0);
    assert_eq!(lab.solutions("out"), lab.solutions("undisturbed"));
}

#[test]
fn a_locked_store_at_the_start_is_named_and_ctrl_c_ends_the_wait() {
    let lab = lab_with(&["none"]);
    lab.succeed("run suite --evaluations 10");
    let _writer = lock(&lab, "EXCLUSIVE");
    let mut waiting = lab.spawn("run suite --evaluations 10");
    waiting.await_log("another program has locked");
    waiting.signal(Signal::INT);
    waiting.wait().expect(130);
}

fn stalled_and_told_to_stop(lab: &Lab) -> (Process, Connection) {
    let mut coordinator = lab.spawn("run suite --time 1h --workers 1 --checkpoint-interval 100ms");
    coordinator.address();
    await_checkpoint(lab);
    let reader = lock(lab, "DEFERRED");
    coordinator.signal(Signal::TERM);
    coordinator.await_log("another program has locked");
    (coordinator, reader)
}

#[test]
fn a_second_ctrl_c_does_not_wait_for_the_store() {
    let lab = lab_with(&["plod"]);
    let (coordinator, _reader) = stalled_and_told_to_stop(&lab);
    coordinator.signal(Signal::INT);
    assert!(!coordinator.wait().expect(130).stderr.contains("takes too long"));
}

#[test]
#[ignore = "waits for 20 s"]
fn one_signal_is_enough_though_the_store_stays_locked() {
    let lab = lab_with(&["plod"]);
    let (coordinator, _reader) = stalled_and_told_to_stop(&lab);
    coordinator.wait().expect(130).says("takes too long");
}

#[test]
fn connections_never_take_the_last_open_files_from_the_store() {
    let lab = lab_with(&["plod"]);
    let experiment = "suite --evaluations 40 --islands 1 --repeats 10";
    let mut coordinator = lab.spawn_limited("-n 64", &format!("coordinator {experiment}"));
    let address = coordinator.address();
    let mut worker = lab.spawn(&format!("worker --connect {address} --slots 1"));
    worker.await_log("joined");
    let _crowd: Vec<_> = (0..80).map(|_| TcpStream::connect(&address).unwrap()).collect();
    coordinator.wait().expect(0).says("limit on open files");

    let crowded = format!("run {experiment} --workers 30 --out crowded");
    lab.spawn_limited("-n 64", &crowded).wait().expect(0).says("allows only 8 workers");
    assert_eq!(lab.solutions("out"), lab.solutions("crowded"));
}
