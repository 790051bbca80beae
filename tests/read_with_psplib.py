"""Prints what the psplib package reads from files, folders and zips, as JSON by file stem."""

import json
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import psplib  # type: ignore[import-untyped, unused-ignore]

RCPSP_FORMATS = {".sm": "psplib", ".rcp": "patterson"}
FORMATS = {**RCPSP_FORMATS, ".mm": "psplib", ".sch": "rcpsp_max", ".rcmp": "mplib"}


def files_in(path: Path) -> Iterator[Path]:
    if path.is_dir():
        for child in sorted(path.iterdir()):
            yield from files_in(child)
    elif path.suffix == ".zip":
        with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(path) as archive:
            archive.extractall(folder)
            yield from files_in(Path(folder))
    elif path.suffix.lower() in FORMATS:
        yield path


def read(path: Path) -> dict[str, object]:
    instance = psplib.parse(path, instance_format=FORMATS[path.suffix.lower()])
    activities = instance.activities
    if path.suffix not in RCPSP_FORMATS:
        return {
            "resources": [(r.capacity, r.renewable) for r in instance.resources],
            "modes": [[(m.duration, m.demands) for m in a.modes] for a in activities],
            "links": sorted(
                (index, successor, a.delays[place] if a.delays else None)
                for index, a in enumerate(activities)
                for place, successor in enumerate(a.successors)
            ),
            "projects": [
                (index, project.release_date)
                for index, project in enumerate(instance.projects)
                for _ in project.activities
            ],
        }
    return {
        "capacities": [resource.capacity for resource in instance.resources],
        "durations": [activity.modes[0].duration for activity in activities],
        "demands": [activity.modes[0].demands for activity in activities],
        "successors": [sorted(activity.successors) for activity in activities],
    }


def main() -> None:
    paths = (path for argument in sys.argv[1:] for path in files_in(Path(argument)))
    json.dump({path.stem: read(path) for path in paths}, sys.stdout)


if __name__ == "__main__":
    main()
