use super::{outline, plan};

/// Each case is a table with `/` between its rows, then any options, and what it must give.
fn assert_read(cases: &[(&str, &str, &str)]) {
    let read = |&(table, flags, expected): &(&str, &str, &str)| {
        let found = outline(&plan(&(table.replace(" / ", "\n") + "\n"), flags));
        (found != expected).then(|| format!("{table}\n  gives {found}\n  not   {expected}\n"))
    };
    let wrong: String = cases.iter().filter_map(read).collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn the_id_column_is_the_one_that_the_links_refer_to() {
    assert_read(&[
        ("No.,Activity,Duration,Predecessors / 1,A,3,- / 2,B,4,a", "", "A 3; B 4 <A"),
        ("ID,WBS,Name,Duration,Predecessors / 1,1.1,x,3, / 2,1.2,y,4,1.1", "", "1.1 3; 1.2 4 <1.1"),
        ("Task Name,Duration,Predecessors / Dig,3, / Pour,4,1", "", "1 3; 2 4 <1"),
        ("Tag,Task,Time,Depends on / p,Dig,3, / q,Pour,4,p", "", "p 3; q 4 <p"),
        (",id,duration,predecessors / 0,1,3, / 1,2,4,1.0", "", "1 3; 2 4 <1"),
        ("id,duration,predecessors / 0,3, / 1,4,0", "", "0 3; 1 4 <0"),
        (
            "Nr.;Vorgangsname;Dauer;Vorgänger / 1;x;3 Tage; / 2;y;1,5 Tage;1AA+1 Tag",
            "",
            "1 3; 2 1.5 <1SS+1; days",
        ),
        (
            "A,3 / B,4,A / C,1,A,B",
            "--column id=1 --column duration=2 --column predecessors=3",
            "A 3; B 4 <A; C 1 <A <B",
        ),
        (
            "Wat,Hoelang,Na / A,3, / B,4,A",
            "--column id=wat --column duration=Hoelang --column predecessors=Na",
            "A 3; B 4 <A",
        ),
    ]);
}

#[test]
fn links_are_found_wherever_they_stand() {
    assert_read(&[
        (
            "id,duration,predecessors,successors / A,1,,B / B,2,ASS, / C,3,B,",
            "",
            "A 1; B 2 <ASS+0; C 3 <B",
        ),
        ("id,duration,Pred 1,Pred 2 / A,1,, / B,1,, / C,1,A,B", "", "A 1; B 1; C 1 <A <B"),
        ("id,pred,duration,cost / A,,1,9 / B,,1,9 / C,A,B,2,9", "", "A 1; B 1; C 2 <A <B"),
        (
            "id,duration,pred,Resource Names / 1,1,,P / 2,1,, / 3,1,1,2,P,Q",
            "",
            "1 1 P:1/1; 2 1; 3 1 <1 <2 P:1/1 Q:1/1",
        ),
        (
            "id,duration,pred,type,lag / A,1,,, / B,1,,, / C,1,A;B,SS;FF,2;-1",
            "",
            "A 1; B 1; C 1 <ASS+2 <BFF-1",
        ),
        (
            "id,duration,pred,Relationship,Lead / A,4,,, / B,1,A,Finish to Start,1",
            "",
            "A 4; B 1 <AFS-1",
        ),
        (
            "id,duration,pred,type / A,1,, / B,1,, / C,2,A,FS / C,2,B,SS",
            "",
            "A 1; B 1; C 2 <A <BSS+0",
        ),
        ("id,duration,pred / 1,4d, / 2,1d,1SS+50%", "", "1 4; 2 1 <1SS+2; days"),
        (
            "Activity ID,Original Duration,Predecessors,Predecessor Details / A1,2,, / A2,3,A1,A1: FF 2",
            "",
            "A1 2; A2 3 <A1FF+2",
        ),
        (
            "Activity,Time / 1-2,4 / 1-3,2 / 2-3,1 / 3-4,5",
            "",
            "1-2 4; 1-3 2; 2-3 1 <1-2; 3-4 5 <1-3 <2-3",
        ),
        ("id,duration / A,1 / B,2 / Predecessor,Successor,Lag / A,B,3", "", "A 1; B 2 <AFS+3"),
        ("id,duration,pred / A,1, / B,1, / C,1,AB", "", "A 1; B 1; C 1 <A <B"),
        ("id,duration,pred,Priority / 1,1,,1, / 2,1,,1, / 3,1,1,2,", "", "1 1; 2 1; 3 1 <1"),
        ("id,duration / A,1", "--column predecessors=none", "A 1"),
    ]);
}

#[test]
fn resources_come_by_name_or_by_column() {
    let names = "id,duration,pred,Resource Names";
    assert_read(&[
        (
            &format!("{names} / A,1,,Ines[50%] / B,1,,\"ines,Olu\""),
            "",
            "A 1 Ines:1/2; B 1 Ines:2/2 Olu:1/1",
        ),
        (
            &format!("{names} / A,1,,Fitter[300%];Sand[2 tons] / B,1,,Fitter"),
            "",
            "A 1 Fitter:3/3; B 1 Fitter:1/3",
        ),
        (
            &format!("{names} / A,1,,4 men / B,1,,1 man"),
            "--capacity men=5",
            "A 1 men:4/5; B 1 men:1/5",
        ),
        (
            &format!("{names} / A,1,,P / B,1,,Q / C,1,,All"),
            "",
            "A 1 P:1/1; B 1 Q:1/1; C 1 P:1/1 Q:1/1",
        ),
        (&format!("{names} / A,1,,P / Resource Name,Max Units / P,200%"), "", "A 1 P:1/2"),
        (&format!("{names} / A,1,,P /  / ID,Name,Default role / 0,P,Default:0"), "", "A 1 P:1/1"),
        ("id,duration,pred,Labour / A,1,,4 men / Available,,,6 men", "", "A 1 Labour:4/6"),
        ("id,duration,pred,Resources / A,1,,4 men / capacity,,,6", "", "A 1 Resources:4/6"),
        (
            "id,duration,pred,Workers (max 4),Cost,Slack / A,1,,2,50,3",
            "",
            "A 1 Workers (max 4):2/4",
        ),
        ("id,duration,pred,Workers / A,1,,1.5", "--capacity workers=3", "A 1 Workers:3/6"),
        ("id,duration,pred,Resource,Units / A,1,,P,50%", "", "A 1 P:1/2"),
        ("id,duration,pred,Level,Cost / A,1,,1,2 / capacity,,,3,4", "", "A 1 Level:1/3 Cost:2/4"),
        ("id,duration,pred,Resource,Allocation / A,1,,P,50", "", "A 1 P:1/2"),
        (
            "id,duration,pred,Resources,Assignments / A,1,,P,7:50.00 / ID,Name,e-mail / 7,P,",
            "",
            "A 1 P:1/2",
        ),
        ("id,duration,pred,Who / A,1,,Zoë / B,1,,ZOE\u{308}.", "", "A 1 Zoë:1/1; B 1 Zoë:1/1"),
        ("id,duration,pred,Owner / A,1,,P", "", "A 1"),
        ("id,duration,pred,Owner / A,1,,P", "--column resources=Owner", "A 1 P:1/1"),
    ]);
}

#[test]
fn times_are_in_the_smallest_unit_that_the_file_names() {
    let mixed = "id,duration,pred / A,1 wk, / B,2 days?, / C,2h,";
    assert_read(&[
        (mixed, "", "A 40; B 16; C 2; hours"),
        (mixed, "--hours-per-day 7.5 --days-per-week 6", "A 45; B 15; C 2; hours"),
        ("id,Duration (weeks),pred / A,2, / B,0.5,A+1d", "", "A 10; B 2.5 <AFS+1; days"),
        ("id,duration,units,pred / A,2,wks, / B,1,month,", "", "A 2; B 4; weeks"),
        ("id,duration,pred / A,1.25, / B,1/2,A", "", "A 1.25; B 0.5 <A"),
        ("id,duration,pred,Milestone / A,,,Yes / B,2,A,No", "", "A 0; B 2 <A"),
        ("id,Optimistic,Most Likely,Pessimistic,pred / A,1,2,6,", "", "A 2.5"),
        ("id,Normal Time,Crash Time,Normal Cost,pred / A,5,3,100,", "", "A 5"),
    ]);
}

#[test]
fn earliest_starts_and_constraints_bind_but_computed_times_do_not() {
    let dated = "id,duration,pred,Start,Constraint Type,Constraint Date / A,1d,,Mon 3/2/26,As Soon As Possible,NA";
    assert_read(&[
        ("id,duration,pred,Earliest Start,Deadline / A,2,,5,9 / B,1,,,", "", "A 2 >=5 <=9; B 1"),
        ("id,duration,pred,Earliest Start,Latest Start / A,2,,1,1", "", "A 2"),
        (&format!("{dated} / B,2d,,,Start No Earlier Than,Tue 3/10/26"), "", "A 1; B 2 >=6; days"),
        (&format!("{dated} / B,2d,,,Must Finish On,Fri 3/6/26"), "", "A 1; B 2 >=3 <=5; days"),
        (
            "id,duration,pred,Not before / A,4h,,2026-03-03",
            "--start-date 2026-03-02",
            "A 4 >=8; hours",
        ),
    ]);
}

#[test]
fn summaries_pass_their_links_to_their_tasks() {
    let tasks = "2 2; 3 3 <2; 5 1 <3; 6 4 <3";
    assert_read(&[
        (
            "ID,Outline Level,Duration,Pred / 1,1,5, / 2,2,2, / 3,2,3,2 / 4,1,4,1 / 5,2,1, / 6,2,4,",
            "",
            tasks,
        ),
        (
            "ID,WBS,Duration,Pred / 1,1.0,, / 2,1.1,2, / 3,1.2,3,2 / 4,2.0,,1 / 5,2.1,1, / 6,2.2,4,",
            "",
            tasks,
        ),
        ("ID,Parent,Duration,Pred / 2,1,2, / 3,1,3,2 / 5,4,1, / 6,4,4, / 1,,, / 4,,,1", "", tasks),
        (
            "ID,Name,Duration,Pred / 1,Aa,5, / 2,   Bb,2, / 3,   Cc,3,2 / 4,Dd,4,1 / 5,   Ee,1, / 6,   Ff,4,",
            "",
            tasks,
        ),
        (
            "id,duration,pred / 1,, / 1.1,2, / 1.2,3,1.1 / 2,1,1SS+1",
            "",
            "1.1 2; 1.2 3 <1.1; 2 1 <1.1SS+1",
        ),
        ("id;duration;pred / 1;5; / 1,1;2; / 1,2;3;1,1", "", "1,1 2; 1,2 3 <1,1"),
        ("id,duration,pred / 1,2, / 1.1,5,1", "", "1 2; 1.1 5 <1"),
        ("id,duration,pred / 1,2, / 1.1,5,", "--column outline=none", "1 2; 1.1 5"),
        ("id,duration,pred / 1,2, / 1.1,5,", "--column outline=id", "1.1 5"),
    ]);
}

#[test]
fn an_inactive_task_leaves_its_neighbours_in_order() {
    assert_read(&[
        ("id,Active,duration,pred,Who / 1,Yes,1,, / 2,No,5,1,P / 3,Yes,2,2,", "", "1 1; 3 2 <1"),
        ("id,Status,duration,pred / 1,Done,1, / 2,Cancelled,5,1", "", "1 1"),
        ("id,Active,duration,pred / 1,No,5, / 1.1,Yes,5, / 2,Yes,2,1", "", "2 2"),
    ]);
}

#[test]
fn the_account_names_every_column_and_every_row_that_is_no_task() {
    let table = "Kitchen\nID,Name,Duration,Predecessors,Owner,Cost,Active\n,Phase one\n\
                 1,Strip,1 wk,,Al,9,Yes\n# later\n2,Tile,2.5 days,1,,9,Yes\n3,Paint,1d,,,,No\nTotal,,,,,18,\n";
    let expected = [
        "columns: id = `ID`; name = `Name`; duration = `Duration`; predecessors = `Predecessors`; active = `Active`",
        "tasks 2, links 1, family rcpsp",
        "time: days of work; a week is 5 days; tasks start at multiples of 1/2",
        "resources: none",
        "not used, columns: `Owner` (unless --column resources=Owner), `Cost`",
        "not used, inactive tasks: `3`",
        "not used, titles: line 1",
        "not used, comments: line 5",
        "not used, totals: line 8",
        "not used, rows with no duration, link or resource: line 3",
    ];
    assert_eq!(plan(table, "").account, expected);
}
