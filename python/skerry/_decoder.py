"""The native decoder."""

import json
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._instance import Instance
from ._population import Member, Population


class Decoder:
    """Turns genotypes into scored solutions, and counts. In a search it keeps the run's best.

    A list may be any order of the tasks: the decoder takes, again and again, the first whose
    predecessors it has taken.
    """

    def __init__(self, instance: Instance) -> None:
        self._attach(
            instance, _native.Decoder(instance._native), np.random.default_rng(0)
        )

    def _attach(
        self, instance: Instance, native: _native.Decoder, random: np.random.Generator
    ) -> None:
        self._instance, self._native, self._random = instance, native, random
        self._dtype = np.dtype(np.float64 if native.is_real() else np.int64)
        self._values = slice(2) if len(instance.objectives) > 1 else 0
        self._leading: NDArray[Any] | None = None
        self.shape = tuple(native.shape())
        """The shape of one genotype."""

    @property
    def spent(self) -> int:
        """Evaluations so far. In a search, those of its island."""
        return self._native.spent()

    def sample(
        self, count: int, random: np.random.Generator | None = None
    ) -> NDArray[Any]:
        """Random genotypes for a first population, free of charge.

        The first sample in a search's `start` begins with its `given` ones, up to half of it.
        """
        seed = int((random or self._random).integers(2**63))
        genotypes = self._rows(self._native.sample(count, seed))
        if self._leading is not None:
            leading, self._leading = self._leading[: (count + 1) // 2], None
            genotypes[: len(leading)] = leading
        return genotypes

    def _rows(self, numbers: bytearray) -> NDArray[Any]:
        return np.frombuffer(numbers, self._dtype).reshape(-1, *self.shape)

    def evaluate(
        self,
        genotypes: ArrayLike,
        *,
        backward: bool = False,
        parallel: bool = False,
        justify: bool = False,
    ) -> Population:
        """Decodes a batch, with a genotype in each row, for one evaluation each.

        `backward` reads each list from its end and starts tasks as late as can be. `parallel` uses
        the parallel scheme. `justify` adds a pass each way, for two more evaluations. After either
        of the last two, a member's genome has the list of its final schedule.
        """
        array = np.asarray(genotypes)
        if array.shape == (0,):
            array = np.empty((0, *self.shape), self._dtype)
        if array.shape[1:] != self.shape:
            hint = (
                "; for one genotype, use evaluate_one"
                if array.shape == self.shape
                else ""
            )
            wanted = ", ".join(["count", *map(str, self.shape)])
            raise ValueError(
                f"a batch has the shape ({wanted}), not {array.shape}{hint}"
            )
        genomes, scores, starts = self._native.evaluate(
            self._bytes(array), backward, parallel, justify
        )
        table, times = (
            np.frombuffer(scores).reshape(-1, 3),
            np.frombuffer(starts, np.int64),
        )
        is_timed = self._instance.family in ("rcpsp", "project")
        return Population(
            self._rows(genomes),
            table[:, self._values].copy(),
            table[:, 2].copy(),
            times.reshape(len(array), self.shape[-1] if is_timed else 0),
        )

    def evaluate_one(
        self,
        genotype: ArrayLike,
        *,
        backward: bool = False,
        parallel: bool = False,
        justify: bool = False,
    ) -> Member:
        """Decodes one genotype, as `evaluate` does."""
        genome, scores, starts = self._native.evaluate(
            self._row(genotype), backward, parallel, justify
        )
        first, second, violation = memoryview(scores).cast("d")
        return Member(
            np.frombuffer(genome, self._dtype).reshape(self.shape),
            (first, second) if self._values else first,
            violation,
            np.frombuffer(starts, np.int64),
        )

    def solution(self, genotype: ArrayLike) -> dict[str, Any]:
        """The checked solution of one forward pass, as `solutions.jsonl` would have it."""
        text = self._native.solution(self._row(genotype))
        solution: dict[str, Any] = json.loads(self._instance._native.check(text))
        return solution

    def _row(self, genotype: ArrayLike) -> bytes:
        array = np.asarray(genotype)
        if array.shape != self.shape:
            raise ValueError(
                f"a genotype has the shape {self.shape}, not {array.shape}"
            )
        return self._bytes(array)

    def _bytes(self, array: NDArray[Any]) -> bytes:
        if array.dtype.kind not in ("iu" + self._dtype.kind):
            numbers = "numbers" if self._dtype.kind == "f" else "integers"
            raise TypeError(
                f"a {self._instance.family} genotype has {numbers}, not {array.dtype}"
            )
        return array.astype(self._dtype, copy=False).tobytes()
