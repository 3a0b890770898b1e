"""Choose the fixed graphs of the ``smoke`` suite, the audit that is fast enough for every save.

Its entries are a part of the quick suite's, unchanged, so a case has the same result in both. They
are the families that catch most for their cost. ``tox -e wrong -- --smoke`` measures that.
"""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace

from harness.checks.claims import Algorithm
from harness.plan.cases import Entry
from harness.plan.entries import quick_entries

# Every algorithm gets these families, whose graphs are small.
_SMALL_FAMILIES = (
    "degenerate",
    "hidden-short-cycle",
    "barely-good-enough",
    "far-witnesses",
    "figure-eights",
    "costly-detours",
    "hairline-detours",
    "crowded-balls",
    "zero-plateaus",
    "undirected-cycles",
)
# These have up to some thousand vertices, for the steps that fast methods skip on small graphs.
_MIDSIZE_FAMILIES = (
    "complete",
    "small-worlds",
    "social-circles",
    "ring-with-eddies",
    "ring-with-fast-lane",
    "ring-with-leaps",
    "toll-ring",
)
# An entry with more seeds than this hunts for a rare slip, which costs too much here.
_MOST_SEEDS = 16


def smoke_entries(asked_for: Container[str] = ()) -> list[Entry]:
    """Return the smoke suite, with any other family of the quick suite that is ``asked_for``."""
    entries = []
    for entry in quick_entries(asked_for):
        family = entry.recipe.family
        is_cheap = entry.recipe.seeds <= _MOST_SEEDS
        if family in asked_for or (family in _SMALL_FAMILIES and is_cheap):
            entries.append(entry)
        elif family in _MIDSIZE_FAMILIES and is_cheap:
            entries.append(_for_fast_algorithms(entry))
    return entries


def _for_fast_algorithms(entry: Entry) -> Entry:
    """Keep an entry for the algorithms that claim a bound on their work. Others may be slow."""

    def applies_to(algorithm: Algorithm) -> bool:
        return algorithm.work is not None and (entry.when is None or entry.when(algorithm))

    return replace(entry, when=applies_to)
