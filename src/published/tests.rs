use super::*;
use crate::input::discover;
use crate::input::testing::{assert_survives_damage, benchmark_data};
use crate::problems::Registry;

const BEST_KNOWN: &str = "solutionlist data/j60hrs.sm\n====\nPar\tInst\tMakespan\tDate\tAuthor\n====\n\
                          1\t1\t77\t\tTue Apr  2 1996  A. Name\n1\t10\t80\t\tTue Apr  2 1996  A. Name\n";
const LOWER: &str = "Bounds for the problems in j60.sm.tgz.\n====\nPar  Inst    UB   LB   Author LB\n\
                     ====\n  1   1    79    70   A. Name\n  1  10    80    80    *    \n====\n";
const GHENT: &str = "Title;RG\nNumber;2\nID;Ref1;Ref2;LB value;LB ref;UB value;OPT value;CNC\n\
                     1;RG_1.rcp;0;88;CPM;90;0;1,475\n2;RG_2.rcp;0;0;0;0;85;16,963\n\
                     # Record sets:\nID;1\n# Reference;\"unpaired\n# Date;1992\n";

fn matched(files: &[(&str, &str)], names: &[&str]) -> Result<Matched, InputError> {
    let sources: Vec<Source> = files.iter().map(|&(name, text)| Source::new(name, text)).collect();
    match_sources(&sources, &in_one_set(names))
}

fn in_one_set<'a>(names: &[&'a str]) -> Vec<Subject<'a>> {
    names
        .iter()
        .map(|name| Subject { name, set: "all", is_project: false, is_maximised: false })
        .collect()
}

/// Who gets which upper bound. Each instance is `set/name`, and only the set `j30` is `rcpsp`'s.
fn uppers(files: &[(&str, &str)], names: &[&str]) -> Vec<String> {
    let sources: Vec<Source> = files.iter().map(|&(name, text)| Source::new(name, text)).collect();
    let subjects = names.iter().map(|name| {
        let set = name.split_once('/').unwrap().0;
        Subject { name, set, is_project: set != "j30", is_maximised: false }
    });
    let found = match_sources(&sources, &Vec::from_iter(subjects)).unwrap().by_name;
    found.iter().map(|(name, bounds)| format!("{name} {}", bounds.upper.unwrap())).collect()
}

fn plain(rows: &str, names: &[&str]) -> Matched {
    matched(&[("b.csv", &format!("instance,lower,upper\n{rows}"))], names).unwrap()
}

fn between(lower: f64, upper: f64) -> Published {
    Published { lower: Some(lower), upper: Some(upper) }
}

#[test]
fn files_merge_into_the_tightest_bounds() {
    let found = matched(&[("a", BEST_KNOWN), ("b", LOWER)], &["j601_1", "old/j601_10"]).unwrap();
    assert_eq!(found.by_name["j601_1"], between(70.0, 77.0));
    assert_eq!(found.by_name["old/j601_10"], between(80.0, 80.0));
    assert_eq!(found.warnings, [""; 0]);
}

#[test]
fn a_psplib_table_serves_only_its_own_set_whatever_its_name() {
    let found = matched(&[("j120hrs.sm", BEST_KNOWN)], &["j1201_1"]).unwrap();
    assert!(found.by_name.is_empty());
    let warning = "j120hrs.sm: no instance matches any of its 2 rows, such as `j601_1` on line 5";
    assert_eq!(found.warnings, [warning]);
}

#[test]
fn a_table_without_a_set_needs_one_in_its_name() {
    let table = "Paramter Instance Makespan CPU-Time[sec.]\n---\n1 1 43 0.30\n";
    let under = |name| matched(&[(name, table)], &["j301_1"]).unwrap();
    assert_eq!(under("j60/J30OPT.SM").by_name["j301_1"], between(43.0, 43.0));
    assert_eq!(
        under("mine-j30.txt").by_name["j301_1"],
        Published { lower: None, upper: Some(43.0) }
    );
    assert!(under("opt.sm").by_name.is_empty());
    assert!(under("opt.sm").warnings[0].contains("which PSPLIB set"));
}

#[test]
fn single_mode_and_multi_mode_bounds_keep_to_their_families() {
    let (table, sheet) = ("Par Inst Makespan\n1 1 43\n", "instance,upper\nj301_1,50\n");
    let both = ["j30/j301_1", "j30.mm/j301_1"];
    assert_eq!(uppers(&[("j30opt.sm", table)], &both), ["j30/j301_1 43"]);
    assert_eq!(uppers(&[("j30hrs.mm", table)], &both), ["j30.mm/j301_1 43"]);
    assert_eq!(uppers(&[("j30.csv", sheet)], &both), ["j30/j301_1 50"]);
    assert_eq!(uppers(&[("j30.mm.csv", sheet)], &both), ["j30.mm/j301_1 50"]);
    assert_eq!(uppers(&[("j30.mm.csv", sheet)], &both[..1]), [""; 0]);
    assert_eq!(uppers(&[("b.csv", "instance,upper\nj301_1.mm,9")], &both), ["j30.mm/j301_1 9"]);
}

