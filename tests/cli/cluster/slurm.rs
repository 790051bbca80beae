//! The Slurm launcher and the ready sbatch script, on a real one-node Slurm.

use rustix::process::Signal;

use super::machine::Machine;
use super::{
    AWKWARD, ENDLESS, SUITE, TOKEN, assert_same_as_local, files_with, in_repository, quoted,
    write_long_run, write_program,
};
use crate::harness::{Process, SKERRY, wait_for};

fn slurm() -> Machine {
    Machine::start("serve-slurm")
}

fn launch(machine: &Machine, arguments: &str) -> Process {
    let mut command = machine.skerry(&format!("run --launcher slurm {arguments}"));
    // A user's own default for squeue must not hide the jobs.
    Process::spawn(command.env("SKERRY_TOKEN", TOKEN).env("SQUEUE_PARTITION", "none"))
}

/// The jobs that wait or run.
fn jobs(machine: &Machine) -> Vec<String> {
    let listing = machine.ask("squeue --noheader --array --states=PD,R --format=%i --sort=i");
    listing.lines().map(str::to_owned).collect()
}

#[test]
#[ignore = "needs Slurm and root"]
fn jobs_give_the_local_results_under_the_options_of_the_experiment_file() {
    let machine = slurm();
    let settings = "workers = 4\npartition = 'other'\naccount = 'our lab'\ntime_limit = '2h'\n\
                    cpus = 2\nsbatch_args = ['--mem=300M', \"--comment=it's $(touch pwned)\"]";
    machine.lab.write("slurm.toml", format!("instances = 'instances'\n{settings}"));
    let experiment = SUITE.replace("instances", "slurm.toml");
    // The site allows no array of four.
    let output = launch(&machine, &format!("{experiment} --out {}", quoted(AWKWARD))).wait();
    output.expect(0).says("submitted 2 workers");
    let submitted = machine.ask("scontrol show jobs");
    let asked = ["Partition=other", "Account=our lab", "TimeLimit=02:00:00", "CPUs/Task=2"];
    for asked in asked.into_iter().chain(["=300M", "Comment=it's $(touch pwned)"]) {
        assert!(submitted.contains(asked), "no {asked} in {submitted}");
    }
    let logs = machine.lab.path(AWKWARD).join("slurm");
    assert!(!files_with("joined the coordinator", &logs).is_empty());
    assert!(jobs(&machine).is_empty());
    assert_same_as_local(&machine.lab, SUITE, AWKWARD);
}

#[test]
#[ignore = "needs Slurm and root"]
fn a_job_at_its_time_limit_is_replaced_and_ctrl_c_cancels_all() {
    let machine = slurm();
    // Two jobs fill the node, and the third waits.
    let coordinator = launch(&machine, &format!("{ENDLESS} --workers 3 --cpus 4 --time-limit 1h"));
    assert_eq!(machine.await_workers("out", 2)["workers"][0]["slots"], 4);
    let running = machine.ask("squeue --noheader --states=R --format=%A");
    let first = running.lines().next().unwrap();
    machine.ask(&format!("scontrol update JobId={first} EndTime=now+2"));
    wait_for(|| coordinator.stderr().contains("submitted a worker").then_some(()));
    wait_for(|| machine.ask("squeue --noheader --states=TO").contains(" TO ").then_some(()));
    machine.await_workers("out", 2);
    assert_eq!(jobs(&machine).len(), 3);

    machine.assert_no_command_line_has(TOKEN);
    assert_eq!(files_with(TOKEN, &machine.lab.path("")), [machine.lab.path("out/slurm/token")]);
    assert!(!files_with("SQUEUE_PARTITION=none", &machine.lab.path("daemon/state")).is_empty());

    coordinator.signal(Signal::INT);
    let log = coordinator.wait().expect(130).stderr;
    assert!(!log.contains(TOKEN) && !log.contains("lost worker"), "{log}");
    assert!(jobs(&machine).is_empty() && files_with(TOKEN, &machine.lab.path("")).is_empty());
    machine.await_no_workers();
}

#[test]
#[ignore = "needs Slurm and root"]
fn a_resumed_coordinator_adopts_its_jobs_or_cancels_those_that_no_longer_fit() {
    let machine = slurm();
    let resume = |more: &str| {
        let mut coordinator = launch(&machine, &format!("{ENDLESS} --workers 2 {more}"));
        coordinator.address();
        wait_for(|| coordinator.stderr().contains("on 2 workers").then_some(()));
        coordinator
    };
    drop(resume(""));
    let first = jobs(&machine);
    assert_eq!(first.len(), 2);
    let second = resume("");
    assert!(!second.stderr().contains("submitted"));
    assert_eq!(jobs(&machine), first);
    drop(second);

    let _third = resume("--listen [::1]:7117");
    let last = jobs(&machine);
    assert!(last.len() == 2 && last.iter().all(|job| !first.contains(job)), "{last:?}");
}

