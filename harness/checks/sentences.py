"""The phrases that findings are told in."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import replace

from harness.graphs.raw import RawGraph
from harness.records import Finding

#: The factor when none is claimed: only a lost roundtrip, or a zero made positive, exceeds it.
ANY_FINITE = sys.float_info.max


def number(value: float) -> str:
    """Format a number with every digit, since a failure may lie in the last one."""
    whole = abs(value) < 2**63 and value == int(value)
    return str(int(value)) if whole else repr(float(value))


def allowance(claim: str, factor: float, base: float) -> str:
    if factor == ANY_FINITE:
        return "no factor allows that"
    source = "the bound" if claim == "stretch" else "the run's own guarantee"
    return f"{source} allows {number(factor)} × {number(base)} = {number(factor * base)}"


def route(graph: RawGraph, edges: Sequence[int]) -> str:
    """Format a walk by its vertices' labels, shortened if it is long."""
    stops = [graph.name_of(graph.sources[edges[0]])]
    stops += [graph.name_of(graph.targets[edge]) for edge in edges]
    return " → ".join(stops if len(stops) <= 14 else [*stops[:8], "…", *stops[-4:]])


def without_arrows(findings: list[Finding]) -> list[Finding]:
    return [replace(f, message=f.message.replace(" → ", " – ")) for f in findings]
