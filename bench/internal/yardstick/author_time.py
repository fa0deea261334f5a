"""The Python example, with a clock on the author's own functions. The clock stops while they draw from the engine.

Each interpreter adds a line with its seconds to the file that AUTHOR_SECONDS names.
"""

import atexit
import os
import time
from collections.abc import Callable
from typing import Any

import some_rows

import grouprr


class Clock:
    seconds = 0.0


def counted(method: Callable[..., Any], sign: int) -> Callable[..., Any]:
    def timed(*arguments: Any) -> Any:
        start = time.perf_counter()
        result = method(*arguments)
        clock.seconds += sign * (time.perf_counter() - start)
        return result

    return timed


@atexit.register
def tell() -> None:
    with open(os.environ["AUTHOR_SECONDS"], "a") as log:
        print(clock.seconds, file=log)


clock = Clock()
for owner, sign, names in [
    (some_rows.User, 1, ["answer"]),
    (some_rows.Server, 1, ["ask", "collect", "estimate"]),
    (grouprr.Random, -1, ["add_laplace", "flip", "below"]),
]:
    for name in names:
        setattr(owner, name, counted(getattr(owner, name), sign))

protocol = some_rows.some_rows
