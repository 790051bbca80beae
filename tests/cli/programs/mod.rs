//! A user's program as an algorithm.

mod definitions;
mod examples;
mod limits;
mod results;
mod workers;

use std::collections::BTreeMap;

use rustix::process::Pid;

use crate::harness::{Lab, wait_for};

/// Two tasks of 2 and 3 periods that cannot overlap, so the optimum is 5.
const INSTANCE: &str = r#"{"problem": "rcpsp", "resources": [{"id": "crew", "capacity": 1}],
  "tasks": [{"id": "a", "duration": 2, "demands": [1]}, {"id": "b", "duration": 3, "demands": [1]}]}"#;

/// Each script has these: `say 7` starts the second task at 7, for a makespan of 10.
const PRELUDE: &str = r#"#!/bin/sh
lab=$1
shift
say() { echo "{\"start\": [0, $1]}"; }
"#;

/// Writes `e.toml` with these keys, and a program for each name, script and further keys.
pub fn experiment(lab: &Lab, keys: &str, programs: &[(&str, &str, &str)]) {
    lab.write("two.json", INSTANCE);
    let mut text = format!("instances = 'two.json'\n{keys}\n");
    for (name, script, more) in programs {
        lab.write(&format!("{name}.sh"), format!("{PRELUDE}{script}\n"));
        text += &format!(
            "[[algorithms]]\nname = '{name}'\nfiles = ['{name}.sh']\n{more}\n\
             command = ['sh', '{name}.sh', '{}', '{{seed}}']\n",
            lab.path("").display()
        );
    }
    lab.write("e.toml", text);
}

fn lab_with(keys: &str, programs: &[(&str, &str, &str)]) -> Lab {
    let lab = Lab::new();
    experiment(&lab, keys, programs);
    lab
}

type Row = BTreeMap<String, String>;

fn rows_by_algorithm(lab: &Lab) -> BTreeMap<String, Row> {
    lab.table("out/runs.csv").into_iter().map(|row| (row["algorithm"].clone(), row)).collect()
}

#[track_caller]
fn assert_row(row: &Row, status: &str, best: &str, note: &str) {
    assert_eq!((&*row["status"], &*row["best"]), (status, best), "{row:?}");
    assert!(row["note"].contains(note), "no `{note}` in {row:?}");
}

/// The processes whose ids a script wrote on one line, once it has.
fn await_processes(lab: &Lab, file: &str) -> Vec<Pid> {
    let line =
        wait_for(|| std::fs::read_to_string(lab.path(file)).ok().filter(|t| t.ends_with('\n')));
    line.split_whitespace().map(|id| Pid::from_raw(id.parse().unwrap()).unwrap()).collect()
}

fn is_alive(process: Pid) -> bool {
    let state = std::fs::read_to_string(format!("/proc/{process}/stat"));
    state.is_ok_and(|line| !line.contains(") Z "))
}

#[track_caller]
fn await_death(processes: &[Pid]) {
    wait_for(|| (!processes.iter().copied().any(is_alive)).then_some(()));
}
