//! Members travel between islands that live in different processes.

use crate::harness::Lab;

const ISLANDS: i64 = 3;
const EVALUATIONS: i64 = 18_000;
const INTERVAL: i64 = 500;

/// Runs one instance with an island in each process, and returns how many immigrants were kept.
/// Each letter holds one elite and, with two objectives, one more Pareto member.
fn kept_across_processes(generator: &str) -> i64 {
    let lab = Lab::new();
    lab.succeed(&format!("generate {generator} --seed 1 --out project.json"));
    let run = format!(
        "run project.json --evaluations {EVALUATIONS} --islands {ISLANDS} --interval {INTERVAL} \
         --migrants 1 --no-early-stop"
    );
    lab.succeed(&format!("{run} --workers {ISLANDS} --out spread"));
    lab.succeed(&format!("{run} --workers 1 --out together"));
    lab.succeed(&format!("{run} --workers 1 --topology none --out isolated"));
    assert_eq!(lab.table("spread/runs.csv")[0]["workers"], ISLANDS.to_string());
    assert_eq!(lab.solutions("spread"), lab.solutions("together"));
    assert_ne!(lab.solutions("spread"), lab.solutions("isolated"), "migration changed nothing");

    let kept = "SELECT sum(value ->> 'immigrants_kept') FROM details, json_each(traces)";
    assert_eq!(lab.count("isolated", kept), 0);
    assert_eq!(lab.count("spread", kept), lab.count("together", kept));
    lab.count("spread", kept)
}

/// With more kept than letters read, an elite and a Pareto member of one letter were both kept.
fn assert_both_kinds_are_kept(generator: &str) {
    // Nothing arrives in an island's first two epochs.
    let letters = EVALUATIONS / INTERVAL - 2 * ISLANDS;
    let kept = kept_across_processes(generator);
    assert!(kept > letters, "{kept} kept from {letters} letters");
}

#[test]
fn rcpsp_keeps_elites() {
    assert!(kept_across_processes("rcpsp --tasks 90 --set resource_strength=0.15") > 0);
}

#[test]
fn sequencing_keeps_elites() {
    assert!(kept_across_processes("sequencing --tasks 120") > 0);
}

#[test]
fn drcpsp_keeps_elites() {
    assert!(kept_across_processes("drcpsp --tasks 400") > 0);
}

#[test]
fn time_cost_keeps_elites_and_pareto_members() {
    assert_both_kinds_are_kept("time-cost --tasks 150 --set resources=4");
}

#[test]
fn staffing_keeps_elites_and_pareto_members() {
    assert_both_kinds_are_kept("staffing --tasks 20");
}
