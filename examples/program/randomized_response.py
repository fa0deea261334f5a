"""Counts triangles with plain randomized response, as a program in a grouprr sweep.

Each user publishes one noisy bit for every user below it, and downloads nothing.
"""

import functools
import json
import math
import random
import sys
from typing import Any


@functools.lru_cache(maxsize=1)
def read_edges(path: str) -> set[tuple[int, ...]]:
    with open(path) as lines:
        return {tuple(map(int, line.split())) for line in lines}  # the smaller end comes first


def trial(request: dict[str, Any]) -> dict[str, float]:
    if request["subgraph"] != "triangle":
        sys.exit("this program counts only triangles")
    n, epsilon, edges = request["nodes"], request["epsilon"], read_edges(request["graph"])
    coins = random.Random(f"{request['seed']}/{request['trial']}")
    q = math.exp(-epsilon) / (1 + math.exp(-epsilon))

    # The users: each flips each of its bits with probability q.
    rows = [{j for j in range(i) if ((j, i) in edges) != (coins.random() < q)} for i in range(n)]

    # The server: (bit - q) / (1 - 2q) is unbiased for an edge, and the bits are independent. Multiplied
    # out over all triples, the product of three of them needs only these counts of the noisy graph.
    degrees = [len(row) for row in rows]
    for row in rows:
        for j in row:
            degrees[j] += 1
    triangles = sum(len(row & rows[j]) for row in rows for j in row)
    wedges = sum(math.comb(degree, 2) for degree in degrees)
    ones = sum(degrees) // 2
    total = triangles - q * wedges + q**2 * ones * (n - 2) - q**3 * math.comb(n, 3)

    return {
        "estimate": total / (1 - 2 * q) ** 3,
        "upload_bytes": sum(math.ceil(i / 8) for i in range(n)) / n,
        "download_bytes": 0,
        "edge_epsilon": epsilon,  # only an edge's higher end reads it
    }


for line in sys.stdin:
    print(json.dumps(trial(json.loads(line))), flush=True)
