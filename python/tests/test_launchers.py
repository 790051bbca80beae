"""They need root and what .ci/install-cluster-tools installs."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from lab import REPOSITORY, running, runs, skerry, solutions, wait_for

# As in tests/cli/cluster/machine.rs: a machine whose only network is its own loopback.
BOOT = 'ip link set lo up && ip address add 127.0.0.2/8 dev lo && hostname localhost && exec "$0" "$1"'
RUN = "run instances/rcpsp --only '*-60' --algorithm genetic.py --evaluations 3000 --islands 3"


@contextmanager
def machine(script):
    """Gives the words that run a command on it."""
    namespaces = ["unshare", "--net", "--uts", "--pid", "--mount-proc", "--kill-child"]
    boot = [
        *namespaces,
        "sh",
        "-c",
        BOOT,
        REPOSITORY / ".ci" / script,
        os.path.abspath("daemon"),
    ]
    with running(boot) as daemon:
        wait_for(lambda: daemon.poll() is not None or Path("daemon/ready").exists())
        assert daemon.poll() is None
        yield ["nsenter", f"--target={daemon.pid}", "--net", "--uts"]


@pytest.mark.parametrize(
    ("program", "script", "options"),
    [
        ("slurmctld", "serve-slurm", "--launcher slurm --workers 2 --cpus 2"),
        ("sshd", "serve-ssh", "--launcher ssh --hosts hosts --ssh-arg -Fdaemon/config"),
    ],
)
def test_a_launcher_gives_the_local_results(program, script, options, monkeypatch):
    if os.geteuid() != 0 or not shutil.which(program):
        pytest.skip(f"needs {program} and root")
    monkeypatch.setenv("SLURM_CONF", os.path.abspath("daemon/slurm.conf"))
    Path("hosts").write_text("alpha slots=2\n")
    with machine(script) as enter:
        skerry(f"{RUN} {options} --out far", prefix=enter)
    skerry(f"{RUN} --workers 1 --out near")
    assert solutions("far") == solutions("near")
    assert {row["build"] for row in runs("far")} == {
        row["build"] for row in runs("near")
    }
