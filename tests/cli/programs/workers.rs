//! Which workers run programs, and what is left when a worker goes.

use std::path::Path;

use rustix::process::{Signal, kill_process};

use super::{assert_row, await_death, await_processes, lab_with, rows_by_algorithm};
use crate::harness::{Lab, Process, SKERRY, wait_for};

/// Hangs the first time, beside a child that ignores requests and one that has left the group.
const FIRST_HANGS: &str = "[ -e $lab/ids ] && say 2 && exit
    trap '' TERM; say 9; pwd > $lab/folder; sleep 999 & a=$!
    $([ -e $lab/no-stray ] || echo setsid) sleep 999 & echo $PPID $$ $a $! > $lab/ids; wait";

#[test]
fn a_worker_started_by_hand_runs_programs_only_when_allowed() {
    let lab = lab_with("", &[("mine", "touch $lab/ran; say 2", "threads = 2")]);
    let mut coordinator = lab.spawn("coordinator e.toml");
    let worker = format!("worker --connect {}", coordinator.address());
    lab.run(&format!("{worker} --slots 2")).expect(1).says("--allow-commands");
    let small = lab.spawn(&format!("{worker} --slots 1 --allow-commands"));
    coordinator.await_log("waiting for a machine with 2 slots");
    assert!(!lab.path("ran").exists());
    drop(small);
    lab.succeed(&format!("{worker} --slots 2 --allow-commands"));
    coordinator.wait().expect(0);
    assert!(lab.path("ran").exists());
}

#[test]
fn launchers_allow_commands_only_when_the_experiment_has_any() {
    let lab = lab_with("", &[("mine", "say 2", "threads = 3")]);
    lab.write("hosts", "127.0.0.1\n");
    for launcher in ["slurm", "ssh --hosts hosts"] {
        let run = format!("run e.toml --dry-run --advertise 127.0.0.1 --launcher {launcher}");
        let with = lab.succeed(&run).says(" --allow-commands").stdout;
        assert_eq!(with.contains("--cpus-per-task=3"), launcher == "slurm", "{with}");
        let without = lab.succeed(&format!("{run} --algorithm auto")).stdout;
        assert!(!without.contains("--allow-commands"), "{without}");
    }
    lab.run("run e.toml --dry-run --launcher slurm --cpus 2").expect(2).says("--cpus 3 or more");
}

#[test]
fn no_process_outlives_a_worker_however_that_ends_and_the_run_starts_again() {
    for (signal, with_supervisor) in
        [(Signal::KILL, false), (Signal::KILL, true), (Signal::TERM, false)]
    {
        let lab = lab_with("", &[("mine", FIRST_HANGS, "")]);
        if with_supervisor {
            lab.write("no-stray", "");
        }
        let mut coordinator = lab.spawn("coordinator e.toml");
        let command = format!("worker --connect {} --allow-commands", coordinator.address());
        let worker = lab.spawn(&command);
        let processes = await_processes(&lab, "ids");
        if with_supervisor {
            // Frozen, it cannot clear up between the two kills.
            kill_process(processes[0], Signal::STOP).unwrap();
            worker.signal(Signal::STOP);
            kill_process(processes[0], Signal::KILL).unwrap();
        }
        worker.signal(signal);
        await_death(&processes);
        let folder = lab.read("folder");
        let scratch = Path::new(folder.trim()).parent().unwrap();
        match with_supervisor {
            true => std::fs::remove_dir_all(scratch).unwrap(),
            false => wait_for(|| (!scratch.exists()).then_some(())),
        }
        lab.succeed(&command);
        coordinator.wait().expect(0);
        assert_row(&rows_by_algorithm(&lab)["mine"], "optimal", "5", "");
    }
}

#[test]
fn a_program_that_is_terminated_with_its_whole_job_has_not_failed() {
    // Slurm signals each process, so the program may be dead before the supervisor knows why.
    let script = "[ -e $lab/ids ] && say 2 && exit; echo $PPID $$ > $lab/ids; exec sleep 999";
    let lab = lab_with("", &[("mine", script, "")]);
    let run = lab.spawn("run e.toml --workers 1");
    let [supervisor, program] = await_processes(&lab, "ids")[..] else { panic!("two ids") };
    kill_process(supervisor, Signal::STOP).unwrap();
    kill_process(program, Signal::TERM).unwrap();
    await_death(&[program]);
    kill_process(supervisor, Signal::TERM).unwrap();
    kill_process(supervisor, Signal::CONT).unwrap();
    run.wait().expect(0);
    assert_row(&rows_by_algorithm(&lab)["mine"], "optimal", "5", "");
}

#[test]
fn a_worker_that_lacks_the_family_of_a_program_is_refused() {
    let lab = Lab::for_example("faulty");
    lab.write("draw.json", r#"{"problem": "lottery", "fault": "none"}"#);
    let entry = r#"{ name = "mine", command = ["echo", '{"ticket": 3}'] }"#;
    lab.write("e.toml", format!("instances = 'draw.json'\nalgorithms = [{entry}]"));
    let mut coordinator = lab.spawn("coordinator e.toml");
    let worker = format!("worker --connect {} --allow-commands", coordinator.address());
    let stock = |arguments| Process::spawn(&mut lab.other_command(SKERRY, arguments)).wait();
    stock(&worker).expect(1).says("it lacks the family lottery");
    lab.succeed(&worker);
    coordinator.wait().expect(0);
    stock("report out").expect(0).says("its schedules are not drawn");
    assert!(lab.solutions("out").contains(r#"{"objectives":{"number":3},"ticket":3}"#));
}

#[test]
fn an_interrupted_experiment_leaves_no_process_and_resumes() {
    for (signal, code) in [(Signal::INT, Some(130)), (Signal::KILL, None)] {
        let lab = lab_with("", &[("mine", FIRST_HANGS, "")]);
        let run = lab.spawn("run e.toml --workers 1 --checkpoint-interval 10ms");
        let processes = await_processes(&lab, "ids");
        run.signal(signal);
        assert_eq!(run.wait().code, code);
        await_death(&processes);
        lab.succeed("run e.toml --workers 1");
        assert_row(&rows_by_algorithm(&lab)["mine"], "optimal", "5", "");
    }
}
