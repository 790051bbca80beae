//! `report.html` in a real browser.

use crate::harness::{Lab, Output, Process};
use crate::report_files::two_tasks;

/// It can reach nothing but loopback.
pub fn chromium(lab: &Lab, arguments: &str) -> Output {
    // Chromium's sandbox does not start as root, which is how containers run tests.
    let options = "--headless --no-sandbox --disable-gpu --disable-background-networking \
                   --host-resolver-rules='MAP * ~NOTFOUND, EXCLUDE 127.0.0.1' --no-proxy-server \
                   --user-data-dir=profile --enable-logging=stderr";
    Process::spawn(&mut lab.other_command("chromium", &format!("{options} {arguments}"))).wait()
}

/// Opens a report with the checks of `report_page.js` after it, and calls one of them.
fn browse(lab: &Lab, out: &str, check: &str) {
    let checks =
        format!("<script>{}\nrun({check});</script></body>", include_str!("report_page.js"));
    lab.write("page.html", lab.read(&format!("{out}/report.html")).replace("</body>", &checks));
    let output = chromium(lab, "--dump-dom page.html");
    let console: Vec<_> = output.stderr.lines().filter(|line| line.contains(":CONSOLE")).collect();
    assert!(matches!(console[..], [line] if line.contains("\"passed\"")), "{}", output.stderr);
}

#[test]
#[ignore = "needs chromium"]
fn tables_sort_and_filter_and_names_stay_text() {
    let lab = Lab::new();
    let odd = ["<img src=x onerror=alert(1)>", "=cmd()", "a_b%", "{{script}}"].map(String::from);
    let names = odd.into_iter().chain((1..=16).map(|number| format!("plain_{number}")));
    for (duration, name) in (1..).zip(names) {
        let tasks = two_tasks(["</script><b>", "=1+1"], [duration, 4]);
        lab.write(&format!("suite/{name}.json"), tasks);
    }
    lab.succeed("run suite --algorithm auto --algorithm hga --evaluations 50 --workers 1");
    browse(&lab, "out", "checkTablesAndNames");
}

#[test]
#[ignore = "needs chromium"]
fn every_family_and_every_kind_of_chart_is_drawn() {
    let lab = Lab::new();
    let small = "--evaluations 1000 --islands 2 --repeats 2 --workers 1";
    let sweep = "--algorithm nsga2 --set population=10,20 --set crossover=0.5,0.9";
    lab.succeed(&format!("run instances {small} --out all"));
    lab.succeed(&format!("run instances/time-cost {sweep} {small} --out sweep"));
    lab.run(
        "run instances/time-cost --set deadline=2,500 --evaluations 100 --workers 1 --out none",
    );
    lab.succeed("run instances/time-cost --evaluations 1 --workers 1 --out least");
    lab.succeed("report all sweep none least --out merged");
    browse(&lab, "merged", "checkEveryView");
}

#[test]
#[ignore = "needs chromium"]
fn a_program_is_drawn_by_time_and_its_log_stays_text() {
    let lab = Lab::new();
    let log = "echo '</script><img src=x onerror=alert(1)>'; exit 1";
    let programs = [("mine", "say 9; sleep 0.2; say 4", ""), ("broken", log, "")];
    crate::programs::experiment(&lab, "repeats = 2", &programs);
    lab.run("run e.toml --algorithm auto,mine,broken --workers 1").expect(1);
    browse(&lab, "out", "checkPrograms");
}
