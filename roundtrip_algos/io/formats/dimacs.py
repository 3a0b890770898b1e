"""DIMACS: ``p sp n m``, then ``a u v w`` for each edge, on the vertices 1..n.

Other labels travel in comments, ``c label 3 "New York"``, which other tools skip.
PACE's undirected graphs have the same first line, above rows of ``u v`` alone.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, islice

from roundtrip_algos.graph import Digraph
from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.formats.numbered import read_numbered_fast, read_numbered_rows
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import (
    EdgeCount,
    EdgeRows,
    Parsed,
    check_edge_count,
    declared_size,
    single_lines,
)
from roundtrip_algos.io.table.columns import Columns, describe_column, find_weight
from roundtrip_algos.io.table.rows import edge_lines
from roundtrip_algos.io.text.labels import label_names, label_texts
from roundtrip_algos.io.text.lines import numbered_lines
from roundtrip_algos.io.text.quoting import quote_word, split_words

_LABELS_FOLLOW = "c vertex labels follow, as: c label NUMBER NAME\n"
_LABEL = re.compile(r"^[ \t]*c label (\d{1,18}) (.+)", re.MULTILINE)
_PACE_PROBLEMS = ("cep", "ds", "td", "tdp", "tw", "tww")
_FIELD_NAMES = {
    "max": ["source", "target", "capacity"],
    "min": ["source", "target", "low", "capacity", "cost"],
}


def read_dimacs(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("DIMACS")
    records = _records(text)
    problem_line, problem = next(records, (None, []))
    if len(problem) != 4 or problem[0] != "p":
        raise InputError("DIMACS begins with a line 'p sp VERTICES EDGES'", problem_line)
    n, m = declared_size(problem[2], problem[3], problem_line)
    if is_pace := problem[1] in _PACE_PROBLEMS:
        records = ((line, ["e", *x] if x[0].isdigit() else x) for line, x in records)
    first = next(records, None)
    first_line, (tag, *numbers) = first or (0, ["a", "", "", ""])
    width = max(len(numbers), 2)
    names = _FIELD_NAMES.get(problem[1], ["source", "target", "weight"])[:width]
    columns = Columns(0, 1, _weight_column(names, width, options))
    parsed = None
    if tag in ("a", "e") and first and not is_pace:
        parsed = read_numbered_fast(
            text, first_line, n, width, columns, options, comment="c", tag=tag
        )
    if parsed is None:
        rows = _edge_rows(chain([first] if first else [], records), tag)
        parsed = read_numbered_rows(rows, n, width, columns, options)
    check_edge_count(m, len(parsed.ends), problem_line)
    named = columns.weight is not None and columns.weight < len(names)
    parsed.weight_origin = describe_column(columns.weight, names if named else [])
    if tag == "e":
        parsed.undirected_by = f"it is PACE's 'p {problem[1]}'" if is_pace else "it has 'e' lines"
    parsed.unused = [
        names[at] if at < len(names) else f"column {at + 1}"
        for at in range(2, width)
        if at != columns.weight
    ]
    parsed.rows = EdgeRows(_edge_lines, (EdgeCount(problem_line or 1, -1),))
    _apply_labels(text, parsed)
    return parsed


def _edge_lines(text: str) -> Iterator[range]:
    return single_lines(islice(_records(text), 1, None))


def write_dimacs(graph: Digraph) -> Iterator[str]:
    texts = label_texts(graph.labels)
    if any(text != str(number) for number, text in enumerate(texts, 1)):
        yield _LABELS_FOLLOW
        yield "".join(f"c label {at} {quote_word(text)}\n" for at, text in enumerate(texts, 1))
    yield from _plain(graph)


def dimacs_text(graph: Digraph) -> str:
    """Return the graph as plain DIMACS with exact weights.

    Vertex ``v`` is ``v + 1``, whatever its label.
    """
    return "".join(_plain(graph))


def _plain(graph: Digraph) -> Iterator[str]:
    yield f"p sp {graph.n} {graph.m}\n"
    yield from edge_lines(graph, range(1, graph.n + 1), "a {} {} {}\n")


def _records(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the number and fields of each line, except comments and flow problems' ``n`` lines."""
    for line, content in numbered_lines(text):
        fields = content.split()
        if fields and fields[0] != "n" and fields[0][0] not in "c#%":
            yield line, fields


def _edge_rows(
    records: Iterator[tuple[int, list[str]]], tag: str
) -> Iterator[tuple[int, list[str]]]:
    for line, fields in records:
        if fields[0] != tag or tag not in ("a", "e"):
            expected = "e SOURCE TARGET" if tag == "e" else "a SOURCE TARGET WEIGHT"
            raise InputError(f"expected '{expected}', found {shown(' '.join(fields))}", line)
        yield line, fields[1:]


def _weight_column(names: list[str], width: int, options: ReadOptions) -> int | None:
    if options.weight is not None:
        return find_weight(options.weight, names, width)
    if options.unweighted or width == 2:
        return None
    return names.index("cost") if "cost" in names else 2


def _apply_labels(text: str, parsed: Parsed) -> None:
    if _LABELS_FOLLOW.strip() not in text:
        return
    found = {int(number): split_words(name) for number, name in _LABEL.findall(text)}
    n = len(parsed.labels)
    names = [found[v][0] for v in range(1, min(n, len(found)) + 1) if len(found.get(v, ())) == 1]
    if len(set(names)) != n or len(found) != n:
        raise InputError(f"its 'c label' comments do not give each of 1..{n} a name of its own")
    parsed.labels, parsed.ends = label_names(names, parsed.ends, parsed.notes)
