"""What a Python algorithm derives from."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._decoder import Decoder
from ._instance import Instance


class Search:
    """One island. A checkpoint is its pickle, so keep on `self` whatever affects later steps."""

    families: Sequence[str] | None = None
    """The families that it can search, if not all."""

    islands: int = 1
    """How many islands it wants, unless the user says otherwise. In a run, how many there are."""
    topology: str | None = None
    migrants: int | None = None
    interval: int | None = None

    instance: Instance
    decoder: Decoder
    random: np.random.Generator
    """Seeded from the experiment's seed, the instance, the parameters, the repeat and the island."""
    given: NDArray[Any]
    """The genotypes of `--start-from`, the most wanted first. `decoder.sample` begins with them."""
    island: int
    """Its index, from 0."""
    progress: float
    """The share of the budget that was spent before this step, from 0 to 1."""

    population: Any
    """A `Population` or a list of `Member`s. Its best emigrate, and immigrants replace its worst."""

    def start(self) -> None:
        """Makes the first population. Its keyword arguments are the parameters for `--set`."""

    def step(self) -> None:
        """Does a little work, such as one generation. Migration and checkpoints come between."""
        raise NotImplementedError
