use std::process::Command;

use serde_json::{Map, Value, json};

use super::*;
use crate::input::discover;
use crate::input::testing::{assert_survives_damage, benchmark_data, examples};

/// Unequal and zero capacities, an unused resource, a zero duration, two sources, two sinks, and
/// numbers that are not in topological order.
const AWKWARD: &str = "4 3\n5 0 12\n3 2 0 0 0\n0 0 0 0 1 1\n4 5 0 11 2 2 4\n7 1 0 12 0\n";
const SHEET: &str = "id,duration,predecessors,R1,R2,R3
1,3,2,2,0,0
2,0,3,0,0,0
3,4,,5,0,11
4,7,3,1,0,12
capacity,,,5,0,12
";

fn parse(name: &str, text: &str) -> Result<Rcpsp, InputError> {
    read(&Source::new(name, text))
}

fn refusal(name: &str, text: &str) -> String {
    parse(name, text).unwrap_err().to_string()
}

fn awkward() -> Rcpsp {
    parse("a.rcp", AWKWARD).unwrap()
}

fn psplib_text() -> String {
    write(&awkward(), "sm").unwrap()
}

#[test]
fn patterson_numbers_land_in_the_right_fields() {
    let instance = awkward();
    assert_eq!(instance.durations, [3, 0, 4, 7]);
    assert_eq!(instance.capacities(), [5, 0, 12]);
    assert_eq!(instance.demands(2), [5, 0, 11]);
    assert_eq!((instance.predecessors(0), instance.successors(2)), (&[1][..], &[1, 3][..]));
    assert_eq!(instance.critical_path_periods(), 11);
}

#[test]
fn patterson_lines_may_wrap_anywhere() {
    for text in [AWKWARD.replace('\n', "\t"), AWKWARD.replace(' ', "\n\n")] {
        assert_eq!(parse("a.RCP", &text), Ok(awkward()));
    }
}

#[test]
fn every_format_gives_back_what_was_written() {
    let instance = awkward();
    let json = to_json(&instance);
    assert_eq!(parse("a.json", &json.to_string()).as_ref(), Ok(&instance));
    assert_eq!(parse("a.toml", &toml::to_string(&json).unwrap()).as_ref(), Ok(&instance));
    assert_eq!(write(&instance, "csv").unwrap(), SHEET);
    assert_eq!(parse("a.csv", SHEET).as_ref(), Ok(&instance));
    let padded = parse("a.sm", &psplib_text()).unwrap();
    assert_eq!(padded.durations, [0, 3, 0, 4, 7, 0]);
    assert_eq!((padded.successors(0), padded.predecessors(5)), (&[3][..], &[1, 4][..]));
    assert_eq!(parse("a.rcp", &write(&padded, "rcp").unwrap()), Ok(padded));
}

const MINIZINC: &str = "% Four tasks; three resources\nn_res = 3; n_tasks = 4;\nrc = [5, 0, 12];\n\
                        d = [3, 0, 4, 7]; /* by\nresource */\n\
                        rr = [| 2, 0, 5, 1 | 0, 0, 0, 0 | 0, 0, 11, 12 |];\n\
                        suc = [{}, 1..1, {2, 4}, { }];\n";

#[test]
fn minizinc_data_is_read_in_either_notation() {
    let flat =
        MINIZINC.replace("[|", "array2d(1..3, 1..4, [").replace(" |]", "])").replace('|', ",");
    assert_eq!([parse("a.dzn", MINIZINC), parse("a.dzn", &flat)], [Ok(awkward()), Ok(awkward())]);
    let cases = [
        ("4, 7]", "4]", "line 4: `d` has 3 values, but needs 4"),
        (", 1 | 0,", " | 1, 0,", "line 6: `rr` needs a row of 4 numbers"),
        ("{2, 4}", "{2, 5}", "line 7: activity 3 has the successor 5"),
        ("suc =", "dcons =", "line 7: unknown parameter `dcons`"),
        ("rc = [5, 0, 12];", "", "the file ends without `rc`"),
    ];
    for (from, to, expected) in cases {
        let error = refusal("a.dzn", &MINIZINC.replace(from, to));
        assert!(error.contains(expected), "{error}");
    }
    assert_survives_damage("a.dzn", MINIZINC.as_bytes(), 1_000, |bytes| {
        Source::decode("a.dzn", bytes).and_then(|source| read(&source)).is_ok()
    });
}

