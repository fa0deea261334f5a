"""How protocols reach an interpreter: in a script, or in a pickle that also carries a notebook's classes."""

from __future__ import annotations

import functools
import io
import linecache
import os
import pickle
import site
import sys
import sysconfig
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from grouprr.protocol import Protocol

# The name of a script's module. It is not __main__, so that the script's own experiments do not run.
SCRIPT = "__grouprr__"


# The values that can be compared between a module as the caller has it, and as an interpreter imports it.
PLAIN = (bool, int, float, str, type(None))

LIBRARIES = [
    Path(folder).resolve()
    for folder in (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())
] + [Path(__file__).resolve().parent]

_loaded_files: list[str] = []


class HoldsGraph(ValueError):
    """No audit could see a protocol read the graph itself, since the audit makes up the lists that it gives users."""

    def __init__(self) -> None:
        super().__init__("a protocol holds a graph, as in a global variable; users must read self.neighbors instead")


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    graphs: Sequence[object] = ()

    def reducer_override(self, value: Any) -> Any:
        if any(value is graph for graph in self.graphs):
            raise HoldsGraph
        # Of a script's function under functools.lru_cache, cloudpickle would send only the name.
        if isinstance(value, functools._lru_cache_wrapper) and value.__module__ == "__main__":
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Callable[..., object], parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)


def save(protocols: Sequence[Protocol], path: Path, graphs: Iterable[object]) -> None:
    """Writes a pickle that load can read in another process."""
    folders = [os.path.abspath(folder) for folder in sys.path]
    # A cell's source is in no file, and without it a traceback would show no code.
    cells = {name: entry for name, entry in linecache.cache.items() if len(entry) == 4 and not os.path.exists(name)}
    pickled = io.BytesIO()
    pickler = Pickler(pickled)
    pickler.graphs = list(graphs)
    try:
        pickler.dump(list(protocols))
    except HoldsGraph:
        raise
    except Exception as error:
        names = ", ".join(protocol.name for protocol in protocols)
        raise TypeError(f"{names} uses a global value that cannot go to another process: {error}") from error
    path.write_bytes(pickle.dumps((folders, cells, _plain_values(), pickled.getvalue())))


def load(path: str) -> list[Protocol]:
    """Returns the protocols in a pickle from save, or those that a script names at its top level."""
    _loaded_files.append(path)
    if path.endswith(".pickle"):
        return _load_pickle(path)
    sys.path.insert(0, os.path.dirname(path))
    sys.argv = [path]
    script = sys.modules[SCRIPT] = ModuleType(SCRIPT)
    script.__file__ = path
    exec(compile(Path(path).read_bytes(), path, "exec", dont_inherit=True), vars(script))
    return list({id(value): value for value in vars(script).values() if isinstance(value, Protocol)}.values())


def _load_pickle(path: str) -> list[Protocol]:
    folders, cells, callers_values, pickled = pickle.loads(Path(path).read_bytes())
    sys.path[:0] = folders
    linecache.cache.update(cells)
    protocols = list(pickle.loads(pickled))
    for name, value in _plain_values().items():
        if callers_values.get(name, value) != value:
            raise ValueError(
                f"{name} is {callers_values[name]} in your process, but {value} when the engine imports that module; "
                "make it a parameter, or reload the module if you have edited it"
            )
    return protocols


def _plain_values() -> dict[str, str]:
    """Returns the numbers and texts at the top level of the author's modules. Those go by name, and not by value."""
    return {
        f"{name}.{member}": repr(value)
        for name, module in list(sys.modules.items())
        if name != "__main__" and is_own(module)
        for member, value in vars(module).items()
        if type(value) in PLAIN and not member.startswith("__")
    }


def is_own(module: object) -> bool:
    """Reports whether a module is the author's, and no installed library."""
    if not isinstance(module, ModuleType):
        return False
    place = vars(module).get("__file__") or next(iter(vars(module).get("__path__", ())), None)
    return isinstance(place, str) and not is_installed(place)


def is_installed(file: str) -> bool:
    path = Path(file).resolve()
    return "site-packages" in path.parts or any(path.is_relative_to(folder) for folder in LIBRARIES)


def is_interpreter() -> bool:
    """Reports whether the engine has started this process. It must then start no engine, which would never end."""
    return bool(_loaded_files)
