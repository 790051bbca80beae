//! What a report says about one experiment.

use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};

use crate::harness::Lab;

const TIME_COST: &str = "instances/time-cost/budylskiy-20.json";

/// Two tasks that cannot overlap, so every schedule takes the sum of their durations.
pub fn two_tasks(ids: [&str; 2], durations: [u32; 2]) -> String {
    let task = |i: usize| json!({ "id": ids[i], "duration": durations[i], "demands": [2] });
    let resources = [json!({ "id": ids[0], "capacity": 3 })];
    json!({ "problem": "rcpsp", "resources": resources, "tasks": [task(0), task(1)] }).to_string()
}

/// Some columns of a CSV file, a string for each row.
pub fn columns(lab: &Lab, file: &str, names: &str) -> Vec<String> {
    let rows = lab.table(file).into_iter();
    rows.map(|row| Vec::from_iter(names.split(',').map(|name| &*row[name])).join(",")).collect()
}

/// Makespans 7 and 12, over critical paths of 4 and 10.
fn lab_with_results() -> Lab {
    let lab = Lab::new();
    lab.write("suite/a.json", two_tasks(["x", "y"], [3, 4]));
    lab.write("suite/b.json", two_tasks(["x", "y"], [2, 10]));
    lab.succeed("run suite --evaluations 20 --repeats 2 --workers 1");
    lab
}

#[test]
fn the_tables_hold_the_figures_of_the_field() {
    let lab = lab_with_results();
    lab.write("known.csv", "instance,lower,upper\na,7,7\nb,12,12\n");
    lab.succeed("report out --bounds known.csv").says("critical path").says("47.50");
    let header = "instance,problem,algorithm,repeat,islands,workers,evaluations,seconds,best,\
                  lower_bound,best_known,hypervolume,";
    assert!(lab.read("out/runs.csv").starts_with(header));
    assert_eq!(
        columns(&lab, "out/runs.csv", "instance,repeat,best,lower_bound,best_known,status"),
        ["a,0,7,7,7,optimal", "a,1,7,7,7,optimal", "b,0,12,12,12,optimal", "b,1,12,12,12,optimal"]
    );
    let names = "set,runs,mean_best,mean_above_critical_path,mean_gap_to_best_known,at_best_known";
    assert_eq!(columns(&lab, "out/summary.csv", names), ["suite,4,9.5,47.5,0,2"]);
    lab.write("plain", "");
    let mode = |file| lab.path(file).metadata().unwrap().permissions().mode();
    assert_eq!(mode("out/runs.csv"), mode("plain"));
}

#[test]
fn a_beaten_record_is_announced_and_a_disproved_bound_is_not_used() {
    let lab = lab_with_results();
    assert!(!lab.succeed("report out").stdout.contains("NEW BEST"));
    lab.write("known.csv", "instance,lower,upper\na,,8\nb,13,\n");
    lab.succeed("report out --bounds known.csv")
        .says("NEW BEST KNOWN on 1 instance")
        .says("makespan 7 beats the best known 8")
        .says("b: a valid schedule of 12 beats the published bound 13");
    let runs = lab.table("out/runs.csv");
    assert_eq!(runs[0]["gap"], "-12.5");
    assert!(runs[2]["lower_bound"].parse::<u32>().unwrap() <= 12);
}

#[test]
fn a_maximised_objective_is_bounded_from_above() {
    let lab = Lab::new();
    lab.write("known.csv", "instance,lower,upper\nsilva-6,20,21\n");
    lab.succeed(
        "run instances/drcpsp/silva-6.json --bounds known.csv --evaluations 500 --workers 1",
    )
    .says("resources 21 beats the best known 20");
    let names = "best,lower_bound,upper_bound,best_known,gap,status";
    assert_eq!(columns(&lab, "out/runs.csv", names), ["21,,21,20,-5,optimal"]);
}

#[test]
fn an_unfinished_experiment_is_reported_with_what_it_lacks() {
    let lab = lab_with_results();
    let store = rusqlite::Connection::open(lab.path("out/experiment.sqlite")).unwrap();
    let forget = "DELETE FROM details WHERE run > 2; DELETE FROM results WHERE run > 2;
                  UPDATE runs SET failure = 'out of memory' WHERE id = 4";
    store.execute_batch(forget).unwrap();
    lab.succeed("report out")
        .says("1 of 4 runs missing")
        .says("b, auto, repeat 0\n")
        .says("b, auto, repeat 1: out of memory");
    assert_eq!(lab.solutions("out").lines().count(), 2);
    assert_eq!(columns(&lab, "out/runs.csv", "best,status")[2..], [",missing", ",failed"]);
    assert_eq!(columns(&lab, "out/summary.csv", "runs,failed,missing,mean_best"), ["2,1,1,7"]);
}

