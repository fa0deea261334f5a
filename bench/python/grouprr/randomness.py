"""The randomness that the engine gives each call."""

from __future__ import annotations

import math
import operator
import struct
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from grouprr.messages import NUMBER, pack_bits, unpack_bits
from grouprr.pipe import Pipe

WORD = struct.Struct("<Q")
ONE_NUMBER = struct.Struct("<Qdd")  # a count of 1, the value, and its scale


class Random:
    """One party's randomness for one call. It depends only on the seed, the trial, the round and the party.

    A user applies its noise with add_laplace, add_geometric and flip. The audit sees those calls, and works out exactly
    what they spend. Each takes a number or an array. An array is one trip to the engine, so it is far faster than a
    loop, and it gives the same draws.

    For public randomness, the server sends random.uint64(), and each party gives that to np.random.default_rng.
    """

    def __init__(self, pipe: Pipe) -> None:
        self._pipe: Pipe | None = pipe

    def add_laplace(self, value: ArrayLike, scale: ArrayLike) -> Any:
        """Returns value + Laplace(scale). That is epsilon-private if a neighbour moves value by epsilon * scale."""
        return self._add(b"l", value, _checked("scale", scale, 0, math.inf))

    def add_geometric(self, value: ArrayLike, eta: ArrayLike) -> Any:
        """Adds a whole number z with probability proportional to exp(-eta * |z|), and returns a float."""
        return self._add(b"g", value, _checked("eta", eta, math.ulp(0), math.inf))

    def flip(self, bit: ArrayLike, probability: ArrayLike) -> Any:
        """Inverts a bit with a probability. That is epsilon-private at 1 / (1 + exp(epsilon))."""
        bits = np.asarray(bit)
        if bits.dtype != np.bool_ and not ((bits == 0) | (bits == 1)).all():
            raise ValueError("bit must be True, False, 0 or 1, or an array of these")
        bits, probabilities = _together(bits.astype(np.bool_, copy=False), _checked("probability", probability, 0, 1))
        flipped = unpack_bits(self._draw(b"f", WORD.pack(bits.size), pack_bits(bits) + probabilities), bits.shape)
        return flipped if bits.ndim else bool(flipped)

    def uint64(self) -> int:
        """Returns 64 uniform bits."""
        return int.from_bytes(self._draw(b"w", WORD.pack(1)), "little")

    def below(self, n: int, size: int | None = None) -> Any:
        """Returns a uniform value from 0 to n - 1, or an array of size such values."""
        if not 1 <= operator.index(n) < 2**63:
            raise ValueError(f"n is {n}; it must be from 1 to 2**63 - 1")
        drawn = self._draw(b"b", _count("size", size), WORD.pack(n))
        return int.from_bytes(drawn, "little") if size is None else np.frombuffer(drawn, "<i8").copy()

    def uniform(self, size: int | None = None) -> Any:
        """Returns a value between 0 and 1, or an array of size such values."""
        drawn = self._draw(b"u", _count("size", size))
        return NUMBER.unpack(drawn)[0] if size is None else np.frombuffer(drawn, "<f8").copy()

    def permutation(self, n: int) -> NDArray[np.int64]:
        """Returns 0 to n - 1 in random order."""
        return np.frombuffer(self._draw(b"p", _count("n", n)), "<i8").copy()

    def _add(self, kind: bytes, value: ArrayLike, parameter: float | NDArray[np.float64]) -> Any:
        if isinstance(value, int | float | np.integer) and isinstance(parameter, float):
            return NUMBER.unpack(self._draw(kind, ONE_NUMBER.pack(1, value, parameter)))[0]
        values, parameters = _together(np.asarray(value, "<f8"), parameter)
        drawn = self._draw(kind, WORD.pack(values.size), values.tobytes() + parameters)
        noisy = np.frombuffer(drawn, "<f8").reshape(values.shape).copy()
        return noisy if values.ndim else float(noisy)

    def _draw(self, kind: bytes, start: bytes, rest: bytes = b"") -> bytes:
        if self._pipe is None:
            raise RuntimeError("this random belongs to an earlier call; use the one that this call was given")
        return self._pipe.request(kind, start, rest)

    def __enter__(self) -> Random:
        return self

    def __exit__(self, *_: object) -> None:
        self._pipe = None


def _checked(name: str, given: ArrayLike, least: float, most: float) -> float | NDArray[np.float64]:
    """Returns a finite number or array within the limits."""
    if isinstance(given, int | float) and least <= given <= most and math.isfinite(given):
        return float(given)
    values = np.asarray(given, "<f8")
    valid = (least <= values) & (values <= most) & np.isfinite(values)
    if not valid.all():
        rule = "above 0" if least > 0 else "from 0 to 1" if most == 1 else "of at least 0"
        raise ValueError(f"{name} is {values[~valid].flat[0]}; it must be a finite number {rule}")
    return values


def _together(values: NDArray[Any], parameter: float | NDArray[np.float64]) -> tuple[NDArray[Any], bytes]:
    """Returns the values, and either one parameter for all or one for each."""
    if isinstance(parameter, float):
        return values, NUMBER.pack(parameter)
    values, parameters = np.broadcast_arrays(values, parameter)
    return values, parameters.tobytes()


def _count(name: str, count: int | None) -> bytes:
    if count is not None and not 0 <= operator.index(count) < 2**28:
        raise ValueError(f"{name} is {count}; it must be from 0 to 2**28 - 1")
    return WORD.pack(1 if count is None else count)
