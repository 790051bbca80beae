//! The entry that defines a program: its command, its files and its identity.

use std::collections::BTreeSet;
use std::fs::{Permissions, set_permissions};
use std::os::unix::fs::PermissionsExt;

use serde_json::Value;

use super::{INSTANCE, assert_row, experiment, lab_with, rows_by_algorithm};
use crate::harness::Lab;

#[test]
fn a_program_gets_its_files_its_instance_and_each_value_as_one_argument() {
    let lab = Lab::new();
    let saved = format!("\u{feff}{}\r\n", INSTANCE.replace('\n', "\r\n"));
    lab.write("set/it's $(two); *.json", &saved);
    let data = Vec::from_iter((0..300_000u32).map(|index| (index % 251) as u8));
    lab.write("study/lib/data", &data);
    lab.write("study/lib/empty", "");
    let script = r#"#!/bin/sh
        cp "$2" "$1/instance"; cp "$3" "$1/json"; cp lib/data "$1/data"; basename "$2" > "$1/name"
        ls -AR > "$1/listing"; pwd > "$1/folder"; env > "$1/variables"; test -x lib/data && exit 1
        to=$1; shift 3; printf '%s|' "$@" > "$to/arguments"; echo '{"start": [0, 2]}'"#;
    lab.write("study/solve", script);
    set_permissions(lab.path("study/solve"), Permissions::from_mode(0o755)).unwrap();
    let text = r#"instances = "../set"
        time = "90.5s"
        [[algorithms]]
        name = "mine"
        files = ["solve", "lib"]
        command = ["./solve", "{lab}", "{instance}", "{json}", "{odd}", "-t={seconds}", "{threads}",
                   "{evaluations}", "{{odd}}", 7]
        set = { odd = "a b; `id` {seed} \"'" }"#;
    lab.write("study/e.toml", text);
    let mut run = lab.command("run study/e.toml --workers 1 --set");
    run.arg(format!("lab={}", lab.path("").display()))
        .env("SKERRY_TOKEN", "a-secret-of-some-length");
    crate::harness::Process::spawn(&mut run).wait().expect(0);

    assert_eq!(lab.read("arguments"), "a b; `id` {seed} \"'|-t=90.5|1|2147483647|{odd}|7|");
    assert_eq!(lab.read("instance"), saved);
    assert_eq!(lab.read("name"), "it's $(two); *.json\n");
    assert_eq!(serde_json::from_str::<Value>(&lab.read("json")).unwrap()["tasks"][1]["id"], "b");
    assert!(std::fs::read(lab.path("data")).unwrap() == data);
    assert_eq!(lab.read("listing"), ".:\nlib\nsolve\n\n./lib:\ndata\nempty\n");
    assert!(!std::path::Path::new(lab.read("folder").trim()).exists(), "its folder is left");
    assert!(!lab.read("variables").contains("a-secret"));
}

#[test]
fn parameters_are_swept_and_each_run_has_its_own_lasting_seed() {
    let lab = Lab::new();
    lab.write("two.json", INSTANCE);
    let text = r#"instances = "two.json"
        repeats = 2
        algorithms = ["auto", { name = "mine", set = { at = [2, 4] }, command = [
          "sh", "-c", 'echo {seed} >> "$0"; echo "{\"start\": [0, {at}]}"', "{log}"] }]"#;
    lab.write("e.toml", text);
    let run = format!("run e.toml --algorithm mine --set 'log={}'", lab.path("seeds").display());
    lab.succeed(&format!("{run} --workers 2"));
    let rows = lab.table("out/runs.csv");
    let results = Vec::from_iter(rows.iter().map(|row| (&*row["algorithm"], &*row["best"])));
    assert_eq!(results, [[("mine(at=2)", "5"); 2], [("mine(at=4)", "7"); 2]].concat());

    lab.succeed(&format!("{run} --workers 1 --out again"));
    let seeds = Vec::from_iter(lab.read("seeds").lines().map(|line| line.parse::<i32>().unwrap()));
    assert_eq!((seeds.len(), BTreeSet::from_iter(&seeds).len()), (8, 4));
}

#[test]
fn an_edited_script_runs_anew_and_an_unchanged_one_does_not() {
    let lab = Lab::new();
    let run = |script: &str| {
        experiment(&lab, "", &[("mine", &format!("echo $1 >> $lab/seeds; {script}"), "")]);
        lab.run("run e.toml --workers 1")
    };
    run("exit 3").expect(1);
    run("say 4").expect(0);
    assert_row(&rows_by_algorithm(&lab)["mine"], "solved", "7", "");
    run("say 4").expect(0).says("already finished");
    run("say 3").expect(0);

    let rows = lab.table("out/runs.csv");
    assert_eq!(BTreeSet::from_iter(rows.iter().map(|row| &*row["best"])), ["6", "7"].into());
    assert!(rows.iter().all(|row| row["algorithm"].starts_with("mine(code=")), "{rows:?}");
    let seeds = lab.read("seeds");
    assert_eq!((seeds.lines().count(), BTreeSet::from_iter(seeds.lines()).len()), (3, 1));
}

#[test]
fn nothing_but_a_run_runs_a_program() {
    let lab = lab_with("", &[("mine", "touch $lab/ran; exit 1", "")]);
    lab.succeed("run e.toml --dry-run --workers 1").says("at most 10 minutes for programs");
    assert!(!lab.path("ran").exists());
    lab.run("run e.toml --workers 1").expect(1);
    std::fs::remove_file(lab.path("ran")).unwrap();
    lab.run("report out").says("1 run failed");
    lab.run("status out").says("failed");
    assert!(!lab.path("ran").exists());
}

#[test]
fn a_bad_entry_is_refused_with_its_line() {
    let lab = lab_with("", &[]);
    let cases = [
        ("command = 'sh solve.sh'", "a list of words"),
        ("command = []", "a list of words"),
        ("command = ['x', '--s={sede}']", "did you mean `seed`?"),
        ("files = ['absent.py']\ncommand = ['x']", "cannot read absent.py"),
        ("files = ['/dev/null']\ncommand = ['x']", "neither a file nor a folder"),
        ("set = { rate = 1 }\ncommand = ['x']", "has no {rate}"),
        ("set = { seed = 1 }\ncommand = ['x', '{seed}']", "cannot be the name"),
        ("threads = 0\ncommand = ['x']", "threads must be from 1"),
        ("memory = 'lots'\ncommand = ['x']", "no amount of memory"),
        ("memory = '1G'", "only an entry with a `command`"),
    ];
    for (keys, cause) in cases {
        lab.write("e.toml", format!("instances = 'two.json'\n[[algorithms]]\nname = 'p'\n{keys}"));
        lab.run("run e.toml").expect(2).says("e.toml, line 4").says(cause);
    }
    lab.write("e.toml", "instances = 'two.json'\nalgorithms = [{ name = 'hga', command = ['x'] }]");
    lab.run("run e.toml").expect(2).says("a name that no algorithm has");
    assert!(!lab.path("out").exists());
}
