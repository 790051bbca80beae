use super::{attempt, ms_project, outline, plan};
use crate::input::Source;
use crate::input::testing::{
    assert_survives_damage, examples, gzipped, ods_parts, packed, xlsx_parts,
};
use crate::problems::Registry;

const TASKS: &str = "Kitchen\n\nID|Task Name|Duration|Predecessors|Resource Names|Zoë|Outline Level|Not before\n\
                     1|Prepare|3 days||||1\n2|Strip, \"all\"|2 days||Olu[50%]|50%|2\n\
                     3|Sand|0.5 days|2SS+1d|Olu||2|1\n4|Tile|1 wk|1; 2||100%|1\n";

/// As Primavera exports a project, with codes above the headings.
const PRIMAVERA: [(&str, &str); 5] = [
    (
        "TASK",
        "task_code|task_name|target_drtn_hr_cnt\nActivity ID|Activity Name|Original Duration(d)\nA10|Dig|2\nA20|Pour|3",
    ),
    (
        "RSRC",
        "rsrc_short_name|rsrc_name|def_qty_per_hr\nResource ID|Resource Name|Max Units/Time\nL1|Labour|16h/d",
    ),
    (
        "TASKPRED",
        "pred_task_id|task_id|pred_type|lag_hr_cnt\nPredecessor|Successor|Relationship Type|Lag(d)\nA10|A20|SS|1",
    ),
    (
        "TASKRSRC",
        "task_id|rsrc_id|target_qty\nActivity ID|Resource ID|Budgeted Units(h)\nA10|L1|16",
    ),
    ("USERDATA", "user_data\nDurationQtyType=QT_Day"),
];

#[test]
fn a_workbook_gives_the_same_plan_as_its_text() {
    let text = plan(TASKS, "");
    assert_eq!(
        outline(&text),
        "2 2 Zoë:1/2 Olu:1/2; 3 0.5 <2SS+1 >=1 Olu:2/2; 4 5 <2 <3 Zoë:2/2; days"
    );
    let sheets = [("Notes", "Ask Olu"), ("Plan", TASKS)];
    for (name, parts) in [("a.xlsx", xlsx_parts(&sheets)), ("a.ods", ods_parts(&sheets))] {
        let book = attempt(name, &packed(&parts), "").unwrap();
        assert_eq!((outline(&book), &book.rows), (outline(&text), &text.rows));
        assert!(book.account.contains(&"not used, sheets: `Notes`".to_owned()));
    }
}

#[test]
fn links_and_resources_may_have_sheets_of_their_own() {
    let plan = attempt("a.xlsx", &packed(&xlsx_parts(&PRIMAVERA)), "").unwrap();
    assert_eq!(outline(&plan), "A10 2 Labour:1/2; A20 3 <A10SS+1; days");
}

#[test]
fn among_several_sheets_of_tasks_the_user_chooses() {
    let book = packed(&xlsx_parts(&[("Old", TASKS), ("New", "id|duration|after\n\nA|1|B")]));
    assert!(
        attempt("a.xlsx", &book, "").unwrap_err().contains("`Old`, `New`; choose with --sheet")
    );
    assert!(attempt("a.xlsx", &book, "--sheet old").is_ok());
    assert!(
        attempt("a.xlsx", &book, "--sheet New")
            .unwrap_err()
            .starts_with("a.xlsx, sheet New, line 3:")
    );
}

#[test]
fn a_closed_format_is_refused_with_what_to_export() {
    let cases: [(&str, &[u8], &str); 4] = [
        ("a.mpp", b"\xd0\xcf\x11\xe0", "XML Format"),
        ("a.xls", b"\xd0\xcf\x11\xe0", "as .xlsx"),
        ("a.txt", b"ERMHDR\t8.0", "in P6, choose"),
        ("a.7z", b"7z\xbc\xaf", "unpack"),
    ];
    for (name, bytes, advice) in cases {
        assert!(attempt(name, bytes, "").unwrap_err().contains(advice), "{name}");
    }
}

#[test]
fn a_file_is_known_by_its_content_if_its_extension_is_wrong() {
    let registry = Registry::default();
    let read = |name: &str, bytes: &[u8]| {
        registry.read(&Source::decode(name, bytes).unwrap()).unwrap().json()
    };
    let paths = "rcpsp/tight-30.sm rcpsp/medium-60.rcp rcpsp/house.csv rcpsp/medium-30.json \
                 rcpsp/loose-30.toml project/lags-30.sch project/modes-30.mm project/portfolio-45.rcmp";
    for path in paths.split_whitespace() {
        let bytes = std::fs::read(examples(path)).unwrap();
        for name in [&format!("{path}.txt"), "a", "a.csv", "a.rcp", "a.json", "a.xlsx"] {
            assert_eq!(read(name, &bytes), read(path, &bytes), "{path} as {name}");
        }
        assert_eq!(read(&format!("{path}.gz"), &gzipped(&bytes)), read(path, &bytes));
    }
}

#[test]
fn a_file_that_expands_too_far_is_refused_at_the_limit() {
    let rows = "<table:table-row table:number-rows-repeated='1000'><table:table-cell \
                table:number-columns-repeated='16000'><text:p>x<text:s text:c='100'/></text:p></table:table-cell></table:table-row>";
    let repeated =
        packed(&[("content.xml".to_owned(), format!("<table:table>{rows}</table:table>").into())]);
    for bytes in [repeated, gzipped(&[b' '; 1 << 20]).repeat(200)] {
        let mut error = String::new();
        let memory =
            allocation_counter::measure(|| error = attempt("a.ods", &bytes, "").unwrap_err());
        assert!(error.ends_with("at most 64 MiB"), "{error}");
        assert!(memory.bytes_max < 300 << 20, "{}", memory.bytes_max);
    }
}

#[test]
fn no_damage_to_a_plan_harms_its_reader() {
    let copies = std::env::var("DAMAGED_COPIES").map_or(150, |count| count.parse().unwrap());
    let dated = "ID,Parent,Active,Duration,Pred,Type,Lag,Start,Deadline,Resources,Units\n\
                 1,,Yes,,,,,,,,\n2,1,Yes,1 1/2 d,,,,2026-03-02,Mon 3/9/26,P,50%\n3,1,No,2h,2,SS,1d,,,,\n\
                 4,,Yes,PT4H,\"1,3\",FS;FF,-1h;50%,,,2 men,\nResource,Capacity\nmen,3\n";
    let texts =
        [("a.csv", TASKS.into()), ("a.csv", dated.into()), ("a.xml", ms_project::project().into())];
    let files =
        [("a.csv.gz", gzipped(TASKS.as_bytes())), ("a.xlsx", packed(&xlsx_parts(&PRIMAVERA)))];
    for (name, valid) in texts.into_iter().chain(files) {
        let valid: Vec<u8> = valid;
        assert_survives_damage(name, &valid, copies, |bytes| attempt(name, bytes, "").is_ok());
    }
    // Damage to the archive fails its checksum, so each part is also damaged before it is packed.
    for (name, parts) in
        [("a.xlsx", xlsx_parts(&[("Plan", TASKS)])), ("a.ods", ods_parts(&[("Plan", TASKS)]))]
    {
        for (index, (_, valid)) in parts.iter().enumerate() {
            assert_survives_damage(name, valid, copies, |bytes| {
                let mut parts = parts.clone();
                parts[index].1 = bytes.to_vec();
                attempt(name, &packed(&parts), "").is_ok()
            });
        }
    }
}
