//! What a one-node Slurm cannot be made to do, with scripts in place of its commands.

use rustix::process::Signal;

use super::ENDLESS;
use crate::harness::{Lab, Process, wait_for};

/// Jobs only ever wait. sbatch puts them on the cluster `far`, and only there are they seen.
const SBATCH: &str = r#"
    cat >/dev/null
    for word; do case $word in --job-name=*) name=${word#*=};; --array=*) last=${word##*-};; esac; done
    id=$(wc -l <sbatch.log)
    for task in $(seq 0 "${last:-0}"); do echo "$id${last:+_$task} PENDING $name Priority"; done >>queue
    echo "$id;far"
"#;
const SQUEUE: &str = r#"case "$*" in *--clusters=far*) echo "CLUSTER: far"; cat queue;; esac"#;
const SCANCEL: &str = r#"case "$*" in *--clusters=far*--name=*) : >queue;; esac"#;

/// Each command notes its call in `NAME.log`, and starts with what `first` has for it.
fn slurm(first: &[(&str, &str)]) -> Lab {
    let lab = Lab::new();
    lab.write("queue", "");
    for (name, body) in [("sbatch", SBATCH), ("squeue", SQUEUE), ("scancel", SCANCEL), ("srun", "")]
    {
        let first = first.iter().find(|(of, _)| *of == name).map_or("", |(_, first)| first);
        lab.write(&format!("{name}.log"), "");
        lab.write("script", format!("#!/bin/sh\necho called >>{name}.log\n{first}\n{body}\n"));
        let mut install = lab.other_command("install", &format!("-D script bin/{name}"));
        Process::spawn(&mut install).wait().expect(0);
    }
    lab
}

fn launch(lab: &Lab, variables: &[(&str, &str)]) -> Process {
    let mut command =
        lab.command(&format!("run {ENDLESS} --launcher slurm --workers 4 --listen 127.0.0.1:0"));
    let path = format!("{}:{}", lab.path("bin").display(), std::env::var("PATH").unwrap());
    Process::spawn(
        command.env("PATH", path).env_remove("SLURM_JOB_ID").envs(variables.iter().copied()),
    )
}

fn calls(lab: &Lab, command: &str) -> usize {
    lab.read(&format!("{command}.log")).lines().count()
}

#[test]
fn jobs_on_another_cluster_are_submitted_once_adopted_and_cancelled() {
    let lab = slurm(&[]);
    launch(&lab, &[]).await_log("jobs wait in the queue: 4 Priority");
    let mut second = launch(&lab, &[]);
    second.await_log("jobs wait in the queue: 4 Priority");
    second.signal(Signal::INT);
    second.wait().expect(130);
    assert_eq!((calls(&lab, "sbatch"), lab.read("queue").as_str()), (1, ""));
}

#[test]
fn a_passing_error_at_the_start_is_borne() {
    let busy = |name, times| {
        let error = "Unable to contact slurm controller (connect failure)";
        format!("[ $(wc -l <{name}.log) -gt {times} ] || {{ echo '{error}' >&2; exit 1; }}")
    };
    let timed_out = busy("sbatch", 1).replace("Unable to contact", "Socket timed out on");
    let lab = slurm(&[("squeue", &busy("squeue", 2)), ("sbatch", &timed_out)]);
    launch(&lab, &[]).await_log("submitted 4 workers as job 2 on far");
}

#[test]
fn ctrl_c_does_not_wait_for_a_hung_squeue() {
    let lab = slurm(&[("squeue", "exec sleep 1000")]);
    let coordinator = launch(&lab, &[]);
    wait_for(|| (calls(&lab, "squeue") > 0).then_some(()));
    coordinator.signal(Signal::INT);
    let log = coordinator.wait().expect(130).stderr;
    assert!(!log.contains("timed out") && !log.contains("too long"), "{log}");
}

#[test]
#[ignore = "waits for 30 s"]
fn a_hung_squeue_is_asked_again() {
    let lab = slurm(&[("squeue", "[ $(wc -l <squeue.log) -gt 1 ] || exec sleep 1000")]);
    let mut coordinator = launch(&lab, &[]);
    coordinator.await_log("squeue timed out after 30s");
    coordinator.await_log("submitted 4 workers");
}

#[test]
#[ignore = "waits for 12 s"]
fn a_worker_that_dies_at_its_start_in_an_allocation_is_shown_and_given_up() {
    // srun spoils the staged program and runs the task's script, with no pause between its tries.
    let srun = r#"
        for program in out/slurm/skerry-*; do printf '#!/bin/sh\necho "no such instruction" >&2; kill -ILL $$' >"$program"; done
        ln -sf /bin/true bin/sleep
        for task; do :; done
        exec sh -c "ulimit -c 0; $task"
    "#;
    let lab = slurm(&[("srun", srun)]);
    let output = launch(&lab, &[("SLURM_JOB_ID", "1")]).wait().expect(1);
    output.says("died of signal 4").says("no such instruction").says("the workers keep failing");
}
