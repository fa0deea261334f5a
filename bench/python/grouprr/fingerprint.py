"""The checksum of a protocol's code, under which its trials are stored.

It must change with any edit that could change a result, and should change with no other. So it follows the protocol to
its classes, their methods, the global values that those name, and so on. It ignores comments, line numbers and the rest
of the file or notebook. A module of the author's own counts whole. An installed library counts only by its name.
"""

from __future__ import annotations

import dis
import hashlib
import importlib.util
import inspect
import random
import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType

import numpy as np

from grouprr.graphs import is_graph
from grouprr.pipe import VERSION
from grouprr.protocol import Protocol
from grouprr.shipping import SCRIPT, HoldsGraph, is_installed, is_own

# A generator's state differs in every process. The audit is what refuses its use.
GENERATORS = (random.Random, np.random.Generator, np.random.RandomState)


def fingerprint(protocol: Protocol) -> str:
    return Walk().digest([VERSION, protocol]).hex()[:16]


class Walk:
    def __init__(self) -> None:
        # By id. Holding the value keeps its id from being used again.
        self.seen: dict[int, tuple[object, bytes]] = {}

    def digest(self, value: object) -> bytes:
        if value is None or isinstance(value, int | float | complex | str):
            return _sum(ascii(value).encode())
        if isinstance(value, bytes | bytearray):
            return _sum(b"bytes" + value)
        if id(value) not in self.seen:
            self.seen[id(value)] = value, b"a cycle"
            self.seen[id(value)] = value, _sum(b"".join(map(self.digest, self.parts(value))))
        return self.seen[id(value)][1]

    def parts(self, value: object) -> list[object]:
        """Returns what a value's behaviour depends on."""
        if isinstance(value, ModuleType):
            return _module_parts(value)
        if isinstance(value, type | FunctionType):
            home = None if value.__module__ in ("__main__", SCRIPT) else sys.modules.get(value.__module__)
            if home is not None and not is_own(home) and "<" not in value.__qualname__:
                return [value.__qualname__, home]
            return [home, *(_class_parts(value) if isinstance(value, type) else _function_parts(value))]
        if isinstance(value, CodeType):
            names = value.co_names, value.co_varnames, value.co_freevars
            counts = value.co_argcount, value.co_kwonlyargcount
            return [value.co_code, getattr(value, "co_exceptiontable", None), value.co_consts, *names, *counts]
        if isinstance(value, property):
            return [value.fget, value.fset]
        if isinstance(value, cached_property):
            return [value.func]
        if is_graph(value):
            raise HoldsGraph
        if isinstance(value, staticmethod | classmethod):
            return [type(value), value.__func__]
        wrapped = inspect.getattr_static(value, "__wrapped__", None)
        if wrapped is not None and type(value).__module__ not in ("__main__", SCRIPT):  # a cache, or a compiler
            return [type(value), wrapped]
        return [type(value), *self.contents(value)]

    def contents(self, value: object) -> list[object]:
        if isinstance(value, dict | MappingProxyType):
            return [*value.keys(), *value.values(), value.default_factory if isinstance(value, defaultdict) else None]
        if isinstance(value, list | tuple):
            return list(value)
        if isinstance(value, set | frozenset):
            return [*sorted(map(self.digest, value))]
        if isinstance(value, np.ndarray):
            return [str(value.dtype), value.shape, value.tolist() if value.dtype.hasobject else value.tobytes()]
        if isinstance(value, GENERATORS):
            return []
        try:
            recipe = value.__reduce_ex__(4)
        except Exception:  # as for a lock or an open file, which hold no code
            return [getattr(value, "__name__", None)]
        return [list(part) if isinstance(part, Iterator) else part for part in recipe]


def _sum(text: bytes) -> bytes:
    return hashlib.sha256(text).digest()


def _class_parts(kind: type) -> list[object]:
    """Leaves out what Python itself notes in a class, such as its line."""
    members = {
        name: member
        for name, member in sorted(vars(kind).items())
        if name != "_abc_impl" and (not name.startswith("__") or isinstance(member, FunctionType))
    }
    members.pop("__annotate_func__", None)
    return [kind.__bases__, members]


def _function_parts(function: FunctionType) -> list[object]:
    parts: list[object] = [function.__code__, function.__defaults__, function.__kwdefaults__, vars(function)]
    for cell in function.__closure__ or ():
        try:
            parts.append(cell.cell_contents)
        except ValueError:  # it has no value yet
            parts.append(None)
    instructions = [one for one in _instructions(function.__code__) if one.opcode in dis.hasname]
    names = sorted({one.argval for one in instructions if not one.argval.startswith("__")})
    for instruction in instructions:
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME") and instruction.argval in names:
            value = function.__globals__.get(instruction.argval)
            parts += [value, *_named_members(value, names)]
    return parts + _imported(function.__code__, function.__globals__.get("__package__"))


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """Yields those of the code, and of the functions within it."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _module_parts(module: ModuleType) -> list[object]:
    file = vars(module).get("__file__")
    if file is None or not is_own(module):
        return [module.__name__]
    return [module.__name__, *_source_parts(Path(file), module.__package__, set())]


def _named_members(value: object, names: list[str]) -> Iterator[object]:
    """Yields what a function with these names can reach through one of the author's modules, as it is now."""
    if is_own(value):
        for name in names:
            if name in vars(value):
                yield vars(value)[name]
                yield from _named_members(vars(value)[name], [other for other in names if other != name])


def _source_parts(file: Path, package: str | None, seen: set[Path]) -> list[object]:
    """Returns the text of one of the author's modules, and of those of the author's that it imports."""
    if file in seen or not file.is_file():
        return []
    seen.add(file)
    text = file.read_bytes()
    if file.suffix != ".py":
        return [text]
    return [text, *_imported(compile(text, file, "exec", dont_inherit=True), package, seen)]


def _imported(code: CodeType, package: str | None, seen: set[Path] | None = None) -> list[object]:
    """Returns the texts of the author's modules that the code imports, wherever it does so."""
    parts: list[object] = []
    seen = set() if seen is None else seen
    for name in _import_names(code, package):
        try:
            top = importlib.util.find_spec(name.partition(".")[0])
            if top is None or top.origin is not None and is_installed(top.origin):
                continue
            found = importlib.util.find_spec(name)
        except (ImportError, ValueError):  # it is a name within a module, or an import that fails anyway
            continue
        if found is not None and found.origin is not None:
            parts += _source_parts(Path(found.origin), found.parent, seen)
    return parts


def _import_names(code: CodeType, package: str | None) -> Iterator[str]:
    """Yields the full name of all that each import statement could load."""
    instructions = [one for one in _instructions(code) if one.opname != "EXTENDED_ARG"]
    for at, instruction in enumerate(instructions):
        if instruction.opname != "IMPORT_NAME":
            continue
        level, members = instructions[at - 2].argval, instructions[at - 1].argval
        if level and not package:
            continue
        words = importlib.util.resolve_name("." * level + instruction.argval, package).split(".")
        yield from (".".join(words[: count + 1]) for count in range(len(words)))
        yield from (".".join([*words, member]) for member in members or ())