#[test]
fn the_merged_front_is_what_no_run_dominates() {
    let lab = Lab::new();
    lab.succeed(&format!(
        "run {TIME_COST} --algorithm nsga2 --repeats 4 --evaluations 600 --workers 1"
    ));
    let mut points = Vec::new();
    for line in lab.solutions("out").lines() {
        let run: Value = serde_json::from_str(line).unwrap();
        let values = |s: &Value| ["duration", "cost"].map(|o| s["objectives"][o].as_u64().unwrap());
        points.extend(run["solutions"].as_array().unwrap().iter().map(values));
    }
    points.sort_unstable();
    points.dedup();
    let is_beaten = |p: &[u64; 2]| points.iter().any(|q| q != p && q[0] <= p[0] && q[1] <= p[1]);
    let front = points.iter().filter(|point| !is_beaten(point));
    let front: Vec<_> = front.map(|[duration, cost]| format!("{duration},{cost}")).collect();
    assert!(front.len() < points.len());
    assert!(lab.read("out/fronts.csv").starts_with("instance,duration,cost,algorithm,repeat\n"));
    assert_eq!(columns(&lab, "out/fronts.csv", "duration,cost"), front);

    lab.succeed("report out --schedules");
    let tasks = lab.table("out/schedules.csv");
    let end = |tasks: &[_]| {
        let finish = |task: &BTreeMap<String, String>| task["finish"].parse::<u64>().unwrap();
        tasks.iter().map(finish).max().unwrap().to_string()
    };
    assert_eq!(
        Vec::from_iter(tasks.chunks(20).map(end)),
        columns(&lab, "out/fronts.csv", "duration")
    );
}

#[test]
fn other_model_parameters_make_another_problem() {
    let lab = Lab::new();
    lab.write("known.csv", "instance,upper\nbudylskiy-20,11\n");
    let options = "--set deadline=5,14 --bounds known.csv --evaluations 500 --workers 1";
    let output = lab.run(&format!("run {TIME_COST} {options}"));
    let output = output.says("No valid schedule for 1 instance").says("budylskiy-20(deadline=5): ");
    let output = output.says("Published bounds are not applied");
    assert!(!output.stdout.contains("wins") && !output.stdout.contains("NEW BEST"));
    assert_eq!(columns(&lab, "out/runs.csv", "status,best_known"), ["solved,", "unsolved,"]);
    assert_eq!(columns(&lab, "out/fronts.csv", "instance")[0], "budylskiy-20(deadline=14)");
}

#[test]
fn a_win_is_claimed_only_with_enough_evidence() {
    let lab = Lab::new();
    let run = format!("run {TIME_COST} --algorithm coevolution --algorithm auto --evaluations 300");
    lab.succeed(&format!("{run} --workers 1 --repeats 5"))
        .says("auto leads")
        .says("not significantly");
    lab.succeed(&format!("{run} --workers 1 --repeats 6")).says("auto wins");
    // Six wins of six: 2 of the 64 ways to choose signs are as extreme.
    assert!(lab.read("out/tables.md").contains("| 6 | 0 | 0 | 1.00 | 0.031 | 0.031 | A |"));
}

