"""Evaluated genomes: one, or many in arrays."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self, overload

import numpy as np
from numpy.typing import NDArray

from . import _native


class Member(NamedTuple):
    """One evaluated genome."""

    genome: Any
    """The genotype as it was decoded, or an encoding of your own."""
    score: Any
    """A float, or a pair with two objectives. Less is better, so a maximised one is negated."""
    violation: float = 0.0
    """How far it is from valid; 0 if it is valid."""
    starts: Any = ()
    """For `rcpsp` and `project`, when each task starts."""

    def with_genome(self, genome: Any) -> "Member":
        """The same result under an encoding of your own."""
        return self._replace(genome=genome)


@dataclass(eq=False)
class Population:
    """Members in arrays, with a row for each. It is indexed like an array, and `+` joins two."""

    genomes: NDArray[Any]
    scores: NDArray[np.float64]
    violations: NDArray[np.float64]
    starts: NDArray[np.int64]

    @classmethod
    def of(cls, members: Iterable[Member]) -> Self:
        """Gathers members, of which there must be at least one."""
        genomes, scores, violations, starts = zip(*members, strict=True)
        return cls(
            np.array(genomes),
            np.array(scores, np.float64),
            np.array(violations, np.float64),
            np.array(starts, np.int64),
        )

    def with_genomes(self, genomes: NDArray[Any]) -> Self:
        """The same results under an encoding of your own, such as random keys."""
        if len(genomes) != len(self):
            raise ValueError(f"{len(self)} members cannot take {len(genomes)} genomes")
        return replace(self, genomes=np.asarray(genomes))

    def best(self, count: int | None = None) -> "Population":
        """The `count` best members, best first: valid before invalid, and copies last.

        With two objectives the order is NSGA-II's. With one, the earlier member wins a tie.
        """
        genomes = b"" if self.genomes.dtype.hasobject else self.genomes.tobytes()
        objectives = 2 if self.scores.ndim > 1 else 1
        order = _native.best_first(self._table().tobytes(), objectives, genomes)
        return self[np.array(order[:count], np.intp)]

    def _table(self) -> NDArray[np.float64]:
        """Two values and the violation of each member."""
        table = np.zeros((len(self), 3))
        table[:, slice(2) if self.scores.ndim > 1 else 0] = self.scores
        table[:, 2] = self.violations
        return table

    def _columns(self) -> tuple[NDArray[Any], ...]:
        return self.genomes, self.scores, self.violations, self.starts

    def __len__(self) -> int:
        return len(self.scores)

    def __iter__(self) -> Iterator[Member]:
        return (self[index] for index in range(len(self)))

    @overload
    def __getitem__(self, index: int | np.integer[Any]) -> Member: ...
    @overload
    def __getitem__(self, index: slice | list[int] | NDArray[Any]) -> "Population": ...
    def __getitem__(self, index: Any) -> "Member | Population":
        if not isinstance(index, int | np.integer):
            # Slices are copied too: a view would be a copy after a checkpoint.
            rows = np.arange(len(self))[index] if isinstance(index, slice) else index
            return Population(*(column[rows] for column in self._columns()))
        genome, score = self.genomes[index], self.scores[index].tolist()
        return Member(
            genome.copy() if isinstance(genome, np.ndarray) else genome,
            tuple(score) if self.scores.ndim > 1 else score,
            float(self.violations[index]),
            self.starts[index].copy(),
        )

    def __setitem__(self, index: Any, new: "Member | Population") -> None:
        values = new if isinstance(new, Member) else new._columns()
        for column, value in zip(self._columns(), values, strict=True):
            column[index] = value

    def __add__(self, other: "Population") -> "Population":
        pairs = zip(self._columns(), other._columns(), strict=True)
        return Population(*(np.concatenate(pair) for pair in pairs))

    def __repr__(self) -> str:
        best = f", the best with score {self.best(1)[0].score}" if len(self) else ""
        return (
            f"<population of {len(self)}, {np.sum(self.violations == 0)} valid{best}>"
        )
