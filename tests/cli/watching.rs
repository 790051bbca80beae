//! The live page.

use std::io::{Read, Write};
use std::net::TcpStream;

use rustix::process::Signal;
use serde_json::Value;

use crate::harness::{Lab, Process, wait_for};
use crate::report_page::chromium;

/// An address with its token, as it was printed.
struct Page(String);

impl Page {
    fn of(process: &mut Process) -> Self {
        wait_for(|| {
            assert!(process.is_running(), "{}", process.stderr());
            let printed = process.stdout();
            Some(Self(printed[printed.find("http://")?..].split_once('\n')?.0.to_owned()))
        })
    }

    fn host_and_query(&self) -> (&str, &str) {
        self.0.trim_start_matches("http://").split_once('/').unwrap()
    }

    /// The status code and the body.
    fn send(&self, request: &str) -> (u16, String) {
        let (mut stream, mut answer) =
            (TcpStream::connect(self.host_and_query().0).unwrap(), String::new());
        // Through a tunnel the host is not the server's own.
        write!(stream, "{request} HTTP/1.1\r\nHost: localhost:1\r\nConnection: close\r\n\r\n")
            .unwrap();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    #[track_caller]
    fn await_json(&self, path: &str, condition: impl Fn(&Value) -> bool) -> Value {
        let get = |path| self.send(&format!("GET /{path}{}", self.host_and_query().1)).1;
        // Asking for news is what keeps the report up to date.
        wait_for(|| serde_json::from_str(&[get("status"), get(path)][1]).ok().filter(&condition))
    }
}

/// A coordinator with one run that does not end, on two workers.
fn endless(lab: &Lab, generator: &str, islands: &str) -> (Process, Page, [Process; 2]) {
    lab.succeed(&format!("generate {generator} --out a.json"));
    let options = "--evaluations 99000000000 --interval 100 --no-early-stop --watch";
    let mut coordinator = lab.spawn(&format!("coordinator a.json {options} {islands}"));
    let (page, address) = (Page::of(&mut coordinator), coordinator.address());
    let workers = [(); 2].map(|()| lab.spawn(&format!("worker --connect {address} --slots 1")));
    (coordinator, page, workers)
}

#[test]
fn the_page_needs_its_token_changes_nothing_and_follows_the_folder() {
    let lab = Lab::new();
    lab.run("watch out").expect(2).says("no experiment here");
    lab.succeed("run instances/sequencing --evaluations 20 --workers 1");
    lab.run("watch out --listen nonsense").expect(2).says("HOST:PORT");
    let stored = || std::fs::read(lab.path("out/experiment.sqlite")).unwrap();
    let (before, mut watch) = (stored(), lab.spawn("watch out"));
    let page = Page::of(&mut watch);
    let (host, query) = page.host_and_query();
    assert!(host.starts_with("127.0.0.1:"));
    for path in ["/", "/status", "/report", "/?token=", &format!("/{query}0")] {
        assert_eq!(page.send(&format!("GET {path}")).0, 403, "{path}");
    }
    assert_eq!(page.send(&format!("POST /{query}")).0, 405);
    assert_eq!(page.send(&format!("GET /experiment.sqlite{query}")).0, 404);
    assert!(page.send(&format!("GET /{query}")).1.contains("connect-src 'self'"));
    page.await_json("report", |report| report["comparisons"].as_array().unwrap().len() == 1);
    assert!(stored() == before);

    lab.succeed("run instances/sequencing --evaluations 30 --workers 1");
    page.await_json("report", |report| report["comparisons"].as_array().unwrap().len() == 2);
    watch.signal(Signal::INT);
    watch.wait().expect(130);
}

#[test]
fn a_run_shows_its_islands_their_migrants_and_a_lost_worker() {
    let lab = Lab::new();
    let (_coordinator, page, [first, _second]) = endless(&lab, "rcpsp --tasks 30", "--islands 3");
    let has_migrants = |news: &Value| {
        let islands = news["status"]["shown"][0]["islands"].as_array();
        islands.is_some_and(|all| all.iter().filter(|one| one["immigrants"] != 0).count() == 3)
    };
    let news = page.await_json("status", has_migrants);
    let run = &news["status"]["shown"][0];
    let sources = Vec::from_iter((0..3).map(|at| run["islands"][at]["sources"].to_string()));
    assert_eq!(sources, ["[2]", "[0]", "[1]"]);
    assert!(
        run["islands"][0]["front"][0].as_f64() > Some(0.0) && run["objectives"][0] == "makespan"
    );

    assert!(
        run["history"][1].as_f64() >= run["history"].as_array().unwrap().last().unwrap().as_f64()
    );

    first.signal(Signal::KILL);
    let news = page.await_json("status", |news| news["status"]["losses"] == 1);
    assert!(
        news["status"]["lost"][0]["name"].as_str().unwrap().ends_with(&format!(":{}", first.id()))
    );
}

/// The page's own elements, after it has run for some seconds without an error.
fn rendered(lab: &Lab, page: &Page) -> String {
    let output = chromium(lab, &format!("--virtual-time-budget=3500 --dump-dom '{}'", page.0));
    assert!(!output.stderr.contains(":CONSOLE"), "{}", output.stderr);
    let body = output.stdout[output.stdout.rfind("<header>").unwrap()..].to_owned();
    assert!(!body.contains("NaN") && !body.contains("undefined"), "{body}");
    body
}

#[test]
#[ignore = "needs chromium"]
fn a_browser_draws_the_islands_and_the_front_and_then_the_report() {
    let lab = Lab::new();
    let torus = "--islands 6 --topology torus";
    let (coordinator, page, workers) = endless(&lab, "time-cost --tasks 20", torus);
    page.await_json("status", |news| {
        news["status"]["shown"][0]["islands"].as_array().is_some_and(|all| all.len() == 6)
    });
    let body = rendered(&lab, &page);
    assert_eq!(
        [r#"class="island""#, r#"class="route""#].map(|mark| body.matches(mark).count()),
        [6, 18]
    );
    for text in ["<h4>Running</h4>", "ETA", "times lost", "when first seen", "No run has finished"]
    {
        assert!(body.contains(text), "no {text} in {body}");
    }
    drop((coordinator, workers));

    lab.succeed("tune instances/time-cost --algorithm nsga2 --evaluations 50 --runs 40 --workers 1 --out tuning");
    let mut watch = lab.spawn("watch tuning");
    let body = rendered(&lab, &Page::of(&mut watch));
    assert!(
        ["<h4>Complete</h4>", "Lag by population", "Tuned parameters"]
            .iter()
            .all(|text| body.contains(text)),
        "{body}"
    );
}