#[test]
fn a_project_needs_no_resources() {
    let instance = parse("a.csv", "id,duration,predecessors\n1,2\n2,3,1\n").unwrap();
    for extension in ["sm", "rcp", "csv"] {
        let again = parse(&format!("a.{extension}"), &write(&instance, extension).unwrap());
        assert_eq!(again.unwrap().critical_path_periods(), 5);
    }
}

#[test]
fn a_file_cut_anywhere_is_refused_or_complete() {
    let json = to_json(&awkward()).to_string();
    for (name, text) in
        [("a.sm", &*psplib_text()), ("a.rcp", AWKWARD), ("a.json", &json), ("a.csv", SHEET)]
    {
        let complete = parse(name, text).unwrap();
        for end in 0..text.len() {
            match parse(name, &text[..end]) {
                Ok(instance) => assert_eq!(instance, complete, "{name} cut to {}", &text[..end]),
                Err(error) => assert!(error.line.is_some()),
            }
        }
    }
}

#[test]
fn psplib_errors_name_the_line_and_the_cause() {
    let text = psplib_text();
    let changed = |from: &str, to: &str| refusal("a.sm", &text.replacen(from, to, 1));
    assert_eq!(
        changed("    5    0   12\n", "    5    0    9\n"),
        "a.sm, line 32: activity 4 needs 11 of resource R3, whose capacity is 9"
    );
    assert_eq!(
        changed("   2        1 ", "   2        3 "),
        "a.sm, line 26: REQUESTS/DURATIONS lacks a row for activity 2 in mode 2"
    );
    assert_eq!(
        changed("1           6\n", "1           4\n"),
        "a.sm, line 20: precedence cycle: 2 -> 4 -> 3 -> 2"
    );
    assert!(changed(":  6\n", ":  4000000000\n").starts_with("a.sm, line 6: an instance has 1 to"));
    assert!(changed(":  6\n", ":  7\n").ends_with("lacks a row for activity 7"));
    assert!(changed(":  6\n", ":  5\n").contains("line 24: activity 6 is not among the jobs"));
    assert!(changed("4       0", "4       9").contains("line 15: the release date is 9"));
    assert!(refusal("a.sm", &text.repeat(2)).contains("a file holds one instance"));
    assert!(refusal("a.sm", "Par Inst Makespan\n1 1 43\n").contains("--bounds"));
}

#[test]
fn a_non_renewable_resource_is_refused_only_if_it_is_used() {
    let declare = |text: String| text.replace("3   R", "2   R").replace("0   N", "1   N");
    let error = refusal("a.sm", &declare(psplib_text()));
    assert!(error.starts_with("a.sm, line 32: activity 4 uses a non-renewable"), "{error}");
    let unused = psplib_text().replace("  11\n", "   0\n").replace("1    0   12", "1    0    0");
    assert_eq!(parse("a.sm", &declare(unused)).unwrap().capacities(), [5, 0]);
}

#[test]
fn patterson_errors_name_the_line_and_the_cause() {
    let cases = [
        ("2 0\n1 1 3\n1 0", "line 2: activity 1 has the successor 3"),
        ("2 0\n1 1 0\n1 0", "line 2: activity 1 has the successor 0"),
        ("1 0\n1 0\n1 0", "line 3: `1` follows the last of the 1 activities"),
        ("1 0\n1 4000000000 1", "line 2: the file ends before a successor of activity 1"),
        ("1 0\n-1 0", "line 2: the duration of activity 1 must be a whole number"),
        ("2 0\n2000000000 0\n1 0", "line 3: with activity 2 the durations add up to more"),
        ("1 4000000000", "line 1: an instance has at most 1000 resources"),
    ];
    for (text, expected) in cases {
        assert!(refusal("a.rcp", text).contains(expected), "{}", refusal("a.rcp", text));
    }
}

