"""What the author of a protocol fills in."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from grouprr.messages import Message
from grouprr.randomness import Random


@dataclass(frozen=True)
class Setting:
    """All that the server and the users agree on before the first message."""

    nodes: int
    epsilon: float  # the budget to spend; under protect="edge" it is already scaled down
    subgraph: str
    values: Mapping[str, float]  # of the protocol's parameters
    split: tuple[float, ...]  # the shares of epsilon, for a protocol that has a split
    download_budget: float  # in mean bytes for each user, for a protocol that has a fit


class User:
    """One participant of one trial. It keeps its attributes from round to round.

    A subclass may have an __init__ without arguments, in which index, neighbors and setting are already there.
    """

    index: int
    neighbors: NDArray[np.int64]  # in ascending order
    setting: Setting

    @cached_property
    def low(self) -> NDArray[np.int64]:
        """The neighbours below this user."""
        return self.neighbors[: self.neighbors.searchsorted(self.index)]

    def answer(self, round: int, message: Any, random: Random) -> Message:
        """Replies to the server's message. Rounds are counted from 0."""
        raise NotImplementedError


class Server:
    """The untrusted collector of one trial.

    A subclass may have an __init__ without arguments, in which setting is already there.
    """

    setting: Setting

    def ask(self, round: int, user: int, random: Random) -> Message:
        """Returns the message that opens a round for a user. Users are asked in any order."""
        return None

    def collect(self, round: int, answers: list[Any], random: Random) -> bool:
        """Takes every user's answer to a round, and returns whether that round was the last."""
        raise NotImplementedError

    def estimate(self) -> float:
        """Returns the count, after the last round."""
        raise NotImplementedError


@dataclass(frozen=True)
class Parameter:
    """A number that becomes a flag of the command, and a keyword of run.

    With an int for its default it takes only whole numbers. Set sizes where it decides the download, so that a fit
    may choose it.

    >>> Parameter(2, least=1, sizes=True, help="send one row in so many")
    """

    default: float
    least: float = 0
    most: float = math.inf
    sizes: bool = False
    help: str = ""

    @property
    def whole(self) -> bool:
        return isinstance(self.default, Integral)


@dataclass(frozen=True)
class Protocol:
    """An algorithm, which run, audit and main take beside the built-in ones.

    name: lower-case words joined by hyphens.
    reads: "low" if a user reads only its neighbours below itself. With "all", an edge costs twice a list's epsilon.
    subgraphs: what it counts, of "triangle", "4-cycle", "2-star" and "3-star". Triangles also give clustering.
    parameters: for each name a default, or a Parameter.
    fit: returns the values of the parameters that meet setting.download_budget.
    split: three default shares of epsilon, which users may change.
    private: False for a baseline that adds too little noise on purpose.

    >>> guess = Protocol("edge-guess", MyUser, MyServer, reads="low", parameters={"scale": 2.0})
    """

    name: str
    user: type[User]
    server: type[Server]
    reads: Literal["low", "all"] = "all"
    subgraphs: Sequence[str] = ("triangle",)
    parameters: Mapping[str, float | Parameter] = field(default_factory=dict)
    fit: Callable[[Setting], Mapping[str, float]] | None = None
    split: Sequence[float] | None = None
    private: bool = True
    source: str = ""

    def __post_init__(self) -> None:
        _check_class("user", self.user, User, ["answer"])
        _check_class("server", self.server, Server, ["collect", "estimate"])
        if self.reads not in ("low", "all"):
            raise ValueError(f"reads is {self.reads!r}; it must be 'low' or 'all'")
        if isinstance(self.subgraphs, str):
            raise TypeError(f"subgraphs must be a list, such as [{self.subgraphs!r}]")
        if self.split is not None and (len(self.split) != 3 or not math.isclose(sum(self.split), 1)):
            raise ValueError(f"split is {self.split!r}; it must be three shares that sum to 1")
        for name, parameter in self.described_parameters().items():
            _check_parameter(name, parameter)
        if self.fit is not None and not any(p.sizes for p in self.described_parameters().values()):
            raise ValueError("fit needs something to choose: give one of the parameters as Parameter(..., sizes=True)")

    def described_parameters(self) -> dict[str, Parameter]:
        """Returns parameters with a Parameter in place of each bare default."""
        return {
            name: given if isinstance(given, Parameter) else Parameter(given) for name, given in self.parameters.items()
        }


def _check_class(argument: str, given: object, base: type, methods: list[str]) -> None:
    if not (isinstance(given, type) and issubclass(given, base)):
        raise TypeError(f"{argument} is {given!r}; it must be a subclass of grouprr.{base.__name__}")
    for method in methods:
        if getattr(given, method) is getattr(base, method):
            raise TypeError(f"{argument} is {given.__name__}, which lacks the method {method}")


def _check_parameter(name: str, parameter: Parameter) -> None:
    default = parameter.default
    if name in ("graph", "out", "progress"):
        raise ValueError(f"parameters: {name} is an argument of run; rename the parameter")
    if not isinstance(default, Real) or not math.isfinite(default):
        raise TypeError(f"parameters: the default of {name} is {default!r}; it must be a finite number")
    if not parameter.least <= default <= parameter.most:
        raise ValueError(
            f"parameters: the default of {name} is {default}, outside {parameter.least} to {parameter.most}; "
            "Parameter(default, least, most) sets that range"
        )