#[test]
fn bounds_do_not_leak_to_a_namesake_in_another_set() {
    let sheet = "instance,upper\nPSP1,10\nPSP2,20\n";
    let names = ["sm_j10/PSP1", "sm_j30/PSP1", "sm_j30/PSP2", "ubo100/psp2"];
    assert_eq!(uppers(&[("best/SM_J10.csv", sheet)], &names), ["sm_j10/PSP1 10"]);
    assert_eq!(uppers(&[("mine.csv", sheet)], &names[..3]), [""; 0]);
    let files = [("sm_j20.csv", sheet), ("ubo100.csv", "instance,upper\npsp2,99\n")];
    assert_eq!(uppers(&files, &names), ["ubo100/psp2 99"]);
}

#[test]
fn an_instance_may_be_listed_as_infeasible() {
    let found = plain("a,infeasible,infeasible\nb,,Infeasible\nc,infeasible,7\n", &["a", "b", "c"]);
    assert_eq!(Vec::from_iter(found.by_name.into_values()), [Published::INFEASIBLE; 2]);
    assert!(found.warnings[0].starts_with("the bounds of c are not used"));
}

#[test]
fn ghent_tables_write_zero_for_unknown_and_end_in_sources() {
    let found = matched(&[("RG.csv", GHENT)], &["RG_1", "RG_2"]).unwrap();
    assert_eq!(
        Vec::from_iter(found.by_name.into_values()),
        [between(88.0, 90.0), between(85.0, 85.0)]
    );
    assert_eq!(found.warnings, [""; 0]);
}

#[test]
fn a_plain_table_may_have_titles_gaps_and_decimal_commas() {
    let text = "My results\n\nUpper bound;Instance;LB\n12,5;A.json;0\n;b;3\n-;c;\n9;d;1\n";
    let found = matched(&[("b.csv", text)], &["a", "b", "c"]).unwrap();
    let expected = [between(0.0, 12.5), Published { lower: Some(3.0), upper: None }];
    assert_eq!(Vec::from_iter(found.by_name.into_values()), expected);
    assert_eq!(
        found.warnings,
        ["b.csv: no instance matches 1 of its 4 rows, such as `d` on line 7"]
    );
}

#[test]
fn paths_pick_among_instances_of_one_stem() {
    let names = ["Set1/Pat1", "Set2/Pat1", "Pat2", "x.sm", "x.rcp"];
    let found =
        plain("data\\Set2\\Pat1.rcp,1,2\nSet1/Pat2,3,4\nx.rcp,5,6\nSet3/Pat1,7,8\n", &names);
    assert_eq!(Vec::from_iter(found.by_name.keys()), ["Pat2", "Set2/Pat1", "x.rcp"]);
    assert_eq!(found.by_name["Set2/Pat1"], between(1.0, 2.0));
}

#[test]
fn a_row_for_another_set_does_not_serve_its_namesake() {
    let upper = |rows: &str, set| {
        let subject = Subject { name: "Pat1", set, is_project: false, is_maximised: false };
        let source = Source::new("b.csv", format!("instance,upper\n{rows}\n"));
        match_sources(&[source], &[subject]).unwrap().by_name.get("Pat1").and_then(|b| b.upper)
    };
    assert_eq!(upper("Set2/Pat1,9", "Set1"), None);
    assert_eq!(upper("data/Set2/Pat1.rcp,9\ndata/Set1/Pat1.rcp,7", "Set1"), Some(7.0));
    assert_eq!(upper("hard/Pat1,9\neasy/Pat2,7", "easy"), None);
    assert_eq!(upper("data/Pat1.rcp,9", "mine"), Some(9.0));
}

#[test]
fn ranges_spellings_and_solvers_results_are_read() {
    let open = Published { lower: None, upper: Some(105.0) };
    let cases = [
        ("problem,optimum\nj301_1.sm,104..105", between(104.0, 105.0)),
        ("name,optimum\nJ30_1_1,..105", open),
        ("name,best known\nj30_01_01.sm,105*", between(105.0, 105.0)),
        ("problem,optimum\nj301_1,unsat", Published::INFEASIBLE),
        (
            "Model name;Status;Objective;Lower bound\nrcpsp_j30_j301_1;Solution;105;104",
            between(104.0, 105.0),
        ),
        ("instance,status,makespan\nj301_1,OPTIMAL,105\nj301_1,UNKNOWN,0", between(105.0, 105.0)),
        ("instance,makespan,optimal\nj301_1,105,False", open),
        ("instance,objective,best bound\nj301_1,107,104\nj301_1,105,90", between(104.0, 105.0)),
    ];
    for (text, expected) in cases {
        let found = matched(&[("b.csv", text)], &["j301_1"]).unwrap();
        assert_eq!(found.by_name.get("j301_1"), Some(&expected), "{text}");
    }
    let other_family = "Model name;Objective\nmmrcpsp_PSPLIB_j301_1;39";
    assert!(matched(&[("b.csv", other_family)], &["j301_1"]).unwrap().by_name.is_empty());
}

