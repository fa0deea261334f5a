import numpy as np
import pytest

from grouprr.messages import ELEMENTS, decode, encode


def same(a, b):
    if isinstance(a, tuple):
        return isinstance(b, tuple) and len(a) == len(b) and all(map(same, a, b))
    if isinstance(a, np.ndarray):
        return a.dtype == b.dtype and np.array_equal(a, b)
    return type(a) is type(b) and a == b


def random_message(generator, depth=0):
    shape = generator.integers(0, 12, generator.integers(0, 4))
    choices = [
        lambda: None,
        lambda: generator.bytes(generator.integers(0, 300)),
        lambda: float(generator.normal()),
        lambda: int(generator.integers(-99, 99)) ** int(generator.integers(1, 14)),
        lambda: bool(generator.integers(2)),
        lambda: np.asarray(generator.integers(0, 3, shape)).astype(ELEMENTS[generator.integers(len(ELEMENTS))]).T,
        lambda: tuple(random_message(generator, depth + 1) for _ in range(generator.integers(0, 4))),
    ]
    return choices[generator.integers(len(choices) - (depth > 2))]()


def test_every_message_comes_back_as_it_was():
    generator = np.random.default_rng(1)
    for _ in range(2000):
        message = random_message(generator)
        assert same(message, decode(*encode(message))), message


@pytest.mark.parametrize(
    "message, cost",
    [
        (None, 0),
        (b"abc", 3),
        (0.5, 8),
        (np.float32(0.5), 8),
        (-64, 1),
        (np.int64(64), 2),
        (True, 1),
        (np.zeros(1000, bool), 3 + 125),
        (np.zeros((2, 5), np.int16), 3 + 20),
        ((7, b"abc"), 2 + 4),
    ],
)
def test_a_message_costs_what_the_manual_says(message, cost):
    assert len(encode(message)[1]) == cost


@pytest.mark.parametrize("message", ["text", [1, 2], {1: 2}, np.array(["a"]), (1, [2])])
def test_other_values_are_refused(message):
    with pytest.raises(TypeError, match="a message cannot be"):
        encode(message)
