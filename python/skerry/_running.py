"""Running an experiment."""

import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

from ._command import as_text, execute, failure
from ._results import Results

Location = str | PathLike[str]

# Keys of an experiment file whose flag is given once for each value.
REPEATED = {
    "algorithms": "algorithm",
    "bounds": "bounds",
    "only": "only",
    "sbatch_args": "sbatch-arg",
    "ssh_args": "ssh-arg",
    "start_from": "start-from",
}
REPORT_LINE = "the report is in "


def run(
    *inputs: Location | Iterable[Location],
    algorithms: Location | Iterable[Location] = (),
    set: Mapping[str, object] | None = None,
    quiet: bool = False,
    **options: object,
) -> Results:
    """Runs an experiment as `skerry run` does, and resumes it if its folder `out` has a part.

    The inputs are one experiment file, or instance files, folders, globs and archives. Keywords are
    the keys of an experiment file. Bad input raises a `ValueError`. Failed runs give a warning, and
    have their reasons under `note`. Ctrl-C stops at a checkpoint, and is then raised.
    """
    flags = [f"--set={key}={as_text(value)}" for key, value in (set or {}).items()]
    for key, value in {"algorithms": algorithms, **options}.items():
        flag = "--" + REPEATED.get(key, key.replace("_", "-"))
        if value is True:
            flags.append(flag)
        elif value is not None and value is not False:
            values = _each(value) if key in REPEATED else [as_text(value)]
            flags.extend(f"{flag}={text}" for text in values)
    paths = [path for some in inputs for path in _each(some)]
    code, output, log = execute(
        ["run", "--log-format=text", *flags, "--", *paths], show_log=not quiet
    )
    reports = [line for line in log.splitlines() if line.startswith(REPORT_LINE)]
    error = failure(code, log)
    if not reports or (
        code and not str(error).startswith("the experiment is incomplete")
    ):
        raise error
    folder = Path(reports[-1].removeprefix(REPORT_LINE)).parent
    results = Results(folder, folder, output)
    failed = [row for row in results.runs if row["status"] == "failed"]
    if code:
        first = f"; the first: {failed[0]['note']}" if failed else ""
        warnings.warn(f"{error} ({len(failed)} failed){first}", stacklevel=2)
    return results


def _each(value: object) -> list[str]:
    items = [value]
    if isinstance(value, Iterable) and not isinstance(value, str | Mapping):
        items = list(value)
    if any(isinstance(item, type | Mapping) for item in items):
        raise TypeError(
            "name an algorithm or its .py file; a program needs an experiment file"
        )
    return [as_text(item) for item in items]
