use std::process::Command;

use serde_json::{Map, Value, json};

use super::samples::awkward_model;
use crate::evolve::random_from;
use crate::input::testing::{benchmark_data, examples};
use crate::input::{Source, discover};
use crate::problems::checked_runs::{generated, parsed, refusal};
use crate::problems::project::Project;
use crate::problems::project::model::Model;
use crate::problems::{Family, Registry};

const MMLIB: &str = "jobs  (incl. supersource/sink ):\t2\nRESOURCES\n- renewable : 1 R\n\
    - nonrenewable : 1 N\n- doubly constrained : 0 D\n****\nPRECEDENCE RELATIONS:\n\
    jobnr. #modes #successors successors\n1\t2\t1\t\t2 \n2\t1\t0\n****\nREQUESTS/DURATIONS\n\
    jobnr.\tmode\tdur\tR1\tN1\n----\n1\t1\t2\t4\t9\n\t2\t5\t1\t3\n2\t1\t1\t0\t0\n****\n\n \
    RESOURCE AVAILABILITIES \n\tR 1\tN 1\n\t4\t8\n\n****\n";
const PROGEN_MAX: &str =
    "1 1 0 0\n0 1 1 1 [0]\n1 1 1 2 [3]\n2 1 1 1 [-7]\n0 1 0 0\n1 1 3 2\n2 1 0 0\n4\n";
const MPLIB: &str = "2\n1\n5\n\n2 0\n1\n\n3 2 2 1:2 2:1\n1 4 0\n\n1 6\n1\n\n2 5 0\n";

fn json_of(name: &str, text: &str) -> Value {
    parsed::<Project>(name, text).to_json()
}

#[test]
fn each_benchmark_format_gives_what_its_file_says() {
    let modes = json_of("a.mm", MMLIB);
    assert_eq!(modes["resources"], json!([{"id": "R1", "capacity": 4}, {"id": "N1", "budget": 8}]));
    assert_eq!(modes["tasks"][0]["modes"][1], json!({"duration": 5, "demands": [1, 3]}));
    assert_eq!(modes["tasks"][1]["after"], json!(["1"]));
    assert_eq!(json_of("a.mm", &MMLIB.replace("\n\t2\t5", "\n1\t2\t5")), modes);

    let lags = json_of("A.SCH", PROGEN_MAX);
    assert_eq!(lags["tasks"][1]["after"][1], json!({"task": "2", "link": "SS", "min_lag": -7}));
    assert_eq!(
        json_of("a.sch", &PROGEN_MAX.replace("[3]", "[ 3 3 ]").replace("1 1 0 0\n0", "1 1\n0")),
        lags
    );

    let portfolio = json_of("a.rcmp", MPLIB);
    assert_eq!(portfolio["projects"][1], json!({"id": "2", "release": 6}));
    assert_eq!(
        portfolio["tasks"][2],
        json!({"id": "2:1", "project": "2", "after": ["1:1"], "modes": [{"duration": 2, "demands": [5]}]})
    );
}

#[test]
fn a_psplib_file_is_rcpsps_unless_it_needs_more() {
    let family =
        |name, text: &str| Registry::default().read(&Source::new(name, text)).unwrap().family();
    let single = MMLIB.replace("1\t2\t1\t\t2", "1\t1\t1\t\t2").replace("\t2\t5\t1\t3\n", "");
    let plain = single.replace("\t4\t9", "\t4\t0");
    let released = plain.replace("PRECEDENCE", "PROJECT INFORMATION:\n1 0 7 9 1 9\nPRECEDENCE");
    for name in ["a.mm", "a.sm"] {
        assert_eq!([MMLIB, &single, &released].map(|text| family(name, text)), ["project"; 3]);
        assert_eq!(family(name, &plain), "rcpsp");
    }
    assert_eq!(parsed::<Project>("a.sm", &released).critical_path(), Some(10.0));
}

