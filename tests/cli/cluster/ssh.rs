//! The SSH launcher, against a real sshd.

use std::fs;
use std::path::PathBuf;

use rustix::process::Signal;

use super::machine::Machine;
use super::{
    AWKWARD, ENDLESS, SUITE, TOKEN, assert_same_as_local, files_with, quoted, write_program,
};
use crate::harness::{Lab, Process, SKERRY, wait_for};

const LAUNCH: &str = "run --launcher ssh --hosts 'our hosts' --ssh-arg -Fdaemon/config";

fn sshd(hosts: &str) -> Machine {
    let machine = Machine::start("serve-ssh");
    machine.lab.write("our hosts", hosts);
    machine
}

fn copies(machine: &Machine) -> Vec<PathBuf> {
    let cache = fs::read_dir(machine.lab.path("daemon/it's home/.cache/skerry"));
    cache.into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

fn tunnels(machine: &Machine) -> usize {
    let opens_one = |line: &[String]| line.iter().any(|word| word.starts_with("-R127.0.0.1:"));
    machine.processes().iter().filter(|(_, line)| opens_one(line)).count()
}

#[test]
#[ignore = "needs sshd and root"]
fn hosts_give_the_local_results_and_get_a_copy_only_when_they_need_one() {
    let machine = sshd("alpha slots=1\r\nroot@beta slots=2\r\n");
    let run = |out: &str| machine.run(&format!("{LAUNCH} {SUITE} --out {}", quoted(out))).expect(0);
    run(AWKWARD).says("copying Skerry to");
    assert_same_as_local(&machine.lab, SUITE, AWKWARD);
    machine.await_no_workers();
    assert!(!run("second").stderr.contains("copying"));

    let [copy] = &copies(&machine)[..] else { panic!("{:?}", copies(&machine)) };
    fs::write(copy, "#!/bin/sh\necho skerry 0.0.1\n").unwrap();
    run("another version").says("copying Skerry to");

    fs::remove_file(copy).unwrap();
    fs::create_dir(machine.lab.path("daemon/bin")).unwrap();
    std::os::unix::fs::symlink(SKERRY, machine.lab.path("daemon/bin/skerry")).unwrap();
    assert!(!run("installed").stderr.contains("copying"));

    fs::remove_file(machine.lab.path("daemon/bin/skerry")).unwrap();
    machine.lab.another_build("daemon/bin/skerry");
    assert!(!run("another build").says("copying Skerry to").stderr.contains("another build ("));

    let cache = machine.lab.path("daemon/it's home/.cache");
    fs::remove_dir_all(&cache).unwrap();
    fs::write(cache, "in the way").unwrap();
    run("no copy").says("uses the build on its PATH").says("runs another build");
}

#[test]
#[ignore = "needs sshd and root"]
fn an_unreachable_host_is_reported_and_the_rest_go_on_until_the_coordinator_is_killed() {
    let machine = sshd("alpha\ndown\nbeta\n");
    let mut command = machine.skerry(&format!("{LAUNCH} {ENDLESS} --cpus 1"));
    let coordinator = Process::spawn(command.env("SKERRY_TOKEN", TOKEN));
    machine.assert_a_killed_worker_is_replaced("out", 2);
    assert_eq!(tunnels(&machine), 0, "each host dials the address that it sees, IPv4 or IPv6");
    machine.assert_no_command_line_has(TOKEN);
    assert!(files_with(TOKEN, &machine.lab.path("")).is_empty());
    let log = coordinator.stderr();
    assert_eq!(log.matches("no worker on down").count(), 1, "{log}");
    assert!(log.contains("Connection refused") && !log.contains(TOKEN), "{log}");
    drop(coordinator);
    machine.await_no_workers();
    wait_for(|| machine.processes().iter().all(|(_, line)| line[0] != "ssh").then_some(()));
}

#[test]
#[ignore = "needs sshd and root"]
fn workers_that_cannot_dial_in_get_a_tunnel() {
    let machine = sshd("alpha slots=1\n");
    machine.run(&format!("{LAUNCH} {SUITE} --advertise 127.0.0.1:9")).expect(0).says("a tunnel");
    assert_same_as_local(&machine.lab, SUITE, "out");

    let on_loopback = format!("{LAUNCH} {ENDLESS} --listen 127.0.0.1:0 --workers 2 --out endless");
    let coordinator = Process::spawn(&mut machine.skerry(&on_loopback));
    machine.await_workers("endless", 2);
    assert_eq!(tunnels(&machine), 2);
    coordinator.signal(Signal::INT);
    coordinator.wait().expect(130);
    assert!(machine.workers().is_empty() && tunnels(&machine) == 0);
    assert!(machine.lab.count("endless", "SELECT count(*) FROM checkpoints") > 0);
}

#[test]
#[ignore = "needs sshd and root"]
fn with_no_reachable_host_the_run_fails_and_says_why() {
    let output = sshd("down\n").run(&format!("{LAUNCH} {SUITE}")).expect(1);
    output.says("no host has a worker").says("Connection refused");
}

#[test]
#[ignore = "needs sshd and root"]
fn hosts_that_hang_hold_no_other_back() {
    let hung: String = (0..8).map(|number| format!("hung-{number}\n")).collect();
    let output = sshd(&(hung + "alpha slots=1")).run(&format!("{LAUNCH} {SUITE}")).expect(0);
    assert!(!output.stderr.contains("no worker on hung"), "{}", output.stderr);
}

#[test]
#[ignore = "needs sshd and root"]
fn a_host_or_jump_host_that_refuses_us_is_asked_once_and_prompts_nobody() {
    let refusals =
        |machine: &Machine| machine.log().matches("Connection closed by authenticating").count();
    let machine = sshd("stranger\n");
    machine.run(&format!("{LAUNCH} {SUITE} --workers 32")).expect(1).says("Permission denied");
    assert_eq!(refusals(&machine), 1, "{}", machine.log());

    machine
        .lab
        .write("our hosts", (0..20).map(|number| format!("behind-{number}\n")).collect::<String>());
    machine.run(&format!("{LAUNCH} {SUITE}")).expect(1).says("Permission denied");
    assert_eq!(refusals(&machine), 2, "{}", machine.log());

    // `script` gives the command a terminal, on which the jump host's ssh would ask about a key.
    machine.lab.write("our hosts", "behind-unknown\n");
    let line = quoted(&format!("'{SKERRY}' {LAUNCH} {SUITE}"));
    let output =
        Process::spawn(&mut machine.command(&format!("script -qec {line} /dev/null"))).wait();
    assert!(!output.expect(1).says("Host key verification failed").stdout.contains("yes/no"));
}

#[test]
#[ignore = "needs sshd and root"]
fn the_users_own_forwardings_do_not_break_tunnels() {
    let machine = sshd("forwarding\n");
    let tunnelled = format!("{LAUNCH} {ENDLESS} --listen 127.0.0.1:0 --workers 3");
    let coordinator = Process::spawn(&mut machine.skerry(&tunnelled));
    machine.await_workers("out", 3);
    assert!(!coordinator.stderr().contains("no worker on"), "{}", coordinator.stderr());
}

#[test]
fn a_host_that_is_an_option_is_refused_before_anything_starts() {
    let lab = Lab::new();
    lab.write("our hosts", "# first\n-oProxyCommand=touch${IFS}pwned\n");
    let command = format!("{LAUNCH} {SUITE} --listen 127.0.0.1:0");
    lab.run(&command).expect(2).says("our hosts, line 2").says("is no host");
    assert!(!lab.path("pwned").exists() && !lab.path("out").exists());
    lab.run(&format!("run {SUITE} --launcher ssh")).expect(2).says("needs --hosts FILE");
}

#[test]
#[ignore = "needs sshd and root"]
fn a_host_runs_a_program() {
    let machine = sshd("alpha slots=2\n");
    write_program(&machine.lab);
    machine.run(&format!("{LAUNCH} e.toml")).expect(0);
    assert_same_as_local(&machine.lab, "e.toml --workers 2", "out");
}
