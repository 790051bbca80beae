"""Skerry runs island-model searches over suites of project-scheduling instances."""

from importlib import import_module
from typing import TYPE_CHECKING

from ._native import VERSION as __version__
from ._native import Stop

if TYPE_CHECKING:
    from ._decoder import Decoder
    from ._instance import Instance, check, read
    from ._population import Member, Population
    from ._results import Results, load
    from ._running import run
    from ._search import Search
else:
    # The `skerry` command imports this package too, and should not wait for NumPy.
    _HOMES = {
        "Decoder": "decoder",
        "Instance": "instance",
        "Member": "population",
        "Population": "population",
        "Results": "results",
        "Search": "search",
        "check": "instance",
        "load": "results",
        "read": "instance",
        "run": "running",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'skerry' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"skerry._{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__():
        return __all__


__all__ = [
    "Decoder",
    "Instance",
    "Member",
    "Population",
    "Results",
    "Search",
    "Stop",
    "__version__",
    "check",
    "load",
    "read",
    "run",
]
