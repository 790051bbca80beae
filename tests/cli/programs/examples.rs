//! The programs of `examples/programs`.

use std::path::Path;

use super::Row;
use crate::harness::{Lab, Process};

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/programs");

fn copy_examples(lab: &Lab, names: [&str; 2]) {
    for name in names {
        lab.write(
            &format!("programs/{name}"),
            std::fs::read(format!("{EXAMPLES}/{name}")).unwrap(),
        );
    }
}

fn pairs(lab: &Lab) -> Vec<(Row, Row)> {
    let rows = lab.table("out/runs.csv").into_iter();
    let (ours, theirs): (Vec<_>, Vec<_>) = rows.partition(|row| row["algorithm"] == "auto");
    assert_eq!(ours.len(), theirs.len());
    ours.into_iter().zip(theirs).collect()
}

#[test]
fn the_c_program_prints_only_valid_schedules() {
    let lab = Lab::new();
    copy_examples(&lab, ["sampling.c", "sampling.toml"]);
    let compile = "-O2 -o programs/sampling programs/sampling.c";
    Process::spawn(&mut lab.other_command("cc", compile)).wait().expect(0);
    lab.succeed("run programs/sampling.toml --out out").says("auto wins");
    let pairs = pairs(&lab);
    assert_eq!(pairs.len(), 8);
    for (_, theirs) in pairs {
        assert!(!theirs["best"].is_empty() && theirs["note"].is_empty(), "{theirs:?}");
    }
}

/// `PYTHON` names an interpreter in a folder that has `python3`.
fn run_cp_sat(lab: &Lab, arguments: &str) {
    let mut run = lab.command(&format!("run programs/cp-sat.toml --out out {arguments}"));
    if let Some(python) = std::env::var_os("PYTHON") {
        let (folder, path) = (Path::new(&python).parent().unwrap(), std::env::var("PATH").unwrap());
        run.env("PATH", format!("{}:{path}", folder.display()));
    }
    Process::spawn(&mut run).wait().expect(0);
}

#[test]
#[ignore = "needs Python with ortools"]
fn cp_sat_prints_valid_schedules_and_true_bounds_for_both_families() {
    let lab = Lab::new();
    copy_examples(&lab, ["cp_sat.py", "cp-sat.toml"]);
    run_cp_sat(&lab, "--evaluations 5000 --only 'loose-*' --only 'two-sites' --only 'lags-*'");
    let pairs = pairs(&lab);
    assert_eq!(pairs.len(), 3);
    for (_, theirs) in pairs {
        assert_eq!((&*theirs["claim"], &*theirs["note"]), ("optimal", ""), "{theirs:?}");
    }
}

#[test]
#[ignore = "needs Python with ortools"]
fn small_instances_end_at_cp_sats_optima() {
    let lab = Lab::new();
    let kinds = ["budget_strength=0.3", "lags=0.6", "max_lags=0.5", "projects=2"];
    for seed in 0..32 {
        let chosen = (0..4).filter(|kind| seed >> kind & 1 == 1);
        let set: String = chosen.map(|kind| format!(" --set {}", kinds[kind])).collect();
        lab.succeed(&format!(
            "generate project --tasks 10 --seed {seed}{set} --out set/{seed}.json"
        ));
    }
    lab.write(
        "set/late.toml",
        "problem = 'project'\ntasks = [{ id = 'a', duration = 3, deadline = 2 }]",
    );
    copy_examples(&lab, ["cp_sat.py", "cp-sat.toml"]);
    let text =
        lab.read("programs/cp-sat.toml").replace("\ninstances =", "\ninstances = '../set' #");
    lab.write("programs/cp-sat.toml", text);
    run_cp_sat(&lab, "--evaluations 50000");
    let pairs = pairs(&lab);
    assert_eq!(pairs.len(), 33);
    for (ours, theirs) in pairs {
        assert!(matches!(&*theirs["claim"], "optimal" | "infeasible"), "{theirs:?}");
        assert_eq!(ours["best"], theirs["best"], "{ours:?}");
    }
}