#[test]
#[ignore = "needs Slurm and root"]
fn workers_that_keep_failing_are_given_up_with_their_log() {
    let machine = slurm();
    let failing = "--advertise 127.0.0.1:9 --sbatch-arg --export=ALL,SKERRY_WAIT=10ms";
    let output = launch(&machine, &format!("{SUITE} --workers 2 {failing}")).wait().expect(1);
    output
        .says("no worker is left")
        .says(".log ends:")
        .says("127.0.0.1:9: no coordinator for 10ms");
    assert!(jobs(&machine).is_empty());

    let output = launch(&machine, &format!("{SUITE} --partition missing")).wait().expect(1);
    output.says("cannot submit workers").says("invalid partition");
}

#[test]
#[ignore = "needs Slurm and root"]
fn a_job_that_slurm_holds_is_replaced_and_the_users_error_file_hides_no_worker() {
    let machine = slurm();
    let mut command = machine
        .skerry(&format!("run --launcher slurm {ENDLESS} --workers 1 --sbatch-arg=--error=mine"));
    let mut coordinator = Process::spawn(command.env("SBATCH_ERROR", "mine-too"));
    for (job, end) in [(1, "scancel"), (2, "scontrol requeuehold")] {
        machine.await_workers("out", 1);
        machine.ask(&format!("{end} {job}"));
        coordinator.await_log(&format!("as job {}", job + 1));
        wait_for(|| (jobs(&machine) == [(job + 1).to_string()]).then_some(()));
        let log = machine.lab.path(&format!("out/slurm/{}.log", job + 1));
        wait_for(|| files_with("joined", &log).pop());
    }
    assert!(!coordinator.stderr().contains("warning"), "{}", coordinator.stderr());
}

#[test]
#[ignore = "needs Slurm and root"]
fn jobs_that_cannot_start_are_shown_with_their_reason() {
    let machine = slurm();
    let mut held = launch(&machine, &format!("{SUITE} --workers 2 --sbatch-arg=--hold --out held"));
    machine.ask("scontrol update PartitionName=other MaxTime=10");
    let too_long =
        launch(&machine, &format!("{SUITE} --workers 2 --partition other --time-limit 2h"));
    held.await_log("jobs cannot start as they are: 2 JobHeldUser");
    too_long.wait().expect(1).says("never start these jobs: PartitionTimeLimit");
    assert!(held.is_running() && jobs(&machine).len() == 2);
}

#[test]
#[ignore = "needs Slurm and root"]
fn the_ready_script_survives_requeueing_and_a_killed_task() {
    let machine = slurm();
    let out = quoted(AWKWARD);
    let experiment = write_long_run(&machine.lab, 15.0, "");
    let script = in_repository("deploy/slurm/skerry.sbatch");
    let submit = format!("sbatch --parsable --ntasks=2 '{}'", script.display());
    let job = machine.ask(&format!("env 'SKERRY={SKERRY}' {submit} {experiment} --out {out}"));
    let job = job.trim();
    let log = || machine.lab.read(&format!("skerry-{job}.log"));
    let await_state = |state: &str| {
        let now =
            || machine.ask(&format!("squeue --noheader --states=all --format=%t --job {job}"));
        wait_for(|| Some(now()).filter(|now| [state, "F", "CD"].contains(&now.trim())));
        assert_eq!(now().trim(), state, "{}", log());
    };
    // First the warning that comes before the time limit, then what pre-emption does.
    for interruption in ["scancel --batch --signal=USR1", "scontrol requeue"] {
        machine.await_workers(&out, 2);
        machine.ask(&format!("{interruption} {job}"));
        await_state("PD");
        machine.await_no_workers();
    }
    machine.assert_a_killed_worker_is_replaced(&out, 2);
    await_state("CD");
    assert_eq!(log().matches("starting 2 workers in this allocation").count(), 3, "{}", log());
    assert_same_as_local(&machine.lab, experiment, AWKWARD);
}

#[test]
#[ignore = "needs Slurm and root"]
fn workers_in_an_allocation_end_with_a_killed_coordinator() {
    let machine = slurm();
    let granted = Process::spawn(&mut machine.command("salloc --no-shell --ntasks=4")).wait();
    granted.expect(0).says("Granted job allocation 1");
    let mut command = machine.skerry(&format!("run --launcher slurm --cpus 2 {ENDLESS}"));
    command.env("SLURM_JOB_ID", "1").env("SLURM_JOB_CPUS_PER_NODE", "4");
    let coordinator = Process::spawn(command.env("SKERRY_TOKEN", TOKEN));
    assert_eq!(machine.await_workers("out", 2)["workers"][1]["slots"], 2);
    assert_eq!(jobs(&machine), ["1"]);
    machine.assert_no_command_line_has(TOKEN);
    drop(coordinator);
    wait_for(|| machine.ask("squeue --noheader --steps").is_empty().then_some(()));
    machine.await_no_workers();
}

#[test]
#[ignore = "needs Slurm and root"]
fn jobs_and_an_allocation_run_a_program_on_the_cpus_that_it_needs() {
    let machine = slurm();
    write_program(&machine.lab);
    launch(&machine, "e.toml --workers 1 --out jobs").wait().expect(0);
    let inside = format!("salloc --ntasks=4 '{SKERRY}' run e.toml --launcher slurm --out step");
    machine.ask(&inside);
    assert_same_as_local(&machine.lab, "e.toml --workers 2", "jobs");
    assert_eq!(machine.lab.solutions("step"), machine.lab.solutions("jobs"));
}
