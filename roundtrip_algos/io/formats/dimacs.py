"""Read and write the DIMACS format (``.gr``), which shortest-path and flow benchmarks use.

A problem line ``p sp n m`` declares the vertices 1..n, each line ``a u v w`` is a directed edge,
and ``c`` begins a comment. Lines ``e u v`` are undirected edges. The PACE challenge's undirected
graphs have the same problem line, above rows of ``u v`` alone. In a flow problem, the weight is the
cost or else the capacity.

The format has no labels, so the writer puts them in comments, ``c label 3 "New York"``, which the
reader restores and other tools skip.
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
# The numbers on an edge's line in the flow problems. In any other, the third is the weight.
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
    problem_type = problem[1]
    is_pace = problem_type in _PACE_PROBLEMS
    if is_pace:
        records = _with_edge_tags(records)

    # The first edge sets the tag, "a" or "e", and the number of fields for all.
    first = next(records, None)
    if first is None:
        first_line, tag, width = 0, "a", 3
    else:
        first_line, (tag, *numbers) = first
        width = max(len(numbers), 2)
    names = _FIELD_NAMES.get(problem_type, ["source", "target", "weight"])[:width]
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
    is_weight_named = columns.weight is not None and columns.weight < len(names)
    parsed.weight_origin = describe_column(columns.weight, names if is_weight_named else [])
    if tag == "e":
        parsed.undirected_by = f"it is PACE's 'p {problem_type}'" if is_pace else "it has 'e' lines"
    parsed.unused = [
        names[at] if at < len(names) else f"column {at + 1}"
        for at in range(2, width)
        if at != columns.weight
    ]
    parsed.rows = EdgeRows(_edge_line_ranges, (EdgeCount(problem_line or 1, position=-1),))
    _apply_labels(text, parsed)
    return parsed


def _edge_line_ranges(text: str) -> Iterator[range]:
    return single_lines(islice(_records(text), 1, None))


def write_dimacs(graph: Digraph) -> Iterator[str]:
    texts = label_texts(graph.labels)
    if any(text != str(number) for number, text in enumerate(texts, 1)):
        yield _LABELS_FOLLOW
        yield "".join(f"c label {at} {quote_word(text)}\n" for at, text in enumerate(texts, 1))
    yield from _unlabelled_text(graph)


def dimacs_text(graph: Digraph) -> str:
    """Return the graph as plain DIMACS with exact weights.

    Vertex ``v`` is ``v + 1``, whatever its label.
    """
    return "".join(_unlabelled_text(graph))


def _unlabelled_text(graph: Digraph) -> Iterator[str]:
    """Yield the problem line and the edges, without labels."""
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
    """Yield each record without its tag, and refuse one that is not an edge with this ``tag``."""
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


def _with_edge_tags(records: Iterator[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
    """Rewrite PACE's rows ``u v`` as DIMACS's ``e u v``."""
    for line, fields in records:
        yield line, ["e", *fields] if fields[0].isdigit() else fields


def _apply_labels(text: str, parsed: Parsed) -> None:
    """Label the vertices by the ``c label`` comments, if the file announces that it has them."""
    if _LABELS_FOLLOW.strip() not in text:
        return
    words_of = {int(number): split_words(name) for number, name in _LABEL.findall(text)}
    n = len(parsed.labels)
    names = []
    if len(words_of) == n:
        names = [words_of[v][0] for v in range(1, n + 1) if len(words_of.get(v, ())) == 1]
    if len(words_of) != n or len(set(names)) != n:
        raise InputError(f"its 'c label' comments do not give each of 1..{n} a name of its own")
    parsed.labels, parsed.ends = label_names(names, parsed.ends, parsed.notes)
