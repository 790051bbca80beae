"""The process in which a user's search runs: `python -m skerry._host FILE [--scratch]`."""

import json
import os
import signal
import sys
from pathlib import Path

import numpy as np

from . import _native
from ._command import as_text
from ._island import Island
from ._loading import Unusable, explain, load_search, neighbours, parameters_of
from ._search import Search

ISLAND_MODEL = ("islands", "topology", "migrants", "interval")


def describe(search: type[Search], path: Path) -> dict[str, object]:
    families = (
        [search.families] if isinstance(search.families, str) else search.families
    )
    if families is not None and not all(isinstance(family, str) for family in families):
        raise Unusable("`families` must be a list of names")
    own = {key for base in search.__mro__ if base is not Search for key in vars(base)}
    wishes = {key: getattr(search, key) for key in ISLAND_MODEL if key in own}
    return {
        "families": None if families is None else list(families),
        "parameters": {name: p.kind for name, p in parameters_of(search).items()},
        "island_model": {
            key: as_text(wish) for key, wish in wishes.items() if wish is not None
        },
        "modules": neighbours(path),
    }


def main() -> None:
    path, scratch = (
        Path(sys.argv[1]).absolute(),
        os.getcwd() if "--scratch" in sys.argv[2:] else None,
    )
    sys.argv = [str(path)]
    # Once glibc has freed so large a block, it keeps the memory of smaller ones. It would
    # otherwise give each generation's arrays back to the system, and fault them in again.
    np.empty(24 << 20, np.uint8)
    # Slurm signals every process of a job, and the worker still needs a checkpoint from this one.
    signal.signal(signal.SIGTERM, lambda *_: None)
    os.register_at_fork(
        after_in_child=lambda: signal.signal(signal.SIGTERM, signal.SIG_DFL)
    )
    loaded: list[type[Search]] = []

    def greet() -> str:
        # The native side has its own handle by now, and the user's code must not read from it.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        try:
            loaded.append(load_search(path))
            answer: dict[str, object] = {"search": describe(loaded[0], path)}
        except BaseException as error:  # noqa: BLE001 - even `sys.exit` in the file is reported
            answer = {"error": explain(error)}
        return json.dumps({"version": _native.VERSION, **answer})

    _native.serve(scratch, greet, lambda *given: Island(loaded[0], *given))


if __name__ == "__main__":
    main()
