//! Workers that are broken, slow, far away or late.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::time::Duration;

use rustix::process::Signal;

use super::{LONG_RUN, assert_undisturbed, await_checkpoint, lab_with_long_run};
use crate::faulty_runs::lab_with;
use crate::harness::{Lab, wait_for};

#[test]
fn a_worker_that_cannot_start_threads_is_sent_away_and_fails_no_run() {
    let lab = Lab::new();
    let experiment = "instances/rcpsp --evaluations 100 --repeats 5";
    let mut coordinator = lab.spawn(&format!("coordinator {experiment}"));
    let work = format!("worker --connect {} --slots 2", coordinator.address());
    // Less memory than a search thread's stack takes.
    lab.spawn_limited("-d 8000", &work).wait().expect(1).says("cannot start a thread");
    lab.succeed(&work);
    coordinator.wait().expect(0).says("is set aside").says("is sent away");
    assert_undisturbed(&lab, experiment);
}

/// Returns an address from which one connection leads to `target`, at 400 KB/s each way.
fn slow_link(target: String) -> String {
    let carry = |mut from: TcpStream, mut to: TcpStream| {
        let mut bytes = [0; 4_000];
        while let Ok(count @ 1..) = from.read(&mut bytes)
            && to.write_all(&bytes[..count]).is_ok()
        {
            std::thread::sleep(Duration::from_micros(count as u64 * 5 / 2));
        }
        to.shutdown(Shutdown::Write)
    };
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    std::thread::spawn(move || {
        let (near, far) = (listener.accept()?.0, TcpStream::connect(target)?);
        let back = (far.try_clone()?, near.try_clone()?);
        std::thread::spawn(move || carry(back.0, back.1));
        carry(near, far)
    });
    address
}

#[test]
fn a_checkpoint_that_takes_longer_than_the_lease_to_arrive_is_not_silence() {
    let lab = lab_with(&["bulky"]);
    let experiment = "suite --evaluations 800 --islands 2";
    let mut coordinator = lab.spawn(&format!("coordinator {experiment} --lease 2s"));
    let address = coordinator.address();
    let first = lab.spawn(&format!("worker --connect {address} --slots 1"));
    let status = || lab.run(&format!("status --connect {address}")).stdout;
    wait_for(|| status().contains("1 running").then_some(()));
    first.signal(Signal::TERM);
    await_checkpoint(&lab);
    let far = lab.succeed(&format!("worker --connect {} --slots 1 --wait 1s", slow_link(address)));
    assert!(!far.stderr.contains("lost"), "{}", far.stderr);
    coordinator.wait().expect(0);
    assert_eq!(lab.table("out/runs.csv")[0]["workers"], "2");
}

#[test]
fn islands_move_off_a_worker_that_hardly_runs_long_before_its_lease_ends() {
    let lab = lab_with_long_run();
    let mut coordinator = lab.spawn(&format!("coordinator {LONG_RUN} --lease 1h"));
    let work = format!("worker --connect {} --slots 1", coordinator.address());
    let mut straggler = lab.spawn(&work);
    straggler.await_log("joined");
    straggler.signal(Signal::STOP);
    lab.succeed(&work);
    coordinator.wait().expect(0).says(&format!(":{} holds up a run", straggler.id()));
    assert_undisturbed(&lab, LONG_RUN);
}

#[test]
#[ignore = "waits for a minute"]
fn a_frozen_worker_keeps_its_session_for_as_long_as_the_lease() {
    let lab = lab_with(&["plod"]);
    let mut coordinator = lab.spawn("coordinator suite --evaluations 400 --lease 10m");
    let mut worker = lab.spawn(&format!("worker --connect {} --slots 1", coordinator.address()));
    worker.await_log("joined");
    worker.signal(Signal::STOP);
    // Past HTTP/2's keep-alive and its usual time-out together.
    std::thread::sleep(Duration::from_secs(55));
    worker.signal(Signal::CONT);
    assert!(!coordinator.wait().expect(0).stderr.contains("lost worker"));
}

#[test]
fn under_a_time_budget_a_late_worker_favours_no_run_and_unequal_runs_are_named() {
    let lab = lab_with_long_run();
    let timed = "long.json --time 2s --no-early-stop --algorithm hga";
    let mut coordinator = lab.spawn(&format!("coordinator {timed} --algorithm auto"));
    let work = format!("worker --connect {}", coordinator.address());
    let _first = lab.spawn(&format!("{work} --slots 1"));
    lab.await_status("out", |status| status["running"] == 1);
    let _late = lab.spawn(&format!("{work} --slots 8"));
    coordinator.wait().expect(0);
    // The share also holds for what is added later.
    lab.succeed(&format!("run {timed} --algorithm dga --workers 4"));
    for row in lab.table("out/runs.csv") {
        let [cpu_seconds, seconds] =
            ["cpu_seconds", "seconds"].map(|key| row[key].parse::<f64>().unwrap());
        assert!(cpu_seconds > 0.0 && seconds < 3.0, "more than one slot's time: {row:?}");
        assert!(!row["processor"].is_empty());
    }
    assert_eq!(lab.count("out", "SELECT slots FROM timed_share"), 1);

    let store = rusqlite::Connection::open(lab.path("out/experiment.sqlite")).unwrap();
    store.execute("UPDATE efforts SET cpu_seconds = 2", []).unwrap();
    assert!(!lab.succeed("report out").stdout.contains("unequal"));
    store
        .execute("UPDATE efforts SET cpu_seconds = 6, processors = 'Z80' WHERE run = 1", [])
        .unwrap();
    lab.succeed("report out").says("unequal CPU time").says("6.0 s").says("Z80");
}

#[test]
fn a_terminated_worker_can_be_made_to_exit_as_a_failure() {
    let lab = Lab::new();
    let mut coordinator = lab.spawn("coordinator instances/rcpsp --time 1h --no-early-stop");
    let mut worker =
        lab.spawn(&format!("worker --connect {} --slots 1 --fail-on-term", coordinator.address()));
    worker.await_log("joined");
    worker.signal(Signal::TERM);
    worker.wait().expect(130);
    assert!(!coordinator.stderr().contains("lost"));
}
