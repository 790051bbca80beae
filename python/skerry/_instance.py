"""Instances, and checking their solutions."""

import json
from collections.abc import Mapping
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._command import as_text


class Instance:
    """An instance of any family. Tasks are indexed from 0 in the order of their file."""

    def __init__(self, native: _native.Instance, name: str = "") -> None:
        self._native = native
        self.name = name
        """As in reports. It is empty in a search, which sees only the content."""
        self.family = native.family()
        self.objectives = tuple(native.objectives())

    @cached_property
    def data(self) -> dict[str, Any]:
        """All of it, in its family's JSON format."""
        data: dict[str, Any] = json.loads(self._native.json())
        return data

    @cached_property
    def tasks(self) -> int:
        """The number of tasks, with any dummies."""
        return len(self.data["tasks"])

    @cached_property
    def predecessors(self) -> list[list[int]]:
        return self._native.predecessors()

    @cached_property
    def successors(self) -> list[list[int]]:
        successors: list[list[int]] = [[] for _ in self.predecessors]
        for task, before in enumerate(self.predecessors):
            for predecessor in before:
                successors[predecessor].append(task)
        return successors

    @cached_property
    def bound(self) -> float | None:
        """A value of the first objective that no solution beats."""
        return self._native.bound()

    @cached_property
    def durations(self) -> NDArray[np.int64]:
        """By task. Only `rcpsp` has it."""
        return self._workload(0)

    @cached_property
    def demands(self) -> NDArray[np.int64]:
        """By task and resource. Only `rcpsp` has it."""
        return self._workload(1)

    @cached_property
    def capacities(self) -> NDArray[np.int64]:
        """By resource. Only `rcpsp` has it."""
        return self._workload(2)

    def _workload(self, part: int) -> NDArray[np.int64]:
        workload = self._native.workload()
        if workload is None:
            raise AttributeError(f"only rcpsp has this; for {self.family}, see `data`")
        array = np.array(workload[part], dtype=np.int64)
        array.flags.writeable = False
        return array

    def __repr__(self) -> str:
        return (
            f"<{self.family} instance {self.name}".rstrip()
            + f" with {self.tasks} tasks>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.family, self._native.json(), self.name)


def _restore(family: str, text: str, name: str) -> Instance:
    return Instance(_native.Instance.restore(family, text), name)


def read(
    path: str | PathLike[str], name: str | None = None, **model: object
) -> Instance:
    """Reads an instance file, or the instance called `name` in a folder or an archive.

    Keywords are the family's model parameters. Bad input raises a `ValueError` that names file,
    line and cause.
    """
    settings = [(key, as_text(value)) for key, value in model.items()]
    found, native = _native.Instance.read(path, name, settings)
    return Instance(native, found)


def check(
    instance: Instance | str | PathLike[str], solution: Mapping[str, Any]
) -> dict[str, float]:
    """Returns a solution's objectives, or raises a `ValueError` that names the broken constraint."""
    native = (instance if isinstance(instance, Instance) else read(instance))._native
    text = json.dumps(dict(solution), default=lambda array: np.asarray(array).tolist())
    objectives: dict[str, float] = json.loads(native.check(text))["objectives"]
    return objectives
