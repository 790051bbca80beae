//! Launchers and deployment files against real Slurm, sshd and Docker. Run
//! `.ci/install-cluster-tools`, then `cargo test --test cli cluster:: -- --include-ignored`, as root.

mod compose;
mod dry_run;
mod kubernetes;
mod machine;
mod mock_slurm;
mod slurm;
mod ssh;

use std::path::{Path, PathBuf};

use crate::harness::{Lab, Process, SKERRY};

/// A folder whose name is a trap for shells and for Slurm's file name patterns.
const AWKWARD: &str = "it's \"$(touch pwned)\" 100%j";

/// Every launcher must give what a local run of this gives.
const SUITE: &str = "instances --only '*-[23]0' --evaluations 3000 --islands 3 --repeats 2";

/// It goes on until the test ends it.
const ENDLESS: &str =
    "instances/rcpsp/house.csv instances/rcpsp/tight-30.sm --time 1h --no-early-stop";

const TOKEN: &str = "a-token-that-must-stay-secret";

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn quoted(word: &str) -> String {
    shlex::try_quote(word).unwrap().into_owned()
}

/// Writes `study/experiment.toml`: one run of six islands, with about `seconds` of search on this
/// machine, so that it outlasts what the test does to it.
fn write_long_run(lab: &Lab, seconds: f64, more: &str) -> &'static str {
    const TRIAL: f64 = 10_000.0;
    let write = |evaluations: f64| {
        let run = "instances = 'long.json'\nislands = 6\nno_early_stop = true";
        lab.write(
            "study/experiment.toml",
            format!("{run}\nevaluations = {evaluations:.0}\n{more}"),
        );
    };
    write(TRIAL);
    lab.succeed("generate rcpsp --tasks 60 --seed 5 --out study/long.json");
    // CPU time, since a busy machine may slow the trial more than it slows containers and jobs.
    let trial = format!("'{SKERRY}' run study/experiment.toml --workers 1 --out trial --quiet");
    let mut timed = lab.other_command("bash", &format!("-c 'time \"$@\"' bash {trial}"));
    let timed = Process::spawn(timed.env("TIMEFORMAT", "%U").env("LC_ALL", "C")).wait().expect(0);
    write(TRIAL * seconds / timed.stderr.trim().parse::<f64>().unwrap());
    "study/experiment.toml"
}

/// Writes `e.toml`, with a program that takes two slots and solves its instance.
fn write_program(lab: &Lab) {
    crate::programs::experiment(
        lab,
        "repeats = 2",
        &[("mine", "say $OMP_NUM_THREADS", "threads = 2")],
    );
}

#[track_caller]
fn assert_same_as_local(lab: &Lab, experiment: &str, out: &str) {
    lab.succeed(&format!("run {experiment} --out local"));
    assert_eq!(lab.solutions(out), lab.solutions("local"));
    assert!(!lab.path("pwned").exists());
}

/// The files under a folder that hold the text.
fn files_with(text: &str, folder: &Path) -> Vec<PathBuf> {
    let files = walkdir::WalkDir::new(folder).into_iter().flatten();
    let holds = |path: &PathBuf| {
        std::fs::read(path).is_ok_and(|bytes| String::from_utf8_lossy(&bytes).contains(text))
    };
    files.filter(|f| f.file_type().is_file()).map(|f| f.into_path()).filter(holds).collect()
}
