"""Times one suite on one worker and on two, and measures the workers' memory. Linux only.

Usage: python benchmarks/workers.py SKERRY INPUT [more options for `skerry run`]
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path


def peak_megabytes_of_children(parent: int) -> float:
    peaks = [0.0]
    # Not every kernel lists a process's children.
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            status = (process / "status").read_text().splitlines()
            # Until it has started its own program, a child counts its parent's memory.
            is_worker = b"worker" in (process / "cmdline").read_bytes().split(b"\0")
            if is_worker and f"PPid:\t{parent}" in status:
                peaks += [
                    int(s.split()[1]) / 1e3 for s in status if s.startswith("VmHWM")
                ]
    return max(peaks)


def measure(skerry: str, options: list[str], workers: int) -> tuple[float, float]:
    """Seconds for the whole command, and the largest worker's peak memory in MB."""
    with tempfile.TemporaryDirectory() as out:
        command = [
            skerry,
            "run",
            *options,
            "--quiet",
            "--workers",
            str(workers),
            "--out",
            out,
        ]
        started, peak = time.monotonic(), 0.0
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as run:
            while run.poll() is None:
                peak = max(peak, peak_megabytes_of_children(run.pid))
                time.sleep(0.1)
        if run.returncode != 0:
            sys.exit(f"skerry exited with {run.returncode}")
        return time.monotonic() - started, peak


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    one, two = (measure(sys.argv[1], sys.argv[2:], workers) for workers in (1, 2))
    print(f"1 worker:  {one[0]:.1f} s, {one[1]:.0f} MB")
    print(f"2 workers: {two[0]:.1f} s, {two[1]:.0f} MB each")
    print(f"speed-up:  {one[0] / two[0]:.2f}")


if __name__ == "__main__":
    main()
