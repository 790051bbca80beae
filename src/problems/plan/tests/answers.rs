use serde_json::json;

use super::options;
use crate::input::Source;
use crate::problems::Registry;

const TABLE: &str = "id,name,duration,pred,Resource Names\n1,Rooms,,,\n1.1,Hall,1.5d,,Ines\n\
                     1.2,Loft,1d,,\"Ines[50%],Olu\"\n2,Roof,4d,,\n3,Sweep,0.5d,1.2SS+1d,\n";

#[test]
fn slack_counts_links_and_the_order_on_each_resource() {
    let read = Registry::default().read_with(&Source::new("a.csv", TABLE), &options(""));
    let (instance, plan) = read.map(|(instance, plan)| (instance, plan.unwrap())).unwrap();
    let mut solution = json!({"objectives": {"makespan": 4}, "start": [0, 1.5, 0, 2.5]});
    let as_written = solution.clone();
    plan.solution_in_periods(&mut solution);
    assert_eq!(instance.verify(&solution), Ok(vec![8.0]));
    let late = json!({"start": [2, 5, 0, 7]});
    assert_eq!(plan.pulled_forward(&late).unwrap()["start"], solution["start"]);
    let mut picture = instance.draw(&solution).unwrap();
    plan.relabel(&mut picture);
    let rows = plan.timetable(&picture).into_iter().map(|row| {
        format!(
            "{} {} {}-{} +{} {}",
            row.id, row.name, row.start, row.finish, row.slack, row.resources
        )
    });
    // Hall has no successor, but Ines is due at the loft, and the sweeping follows that.
    let expected = [
        "1 Rooms 0-2.5 +1 ",
        "1.1 Hall 0-1.5 +1 Ines",
        "1.2 Loft 1.5-2.5 +1 Ines[50%], Olu",
        "2 Roof 0-4 +0 ",
        "3 Sweep 2.5-3 +1 ",
    ];
    assert_eq!(Vec::from_iter(rows), expected);
    plan.solution_in_units(&mut solution);
    assert_eq!(solution, as_written);
}
