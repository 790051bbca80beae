//! Several budgets and seeds in one folder.

use crate::harness::Lab;
use crate::report_files::columns;

fn lab() -> Lab {
    let lab = Lab::new();
    lab.succeed("generate rcpsp --tasks 60 --seed 1 --set resource_strength=0.15 --out a.json");
    lab
}

#[test]
fn each_budget_gives_the_runs_that_it_would_give_alone() {
    let lab = lab();
    let run = "run a.json --algorithm hga --algorithm auto --repeats 2";
    lab.succeed(&format!("{run} --evaluations 1000,50 --evaluations 200,50")).says("by budget");
    let figures = "budget,algorithm,repeat,evaluations,best";
    let mut alone = Vec::new();
    for budget in [50, 200, 1000] {
        lab.succeed(&format!("{run} --evaluations {budget} --out {budget}"));
        alone.extend(columns(&lab, &format!("{budget}/runs.csv"), figures));
        let field = format!(r#""budget":{budget},"#);
        let lines = lab.solutions("out");
        let own = lines.lines().filter(|line| line.contains(&field));
        let own: String = own.map(|line| line.replace(&field, "") + "\n").collect();
        assert_eq!(own, lab.solutions(&budget.to_string()));
    }
    let mut together = columns(&lab, "out/runs.csv", figures);
    alone.sort();
    together.sort();
    assert_eq!(together, alone);
    let headings = "| 50 evaluations | 200 evaluations | 1,000 evaluations |";
    assert!(lab.read("out/tables.md").contains(headings));
}

#[test]
fn a_later_command_adds_a_budget_or_a_seed_and_runs_only_that() {
    let lab = lab();
    lab.succeed("run a.json --evaluations 100");
    lab.succeed("run a.json --evaluations 100,300").says("1 run to do");
    lab.succeed("run a.json --evaluations 100 --seed 18446744073709551615").says("1 run to do");
    lab.succeed("run a.json --time 20ms,40ms").says("2 runs to do");
    assert_eq!(
        columns(&lab, "out/runs.csv", "algorithm,budget,seed"),
        ["auto,100,0", "auto,100,18446744073709551615", "auto,300,0", "auto,20ms,0", "auto,40ms,0"]
    );
    assert_eq!(columns(&lab, "out/summary.csv", "runs"), ["2", "1", "1", "1"]);
    lab.succeed("run a.json --evaluations 300").says("1 of 1 runs are already finished");
}

#[test]
fn a_bad_budget_among_good_ones_is_refused() {
    let lab = lab();
    lab.run("run a.json --evaluations 50,000").expect(2).says("evaluations must be from 1");
    lab.run("run a.json --evaluations 50,many").expect(2).says("many");
    lab.run("run a.json --time 1s,soon").expect(2).says("soon");
    assert!(!lab.path("out").exists());
}
