"""What the tests share."""

import csv
import json
import shlex
import subprocess
import sys
import textwrap
import time
from contextlib import contextmanager
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
SKERRY = str(Path(sys.executable).with_name("skerry"))
SMALL = "instances/rcpsp/tight-30.sm"
ONE_OF_EACH = [
    SMALL,
    "instances/project/modes-30.mm",
    "instances/project/lags-30.sch",
    "instances/sequencing/sequencing-20.json",
    "instances/time-cost/budylskiy-20.json",
    "instances/staffing/chang-18.toml",
    "instances/drcpsp/drcpsp-100.json",
]
# Only a bound on a hang: no test measures time.
PATIENCE = 300


def skerry(arguments, code=0, prefix=()):
    """Runs the command, and returns all that it printed."""
    words = [*prefix, SKERRY, *shlex.split(arguments)]
    ended = subprocess.run(
        words, capture_output=True, text=True, timeout=PATIENCE, check=False
    )
    assert ended.returncode == code, ended.stdout + ended.stderr
    return ended.stdout + ended.stderr


@contextmanager
def running(words, **options):
    with subprocess.Popen(words, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def write_search(name, body, head=""):
    header = f"import os, random, time\nimport numpy as np\nimport skerry\n{head}\n"
    text = textwrap.indent(textwrap.dedent(body), "    ")
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(f"{header}class Mine(skerry.Search):\n{text}")


def runs(out="out"):
    with open(Path(out, "runs.csv"), newline="") as file:
        return list(csv.DictReader(file))


def solutions(out):
    text = Path(out, "solutions.jsonl").read_text()
    assert '"objectives"' in text
    return text


def wait_for(look):
    deadline = time.monotonic() + PATIENCE
    while not (found := look()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return found


def status(out="out"):
    ended = subprocess.run(
        [SKERRY, "status", out, "--json"], capture_output=True, check=False
    )
    return json.loads(ended.stdout or "{}")


def is_alive(process):
    try:
        return (
            Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0]
            != "Z"
        )
    except OSError:
        return False
