"""How protocols reach an interpreter: in a script, or in a pickle that also carries a notebook's classes."""

from __future__ import annotations

import functools
import io
import linecache
import os
import pickle
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from grouprr.protocol import Protocol

# The name of a script's module. It is not __main__, so that the script's own experiments do not run.
SCRIPT = "__grouprr__"


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Also carries a script's functions under functools.lru_cache, of which cloudpickle would send only the name."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, functools._lru_cache_wrapper) and value.__module__ == "__main__":
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Callable[..., object], parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)


def save(protocols: Sequence[Protocol], path: Path) -> None:
    """Writes a pickle that load can read in another process."""
    folders = [os.path.abspath(folder) for folder in sys.path]
    # A cell's source is in no file, and without it a traceback would show no code.
    cells = {name: entry for name, entry in linecache.cache.items() if len(entry) == 4 and not os.path.exists(name)}
    pickled = io.BytesIO()
    try:
        Pickler(pickled).dump(list(protocols))
    except Exception as error:
        names = ", ".join(protocol.name for protocol in protocols)
        raise TypeError(f"{names} uses a global value that cannot go to another process: {error}") from error
    path.write_bytes(pickle.dumps((folders, cells, pickled.getvalue())))


def load(path: str) -> list[Protocol]:
    """Returns the protocols in a pickle from save, or those that a script names at its top level."""
    if path.endswith(".pickle"):
        folders, cells, pickled = pickle.loads(Path(path).read_bytes())
        sys.path[:0] = folders
        linecache.cache.update(cells)
        return list(pickle.loads(pickled))
    sys.path.insert(0, os.path.dirname(path))
    sys.argv = [path]
    script = sys.modules[SCRIPT] = ModuleType(SCRIPT)
    script.__file__ = path
    exec(compile(Path(path).read_bytes(), path, "exec", dont_inherit=True), vars(script))
    return list({id(value): value for value in vars(script).values() if isinstance(value, Protocol)}.values())


def loading_script() -> bool:
    """Reports whether this process is an interpreter that has been given a script."""
    return SCRIPT in sys.modules
