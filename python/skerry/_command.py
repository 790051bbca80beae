"""Running the `skerry` command from Python.

It runs as a process of its own, so a notebook's signals, threads and limits stay as they are.
"""

import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from datetime import timedelta

BAD_INPUT = 2
INTERRUPTED = 130


def as_text(value: object) -> str:
    """A value as the command line spells it. Several values are a sweep."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, timedelta):
        return f"{round(value.total_seconds() * 1000)}ms"
    if hasattr(value, "tolist"):
        return as_text(value.tolist())
    if isinstance(value, list | tuple | range):
        return ",".join(map(as_text, value))
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def execute(arguments: Sequence[str], *, show_log: bool) -> tuple[int, str, str]:
    """Returns the exit code, the output and the log. Ctrl-C is passed on, and then raised."""
    # In a group of its own, it hears each Ctrl-C once: from here, as it must in a notebook.
    with (
        tempfile.TemporaryFile("w+", errors="replace") as output,
        subprocess.Popen(
            [sys.executable, "-P", "-m", "skerry", *arguments],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            process_group=0,
            env={**os.environ, "_SKERRY_ATTACHED": "1"},
        ) as process,
    ):
        assert process.stderr is not None
        log: list[str] = []
        interruption = None
        while process.returncode is None:
            try:
                for line in process.stderr:
                    log.append(line)
                    if show_log:
                        print(line, end="", file=sys.stderr, flush=True)
                process.wait()
            except KeyboardInterrupt as error:
                interruption = error
                process.send_signal(signal.SIGINT)
        if interruption or process.returncode == INTERRUPTED:
            raise interruption or KeyboardInterrupt
        output.seek(0)
        return process.returncode, output.read(), "".join(log)


def failure(code: int, log: str) -> Exception:
    """The exception for a command that has ended with an error."""
    _, _, message = ("\n" + log).rpartition("\nerror: ")
    message = message.strip() or f"skerry ended with code {code}"
    return ValueError(message) if code == BAD_INPUT else RuntimeError(message)