#[test]
fn names_stay_text_in_every_format() {
    let lab = Lab::new();
    for (name, duration) in [("<script>", 1), ("=cmd()", 2), ("a_b%", 3)] {
        lab.write(&format!("suite/{name}.json"), two_tasks(["</script><!--", "@x"], [duration, 4]));
    }
    lab.succeed("run suite --evaluations 20 --workers 1");
    lab.succeed("report out --schedules");
    assert_eq!(columns(&lab, "out/runs.csv", "instance"), ["<script>", "'=cmd()", "a_b%"]);
    assert_eq!(columns(&lab, "out/schedules.csv", "task")[..2], ["</script><!--", "'@x"]);
    assert!(lab.solutions("out").contains(r#"{"instance":"=cmd()","#));
    let (latex, markdown) = (lab.read("out/tables.tex"), lab.read("out/tables.md"));
    assert!(latex.contains(r"a\_b\% &") && latex.contains(r"\textless{}script\textgreater{} &"));
    assert!(markdown.contains(r"| a\_b% |") && !markdown.contains("<script"));
    let page = lab.read("out/report.html");
    let count = |text| page.matches(text).count();
    assert_eq!([count("<script"), count("</script"), count("<!--")], [2, 2, 0]);
}

#[test]
fn a_time_budget_is_said_to_be_unrepeatable() {
    let lab = Lab::new();
    lab.succeed(&format!("run {TIME_COST} --time 20ms --workers 1")).says("not repeatable");
    assert!(lab.read("out/report.html").contains("not repeatable"));
}

#[test]
fn a_family_that_the_binary_lacks_gives_the_same_tables() {
    let lab = Lab::new();
    lab.succeed(&format!(
        "run {TIME_COST} instances/drcpsp/drcpsp-100.json --evaluations 300 --repeats 2 --workers 1"
    ));
    let figures = || {
        (columns(&lab, "out/runs.csv", "best,gap,igd_plus,upper_bound"), lab.read("out/fronts.csv"))
    };
    let known = figures();
    let store = rusqlite::Connection::open(lab.path("out/experiment.sqlite")).unwrap();
    let rename = "UPDATE instances SET family = 'my-' || family;
                  UPDATE configurations SET family = 'my-' || family;
                  UPDATE families SET name = 'my-' || name";
    store.execute_batch(rename).unwrap();
    // Without traces, nothing but the store's own word tells that more is better.
    let traces =
        "CREATE TEMP TABLE kept AS SELECT * FROM details; UPDATE details SET traces = '[]'";
    store.execute_batch(traces).unwrap();
    lab.succeed("report out").says("lacks the family my-drcpsp, so its schedules are not drawn");
    assert_eq!(figures(), known);

    let as_format_1 = "REPLACE INTO details SELECT * FROM kept; DELETE FROM families";
    store.execute_batch(as_format_1).unwrap();
    lab.succeed("report out")
        .says("lacks the family my-drcpsp")
        .says("resources is taken to be maximised");
    assert_eq!(figures(), known);
}

#[test]
fn a_running_experiment_can_be_reported() {
    let lab = Lab::new();
    let mut running = lab.spawn(&format!("coordinator {TIME_COST} --repeats 3"));
    lab.await_status("out", |_| true);
    lab.succeed("report out").says("3 of 3 runs missing");
    assert!(lab.read("out/report.html").contains("No run has finished"));
    assert!(running.is_running());
}

#[test]
fn classes_are_ranked_by_the_gap_between_bounds() {
    let lab = Lab::new();
    for (name, duration) in [("a_1", 1), ("a_2", 2), ("b_1", 3), ("b_2", 4)] {
        lab.write(&format!("suite/{name}.json"), two_tasks(["x", "y"], [duration, 4]));
    }
    lab.write("known.csv", "instance,lower,upper\na_1,5,5\na_2,6,7\nb_1,7,9\nb_2,8,11\n");
    lab.succeed("run suite --bounds known.csv --evaluations 20 --workers 1");
    let rows = "| b | 2 | 2.50 | 7.50 | 10.00 | 7.50 |\n| a | 2 | 0.50 | 5.50 | 6.00 | 5.50 |\n";
    assert!(lab.read("out/tables.md").contains(rows), "{}", lab.read("out/tables.md"));
}

#[test]
fn a_large_grid_is_cut_short_in_the_page_but_not_in_the_files() {
    let lab = lab_with_results();
    let store = rusqlite::Connection::open(lab.path("out/experiment.sqlite")).unwrap();
    let grow = "WITH RECURSIVE n(i) AS (SELECT 3 UNION ALL SELECT i + 1 FROM n WHERE i < 5100)
                INSERT INTO instances SELECT i, 'copy_' || i, set_name, family, i, NULL, NULL, NULL, json
                FROM n, instances WHERE id = 1;
                INSERT INTO runs SELECT NULL, id, 1, 0, NULL, 1 FROM instances WHERE id > 2";
    store.execute_batch(grow).unwrap();
    lab.succeed("report out").says("and more; see report.html");
    assert!(lab.read("out/report.html").contains("and 5088 more"));
    assert_eq!(lab.table("out/runs.csv").len(), 5_102);
    let page = lab.read("out/report.html");
    assert!(page.contains("100 rows left out; see runs.csv") && !page.contains("copy_5100"));
}
