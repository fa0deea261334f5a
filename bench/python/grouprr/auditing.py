"""Checks an algorithm's privacy."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from grouprr import engine
from grouprr.protocol import Protocol


@dataclass(frozen=True, repr=False)
class Audit:
    """What the audit found. reports has one for each subgraph, as `grouprr audit --format json` prints them."""

    reports: list[dict[str, Any]]

    @property
    def passed(self) -> bool:
        """Whether the exact audit saw all the noise, and found no violation."""
        return all(_verdict(report) == "no violation found" for report in self.reports)

    @property
    def witness(self) -> dict[str, Any] | None:
        """The most expensive case that the audit met. Its ratio is above 1 for a violation."""
        witnesses = [witness for report in self.reports for witness in report["witnesses"] or ()]
        return max(witnesses, key=lambda witness: (round(witness["ratio"], 6), not witness["unusual"]), default=None)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        lines = [f"{report['algorithm']}, {report['subgraph']}: {_verdict(report)}" for report in self.reports]
        witness = self.witness
        if witness is None:
            return "\n".join(lines)
        lines.append(f"  on {witness['nodes']} nodes, {witness['finding']}")
        if witness["neighbors"] is not None:
            lines.append(f"  user {witness['user']}: adding {witness['added']} to {witness['neighbors']}")
        for step in witness.get("steps", [])[:8]:
            values = " → ".join(f"{value:.4g}" for value in step["values"])
            lines.append(f"  round {step['round']}, {step['noise']}: value {values}, costs {step['epsilon']:.4g}")
        return "\n".join(lines)


def _verdict(report: dict[str, Any]) -> str:
    if report.get("error"):
        return f"unchecked: {report['error']}"
    if report["violated"]:
        return "violated"
    if report["guarantee"] == "none":
        return "not private"
    if report["method"] != "exact":
        return "unchecked: the audit cannot see all its noise, and sampling found no gross fault"
    return "no violation found"


def audit(algorithm: str | Protocol, *, progress: bool = True, **options: str | float | Iterable[float]) -> Audit:
    """Replays an algorithm's users with one neighbour more, and adds up the epsilon that their noise spends.

    options: the flags of `grouprr audit`, such as epsilon, protect, subgraph, seed, time_limit or a parameter.

    >>> audit(guess, epsilon=2).passed
    True
    """
    own = [] if isinstance(algorithm, str) else [algorithm]
    with engine.shipped(own) as flags:
        name = algorithm if isinstance(algorithm, str) else algorithm.name
        arguments = [*flags, "audit", f"--algorithm={name}", *engine.as_flags(options), "--format=json"]
        outcome = engine.call(arguments, progress=progress)
    if outcome.output:
        return Audit(json.loads(outcome.output))
    complaint = str(outcome.error())
    if "cannot be audited" not in complaint or "Traceback" in complaint:
        raise outcome.error()
    subgraph = options.get("subgraph", "triangle" if isinstance(algorithm, str) else ", ".join(algorithm.subgraphs))
    return Audit([{"algorithm": name, "subgraph": subgraph, "error": complaint, "witnesses": []}])
