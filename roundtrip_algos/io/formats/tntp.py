"""Read a road network in TNTP, the format of the Transportation Networks for Research collection.

The file has ``<KEY> value`` metadata, a header that begins with ``~``, and then one link (edge) a
row, with its ends, capacity, length, travel time and so on. The weight is ``free_flow_time`` unless
``--weight`` picks another column.

The vertices are 1..n, or the ids used if any is outside that. A link with capacity 0 and an empty
weight, as the Munich network has, is impassable. ``FIRST THRU NODE``, which would forbid paths
through the first vertices, is not applied.
"""

from __future__ import annotations

import re
from array import array
from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Ints
from roundtrip_algos.io.errors import InputError, counted, shown
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import (
    EdgeCount,
    EdgeRows,
    Parsed,
    as_pairs,
    check_edge_count,
    declared_size,
)
from roundtrip_algos.io.table.columns import describe_column, find_weight, normalize_name
from roundtrip_algos.io.text.labels import label_integers
from roundtrip_algos.io.text.lines import numbered_lines
from roundtrip_algos.io.text.numbers import parse_weights

_STANDARD_COLUMNS = (
    *("init_node", "term_node", "capacity", "length", "free_flow_time"),
    *("b", "power", "speed", "toll", "link_type"),
)
_METADATUM = re.compile(r"<([^>]*)>(.*)")
_CAPACITY_COLUMN = 2
_NODES = "NUMBER OF NODES"
_LINKS = "NUMBER OF LINKS"


class _Preamble(NamedTuple):
    """What a file has above its first link, and where that link is."""

    metadata: dict[str, tuple[int, str]]  # the line and the value of each key
    comments: list[str]  # the lines that begin with "~", one of which may name the columns
    first_line: int
    width: int  # the number of fields in the first link, or 0 if there is no link


class _Links(NamedTuple):
    ids: Ints  # the nodes at the two ends of each link
    lines: array[int]
    weights: list[str]
    closed_lines: list[int]  # the lines of the links that are taken as impassable


def read_tntp(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("TNTP")
    metadata, comments, first_line, width = _read_preamble(text)
    if _LINKS not in metadata:
        raise InputError(f"it has no <{_LINKS}>, so it is not a TNTP network (*_net.tntp)")
    nodes_line, node_count = metadata.get(_NODES, (None, "0"))
    links_line, link_count = metadata[_LINKS]
    n, _ = declared_size(node_count, "0", nodes_line)
    _, m = declared_size("0", link_count, links_line)
    names = _column_names(comments, width)
    weight = _weight_column(names, width, options)
    ids, lines, weights, closed_lines = _read_links(text, first_line, width, weight)
    check_edge_count(m, len(ids), links_line)

    # Most networks number their nodes 1..n, but some keep the ids of a map database.
    if np.all((ids >= 1) & (ids <= n)):
        parsed = Parsed(range(1, n + 1), ids - 1)
    else:
        parsed = Parsed(*label_integers(ids))
        if n and len(parsed.labels) != n:
            parsed.notes.append(f"the header says {counted(n, 'node')}")
    if weight is not None:
        parsed.weights = parse_weights(weights, lines, options, parsed.notes)
        parsed.weight_origin = describe_column(weight, names if weight < len(names) else [])
    parsed.unused = [name for at, name in enumerate(names) if at > 1 and at != weight]
    parsed.rows = EdgeRows(
        lines=lambda _: (range(line, line + 1) for line in lines),
        counts=(EdgeCount(links_line, 0),),
    )
    if closed_lines:
        parsed.notes.append(
            f"took as impassable {counted(len(closed_lines), 'link')} with capacity 0 and an empty "
            f"weight, first on line {closed_lines[0]}"
        )
    return parsed


def _read_links(text: str, first_line: int, width: int, weight: int | None) -> _Links:
    """Read the rows from ``first_line`` on. ``weight`` is the column of the weights, if any."""
    ids = array("q")
    lines = array("q")
    weights = []
    closed_lines = []
    rows = numbered_lines(text, first_line) if width else ()
    for line, content in rows:
        fields = _fields(content, width)
        if not fields or fields[0][0] in "~#":
            continue
        if len(fields) < 2 or len(fields) != width:
            expected = f"line {first_line} has {width}" if width > 1 else "a link has several"
            raise InputError(f"{counted(len(fields), 'field')} where {expected}", line)
        ids.extend(_parse_node(field, line) for field in fields[:2])
        lines.append(line)
        if weight is not None:
            # The published Munich network leaves the time of a closed link blank.
            if not fields[weight] and re.fullmatch(r"0(\.0*)?", fields[_CAPACITY_COLUMN]):
                fields[weight] = "inf"
                closed_lines.append(line)
            weights.append(fields[weight])
    return _Links(as_pairs(ids), lines, weights, closed_lines)


def _fields(line: str, width: int) -> list[str]:
    """Split a link's row at blanks, or at tabs if only an empty field gives the right width."""
    content = line.partition(";")[0].strip()
    words = content.split()
    if len(words) < width and content.count("\t") + 1 == width:
        return [field.strip() for field in content.split("\t")]
    return words


def _read_preamble(text: str) -> _Preamble:
    metadata = {}
    comments = []
    for line, content in numbered_lines(text):
        content = content.strip()
        if entry := _METADATUM.match(content):
            key = " ".join(entry[1].upper().split())
            metadata[key] = line, entry[2].strip()
        elif content.startswith("~"):
            comments.append(content[1:].partition(";")[0].strip())
        elif content.partition(";")[0] and not content.startswith("#"):
            expected_width = len(_column_names(comments, width=0))
            return _Preamble(metadata, comments, line, len(_fields(content, expected_width)))
    return _Preamble(metadata, comments, first_line=0, width=0)


def _column_names(comments: list[str], width: int) -> list[str]:
    """Return the names in the last comment that is a header, or else the standard names.

    At most ``width`` names are returned, unless it is 0.
    """
    for comment in reversed(comments):
        names = [name.strip() for name in comment.split("\t" if "\t" in comment else None)]
        names = [name for name in names if name]
        one_name_a_column = len(names) > 2 and ("\t" in comment or len(names) == width)
        if one_name_a_column and re.match("init|tail|from", names[0], re.IGNORECASE):
            return names[: width or None]
    return list(_STANDARD_COLUMNS[: width or None])


def _weight_column(names: list[str], width: int, options: ReadOptions) -> int | None:
    if options.unweighted or width == 1:
        return None
    if options.weight is not None:
        return find_weight(options.weight, names, width or len(names))
    for at, name in enumerate(names):
        if normalize_name(name) in ("freeflowtime", "fftt", "fft"):
            return at
    raise InputError("it has no free_flow_time; pick a column with --weight, or give --unweighted")


def _parse_node(text: str, line: int) -> int:
    if not (text.isdecimal() and len(text) <= 18):
        raise InputError(f"the node {shown(text)} is not a whole number of up to 18 digits", line)
    return int(text)
