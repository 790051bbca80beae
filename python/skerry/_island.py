"""A user's search, as the native island sees it."""

import io
import math
import pickle
import random
from typing import Any, ClassVar

import numpy as np

from . import _native
from ._decoder import Decoder
from ._instance import Instance
from ._loading import Unusable, parameters_of
from ._population import Member, Population
from ._search import Search

# A member's genome and starts, two values and a violation.
Row = tuple[bytes, float, float, float]


class Island:
    # Many searches draw from the global generators. So that this is repeatable too, each island
    # has its own states for them, and these are in place while it is the holder.
    _holder: ClassVar["Island | None"] = None

    def __init__(
        self,
        kind: type[Search],
        instance: _native.Instance,
        decoder: _native.Decoder,
        settings: dict[str, str],
    ) -> None:
        declared = parameters_of(kind)
        self._arguments = {
            k: declared[k].parse(v) for k, v in settings.items() if k in declared
        }
        self._kind, self._native = kind, decoder
        self._shared = {
            "instance": Instance(instance),
            "decoder": Decoder.__new__(Decoder),
        }
        self._search: Search | None = None

    def found(self, seed: int, place: tuple[int, int], given: bytes) -> None:
        own, for_numpy = np.random.SeedSequence(seed).spawn(2)
        self._place, self._given = place, given
        self._attach(np.random.default_rng(own))
        legacy = np.random.RandomState(for_numpy.generate_state(4))
        self._globals: tuple[Any, Any] = (
            random.Random(seed).getstate(),
            legacy.get_state(),
        )

    def _attach(self, generator: np.random.Generator) -> None:
        shared: dict[str, Any] = self._shared
        shared["decoder"]._attach(shared["instance"], self._native, generator)
        self._random = generator

    def _hold_globals(self) -> None:
        if Island._holder is not self:
            if Island._holder is not None:
                Island._holder._globals = random.getstate(), np.random.get_state()
            random.setstate(self._globals[0])
            np.random.set_state(self._globals[1])
            Island._holder = self

    def step(self, progress: float) -> None:
        self._hold_globals()
        if self._search is not None:
            self._search.progress = progress
            return self._search.step()
        search = self._search = self._kind.__new__(self._kind)
        vars(search).update(
            self._shared, random=self._random, progress=progress, population=[]
        )
        search.island, search.islands = self._place
        search.given = search.decoder._rows(bytearray(self._given))
        search.decoder._leading = search.given
        self._kind.__init__(search)
        search.start(**self._arguments)
        search.decoder._leading = None
        # What would fail at the first checkpoint or migration fails now, in every run alike.
        self.freeze()
        self.members()

    def _population(self) -> Population | list[Member]:
        population = self._search.population if self._search else []
        if isinstance(population, Population):
            return population
        if isinstance(population, list) and all(
            isinstance(m, Member) for m in population
        ):
            return population
        raise Unusable(
            "`population` must be a skerry.Population, or a list of skerry.Member"
        )

    def members(self) -> list[Row]:
        return [_row(member) for member in self._population()]

    def receive(self, rows: list[Row]) -> None:
        """Takes back what `members` gave, in which immigrants have replaced some."""
        population = self._population()
        for index, (old, new) in enumerate(zip(self.members(), rows, strict=True)):
            if old != new:
                genome, starts = map(_unpacked, pickle.loads(new[0]))
                score = new[1:3] if np.ndim(population[index].score) else new[1]
                population[index] = Member(genome, score, new[3], starts)

    def diversity(self) -> float | None:
        """The share of members whose genome differs from the one before."""
        population = self._population()
        if len(population) < 2:
            return None
        if (
            isinstance(population, Population)
            and not population.genomes.dtype.hasobject
        ):
            genomes = population.genomes.reshape(len(population), -1)
            return float((genomes[1:] != genomes[:-1]).any(axis=1).mean())
        keys = [_pickled(_packed(member.genome)) for member in population]
        return sum(map(bytes.__ne__, keys, keys[1:])) / (len(keys) - 1)

    def freeze(self) -> bytes:
        self._hold_globals()
        names = {id(value): name for name, value in self._shared.items()}

        class Pickler(pickle.Pickler):
            def persistent_id(self, value: object) -> str | None:
                return names.get(id(value))

        file, states = io.BytesIO(), (random.getstate(), np.random.get_state())
        try:
            Pickler(file).dump((self._search, self._random, states))
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise Unusable(
                f"checkpoints need all that is on `self` to pickle: {error}"
            ) from error
        return file.getvalue()

    def thaw(self, frozen: bytes) -> None:
        shared = self._shared

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, name: str) -> object:
                return shared[name]

        self._search, generator, self._globals = Unpickler(io.BytesIO(frozen)).load()
        self._attach(generator)


def _row(member: Member) -> Row:
    score = member.score
    first, second = (
        score if isinstance(score, tuple | list | np.ndarray) else (score, 0.0)
    )
    if math.isnan(first) or math.isnan(second) or math.isnan(member.violation):
        raise Unusable("a member of `population` has a score that is not a number")
    genome = _pickled((_packed(member.genome), _packed(member.starts)))
    return genome, float(first), float(second), float(member.violation)


def _packed(value: object) -> tuple[Any, ...]:
    """Plain arrays as their bytes, which pickle many times faster."""
    if type(value) is np.ndarray and value.dtype.kind in "biuf":
        return value.tobytes(), value.dtype.str, value.shape
    return (value,)


def _unpacked(packed: tuple[Any, ...]) -> Any:
    if len(packed) == 1:
        return packed[0]
    return np.frombuffer(packed[0], packed[1]).reshape(packed[2]).copy()


def _pickled(value: object) -> bytes:
    """Equal values give equal bytes, whichever of their parts are one object."""
    file = io.BytesIO()
    pickler = pickle.Pickler(file)
    pickler.fast = True
    pickler.dump(value)
    return file.getvalue()
