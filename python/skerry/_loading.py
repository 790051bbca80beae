"""From a user's file to its search class, and from its exceptions to messages."""

import inspect
import os
import sys
import traceback
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any, NamedTuple

from ._search import Search

# Not the file's own name, which may be that of a module in use.
MODULE = "skerry_search"
KINDS: dict[str, type] = {"bool": bool, "int": int, "float": float, "str": str}


class Unusable(Exception):
    """A mistake that its message explains better than a traceback would."""


class Parameter(NamedTuple):
    kind: str
    default: Any

    def parse(self, text: str) -> object:
        return text == "true" if self.kind == "bool" else KINDS[self.kind](text)


def load_search(path: Path) -> type[Search]:
    """Runs the file, and returns the one search in it from which no other derives."""
    sys.path.insert(0, str(path.parent))
    spec = spec_from_file_location(MODULE, path)
    assert spec is not None and spec.loader is not None
    sys.modules[MODULE] = module = module_from_spec(spec)
    spec.loader.exec_module(module)
    classes = [value for value in vars(module).values() if isinstance(value, type)]
    searches = {c for c in classes if issubclass(c, Search) and c.__module__ == MODULE}
    final = [
        c for c in searches if not any(c in other.__mro__[1:] for other in searches)
    ]
    if len(final) != 1:
        names = " and ".join(sorted(search.__name__ for search in final)) or "none"
        raise Unusable(
            f"it must define one class that derives from skerry.Search, but has {names}"
        )
    if final[0].step is Search.step:
        raise Unusable(f"{final[0].__name__} has no method `step`")
    return final[0]


def parameters_of(search: type[Search]) -> dict[str, Parameter]:
    """The arguments of `start`. Each has the type of its annotation, or else of its default."""
    parameters = {}
    for name, argument in list(inspect.signature(search.start).parameters.items())[1:]:
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            continue
        if argument.default is argument.empty:
            raise Unusable(f"the argument `{name}` of `start` needs a default")
        stated = getattr(argument.annotation, "__name__", str(argument.annotation))
        kinds = [stated.removesuffix(" | None"), type(argument.default).__name__]
        kind = next((kind for kind in kinds if kind in KINDS), None)
        if kind is None:
            raise Unusable(
                f"the argument `{name}` of `start` must be an int, float, bool or str"
            )
        parameters[name] = Parameter(kind, argument.default)
    return parameters


def neighbours(path: Path) -> list[str]:
    """The files of the modules that were imported from the folder of `path`."""
    found = set()
    for name, module in list(sys.modules.items()):
        file, top = (
            Path(getattr(module, "__file__", None) or "/"),
            name.partition(".")[0],
        )
        if file.is_relative_to(path.parent) and file.is_file() and top != "skerry":
            relative = file.relative_to(path.parent)
            # A virtual environment may lie in that folder too.
            if relative.parts[0].partition(".")[0] == top:
                found.add(str(relative))
    return sorted(found - {path.name})


def explain(error: BaseException) -> str:
    """The traceback from the user's first frame on, with paths as the user knows them."""
    if isinstance(error, Unusable):
        return str(error)
    ours, frames = (os.path.dirname(__file__) + os.sep, "<frozen "), error.__traceback__
    while frames and frames.tb_frame.f_code.co_filename.startswith(ours):
        frames = frames.tb_next
    text = "".join(traceback.format_exception(type(error), error, frames))
    return text.replace(f'File "{os.getcwd()}{os.sep}', 'File "').rstrip()