#[test]
fn a_broken_benchmark_file_is_an_error_with_its_line() {
    let cases = [
        (
            "a.mm",
            MMLIB,
            "\t2\t5\t1\t3\n",
            "",
            "line 12: REQUESTS/DURATIONS lacks a row for activity 1 in mode 2",
        ),
        (
            "a.mm",
            MMLIB,
            "\t2\t5\t1",
            "\t3\t5\t1",
            "line 16: activity 1 is in mode 3 where mode 2 should be",
        ),
        (
            "a.mm",
            MMLIB,
            "\t2\t5\t1",
            "\t2\t300000000\t1",
            "line 15: task 1 has a time of more than",
        ),
        (
            "a.sch",
            PROGEN_MAX,
            "[3]",
            "3",
            "line 3: a lag of activity 1 must be a whole number in brackets",
        ),
        (
            "a.sch",
            PROGEN_MAX,
            "[3]",
            "[3 4]",
            "line 3: activity 1 has a lag that differs from mode to mode",
        ),
        ("a.sch", PROGEN_MAX, "2 [3]", "3 [3]", "line 3: activity 1 has the successor 3"),
        ("a.sch", PROGEN_MAX, "1 1 3 2", "1 1 3", "line 7: expected activity 2, not 1"),
        ("a.sch", PROGEN_MAX, "\n4\n", "\n", "line 7: the file ends before a capacity"),
        ("a.sch", PROGEN_MAX, "\n4\n", "\n4 4\n", "line 8: `4` follows the capacities"),
        ("a.rcmp", MPLIB, "2:1", "2:2", "line 8: task 1:1 has the successor `2:2`"),
        ("a.rcmp", MPLIB, "2 5 0\n", "2", "line 14: the file ends before a demand of task 2:1"),
    ];
    for (name, text, from, to, expected) in cases {
        let error = refusal::<Project>(name, &text.replace(from, to));
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn a_broken_document_is_an_error_with_its_line() {
    let cases = [
        (r#""modes": []"#, "task b needs 1 to 1000 modes"),
        (r#""duration": 1, "modes": [{"duration": 1}]"#, "task b needs either a `duration`"),
        (r#""duration": 1, "demands": [1, 1]"#, "task b has 2 demands, but there are 1 resources"),
        (r#""duration": 1, "demands": {"crow": 1}"#, "task b names the resource crow"),
        (r#""duration": 1, "project": "A""#, "task b names the project A"),
        (r#""duration": 1, "after": ["b"]"#, "task b has a link to itself"),
        (r#""duration": 1, "after": [{"task": 1, "lag": 2}]"#, "unknown key `lag`"),
        (
            r#""duration": 1, "after": [{"task": 1, "min_lag": 0.5}]"#,
            "a lag is \"none\" or a whole",
        ),
        (
            r#""duration": 1, "after": [{"task": 1, "max_lag": -1}]"#,
            "task b has a link whose max_lag is below",
        ),
    ];
    for (fields, expected) in cases {
        let text = format!(
            r#"{{"problem": "project", "resources": [{{"id": "crew", "capacity": 2}}], "tasks": [
            {{"id": 1, "duration": 2.0}},
            {{"id": "b", {fields}}}]}}"#
        );
        let error = refusal::<Project>("a.json", &text);
        assert!(error.starts_with(&format!("a.json, line 3: {expected}")), "{error}");
    }
}

#[test]
fn json_and_toml_keep_all_of_an_instance() {
    for seed in 0..100 {
        let project = Project::new(awkward_model(9, [1, 1], &mut random_from(seed)));
        let json = project.to_json();
        assert_eq!(parsed::<Project>("a.json", &json.to_string()).model, project.model);
        assert_eq!(
            parsed::<Project>("a.toml", &toml::to_string(&json).unwrap()).model,
            project.model
        );
    }
}

#[test]
fn the_generator_makes_what_it_is_asked_for_and_no_positive_cycle() {
    let all =
        [("modes", "4"), ("budgets", "1"), ("lags", "0.5"), ("max_lags", "0.5"), ("projects", "3")];
    for (seed, tasks) in (0..).zip([3, 4, 10, 31, 200]) {
        let project = generated::<Project>(tasks, seed, &all);
        let Model { resources, projects, tasks: made } = &project.model;
        assert_eq!(
            (resources.len(), projects.len(), made.len(), made[0].modes.len()),
            (5, 3, tasks, 4)
        );
        assert!(project.critical_path().is_some());
        let has_maximum =
            made.iter().flat_map(|task| &task.after).any(|link| link.max_lag.is_some());
        assert!(has_maximum || tasks < 30);
    }
}

/// `PYTHON` names the interpreter.
#[test]
#[ignore = "needs BENCHMARK_DATA and Python with psplib"]
fn the_psplib_package_reads_the_same_instances() {
    let sets = [
        "multi-mode/j30.mm",
        "multi-mode/MMLIB50",
        "multi-mode/MMLIB100",
        "multi-mode/MMLIBplus",
        "time-lags/sm_j10",
        "time-lags/sm_j30",
        "time-lags/ubo100",
        "time-lags/ubo1000",
        "multi-project/MPLIB1",
    ];
    for input in sets
        .map(|set| benchmark_data(&format!("{set}.zip")))
        .into_iter()
        .chain([examples("project")])
    {
        let output = Command::new(std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into()))
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/read_with_psplib.py"))
            .arg(&input)
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let theirs: Map<String, Value> = serde_json::from_slice(&output.stdout).unwrap();
        let files = discover(&[input], Project::EXTENSIONS).unwrap();
        assert_eq!(files.len(), theirs.len());
        for file in files {
            let ours = as_psplib_has_it(&Project::read(&file.source).unwrap().model);
            assert_eq!(ours, theirs[&file.name], "{}", file.source.name());
        }
    }
}

fn as_psplib_has_it(model: &Model) -> Value {
    let mut links = Vec::new();
    for (to, task) in model.tasks.iter().enumerate() {
        links.extend(
            task.after
                .iter()
                .map(|link| (link.from, to, link.min_lag.filter(|_| !link.kind.leaves_finish()))),
        );
    }
    links.sort_unstable();
    let modes = model
        .tasks
        .iter()
        .map(|task| Vec::from_iter(task.modes.iter().map(|m| (m.duration, &m.demands))));
    json!({
        "resources": Vec::from_iter(model.resources.iter().map(|r| (r.amount, r.is_renewable))),
        "modes": Vec::from_iter(modes),
        "links": links,
        "projects": Vec::from_iter(model.tasks.iter().map(|t| (t.project.unwrap_or(0), model.release(t)))),
    })
}
