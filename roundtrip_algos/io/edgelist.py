"""Tables with one edge a row: CSV, TSV, and plain, SNAP and KONECT edge lists."""

from __future__ import annotations

import re
from array import array
from collections.abc import Collection, Iterator

from roundtrip_algos.graph import Digraph
from roundtrip_algos.io.bulk import read_bulk
from roundtrip_algos.io.columns import (
    Columns,
    choose_columns,
    describe_column,
    squeezed,
    usual_ends,
)
from roundtrip_algos.io.errors import InputError, counted, shown
from roundtrip_algos.io.labels import label_integers, label_names, label_texts
from roundtrip_algos.io.layout import SAMPLE_ROWS, Layout, find_layout, leading_comments, table_rows
from roundtrip_algos.io.options import DELIMITERS, SPACE, ReadOptions
from roundtrip_algos.io.parsed import Parsed, as_pairs, check_edge_count, declared_size
from roundtrip_algos.io.quoting import COMMENT_MARKS, quote_cell, quote_word
from roundtrip_algos.io.rows import edge_lines
from roundtrip_algos.io.weights import looks_numeric, parse_weights

_KONECT_KIND = re.compile(r"%\s*(sym|asym|bip)(?:\s+\w+)?")
_KONECT_SIZE = re.compile(r"%\s*(\d+)\s+(\d+)\s+\d+")
_SNAP_SIZE = re.compile(r"#\s*Nodes:\s*(\d+),?\s+Edges:\s*(\d+)\b(?![,.]\d)", re.IGNORECASE)
_SNAP_UNDIRECTED = re.compile(r"#\s*Undirected graph", re.IGNORECASE)
_MARKED_NAME = re.compile(r"^[ \t]*((?:[#%]|//)[^\s#%].*)", re.MULTILINE)
_UNFIT_FOR_CELLS = re.compile("[\0\r\n\ufeff\ud800-\udfff]|^$")


def read_edgelist(text: str, options: ReadOptions) -> Parsed:
    promise, undirected_by = _declarations(text)
    layout = find_layout(text, options)
    parsed = _read_table(text, layout, options) if layout.sample else Parsed([], as_pairs([]))
    parsed.notes += layout.notes
    parsed.undirected_by = undirected_by or _undirected_type(layout)
    # Some collections count a pair of opposite edges once, so only a shortfall is a fault.
    if promise and promise[0] > len(parsed.ends):
        check_edge_count(promise[0], len(parsed.ends), promise[1])
    return parsed


def write_edgelist(graph: Digraph) -> Iterator[str]:
    names = [quote_word(text) for text in label_texts(graph.labels)]
    yield "# source target weight\n"
    yield from edge_lines(graph, names, "{} {} {}\n")


def write_delimited(graph: Digraph, delimiter: str) -> Iterator[str]:
    texts = label_texts(graph.labels)
    for text in filter(_UNFIT_FOR_CELLS.search, texts):
        raise ValueError(f"a cell cannot hold the label {shown(text)}; write an edge list (.txt)")
    yield delimiter.join(["source", "target", "weight\n"])
    yield from edge_lines(graph, list(map(quote_cell, texts)), delimiter.join(["{}", "{}", "{}\n"]))


def _declarations(text: str) -> tuple[tuple[int, int] | None, str | None]:
    """What SNAP and KONECT comments say: the edge count with its line, and if it is undirected."""
    promise, undirected_by, konect = None, None, False
    for line, comment in leading_comments(text):
        if kind := _KONECT_KIND.fullmatch(comment):
            konect = True
            if kind[1] == "bip":
                raise InputError("it is bipartite, and its two sides use the same numbers", line)
            undirected_by = "KONECT's 'sym'" if kind[1] == "sym" else None
        elif konect and (size := _KONECT_SIZE.fullmatch(comment)):
            promise = declared_size(size[2], size[1], line)[1], line
        elif size := _SNAP_SIZE.match(comment):
            promise = declared_size(size[1], size[2], line)[1], line
        elif _SNAP_UNDIRECTED.match(comment):
            undirected_by = f"says line {line}"
    return promise, undirected_by


def _undirected_type(layout: Layout) -> str | None:
    """Gephi's tables say in a column whether edges are directed."""
    for at, name in enumerate(layout.names):
        kinds = {field.casefold() for row in layout.sample for field in row.fields[at : at + 1]}
        if squeezed(name) == "type" and "undirected" in kinds:
            if "directed" in kinds:
                raise InputError("its Type column mixes directed and undirected edges")
            return "says its Type column"
    return None


def _read_table(text: str, layout: Layout, options: ReadOptions) -> Parsed:
    first = layout.sample[0]
    width = len(layout.names or first.fields)
    if width < 2:
        raise InputError(
            f"an edge needs a source and a target, but {shown(first.fields[0])} is one field; "
            "name the separator with --delimiter, or the format with --format",
            first.line,
        )
    numeric = [
        any(at < len(row.fields) and looks_numeric(row.fields[at]) for row in layout.sample)
        for at in range(width)
    ]
    if options.source is None and _is_matrix(layout):
        raise InputError(
            "it looks like an adjacency matrix; save it with one edge a row, or if it has that "
            "already, confirm the columns with --source and --target"
        )
    columns = choose_columns(layout.names, numeric, options)
    parsed = _read_fast(text, layout, width, columns, options) or _read_rows(
        text, layout, width, columns, options
    )
    parsed.weight_origin = describe_column(columns.weight, layout.names)
    if columns[:2] not in usual_ends(layout.names) and (width > 3 or columns[:2] != (0, 1)):
        source, target = (describe_column(at, layout.names) for at in columns[:2])
        parsed.notes.append(f"edges run from {source} to {target}, of {width} columns")
    return parsed


