//! Programs that go on too long, take too much or break.

use super::{assert_row, await_processes, is_alive, lab_with, rows_by_algorithm};

#[test]
fn at_the_time_limit_a_program_is_asked_to_stop_and_then_killed_with_all_that_it_started() {
    let deaf = "trap '' TERM; sleep 999 & a=$!; setsid sleep 999 & echo $$ $a $! > $lab/ids
                say 5; wait";
    let programs = [
        ("polite", "trap 'say 3; exit 1' TERM; say 9; sleep 999 & wait", ""),
        ("wrapped", "(trap 'sleep 0.1; say 4; exit' TERM; sleep 999 & wait) & wait", ""),
        ("deaf", deaf, ""),
        ("careless", "(setsid sleep 999 & echo $! > $lab/orphan); say 6", ""),
    ];
    let lab = lab_with("time = '3s'", &programs);
    lab.succeed("run e.toml --workers 4");
    let rows = rows_by_algorithm(&lab);
    for (name, best) in [("polite", "6"), ("wrapped", "7"), ("deaf", "8"), ("careless", "9")] {
        assert_row(&rows[name], "solved", best, "");
    }
    let started = [await_processes(&lab, "ids"), await_processes(&lab, "orphan")].concat();
    assert_eq!((started.len(), started.into_iter().any(is_alive)), (4, false));
}

#[test]
fn a_crash_a_hang_a_flood_or_a_missing_program_fails_its_own_run_and_keeps_its_log() {
    let programs = [
        (
            "crash",
            "echo >> $lab/tries; say 4; seq 100 >&2; echo 'bad\tluck' >&2; kill -SEGV $$",
            "",
        ),
        ("hang", "echo thinking; sleep 999", "timeout = '2s'"),
        ("slow", "say 4; sleep 999", "timeout = '2s'"),
        ("lines", "yes flood", ""),
        ("one-line", "cat /dev/zero", ""),
        ("errors", "yes flood >&2", ""),
        ("sound", "say 2", ""),
    ];
    let lab = lab_with("", &programs);
    let others = "[[algorithms]]\nname = 'auto'\n\
                  [[algorithms]]\nname = 'absent'\ncommand = ['no-such-solver']";
    lab.write("e.toml", lab.read("e.toml") + others);
    // Far less than any of the floods.
    lab.spawn_limited("-d 600000", "run e.toml --workers 2").wait().expect(1).says("6 runs failed");
    let rows = rows_by_algorithm(&lab);
    for part in ["SIGSEGV", "its best makespan was 7", "99\n100", "bad luck"] {
        assert_row(&rows["crash"], "failed", "", part);
    }
    assert_eq!(lab.read("tries"), "\n");
    assert_row(&rows["hang"], "failed", "", "stopped after 2s. The end of its log:\nthinking");
    assert_row(&rows["slow"], "solved", "7", "stopped at its timeout of 2s");
    for flood in ["lines", "one-line", "errors"] {
        assert_row(&rows[flood], "failed", "", "printed more than 1 GiB");
        assert!(rows[flood]["note"].len() < 3_000);
    }
    assert_row(&rows["absent"], "failed", "", "cannot run `no-such-solver`");
    assert_row(&rows["sound"], "optimal", "5", "");
    assert_row(&rows["auto"], "optimal", "5", "");
}

#[test]
fn memory_is_capped_over_all_processes_and_recorded_with_the_cpu_time() {
    // dd fills its buffer, and holds it while nobody reads.
    let hold = "hold() { dd if=/dev/zero bs=40M count=1 | (head -c 1; touch $1; sleep 999) >&2 & }";
    let greedy = format!("{hold}\nsay 2; hold a; hold b; wait");
    let modest = format!(
        "{hold}\nhold a; until [ -e a ]; do sleep 0.1; done; sleep 1
         (ulimit -t 1; while :; do :; done); say 2"
    );
    let lab =
        lab_with("", &[("greedy", &greedy, "memory = '64M'"), ("modest", &modest, "memory = 64")]);
    lab.run("run e.toml --workers 2").expect(1);
    let rows = rows_by_algorithm(&lab);
    assert_row(&rows["greedy"], "failed", "", "took more than its 64 MiB");
    assert_row(&rows["modest"], "optimal", "5", "");
    let figure = |column: &str| rows["modest"][column].parse::<f64>().unwrap();
    assert!((40.0..64.0).contains(&figure("peak_memory_mib")), "{:?}", rows["modest"]);
    assert!(figure("cpu_seconds") >= 0.9, "{:?}", rows["modest"]);
}

#[test]
fn threads_reserve_slots_even_of_other_local_workers() {
    // Two at once would meet at the folder.
    let alone = "mkdir $lab/turn || exit 1; sleep 0.3; rmdir $lab/turn; say $OMP_NUM_THREADS";
    let lab = lab_with("repeats = 4", &[("wide", alone, "threads = 2")]);
    lab.run("run e.toml --workers 1").expect(2).says("give --workers 2 or more");
    lab.succeed("run e.toml --workers 3");
    assert!(lab.table("out/runs.csv").iter().all(|row| row["best"] == "5"));
}
