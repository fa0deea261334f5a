"""How a message becomes bytes. Their number is what the message costs; docs/pipe.md has the layout."""

from __future__ import annotations

import math
import struct
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Message: TypeAlias = "None | bytes | bytearray | float | np.generic | NDArray[Any] | tuple[Message, ...]"

# The kinds. A message starts with one in a byte of its own, and an item of a tuple has one in three bits.
NONE, BYTES, FLOAT, INTEGER, BOOLEAN, ARRAY, TUPLE = range(7)
KIND_BITS = 3

ELEMENTS = [np.dtype(code) for code in ("?", "u1", "i1", "<u2", "<i2", "<u4", "<i4", "<u8", "<i8", "<f2", "<f4", "<f8")]
ELEMENT_NUMBERS = {element: number for number, element in enumerate(ELEMENTS)}
MOST_DIMENSIONS = 15

NUMBER = struct.Struct("<d")


def encode(message: object) -> tuple[int, bytes]:
    """Returns a message's kind and its body."""
    if message is None:
        return NONE, b""
    if isinstance(message, bytes | bytearray):
        return BYTES, bytes(message)
    if isinstance(message, float | np.floating):
        return FLOAT, NUMBER.pack(message)
    if isinstance(message, bool | np.bool_):
        return BOOLEAN, bytes([bool(message)])
    if isinstance(message, int | np.integer):
        whole = int(message)
        return INTEGER, _varint(2 * whole if whole >= 0 else -2 * whole - 1)
    if isinstance(message, np.ndarray):
        return ARRAY, _encode_array(message)
    if isinstance(message, tuple):
        items = map(encode, message)
        return TUPLE, b"".join(_varint(len(body) << KIND_BITS | kind) + body for kind, body in items)
    raise TypeError(
        f"a message cannot be a {type(message).__name__}; "
        "it must be None, bytes, a number, a NumPy array, or a tuple of these"
    )


def decode(kind: int, body: bytes) -> Message:
    """Undoes encode."""
    if kind == NONE:
        return None
    if kind == BYTES:
        return body
    if kind == FLOAT:
        return float(NUMBER.unpack(body)[0])
    if kind == BOOLEAN:
        return body != b"\0"
    if kind == INTEGER:
        folded, _ = _read_varint(body, 0)
        return -(folded + 1) // 2 if folded % 2 else folded // 2
    if kind == ARRAY:
        return _decode_array(body)
    items = []
    at = 0
    while at < len(body):
        header, start = _read_varint(body, at)
        at = start + (header >> KIND_BITS)
        items.append(decode(header % (1 << KIND_BITS), body[start:at]))
    return tuple(items)


def pack_bits(bits: NDArray[np.bool_]) -> bytes:
    """Packs eight to a byte, the first in the lowest bit."""
    return np.packbits(bits, axis=None, bitorder="little").tobytes()


def unpack_bits(packed: bytes, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    bits = np.unpackbits(np.frombuffer(packed, np.uint8), count=math.prod(shape), bitorder="little")
    return bits.view(np.bool_).reshape(shape)


def _encode_array(array: NDArray[Any]) -> bytes:
    element = array.dtype.newbyteorder("<")
    if element not in ELEMENT_NUMBERS or array.ndim > MOST_DIMENSIONS:
        raise TypeError(
            f"a message cannot be an array of {array.dtype} in {array.ndim} dimensions; "
            f"it must hold Booleans, integers or floats, in at most {MOST_DIMENSIONS}"
        )
    header = bytes([array.ndim << 4 | ELEMENT_NUMBERS[element]]) + b"".join(map(_varint, array.shape))
    return header + (pack_bits(array) if element == np.bool_ else array.astype(element, copy=False).tobytes())


def _decode_array(body: bytes) -> NDArray[Any]:
    dimensions, element = body[0] >> 4, ELEMENTS[body[0] & 15]
    shape = []
    at = 1
    for _ in range(dimensions):
        length, at = _read_varint(body, at)
        shape.append(length)
    if element == np.bool_:
        return unpack_bits(body[at:], tuple(shape))
    return np.frombuffer(body, element, offset=at).reshape(shape).copy()  # which its reader may change


def _varint(value: int) -> bytes:
    """Seven bits to a byte, the lowest first. The top bit says that another byte follows."""
    digits = bytearray()
    while value >= 128:
        digits.append(value & 127 | 128)
        value >>= 7
    digits.append(value)
    return bytes(digits)


def _read_varint(body: bytes, at: int) -> tuple[int, int]:
    """Returns the value, and where it ends."""
    value = shift = 0
    while body[at] >= 128:
        value |= (body[at] & 127) << shift
        shift += 7
        at += 1
    return value | body[at] << shift, at + 1
