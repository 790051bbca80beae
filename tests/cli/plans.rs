//! Plans as people keep them, from the file to the answer.

use std::collections::BTreeMap;

use crate::harness::Lab;

/// A lab with the files of `tests/plans`.
fn lab_with_plans() -> Lab {
    let lab = Lab::new();
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/plans")).unwrap() {
        let file = file.unwrap();
        lab.write(
            &format!("plans/{}", file.file_name().display()),
            std::fs::read(file.path()).unwrap(),
        );
    }
    lab
}

#[test]
fn every_kind_of_plan_gives_its_right_makespan() {
    let lab = lab_with_plans();
    let bounds = "--bounds plans/bounds.csv --bounds plans/j30hrs.sm";
    lab.succeed(&format!("run plans {bounds} --evaluations 500 --workers 1"))
        .says("not used, columns: `Cost`, `% Complete`")
        .says("plan-readings.txt says how 19 plans were read");
    let runs = lab.table("out/runs.csv");
    let result = |run: &BTreeMap<String, String>| {
        let words =
            ["instance", "best", "time_unit", "best_known"].map(|column| run[column].as_str());
        Vec::from_iter(words.into_iter().filter(|word| !word.is_empty())).join(" ")
    };
    let expected = [
        "demand-with-unit 9",
        "duration-text 8 days",
        "duration-unit 13 days",
        "extra-numbers 10",
        "j30_1_1 11 11",
        "libreoffice.ods 7.5 days",
        "libreoffice.xlsx 7.5 days",
        "link-columns 7",
        "link-suffix 10",
        "minizinc 11",
        "ms-project 11 days",
        "named-resources 14",
        "no-predecessor-word 7",
        "other-constraint 9",
        "planner-file 5 days",
        "primavera-columns 11",
        "spilt-list 9",
        "successors-only 7",
        "summary-rows 13",
        "textbook-headings 10 weeks",
        "tiny1 11 11",
        "wrong-id-column 8",
    ];
    assert_eq!(Vec::from_iter(runs.iter().map(result)), expected);
}

const SHED: &str = "Job,Title,How long,After,Cost,Crew\na,=Dig,1.5 days,,90,Ines\nb,Pour,1 wk,a,400,Ines\n\
                    c,Order the roof,2 days,,10,\n";

#[test]
fn a_planner_gets_the_account_and_the_answer_in_the_plans_own_unit() {
    let lab = Lab::new();
    lab.write("shed.csv", SHED);
    let options = "--column duration=3 --days-per-week 4";
    let dry = lab.succeed(&format!("run shed.csv {options} --dry-run")).stdout;
    let real = lab.succeed(&format!("run shed.csv {options} --workers 1")).stdout;
    assert!(real.contains("5.50  days"), "{real}");
    std::fs::remove_file(lab.path("out/report.html")).unwrap();
    lab.succeed("report out");
    for text in [dry, real, lab.read("out/report.html"), lab.read("out/plan-readings.txt")] {
        for said in ["duration = `How long`", "a week is 4 days", "not used, columns: `Cost`"] {
            assert!(text.contains(said), "{said} is not in {text}");
        }
    }
    let expected = "instance,id,name,start,finish,duration,slack,unit,resources,summary\n\
                    shed,a,'=Dig,0,1.5,1.5,0,days,Ines,\n\
                    shed,b,Pour,1.5,5.5,4,0,days,Ines,\n\
                    shed,c,Order the roof,0,2,2,3.5,days,,\n";
    assert_eq!(lab.read("out/plan-schedules.csv"), expected);
    assert!(lab.read("out/report.html").contains(r#""names":["=Dig","Pour","Order the roof"]"#));
    let run = &lab.table("out/runs.csv")[0];
    assert_eq!(["best", "lower_bound", "critical_path"].map(|column| &run[column]), ["5.5"; 3]);

    let line: serde_json::Value = serde_json::from_str(&lab.solutions("out")).unwrap();
    lab.write("solution.json", line["solutions"][0].to_string());
    let checked = lab.succeed(&format!("check shed.csv solution.json {options}"));
    assert_eq!(checked.stdout, "valid: makespan 5.5 days\n");
    lab.succeed(&format!(
        "run shed.csv {options} --workers 1 --start-from out/solutions.jsonl --out again"
    ));
}

#[test]
fn an_experiment_file_can_say_how_to_read_a_plan() {
    let lab = Lab::new();
    lab.write("shed.csv", SHED.replace(",Ines", ",2 men"));
    let refused = lab.run("run shed.csv --workers 1");
    assert_eq!(refused.code, Some(2));
    for cure in ["--column duration=HEADING", "--capacity men=N"] {
        assert!(refused.stderr.contains(cure), "{}", refused.stderr);
    }
    lab.write(
        "x.toml",
        "instances = 'shed.csv'\ncolumn = 'duration=How long'\ncapacity = ['men=2']\n",
    );
    lab.succeed("run x.toml --workers 1");
    assert_eq!(lab.table("out/runs.csv")[0]["best"], "6.5");
}

#[test]
fn a_tuned_experiment_reads_its_plans_in_the_same_way() {
    let lab = Lab::new();
    for (name, days) in [("a", 1), ("b", 2), ("c", 3), ("d", 4)] {
        lab.write(&format!("plans/{name}.csv"), SHED.replace("1.5", &days.to_string()));
    }
    let options = "--column duration=3 --days-per-week 4 --evaluations 100 --workers 1";
    lab.succeed(&format!(
        "tune plans/a.csv plans/b.csv plans/c.csv plans/d.csv --algorithm hga --runs 200 {options}"
    ));
    assert!(lab.succeed("run out/tuned.toml --dry-run").stdout.contains("a week is 4 days"));
}
