"""Telling a hang from slowness, by the one rule of ``harness.isolation.limits``."""

from __future__ import annotations

from collections.abc import Callable

from harness.explore.smaller import merged_copies
from harness.graphs.raw import RawGraph
from harness.isolation.limits import HANG, SLOW, Limits, Usage, climb_again
from harness.isolation.sandbox import Reply
from harness.plan.assumptions import Assumptions


def cause_of_timeout(
    graph: RawGraph, limit: float, run: Callable[[RawGraph], Reply], within: Assumptions
) -> str:
    def usage(copy: RawGraph, _: float) -> Usage | None:
        reply = run(copy)
        return None if any(f.kind == "timeout" for f in reply.findings) else Usage(reply.seconds)

    second = climb_again(graph, merged_copies(graph, within), usage, limit, Limits().memory_mb)
    return SLOW if second.excuse else HANG
