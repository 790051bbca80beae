use super::{attempt, outline};

pub(super) fn project() -> String {
    let task = |uid: u32, level: u32, hours: u32, rest: &str| {
        format!(
            "<Task><UID>{}</UID><ID>{uid}</ID><Name>R&amp;D {uid}</Name><OutlineLevel>{level}\
             </OutlineLevel><Duration>PT{hours}H0M0S</Duration>{rest}</Task>\n",
            10 * uid
        )
    };
    let link = |uid: u32, kind: u32, lag: i32, format: u32| {
        format!(
            "<PredecessorLink><PredecessorUID>{}</PredecessorUID><Type>{kind}</Type><LinkLag>{lag}\
             </LinkLag><LagFormat>{format}</LagFormat></PredecessorLink>",
            10 * uid
        )
    };
    let constraint =
        "<ConstraintType>4</ConstraintType><ConstraintDate>2026-03-10T08:00:00</ConstraintDate>";
    let tasks = [
        task(0, 0, 99, "<Summary>1</Summary>"),
        task(1, 1, 21, "<Summary>1</Summary>"),
        task(2, 2, 7, "<Baseline><Duration>PT700H0M0S</Duration></Baseline>"),
        task(3, 2, 14, &link(2, 3, 4_200, 7)),
        task(
            4,
            1,
            35,
            &(link(1, 1, 0, 7) + &link(3, 0, -50, 19) + "<DurationFormat>41</DurationFormat>"),
        ),
        task(5, 1, 7, &(link(4, 1, 0, 7) + "<Active>0</Active>")),
        task(6, 1, 0, &(link(5, 1, 0, 7) + &link(2, 2, 28_800, 8) + constraint)),
    ];
    let assignment = |task, resource, units| {
        format!(
            "<Assignment><TaskUID>{task}</TaskUID><ResourceUID>{resource}</ResourceUID><Units>{units}</Units></Assignment>\n"
        )
    };
    let assignments = [assignment(20, 1, 1.5), assignment(30, 2, 9.0), assignment(40, -65535, 1.0)];
    format!(
        "<?xml version='1.0' encoding='UTF-16'?>\n<Project xmlns='http://schemas.microsoft.com/project'>\
         <StartDate>2026-03-02T08:00:00</StartDate><CalendarUID>1</CalendarUID>\
         <MinutesPerDay>420</MinutesPerDay><MinutesPerWeek>2100</MinutesPerWeek>\n\
         <Calendars><Calendar><UID>1</UID><Exceptions><Exception><TimePeriod>\
         <FromDate>2026-03-04T00:00:00</FromDate><ToDate>2026-03-04T23:59:00</ToDate></TimePeriod>\
         <Type>1</Type><DayWorking>0</DayWorking></Exception></Exceptions></Calendar></Calendars>\n\
         <Tasks>{}<Task><UID>7</UID><IsNull>1</IsNull></Task></Tasks><Resources>\
         <Resource><UID>1</UID><Name>Zoë</Name><Type>1</Type><MaxUnits>2.00</MaxUnits></Resource>\
         <Resource><UID>2</UID><Name>Sand</Name><Type>0</Type></Resource></Resources>\n\
         <Assignments>{}</Assignments></Project>\n",
        tasks.concat(),
        assignments.concat()
    )
}

#[test]
fn links_summaries_constraints_and_resources_are_read_in_any_encoding() {
    let expected = "2 1 Zoë:3/4; 3 2 <2SS+1; 4 5 <2 <3 <3FF-1; 6 0 <2SF+2 <4 >=5; days";
    let wide: Vec<u8> = project().encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [project().into_bytes(), project().replace('\n', "\r\n").into_bytes(), wide] {
        let plan = attempt("a.xml", &bytes, "").unwrap();
        assert_eq!(outline(&plan), expected);
        assert_eq!(plan.rows[0].name, "R&D 1");
        let account = plan.account.join("\n");
        for said in ["calendars", "materials and costs: `Sand`", "inactive tasks: `5`", "elapsed"] {
            assert!(account.contains(said), "{account}");
        }
    }
    let free = attempt("a.xml", project().as_bytes(), "--column constraint-type=none").unwrap();
    assert_eq!(outline(&free), expected.replace(" >=5", ""));
}

#[test]
fn a_broken_file_is_refused_with_its_line() {
    let refusal = |text: &str| attempt("a.xml", text.as_bytes(), "").unwrap_err();
    let lost = refusal(&project().replace("<UID>20<", "<UID>21<"));
    assert!(
        lost.contains("line 7: task 3 comes after UID `20`") && lost.contains("an assignment"),
        "{lost}"
    );
    assert!(refusal(&project().replace("</Project>", "")).contains("truncated"));
    assert!(
        refusal("<APIBusinessObjects><Project/></APIBusinessObjects>").contains("in Primavera")
    );
}
