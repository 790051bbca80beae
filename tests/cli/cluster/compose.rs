//! The image and the Compose file, with a coordinator and three workers on a private network.

use std::process::Command;

use serde_json::Value;

use super::{assert_same_as_local, in_repository, write_long_run};
use crate::harness::{Lab, Output, Process, SKERRY, wait_for};

/// Even the name of a container that has ended is then not asked of any outside server.
const NO_OUTSIDE_DNS: &str = "services:\n  worker:\n    dns: 127.0.0.1\n";

/// Removes its containers, volumes, network and image when dropped.
struct Project {
    lab: Lab,
    name: String,
}

impl Project {
    fn up() -> Self {
        let project = Self { lab: Lab::new(), name: format!("skerry-test-{}", std::process::id()) };
        write_long_run(&project.lab, 25.0, "lease = '3s'\ncheckpoint_interval = '200ms'");
        project.lab.write("override.yaml", NO_OUTSIDE_DNS);
        let mut build = Command::new(in_repository("deploy/image-from-binary"));
        Process::spawn(build.args([SKERRY, &project.name])).wait().expect(0);
        project.compose("up --detach --scale worker=3").expect(0);
        project
    }

    fn compose(&self, arguments: &str) -> Output {
        let (file, name) = (in_repository("deploy/compose.yaml"), &self.name);
        let arguments = format!("-f '{}' -f override.yaml -p {name} {arguments}", file.display());
        let mut command = match self.run("docker", "compose version").code {
            Some(0) => self.lab.other_command("docker", &format!("compose {arguments}")),
            _ => self.lab.other_command("docker-compose", &arguments),
        };
        Process::spawn(command.env("STUDY", self.lab.path("study")).env("IMAGE", name)).wait()
    }

    fn run(&self, program: &str, arguments: &str) -> Output {
        Process::spawn(&mut self.lab.other_command(program, arguments)).wait()
    }

    #[track_caller]
    fn docker(&self, arguments: &str) -> String {
        let Output { stdout, stderr, .. } = self.run("docker", arguments).expect(0);
        (stdout + &stderr).trim().to_owned()
    }

    fn containers(&self, service: &str) -> Vec<String> {
        let listing = self.compose(&format!("ps -q {service}")).expect(0).stdout;
        listing.lines().map(str::to_owned).collect()
    }

    /// Waits until `count` workers are there that each hold at least so many parts of the run.
    #[track_caller]
    fn await_workers(&self, coordinator: &str, count: usize, parts: u64) {
        let ask = "skerry status --connect 127.0.0.1:7117 --token-file /secret/token --json";
        wait_for(|| {
            let answer = self.run("docker", &format!("exec {coordinator} {ask}"));
            let log = || self.docker(&format!("logs {coordinator}"));
            assert!(!answer.stderr.contains("is not running"), "it ended too soon:\n{}", log());
            let status: Value = serde_json::from_str(&answer.stdout).ok()?;
            let busy = status["workers"]
                .as_array()?
                .iter()
                .filter(|worker| worker["busy"].as_u64() >= Some(parts));
            (busy.count() == count).then_some(())
        });
    }

    #[track_caller]
    fn await_log(&self, container: &str, text: &str) {
        wait_for(|| {
            let state = self.docker(&format!("inspect --format {{{{.State.Status}}}} {container}"));
            let log = self.docker(&format!("logs {container}"));
            assert!(log.contains(text) || state != "exited", "it ended without `{text}`:\n{log}");
            log.contains(text).then_some(())
        });
    }

    /// Sets firewall rules inside one container's own network namespace.
    fn firewall(&self, container: &str, rules: &str) {
        let id = self.docker(&format!("inspect --format {{{{.State.Pid}}}} {container}"));
        assert_ne!(id, "0", "the container has ended");
        self.run("nsenter", &format!("--target {id} --net nft '{rules}'")).expect(0);
    }
}

impl Drop for Project {
    fn drop(&mut self) {
        self.compose("down --volumes --timeout 1");
        self.run("docker", &format!("image rm {}", self.name));
    }
}

#[test]
#[ignore = "needs Docker, Compose, nftables and root"]
fn a_network_cut_and_a_killed_container_leave_the_results_unchanged() {
    let project = Project::up();
    let (coordinator, workers) =
        (&project.containers("coordinator")[0], project.containers("worker"));
    project.await_workers(coordinator, 3, 1);

    // Packets vanish both ways, so neither end sees its connection close.
    let drop_all =
        |hook| format!("chain {hook} {{ type filter hook {hook} priority 0; policy drop; }};");
    let cut = format!("table inet cut {{ {} {} }}", drop_all("input"), drop_all("output"));
    project.firewall(&workers[0], &cut);
    project.await_log(coordinator, "fell silent");
    project.await_log(&workers[0], "lost the coordinator (it fell silent)");
    project.firewall(&workers[0], "delete table inet cut");
    // On a busy machine any of them may be idle by now, as a straggler.
    project.await_workers(coordinator, 3, 0);

    project.docker(&format!("kill {}", workers[1]));
    project.await_log(coordinator, "lost worker");
    assert_eq!(project.docker(&format!("wait {coordinator}")), "0");
    project.docker(&format!("cp {coordinator}:/out out"));
    assert_eq!(project.lab.table("out/runs.csv")[0]["workers"], "3");
    assert_same_as_local(&project.lab, "study/experiment.toml", "out");

    let user = project.docker(&format!("inspect --format {{{{.Config.User}}}} {coordinator}"));
    assert_eq!(user, "65532:65532");
    project.docker(&format!("cp {coordinator}:/secret/token token"));
    let public =
        project.compose("logs").stdout + &project.docker(&format!("inspect {coordinator}"));
    assert!(!public.contains(project.lab.read("token").trim()));
}
