"""The table that keeps the import paths of earlier releases working.

``MOVES`` maps each module that has moved or been split to where its contents are now. A single path
is the same module under a new name. A tuple lists the modules that it was split into, and may end
with a dict of names that were renamed or retired. A retired function is served by an adapter here,
which takes the old arguments and calls its replacement.

``roundtrip_algos.deprecation`` imports this table only when a program asks for an old name, and
then issues a warning that names the replacement.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from roundtrip_algos.deprecation import Adapter, Move, Redirects


def _search_pruned(
    searcher: Any,
    visit: Callable[..., None],
    arguments: tuple[object, ...],
    vertices: Any,
    options: Any,
    *,
    candidates: Callable[[], Any],
    level: Any,
    reach: float,
) -> dict[str, int]:
    """Call ``visit(network, scratch, lane, pool, cap, overflowed, *arguments)`` in two passes."""
    from roundtrip_algos.search.witnesses import Pruning, search_in_two_passes

    def unpack(network: Any, scratch: Any, lane: Any, pruning: Pruning) -> None:
        visit(network, scratch, lane, pruning.pool, pruning.cap, pruning.overflowed, *arguments)

    return search_in_two_passes(
        searcher, unpack, (), vertices, options, candidates=candidates, reach=reach, level=level
    )


def _undirected_rows(text: str, layout: Any) -> Any:
    """Return a flag for each edge that a column calls undirected, or None if none is."""
    from roundtrip_algos.io.table.declarations import declared_in_columns

    return declared_in_columns(text, layout)[0]


_SEARCH_PRUNED = Adapter(_search_pruned, "roundtrip_algos.search.witnesses.search_in_two_passes")
_UNDIRECTED_ROWS = Adapter(
    _undirected_rows, "roundtrip_algos.io.table.declarations.declared_in_columns"
)

MOVES: dict[str, Move] = {
    "roundtrip_algos.compiling": "roundtrip_algos.jit.compiling",
    "roundtrip_algos.fingerprint": "roundtrip_algos.jit.fingerprint",
    "roundtrip_algos.io.answers": ("roundtrip_algos.io.answers.readers",),
    "roundtrip_algos.io.attributed": "roundtrip_algos.io.formats.attributed",
    "roundtrip_algos.io.bulk": "roundtrip_algos.io.table.bulk",
    "roundtrip_algos.io.columns": "roundtrip_algos.io.table.columns",
    "roundtrip_algos.io.declarations": (
        "roundtrip_algos.io.table.declarations",
        {"undirected_rows": _UNDIRECTED_ROWS},
    ),
    "roundtrip_algos.io.delimiter": "roundtrip_algos.io.table.delimiter",
    "roundtrip_algos.io.detection": ("roundtrip_algos.io.detection.identify",),
    "roundtrip_algos.io.detection.foreign": "roundtrip_algos.io.foreign",
    "roundtrip_algos.io.dimacs": "roundtrip_algos.io.formats.dimacs",
    "roundtrip_algos.io.edgelist": (
        "roundtrip_algos.io.table.edgelist",
        "roundtrip_algos.io.table.writers",
    ),
    "roundtrip_algos.io.formats.borrowed": (
        "roundtrip_algos.io.formats.borrowed.neighbours",
        "roundtrip_algos.io.formats.gexf",
    ),
    "roundtrip_algos.io.formats.rows": "roundtrip_algos.io.table.rows",
    "roundtrip_algos.io.gml": "roundtrip_algos.io.formats.gml",
    "roundtrip_algos.io.graphml": "roundtrip_algos.io.formats.graphml",
    "roundtrip_algos.io.json_answers": (
        "roundtrip_algos.io.answers.json_answers",
        {"Ball": "ListedBall"},
    ),
    "roundtrip_algos.io.keeping.cells": "roundtrip_algos.io.keeping.copies",
    "roundtrip_algos.io.labels": "roundtrip_algos.io.text.labels",
    "roundtrip_algos.io.layout": "roundtrip_algos.io.table.layout",
    "roundtrip_algos.io.matching": "roundtrip_algos.io.answers.matching",
    "roundtrip_algos.io.matrix_market": "roundtrip_algos.io.formats.matrix_market",
    "roundtrip_algos.io.misreadings": (
        "roundtrip_algos.io.table.edgelist",
        "roundtrip_algos.io.detection.lookalikes",
    ),
    "roundtrip_algos.io.networkx_list": "roundtrip_algos.io.formats.networkx_list",
    "roundtrip_algos.io.numbered": "roundtrip_algos.io.formats.numbered",
    "roundtrip_algos.io.objects.edge_rows": (
        "roundtrip_algos.io.objects.frames",
        "roundtrip_algos.io.objects.sequences",
    ),
    "roundtrip_algos.io.pajek": "roundtrip_algos.io.formats.pajek",
    "roundtrip_algos.io.quoting": "roundtrip_algos.io.text.quoting",
    "roundtrip_algos.io.rows": "roundtrip_algos.io.table.rows",
    "roundtrip_algos.io.table.declarations": (
        "roundtrip_algos.io.table.declarations",
        {"undirected_rows": _UNDIRECTED_ROWS},
    ),
    "roundtrip_algos.io.table.misreadings": "roundtrip_algos.io.table.edgelist",
    "roundtrip_algos.io.text": ("roundtrip_algos.io.text.lines", "roundtrip_algos.io.text.packing"),
    "roundtrip_algos.io.tntp": "roundtrip_algos.io.formats.tntp",
    "roundtrip_algos.io.weights": "roundtrip_algos.io.text.numbers",
    "roundtrip_algos.jit": ("roundtrip_algos.jit.decorators",),
    "roundtrip_algos.jit.settings": "roundtrip_algos.jit.cache",
    "roundtrip_algos.moved": "roundtrip_algos.released",
    "roundtrip_algos.redirects": "roundtrip_algos.deprecation",
    "roundtrip_algos.reductions.weights": "roundtrip_algos.reductions.scales",
    "roundtrip_algos.search.witnesses": (
        "roundtrip_algos.search.witnesses",
        {"search_pruned": _SEARCH_PRUNED},
    ),
}


REDIRECTS = Redirects(MOVES)
