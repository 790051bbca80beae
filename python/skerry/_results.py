"""What an experiment found. The command derives it all from the store."""

import csv
import json
import re
import tempfile
from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ._command import as_text, execute, failure

if TYPE_CHECKING:
    import pandas

Row = dict[str, Any]

# An instance may be called 007.
TEXT_COLUMNS = {
    "instance",
    "algorithm",
    "set",
    "parameters",
    "note",
    "version",
    "build",
}
SHOWN = {
    "problem": "problem",
    "algorithm": "algorithm",
    "set": "set",
    "budget": "budget",
    "runs": "runs",
    "failed": "failed",
    "missing": "missing",
    "unsolved": "unsolved",
    "mean_best": "mean best",
    "mean_above_critical_path": "above critical path, %",
    "mean_gap_to_best_known": "gap to best known, %",
    "proven_optimal": "proven optimal",
    "mean_hypervolume": "hypervolume",
    "seconds": "seconds",
}


class Results:
    """An output folder's tables and solutions, as they were when it was run or loaded."""

    def __init__(self, folder: Path, files: Path, text: str) -> None:
        self.folder = folder.absolute()
        self.runs = _table(files / "runs.csv")
        """The rows of `runs.csv`. An empty number is `None`."""
        self.summary = _table(files / "summary.csv")
        self.fronts = _table(files / "fronts.csv")
        self._solutions = (files / "solutions.jsonl").read_bytes()
        self._text = text

    def solutions(
        self, instance: str, algorithm: str | None = None
    ) -> list[dict[str, Any]]:
        """The solutions of an instance's runs: one from each, or its whole front."""
        lines = map(json.loads, self._solutions.splitlines())
        runs = [
            r
            for r in lines
            if r["instance"] == instance and algorithm in (None, r["algorithm"])
        ]
        if not runs:
            raise KeyError(
                f"no finished run of {algorithm or 'any algorithm'} on {instance}"
            )
        return [solution for run in runs for solution in run["solutions"]]

    def to_pandas(
        self, table: Literal["runs", "summary", "fronts"] = "runs"
    ) -> "pandas.DataFrame":
        """One of the tables as a frame. It needs pandas."""
        import pandas

        rows = {"runs": self.runs, "summary": self.summary, "fronts": self.fronts}[
            table
        ]
        nan = float("nan")
        return pandas.DataFrame(
            [{k: nan if v is None else v for k, v in r.items()} for r in rows]
        )

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        def cell(value: object) -> str:
            text = (
                f"{value:,.2f}"
                if isinstance(value, float)
                else ""
                if value is None
                else value
            )
            return f"<td>{escape(str(text))}</td>"

        columns = [
            column for column in SHOWN if any(row[column] for row in self.summary)
        ]
        head = "".join(f"<th>{SHOWN[column]}</th>" for column in columns)
        rows = (
            "".join(cell(row[column]) for column in columns) for row in self.summary
        )
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        return (
            f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
            f"<details><summary>{len(self.runs)} runs in {escape(str(self.folder))}</summary>"
            f"<pre>{escape(self._text)}</pre></details>"
        )


def load(folder: str | PathLike[str], *bounds: str | PathLike[str]) -> Results:
    """Opens an output folder of any release, finished or not, and leaves it as it is.

    `bounds` are further files of published bounds. Bad input raises a `ValueError`.
    """
    with tempfile.TemporaryDirectory() as files:
        flags = [
            "--log-format=text",
            f"--out={files}",
            *(f"--bounds={as_text(b)}" for b in bounds),
        ]
        code, output, log = execute(
            ["report", *flags, "--", as_text(folder)], show_log=False
        )
        if code:
            raise failure(code, log)
        return Results(Path(folder), Path(files), output)


def _table(path: Path) -> list[Row]:
    if not path.exists():
        return []
    # A note may hold a long traceback.
    csv.field_size_limit(max(csv.field_size_limit(), path.stat().st_size))
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [
            {k: _value(k, text) for k, text in row.items()}
            for row in csv.DictReader(file)
        ]


def _value(column: str, text: str) -> object:
    if column not in TEXT_COLUMNS:
        for number in (int, float):
            try:
                return number(text) if text else None
            except ValueError:
                pass
    # The apostrophe is there to keep spreadsheets from running the text as a formula.
    return re.sub(r"^'(?=[\t\r]|\s*[=+@-])", "", text)
