//! `--start-from`.

use serde_json::Value;

use crate::harness::Lab;
use crate::report_files::columns;

const HARD: &str = "rcpsp --tasks 60 --set resource_strength=0.15";

fn lab_after(generator: &str, first: &str) -> Lab {
    let lab = Lab::new();
    lab.succeed(&format!("generate {generator} --seed 1 --out a.json"));
    lab.succeed(&format!("run a.json {first} --workers 1 --out first"));
    lab
}

/// The objectives of each run's solutions.
fn fronts(lab: &Lab, out: &str) -> Vec<Vec<Vec<f64>>> {
    let values = |solution: &Value| {
        solution["objectives"].as_object().unwrap().values().map(|v| v.as_f64().unwrap()).collect()
    };
    let front = |line| {
        let line: Value = serde_json::from_str(line).unwrap();
        line["solutions"].as_array().unwrap().iter().map(values).collect()
    };
    lab.solutions(out).lines().map(front).collect()
}

#[test]
fn no_run_ends_worse_than_what_it_was_given_whatever_its_algorithm() {
    let families = [
        (HARD, "auto,hga,dga"),
        ("time-cost --tasks 20", "auto,nsga2,coevolution"),
        ("staffing --tasks 8", "auto,nsga2,simple"),
    ];
    for (generator, algorithms) in families {
        let lab = lab_after(generator, "--evaluations 3000 --repeats 2");
        lab.succeed(&format!(
            "run a.json --algorithm {algorithms} --evaluations 2 --start-from first"
        ));
        let (given, ended) = (fronts(&lab, "first").concat(), fronts(&lab, "out"));
        assert_eq!(ended.len(), 3);
        for (front, point) in ended.iter().flat_map(|front| given.iter().map(move |p| (front, p))) {
            let is_as_good =
                |own: &Vec<f64>| own.iter().zip(point).all(|(own, given)| own <= given);
            assert!(front.iter().any(is_as_good), "{generator}: {point:?} was lost");
        }
    }
}

#[test]
fn a_folder_and_its_file_in_any_order_give_the_same_runs_on_any_number_of_workers() {
    let lab = lab_after(HARD, "--evaluations 300 --repeats 12");
    let lines: Vec<_> = lab.solutions("first").lines().rev().map(str::to_owned).collect();
    lab.write("copy/first/solutions.jsonl", format!("\u{feff}{}\r\n\r\n", lines.join("\r\n")));
    let run = "run a.json --evaluations 3000 --islands 3 --no-early-stop";
    lab.succeed(&format!("{run} --start-from first --workers 1"));
    lab.succeed(&format!("{run} --start-from copy/first/solutions.jsonl --workers 3 --out again"));
    assert_eq!(lab.solutions("out"), lab.solutions("again"));
}

#[test]
fn warm_runs_are_marked_and_not_ranked_with_cold_ones() {
    let lab = lab_after(HARD, "--evaluations 300 --algorithm hga");
    let warm = "run a.json --evaluations 300 --algorithm hga --start-from first --out first";
    lab.succeed(warm).says("1 run to do").says("Warm start: 1 run began with schedules from first");
    lab.succeed(warm).says("1 of 1 runs are already finished");
    assert_eq!(columns(&lab, "first/runs.csv", "algorithm,start_from"), ["hga,", "hga,first"]);
    assert_eq!(lab.solutions("first").matches(r#""start_from":"first""#).count(), 1);
    let tables = lab.read("first/tables.md");
    assert!(tables.contains("hga from first") && tables.contains("warm start from first"));
    assert!(!tables.contains("Wilcoxon"));
}

#[test]
fn other_schedules_under_the_same_name_are_refused() {
    let lab = lab_after(HARD, "--evaluations 5 --algorithm hga");
    let warm = "run a.json --evaluations 100 --start-from first";
    lab.succeed(warm);
    lab.succeed("run a.json --evaluations 1000 --out first");
    lab.run(warm).expect(2).says("the schedules for a in first have changed");
}

#[test]
fn what_cannot_be_used_is_named() {
    let lab = lab_after(HARD, "--evaluations 100");
    let good = lab.solutions("first");
    let refused = |content: String, words: &str| {
        lab.write("given.jsonl", content);
        lab.run("run a.json --start-from given.jsonl").expect(2).says(words);
    };
    let crowded = format!(r#"{{"instance":"a","solutions":[{{"start":{:?}}}]}}"#, [0; 62]);
    refused(format!("{good}{crowded}"), "given.jsonl, line 2: a schedule for a is not valid");
    refused(format!("{good}{{\"instance\":\"a\"}}"), "line 2: each line needs");
    refused(good.replace(r#""instance":"a""#, r#""instance":"b""#), "no valid schedule for any");
    lab.run("run a.json --start-from nowhere").expect(2).says("nowhere");
    lab.run("run a.json --start-from instances").expect(2).says("no experiment here");
    assert!(!lab.path("out").exists());

    lab.write("renamed.json", lab.read("a.json"));
    lab.succeed(&format!("generate {HARD} --seed 2 --out b.json"));
    lab.succeed("run renamed.json b.json --evaluations 9 --start-from first")
        .says("no schedule for 1 of the instances, such as b");
}
