"""What an open live page costs a coordinator whose store holds 200,000 runs.

The runs are as short as can be, so that the coordinator and its store are all that is timed. Each
round adds the same runs to a copy of the store, once alone and once while a page is open.
"""

import argparse
import contextlib
import json
import shutil
import sqlite3
import statistics
import subprocess
import threading
import time
import urllib.request
from collections.abc import Iterator
from pathlib import Path

STORED = 200_000
INSTANCES = 100


def fill(skerry: Path, folder: Path, out: Path, runs: int, seed: int) -> float:
    """Adds runs, and returns how many were stored in a second. No report is written."""
    options = [f"--repeats={runs // INSTANCES}", f"--seed={seed}", f"--out={out}"]
    command = [
        str(skerry),
        "run",
        f"{folder}/instances",
        "--evaluations=1",
        "--workers=1",
    ]
    command += options
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr is not None
        next(line for line in process.stderr if "listening" in line)
        began = time.monotonic()
        with contextlib.closing(
            sqlite3.connect(out / "experiment.sqlite", timeout=600)
        ) as store:
            lacking = (
                "SELECT (SELECT max(id) FROM runs) - (SELECT count(*) FROM results)"
            )
            while store.execute(lacking).fetchall() != [(0,)]:
                assert process.poll() is None
                time.sleep(0.25)
        seconds = time.monotonic() - began
        process.kill()
    return runs / seconds


def multiply(out: Path) -> None:
    """Copies each run of a store to further repeats, until there are enough."""
    with contextlib.closing(sqlite3.connect(out / "experiment.sqlite")) as store, store:
        store.execute("CREATE TEMP TABLE copies (number)")
        store.executemany(
            "INSERT INTO copies VALUES (?)", zip(range(1, STORED // INSTANCES))
        )
        for table in ("runs", "results", "details", "efforts"):
            key, *rest = (
                column[1] for column in store.execute(f"PRAGMA table_info({table})")
            )
            values = ", ".join("number" if name == "repeat" else name for name in rest)
            rows = f"SELECT {key} + {INSTANCES} * number, {values} FROM copies, {table}"
            store.execute(f"INSERT INTO {table} {rows}")


@contextlib.contextmanager
def open_page(skerry: Path, out: Path) -> Iterator[list[float]]:
    """Asks for news each second, as the page does. Yields the times at which new reports came."""
    arrivals: list[float] = []
    closed = threading.Event()

    def poll(url: str) -> None:
        edition = None
        while not closed.is_set():
            with urllib.request.urlopen(url.replace("/?", "/status?")) as answer:
                latest = json.load(answer)["edition"]
            if latest != edition:
                urllib.request.urlopen(url.replace("/?", "/report?")).read()
                edition = latest
                arrivals.append(time.monotonic())
            closed.wait(1)

    with subprocess.Popen(
        [skerry, "watch", out, "--quiet"], stdout=subprocess.PIPE, text=True
    ) as watch:
        assert watch.stdout is not None
        page = threading.Thread(target=poll, args=[watch.stdout.readline().strip()])
        page.start()
        try:
            yield arrivals
        finally:
            closed.set()
            page.join()
            watch.kill()


def waits_for_the_lock(skerry: Path, out: Path) -> tuple[float, list[float]]:
    """The seconds that one report takes, and how long a writer waits meanwhile, each time."""
    store = sqlite3.connect(
        out / "experiment.sqlite", timeout=600, isolation_level=None
    )
    waits, began = [], time.monotonic()
    with open_page(skerry, out) as arrivals:
        while not arrivals:
            asked = time.monotonic()
            store.execute("BEGIN EXCLUSIVE")
            waits.append(time.monotonic() - asked)
            store.execute("COMMIT")
            time.sleep(0.2)
    return arrivals[0] - began, waits


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skerry", type=Path, default=Path("target/release/skerry"))
    parser.add_argument("--watcher", type=Path, help="another binary for the page")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--added", type=int, default=10_000, help="runs in each round")
    parser.add_argument("--out", type=Path, default=Path("out/watch"))
    arguments = parser.parse_args()
    skerry, folder = arguments.skerry.resolve(), arguments.out
    watcher = (arguments.watcher or skerry).resolve()

    full, copy = folder / "full", folder / "copy"
    if not full.exists():
        for seed in range(INSTANCES):
            options = [
                "--tasks=8",
                f"--seed={seed}",
                f"--out={folder}/instances/{seed}.json",
            ]
            subprocess.run([skerry, "generate", "rcpsp", *options], check=True)
        fill(skerry, folder, full, INSTANCES, seed=0)
        multiply(full)
    if arguments.rounds == 0:
        return

    for _ in range(arguments.rounds):
        rates = []
        for page in (contextlib.nullcontext([0.0]), open_page(watcher, copy)):
            shutil.rmtree(copy, ignore_errors=True)
            shutil.copytree(full, copy)
            with page:
                rates.append(fill(skerry, folder, copy, arguments.added, seed=1))
        print(
            f"runs a second: {rates[0]:.0f} alone, {rates[1]:.0f} watched", flush=True
        )
    seconds, waits = waits_for_the_lock(watcher, full)
    median, longest = 1000 * statistics.median(waits), 1000 * max(waits)
    print(
        f"a report takes {seconds:.1f} s; a writer waits {median:.0f} ms, {longest:.0f} at most"
    )


if __name__ == "__main__":
    main()
