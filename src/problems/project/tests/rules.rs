use std::sync::Arc;

use serde_json::json;

use crate::problems::Family;
use crate::problems::checked_runs::parsed;
use crate::problems::project::Project;

fn project(tasks: &str) -> Arc<Project> {
    let text = format!(
        "problem = 'project'
         resources = [{{id = 'crew', capacity = 2}}, {{id = 'cash', budget = 5}}, {{id = 'fuel', budget = 5}}]
         projects = [{{id = 'A'}}, {{id = 'B', release = 2}}]
         tasks = [{tasks}]"
    );
    parsed("a.toml", &text)
}

fn portfolio() -> Arc<Project> {
    project(
        "{id = 'a', project = 'A', modes = [{duration = 2, demands = [2, 5, 0]}, {duration = 4, demands = [1, 1, 0]}]},
         {id = 'b', project = 'A', duration = 3, demands = {crew = 1}, after = [{task = 'a', link = 'SS', min_lag = 1, max_lag = 3}]},
         {id = 'c', project = 'B', deadline = 9, modes = [{duration = 1, demands = {cash = 1}}, {duration = 2}]}",
    )
}

#[test]
fn each_broken_constraint_is_named() {
    let verdict =
        |start: [u32; 3], mode: [u32; 3]| portfolio().check(&json!({"start": start, "mode": mode}));
    assert_eq!(verdict([0, 1, 2], [2, 1, 1]), Ok(vec![4.0]));
    let cases = [
        (
            [0, 0, 2],
            [2, 1, 1],
            "activity a starts at 0 and activity b starts at 0, a lag of 0, below the minimum of 1",
        ),
        ([0, 4, 2], [2, 1, 1], "a lag of 4, above the maximum of 3"),
        ([0, 1, 1], [2, 1, 1], "activity c starts at 1, before its release at 2"),
        ([0, 1, 8], [2, 1, 2], "activity c finishes at 10, after its deadline 9"),
        (
            [0, 1, 2],
            [1, 1, 2],
            "resource crew is exceeded: at time 1 activities a, b need 3 of its 2",
        ),
        ([0, 2, 2], [1, 1, 1], "resource cash is exceeded: the modes need 6 of its 5"),
        ([0, 1, 2], [2, 2, 1], "the mode of activity b must be from 1 to 1, not 2"),
        ([0, 1, 2], [0, 1, 1], "the mode of activity a must be from 1 to 2, not 0"),
    ];
    for (start, mode, expected) in cases {
        let error = verdict(start, mode).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn modes_may_be_left_out_only_if_there_is_no_choice() {
    assert_eq!(project("{id = 1, duration = 2}").check(&json!({"start": [3]})), Ok(vec![5.0]));
    assert!(portfolio().check(&json!({"start": [0, 1, 2]})).unwrap_err().contains("`mode` array"));
}

#[test]
fn each_kind_of_link_joins_its_own_ends() {
    for (kind, path) in [("FS", 18.0), ("SS", 13.0), ("FF", 15.0), ("SF", 10.0)] {
        let link = format!("{{task = 1, link = '{kind}', min_lag = 10}}");
        let project = project(&format!(
            "{{id = 1, duration = 5}}, {{id = 2, duration = 3, after = [{link}]}}"
        ));
        assert_eq!(project.critical_path(), Some(path), "{kind}");
        assert!(project.check(&json!({"start": [0, path - 3.0]})).is_ok());
        assert!(project.check(&json!({"start": [0, path - 4.0]})).is_err());
    }
}

#[test]
fn each_kind_of_infeasibility_is_proved() {
    let either = |id| {
        format!(
            "{{id = {id}, modes = [{{duration = 1, demands = [0, 3, 0]}}, {{duration = 1, demands = [0, 0, 3]}}]}}"
        )
    };
    let cases = [
        ("{id = 1, duration = 1, after = [2]}, {id = 2, duration = 0, after = [1]}", "cycle of positive length: "),
        ("{id = 1, duration = 1, demands = [3, 0, 0]}", "task 1 needs 3 of resource crew, whose capacity is 2"),
        ("{id = 1, duration = 0, demands = [0, 6, 0]}", "the tasks need at least 6 of cash, which has 5"),
        (&[1, 2, 3].map(either).join(","), "no choice of modes is within the budgets"),
        ("{id = 1, duration = 3, project = 'B', deadline = 4}", "task 1 cannot finish before 5"),
        (
            "{id = 1, duration = 3, demands = [2, 0, 0]},
             {id = 2, duration = 3, demands = [1, 0, 0], after = [{task = 1, link = 'SS', max_lag = 2}]}",
            "make tasks 1 and 2 overlap",
        ),
    ];
    for (tasks, expected) in cases {
        let proof = project(tasks).impossibility().unwrap_or_default();
        assert!(proof.contains(expected), "{tasks}: {proof}");
    }
    assert_eq!(project(&[1, 2].map(either).join(",")).impossibility(), None);
}

#[test]
fn a_projects_delay_counts_from_its_own_earliest_end() {
    let solution = json!({"start": [0, 3, 6], "mode": [2, 1, 2]});
    assert_eq!(portfolio().critical_path(), Some(4.0));
    assert_eq!(portfolio().project_delay(&solution), Some(((6.0 - 4.0) + (8.0 - 3.0)) / 2.0));
    assert_eq!(project("{id = 1, duration = 2}").project_delay(&json!({"start": [3]})), None);
}

#[test]
fn a_picture_shows_modes_projects_and_what_is_spent() {
    let picture = portfolio().picture(&json!({"start": [0, 1, 2], "mode": [2, 1, 1]})).unwrap();
    let bar = &picture.bars[0];
    assert_eq!(
        (&*bar.task, bar.finish, bar.assigned.as_deref()),
        ("a, mode 2", 4.0, Some("project A"))
    );
    let cash = &picture.profiles[1];
    assert_eq!((&*cash.name, cash.limit), ("cash, spent", Some(5.0)));
    assert_eq!(cash.steps, [(0.0, 1.0), (2.0, 2.0)]);
}
