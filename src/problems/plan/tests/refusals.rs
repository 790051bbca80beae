use super::attempt;

fn refusal(table: &str, flags: &str) -> String {
    attempt("a.csv", (table.replace(" / ", "\n") + "\n").as_bytes(), flags)
        .map(|plan| plan.account)
        .unwrap_err()
}

#[test]
fn where_two_readings_differ_the_refusal_says_how_to_settle_it() {
    let cases = [
        (
            "No.,Task,Duration,Pred / 1,2,1, / 2,1,1, / 3,3,1,1",
            "--column id=No. or --column id=Task",
        ),
        ("id,duration,pred,Workers / A,1,,2", "--capacity Workers=N"),
        ("id,duration,pred,Resources / A,1,,4 men", "--capacity men=N"),
        ("id,duration,pred,Resources / A,1,,2;0", "give each resource a column"),
        ("id,duration,pred,Needs / A,1,, / B,1,,A", "--column predecessors=Needs"),
        ("id,duration,pred / 1,2, / 1.1,5,", "--column outline=none"),
        ("id,duration,pred / A,2h, / B,3,", "line 3: the time 3 has no unit"),
        ("id,duration,pred / A,2d, / B,3m,", "write `min` or `mo`"),
        ("id,Duration A,Duration B,pred / A,1,2,", "--column 'duration=Duration A'"),
        ("id,duration,pred,Not before / A,1,,2026-03-03", "--start-date"),
        ("id,duration,pred,Start,Deadline / A,1,,2/3/26,4/3/26", "the day or the month first"),
        ("id,duration,pred,type / A,1,, / B,1,ASS,FF", "contradicts the list of links"),
        (
            "id,duration,pred,Who / 1,,, / 1.1,1,,P / 1.2,1,,P / 2,1,1SS,",
            "first or last of summary 1",
        ),
        ("id,Start,Finish,pred / A,2026-03-02,2026-03-09,", "--column duration=HEADING"),
        ("id,duration,pred / A,1, / B;2;A", "line 3: the cells of this row are not separated"),
        ("id,duration,pred,Summary / 1,3,,Yes / 2,3,,No", "line 2: this row is a summary"),
        (
            "id,duration,pred,Priority / 1,3,,1 / 2,3,,1 / 3,1,1,2,",
            "line 4: 4 cells expected, 5 found",
        ),
        ("id,duration,pred,Not before / A,1,,46091", "46091 could be a date"),
        ("id,duration / A,1", "--column predecessors=none"),
    ];
    for (table, expected) in cases {
        assert!(refusal(table, "").contains(expected), "{table}: {}", refusal(table, ""));
    }
    assert!(
        refusal("id,duration,pred / A,1,", "--column ignore=prde").contains("did you mean `pred`")
    );
}

#[test]
fn a_link_to_a_deleted_row_is_not_taken_for_a_row_number() {
    let error = refusal("ID,Duration,Pred / 1,1, / 2,1,1 / 4,1,2 / 5,1,3", "");
    assert_eq!(error, "a.csv, line 5: task 5 comes after 3, but no task has that id");
}

#[test]
fn all_problems_are_named_at_once() {
    let table = "id,duration,pred,Crew,Cranes / A,soon,,1,1 / B,2,Z,9,1 / C,1,D,, / D,1,C,, / A,3,,, / capacity,,,2,";
    let error = refusal(table, "");
    let expected = [
        "line 2: the value under `duration` must be a time",
        "line 3: task B comes after Z",
        "line 3: activity B needs 9 of resource Crew",
        "line 4: precedence cycle: C -> D -> C",
        "line 6: two tasks have the id A",
        "line 7: column `Cranes` has no capacity",
    ];
    assert_eq!(error.lines().count(), expected.len(), "{error}");
    assert!(expected.iter().all(|cause| error.contains(cause)), "{error}");
}

#[test]
fn one_fault_in_every_row_does_not_hide_the_others() {
    let rows: String = (1..=100).map(|id| format!(" / {id},soon,")).collect();
    let error = refusal(&format!("id,duration,pred{rows} / 101,1,999"), "");
    assert!(error.contains("(and 92 more like this)") && error.contains("after 999"), "{error}");
}