#[test]
fn what_a_solver_found_is_a_lower_bound_on_a_maximum() {
    let subject = Subject { name: "a", set: "all", is_project: false, is_maximised: true };
    let source = Source::new("b.csv", "instance,objective,bound\na,20,25\n");
    assert_eq!(match_sources(&[source], &[subject]).unwrap().by_name["a"], between(20.0, 25.0));
}

#[test]
fn ambiguous_rows_are_named_and_not_used() {
    let found = plain("Pat1,1,2\nA/Pat2,1,9\nB/Pat2,2,8\n", &["A/Pat1", "B/Pat1", "Pat2"]);
    assert!(found.by_name.is_empty());
    let expected = [
        "b.csv, line 2: not used, since `Pat1` could be A/Pat1 or B/Pat1",
        "b.csv, lines 3 and 4: not used, since either could be for Pat2",
    ];
    assert_eq!(found.warnings, expected);
}

#[test]
fn contradictory_rows_are_named_and_not_used() {
    let found = plain("a,5,9\na,1,4\n", &["a"]);
    assert!(found.by_name.is_empty());
    let warning = "the bounds of a are not used: the lower bound 5 (b.csv, line 2) is above the \
                   upper bound 4 (b.csv, line 3)";
    assert_eq!(found.warnings, [warning]);
}

#[test]
fn a_broken_file_is_an_error_with_its_line() {
    let cases = [
        ("instance,lower,upper\na,1,x\n", "line 2: the value under `upper` must be a number"),
        ("instance,lower,upper\na,1\n", "line 2: 3 cells expected, 2 found"),
        ("instance,lower,upper\na,1,5,2,5\n", "line 2: 3 cells expected, 5 found"),
        ("instance,lower,upper\n", "line 1: no row of bounds"),
        ("id,duration\n1,2\n", "line 1: not a file of bounds"),
        ("j30\nPar Inst UB LB\n1 1 43\n", "line 3: a row begins with 4 numbers, not 3"),
        (&BEST_KNOWN[..BEST_KNOWN.find("80").unwrap() + 1], "line 6: the file ends in the middle"),
    ];
    for (text, expected) in cases {
        let error = matched(&[("b", text)], &["a"]).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn no_damage_to_a_file_of_bounds_harms_the_reader() {
    for valid in [BEST_KNOWN, LOWER, GHENT, "instance,lower,upper\na/b.sm,1,2.5\nc,,3\n"] {
        assert_survives_damage("bounds", valid.as_bytes(), 500, |bytes| {
            let names = ["j601_1", "RG_1", "a/b", "c/b"];
            Source::decode("b", bytes)
                .and_then(|source| match_sources(&[source], &in_one_set(&names)))
                .is_ok()
        });
    }
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn the_published_files_cover_their_sets_and_agree_with_the_instances() {
    // Each set with its files, and how many of its instances each file lists.
    let sets: [(&str, &[(&str, usize)]); 4] = [
        ("psplib/j30.sm.zip", &[("j30opt.sm", 480), ("J30.csv", 480)]),
        ("psplib/j60.sm.zip", &[("j60hrs.sm", 480), ("j60lb.sm", 410), ("J60_1.csv", 480)]),
        ("psplib/j120.sm.zip", &[("j120hrs.sm", 600), ("j120lb.sm", 184), ("J120_0.csv", 600)]),
        ("rg300", &[("RG300_0.csv", 48)]),
    ];
    let registry = Registry::default();
    for (set, own) in sets {
        let instances = discover(&[benchmark_data(set)], &["sm", "rcp"]).unwrap();
        let names: Vec<&str> = instances.iter().map(|file| file.name.as_str()).collect();
        let (names, mut all) = (in_one_set(&names), Vec::new());
        for &(file, _) in sets.iter().flat_map(|(_, files)| *files) {
            let path = benchmark_data("bounds").join(file);
            let expected = own.iter().find(|own| own.0 == file).map_or(0, |own| own.1);
            let found = match_bounds(std::slice::from_ref(&path), &names).unwrap();
            assert_eq!(found.by_name.len(), expected, "{file} on {set}");
            all.push(path);
        }
        let found = match_bounds(&all, &names).unwrap();
        let others = found.warnings.iter().filter(|text| !text.contains("no instance matches"));
        assert_eq!(Vec::from_iter(others), [""; 0]);
        for file in &instances {
            let Published { lower, upper } = found.by_name[&file.name];
            let critical_path = registry.read(&file.source).unwrap().critical_path_length();
            assert!(critical_path <= lower && lower <= upper, "{}", file.name);
        }
    }
}