def _is_matrix(layout: Layout) -> bool:
    """Whether the rows are labelled like the columns, or are a square with a zero diagonal."""
    rows = [row.fields for row in layout.sample]
    top, *rest = [layout.names, *rows] if layout.names else rows
    if len(rest) > 1 and not top[0] and top[1 : len(rest) + 1] == [row[0] for row in rest]:
        return True
    is_square = len(top) > 3 and len(rows) == min(len(top), SAMPLE_ROWS) and not layout.names
    diagonal = (row[at] if at < len(row) else "" for at, row in enumerate(rows))
    return is_square and all(re.fullmatch(r"0(\.0*)?(e\+00)?", cell) for cell in diagonal)


def _read_fast(
    text: str, layout: Layout, width: int, columns: Columns, options: ReadOptions
) -> Parsed | None:
    maybe_grouped = options.decimal == "," or (layout.delimiter == ";" and not options.decimal)
    if maybe_grouped and "." in text:
        return None
    bulk = read_bulk(text, layout.sample[0].line, layout.delimiter, width, columns, COMMENT_MARKS)
    return None if bulk is None else Parsed(*label_integers(bulk[0]), bulk[1])


def _read_rows(
    text: str, layout: Layout, width: int, columns: Columns, options: ReadOptions
) -> Parsed:
    source, target, weight = columns
    vertices: dict[str, int] = {}
    ends, lines, weights = array("q"), array("q"), []
    for line, fields in table_rows(text, layout.delimiter, layout.sample[0].line):
        if len(fields) != width:
            fields = _pad_ragged(fields, width, layout, columns, options, line)
        tail, head = fields[source], fields[target]
        if not (tail and head) and layout.delimiter != SPACE:
            raise InputError(f"the {'target' if tail else 'source'} is empty", line)
        ends.append(vertices.setdefault(tail, len(vertices)))
        ends.append(vertices.setdefault(head, len(vertices)))
        if weight is not None:
            weights.append(fields[weight])
            lines.append(line)
    notes: list[str] = []
    _check_header_is_single(layout, columns, vertices, text)
    _check_comments_hide_no_edge(text, layout, vertices, notes)
    parsed = Parsed(*label_names(list(vertices), as_pairs(ends), notes), notes=notes)
    if weight is not None:
        semicolons = layout.delimiter == ";"
        parsed.weights = parse_weights(weights, lines, options, notes, semicolons=semicolons)
    return parsed


def _pad_ragged(
    fields: list[str], width: int, layout: Layout, columns: Columns, options: ReadOptions, line: int
) -> list[str]:
    """Accept a row of another width only where its fields cannot have shifted."""
    if len(fields) > width and not any(fields[width:]):
        return fields
    if len(fields) < width and layout.names and layout.delimiter != SPACE:
        return fields + [""] * (width - len(fields))
    told = options.unweighted or options.weight is not None
    if told and not layout.names and len(fields) > max(at or 0 for at in columns):
        return fields
    name = next((k for k, mark in DELIMITERS.items() if mark == layout.delimiter), "delimiter")
    model = "the header" if layout.names else f"line {layout.sample[0].line}"
    advice = "quote what holds the separator" if len(fields) > width else "fill in what is missing"
    raise InputError(
        f"{counted(len(fields), f'{name}-separated field')} where {model} has {width}; "
        f"{advice}, or name another separator with --delimiter",
        line,
    )


def _check_header_is_single(
    layout: Layout, columns: Columns, vertices: Collection[str], text: str
) -> None:
    """Tables joined end to end repeat the header, which without weights passes for an edge."""
    if columns.weight is None and layout.names and layout.names[columns.source] in vertices:
        for line, fields in table_rows(text, layout.delimiter, layout.sample[0].line):
            if fields == layout.names:
                raise InputError("the header is repeated; remove this line", line)


def _check_comments_hide_no_edge(
    text: str, layout: Layout, vertices: Collection[str], notes: list[str]
) -> None:
    """A row that begins with a name such as a hashtag looks like a comment."""
    separator = None if layout.delimiter == SPACE else layout.delimiter
    width, skipped = len(layout.sample[0].fields), 0
    for comment in _MARKED_NAME.finditer(text):
        fields = comment[1].split(separator)
        if fields[0].strip() in vertices:
            raise InputError(
                f"{shown(fields[0])} is a vertex but begins a comment here; put it in quotes",
                text.count("\n", 0, comment.start()) + 1,
            )
        skipped += len(fields) == width and not usual_ends(fields)
    if skipped:
        notes.append(f"skipped {counted(skipped, 'comment')} shaped like an edge")
