//! The Kustomize manifests, against the schemas of the Kubernetes API and against a real API
//! server with its controllers. There is no node, so no container runs in a pod.

use std::fs::{self, File};
use std::io::Write;

use zip::write::{SimpleFileOptions, ZipWriter};

use super::machine::Machine;
use super::{TOKEN, in_repository};
use crate::harness::{Lab, Output, Process, wait_for};

/// Runs without a network, so that kubectl cannot find a real cluster.
fn tool(lab: &Lab, name: &str, arguments: &str) -> Output {
    let path = in_repository("target/kubernetes-tools/bin").join(name);
    assert!(path.exists(), "run .ci/install-cluster-tools");
    let line = format!("--net '{}' {arguments}", path.display());
    Process::spawn(&mut lab.other_command("unshare", &line)).wait()
}

/// Adds what the user must to a copy of the folder, and returns what Kustomize makes of it.
fn render(lab: &Lab) -> String {
    for file in fs::read_dir(in_repository("deploy/kubernetes")).unwrap().flatten() {
        lab.write(&format!("study/{}", file.file_name().display()), fs::read(file.path()).unwrap());
    }
    lab.write("study/token", TOKEN);
    lab.succeed("generate rcpsp --tasks 10 --out a.json");
    let mut archive = ZipWriter::new(File::create(lab.path("study/instances.zip")).unwrap());
    archive.start_file("a.json", SimpleFileOptions::default()).unwrap();
    archive.write_all(lab.read("a.json").as_bytes()).unwrap();
    archive.finish().unwrap();
    tool(lab, "kubectl", "kustomize study").expect(0).stdout
}

#[test]
#[ignore = "needs kubectl, kubernetes-validate and root"]
fn the_manifests_fit_the_api_schemas() {
    let lab = Lab::new();
    let manifests =
        [render(&lab), lab.read("study/volume.yaml"), lab.read("study/files.yaml")].join("---\n");
    lab.write("all.yaml", &manifests);
    for version in ["1.31", "1.37"] {
        let output = tool(&lab, "kubernetes-validate", &format!("--strict -k {version} all.yaml"));
        let report = output.expect(0).stdout;
        assert_eq!(report.matches("passed").count(), 7, "{report}");
    }
    lab.write("misspelt.yaml", manifests.replace("livenessProbe", "livelinessProbe"));
    tool(&lab, "kubernetes-validate", "--strict misspelt.yaml").expect(1).says("livelinessProbe");
}

#[test]
#[ignore = "needs kubectl and root"]
fn the_arguments_in_the_manifests_run_the_experiment() {
    let lab = Lab::new();
    let manifests = render(&lab);
    let start = |command: &str, address: &str| {
        let words = manifests.lines().map(|line| line.trim().strip_prefix("- "));
        let words = words.skip_while(|word| *word != Some(command)).map_while(|word| word);
        let line = words.collect::<Vec<_>>().join(" ");
        let line = line.replace(" /study", " study").replace("=/out", "=out");
        let line =
            line.replace("0.0.0.0:7117", address).replace("skerry-coordinator:7117", address);
        assert!(line.contains(address), "{line}");
        Process::spawn(lab.command(&line).env("SKERRY_TOKEN", TOKEN))
    };
    let coordinator = start("coordinator", "127.0.0.1:0");
    let address = lab.await_status("out", |_| true)["address"].as_str().unwrap().to_owned();
    start("worker", &address).wait().expect(0);
    coordinator.wait().expect(0);
    assert_eq!(lab.solutions("out").lines().count(), 5);
}

#[test]
#[ignore = "needs the Kubernetes servers and root"]
fn an_api_server_takes_a_large_or_edited_study_replaces_an_evicted_worker_and_keeps_the_results() {
    let machine = Machine::start("serve-kubernetes");
    let (lab, program) = (&machine.lab, in_repository("target/kubernetes-tools/bin/kubectl"));
    let kubectl = |line: &str| {
        machine.ask(&format!(
            "'{}' --kubeconfig daemon/config --cache-dir cache {line}",
            program.display()
        ))
    };
    render(lab);
    lab.write("study/instances.zip", vec![0xff; 1_000_000]);
    kubectl("apply -f study/volume.yaml -f study/files.yaml");
    kubectl("apply --server-side -k study");
    lab.write("study/experiment.toml", lab.read("study/experiment.toml").replace("= 5\n", "= 9\n"));
    kubectl("apply --server-side -k study");
    assert!(kubectl("get configmap skerry-study -o yaml").contains("repeats = 9"));

    let pending = "get pods -o name --field-selector status.phase=Pending -l app.kubernetes.io/component=worker";
    let await_workers =
        || wait_for(|| Some(kubectl(pending)).filter(|pods| pods.lines().count() == 8));
    let evicted = await_workers().lines().next().unwrap().to_owned();
    // What a kubelet would report.
    let ended = r#"{"status": {"phase": "Failed", "containerStatuses": [{"name": "worker",
        "image": "skerry", "imageID": "", "ready": false, "restartCount": 0,
        "state": {"terminated": {"exitCode": 130}}}]}}"#;
    kubectl(&format!("patch {evicted} --subresource status --type merge -p '{ended}'"));
    assert!(!await_workers().contains(&evicted));
    assert_eq!(kubectl("get job skerry-workers -o jsonpath={.status.failed}"), "");

    kubectl("delete -k study --cascade=foreground");
    assert_eq!(kubectl("get jobs -o name"), "");
    assert_eq!(kubectl("get pvc skerry-out -o jsonpath={.metadata.deletionTimestamp}"), "");
    kubectl("apply --server-side -k study");
    await_workers();
}