#[test]
fn document_errors_name_the_line_and_the_cause() {
    let cases = [
        (r#""duration": 1, "demand": [1]"#, "unknown key `demand`; did you mean `demands`?"),
        (r#""duration": 1, "demands": [1, 1]"#, "task b has 2 demands, but there are 1 resources"),
        (r#""duration": 1, "demands": [3]"#, "activity b needs 3 of resource crew"),
        (r#""duration": 1.5"#, "expected a whole number"),
        (r#""duration": -1"#, "expected a whole number"),
        (r#""duration": 1, "after": ["b"]"#, "precedence cycle: b -> b"),
    ];
    for (fields, expected) in cases {
        let text = format!(
            r#"{{"problem": "rcpsp", "resources": [{{"id": "crew", "capacity": 2}}], "tasks": [
            {{"id": 1, "duration": 2.0}},
            {{"id": "b", {fields}}}]}}"#
        );
        let error = refusal("a.json", &text);
        assert!(error.starts_with(&format!("a.json, line 3: {expected}")), "{error}");
    }
}

#[test]
fn a_spreadsheet_reads_the_same_however_it_was_typed() {
    let variants = [
        SHEET.replace(',', "\t"),
        SHEET.replace(',', " ; ").replace("7", "7,0"),
        SHEET.replace('\n', ",\n"),
        format!("sep=,\nHouse, phase 2\n,,\n{SHEET}Total,14,,8,0,23\n# draft\n"),
        "Capacity;;;;;12;0;5\nName;ID;Duration (days);Owner;Depends on;R3;R2;R1\n\
         Roof;1;3;Al;2;;;2\nWait;2;0;;3;;;\nDig;3;4;Bo;-;11;;5\nWall;4;7;;3;12;;1"
            .to_owned(),
    ];
    for text in variants {
        let mut instance = parse("a.csv", &text).unwrap_or_else(|error| panic!("{error}: {text}"));
        if instance.resource_ids[0] == "R3" {
            instance.resource_ids.reverse();
            instance.capacities.reverse();
            instance.demands.iter_mut().for_each(|demands| demands.reverse());
        }
        assert_eq!(instance, awkward(), "{text}");
    }
}

#[test]
fn a_spreadsheet_with_a_slipped_or_missing_cell_is_refused() {
    let cases = [
        ("4,7,3,1,0,12", "4,7,3,2,1,0,12", "line 5: 6 cells expected, 7 found"),
        ("4,7,3,1,0,12", "4,7,3,2,1,0,", "line 5: 6 cells expected, 7 found"),
        ("3,4,,5", "3,4,5", "line 4: 6 cells expected, 5 found"),
        ("capacity,,,", "capacity,", "line 6: each capacity must stand in the column"),
        (",,5,0,12", ",,5,0,", "line 6: column `R3` has no capacity"),
        ("capacity,,,5,0,12\n", "", "line 5: the file ends without a row `capacity`"),
        ("predecessors", "ealier", "line 1: the header has no `predecessors` column"),
        ("R2", "R1", "line 1: column 5 needs a resource name of its own"),
        ("4,7,3", "4,,3", "line 5: task 4 has no duration"),
        ("4,7,3", "4,7,9", "line 5: task 4 comes after 9, but no task has that id"),
        ("4,7,3", "3,7,", "line 5: two tasks have the id 3"),
    ];
    for (from, to, expected) in cases {
        let error = refusal("a.csv", &SHEET.replace(from, to));
        assert!(error.contains(expected), "{error}");
    }
}

/// The examples stand for the files that we write. `PYTHON` names the interpreter.
#[test]
#[ignore = "needs BENCHMARK_DATA and Python with psplib"]
fn the_psplib_package_reads_the_same_instances() {
    let inputs = [benchmark_data("psplib"), benchmark_data("rg300"), examples("rcpsp")];
    let output = Command::new(std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into()))
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/read_with_psplib.py"))
        .args(&inputs)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let theirs: Map<String, Value> = serde_json::from_slice(&output.stdout).unwrap();
    let files = discover(&inputs, &["sm", "rcp"]).unwrap();
    assert_eq!(files.len(), theirs.len());
    for file in files {
        let Rcpsp { network, durations, demands, capacities, .. } = read(&file.source).unwrap();
        let ours = json!({
            "capacities": capacities,
            "durations": durations,
            "demands": demands,
            "successors": network.successors,
        });
        assert_eq!(ours, theirs[&file.name], "{}", file.name);
    }
}
