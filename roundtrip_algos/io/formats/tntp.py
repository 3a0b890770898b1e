"""TNTP road networks: ``<KEY> value`` metadata, a ``~`` header, then one link a row.

The vertices are 1..n, or the ids used if any is outside that. A link with capacity 0 and an empty
weight, as the Munich network has, is impassable. ``FIRST THRU NODE`` is not applied.
"""

from __future__ import annotations

import re
from array import array

import numpy as np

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
from roundtrip_algos.io.table.columns import describe_column, find_weight, squeezed
from roundtrip_algos.io.text.labels import label_integers
from roundtrip_algos.io.text.lines import numbered_lines
from roundtrip_algos.io.text.numbers import parse_weights

_STANDARD_COLUMNS = (
    *("init_node", "term_node", "capacity", "length", "free_flow_time"),
    *("b", "power", "speed", "toll", "link_type"),
)
_METADATUM = re.compile(r"<([^>]*)>(.*)")
_CAPACITY = 2
_NODES, _LINKS = "NUMBER OF NODES", "NUMBER OF LINKS"


def read_tntp(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("TNTP")
    metadata, comments, first_line, width = _preamble(text)
    if _LINKS not in metadata:
        raise InputError(f"it has no <{_LINKS}>, so it is not a TNTP network (*_net.tntp)")
    nodes_line, nodes = metadata.get(_NODES, (None, "0"))
    links_line, links = metadata[_LINKS]
    n, m = declared_size(nodes, "0", nodes_line)[0], declared_size("0", links, links_line)[1]
    names = _column_names(comments, width)
    weight = _weight_column(names, width, options)
    ids, lines, weights, closed = array("q"), array("q"), [], []
    for line, content in numbered_lines(text, first_line) if width else ():
        if not (fields := _fields(content, width)) or fields[0][0] in "~#":
            continue
        if len(fields) < 2 or len(fields) != width:
            expected = f"line {first_line} has {width}" if width > 1 else "a link has several"
            raise InputError(f"{counted(len(fields), 'field')} where {expected}", line)
        ids.extend(_node(field, line) for field in fields[:2])
        lines.append(line)
        if weight is not None:
            # The published Munich network leaves the time of a closed link blank.
            if not fields[weight] and re.fullmatch(r"0(\.0*)?", fields[_CAPACITY]):
                fields[weight] = "inf"
                closed.append(line)
            weights.append(fields[weight])
    check_edge_count(m, len(ids) // 2, links_line)
    ends = as_pairs(ids)
    # Most networks number their nodes 1..n, but some keep the ids of a map database.
    if np.all((ends >= 1) & (ends <= n)):
        parsed = Parsed(range(1, n + 1), ends - 1)
    else:
        parsed = Parsed(*label_integers(ends))
        if n and len(parsed.labels) != n:
            parsed.notes.append(f"the header says {counted(n, 'node')}")
    if weight is not None:
        parsed.weights = parse_weights(weights, lines, options, parsed.notes)
        parsed.weight_origin = describe_column(weight, names if weight < len(names) else [])
    parsed.unused = [name for at, name in enumerate(names) if at > 1 and at != weight]
    parsed.rows = EdgeRows(lambda _: (range(x, x + 1) for x in lines), (EdgeCount(links_line, 0),))
    if closed:
        parsed.notes.append(
            f"took as impassable {counted(len(closed), 'link')} with capacity 0 and an empty "
            f"weight, first on line {closed[0]}"
        )
    return parsed


def _fields(line: str, width: int) -> list[str]:
    """Split a link's row at blanks, or at tabs if only an empty field gives the right width."""
    content = line.partition(";")[0].strip()
    words = content.split()
    if len(words) < width and content.count("\t") + 1 == width:
        return [field.strip() for field in content.split("\t")]
    return words


def _preamble(text: str) -> tuple[dict[str, tuple[int, str]], list[str], int, int]:
    """Return the metadata with their lines, the comments, and the first link's line and width."""
    metadata, comments = {}, []
    for line, content in numbered_lines(text):
        content = content.strip()
        if entry := _METADATUM.match(content):
            metadata[" ".join(entry[1].upper().split())] = line, entry[2].strip()
        elif content.startswith("~"):
            comments.append(content[1:].partition(";")[0].strip())
        elif content.partition(";")[0] and not content.startswith("#"):
            return metadata, comments, line, len(_fields(content, len(_column_names(comments, 0))))
    return metadata, comments, 0, 0


def _column_names(comments: list[str], width: int) -> list[str]:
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
        if squeezed(name) in ("freeflowtime", "fftt", "fft"):
            return at
    raise InputError("it has no free_flow_time; pick a column with --weight, or give --unweighted")


def _node(text: str, line: int) -> int:
    if not (text.isdecimal() and len(text) <= 18):
        raise InputError(f"the node {shown(text)} is not a whole number of up to 18 digits", line)
    return int(text)
