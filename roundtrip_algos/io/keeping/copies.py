"""Copy a graph's file with only some of its edges, and with all of its other data."""

from __future__ import annotations

import os
import re
from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike

from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import Flags, edge_ids_below
from roundtrip_algos.io.detection.identify import EXTENSIONS, TABLE_FORMATS
from roundtrip_algos.io.errors import counted, naming
from roundtrip_algos.io.formats.borrowed.node_link import node_link_with
from roundtrip_algos.io.formats.borrowed.parquet import parquet_without
from roundtrip_algos.io.formats.borrowed.workbook import workbook_without
from roundtrip_algos.io.keeping.elements import xml_with
from roundtrip_algos.io.keeping.lines import dropped_records, rows_parted_by, rows_with
from roundtrip_algos.io.options import SPACE
from roundtrip_algos.io.reading import LoadedGraph, Original
from roundtrip_algos.io.text.formulas import guard, is_guarded
from roundtrip_algos.io.text.lines import FilePath, decode, display_name, extension
from roundtrip_algos.io.text.numbers import looks_numeric
from roundtrip_algos.io.writing import check_destination, write_pieces

_NOT_COPIED = ("gml", "pajek", "metis", "pace", "adjlist", "lgl", "dot", "alist")
_EXTENSIONS = EXTENSIONS | {
    f".{name}": name for name in ("gexf", "json", "xlsx", "parquet", *_NOT_COPIED)
}
_FIRST_NAME = re.compile(r'\A(\ufeff?)(\w*)(?=[,;|\t][^"\n\r]*[\n\r])')


def can_keep_data(loaded: LoadedGraph) -> bool:
    """Return whether ``write_kept`` can write the format that ``loaded`` was read from."""
    return loaded.format not in _NOT_COPIED


def check_kept_output(loaded: LoadedGraph, path: FilePath, format: str | None = None) -> str:
    """Raise now what ``write_kept`` would about the destination, and return the format."""
    original = _original(loaded)
    if not can_keep_data(loaded):
        raise UsageError(
            f"{display_name(original.path)}: --keep-data cannot write {loaded.format}; "
            "convert it to GraphML or a table first, or go without the flag"
        )
    check_destination(path, never_over=original.path)
    fitting, suffix = _fitting_formats(loaded), extension(path)
    if format is None and os.fspath(path) == "-" and original.file.binary:
        return "csv"
    # Any text may be called .txt, or as the input is.
    is_any_name = suffix in (".txt", original.file.source.suffix) and not original.file.binary
    named = _EXTENSIONS.get(suffix, fitting[0])
    wanted = format or (fitting[0] if is_any_name and named not in fitting else named)
    if wanted not in fitting:
        endings = {name: ending for ending, name in reversed(_EXTENSIONS.items())}
        raise UsageError(
            f"{os.fspath(path)}: --keep-data keeps the input's format, and cannot make {wanted} of "
            f"it; write {' or '.join(endings[name] for name in fitting)}"
        )
    return wanted


def write_kept(
    loaded: LoadedGraph, edges: ArrayLike, path: FilePath, format: str | None = None
) -> list[str]:
    """Write the file that ``load_graph(..., keep_data=True)`` read, with only these edge ids.

    Its columns, attributes, comments and encoding stay as they are. An edge that was read in both
    directions stays if either is chosen. ``path`` is as for ``write_graph``, and never the input.

    A table can also become ``.csv`` or ``.tsv``. If that changes its delimiter, its comments and
    titles are left out; a ``.csv`` keeps semicolons and pipes. In both, every cell that a
    spreadsheet would run gets an apostrophe.

    Returns
    -------
    list of str
        A sentence for each way in which the file is more than the chosen edges as they were.
    """
    format, original = check_kept_output(loaded, path, format), _original(loaded)
    chosen, notes = _chosen_in_file(loaded, edges)
    places, kept = original.parsed.places, chosen
    if places is not None:
        kept = np.zeros(places.max(initial=-1) + 1, dtype=np.bool_)
        kept[places[chosen]] = True
    with naming(display_name(original.path)):
        if format == original.file.binary:
            content = _binary_with(original, kept)
        else:
            content = _text_with(loaded, kept, format, notes)
    write_pieces([content], path)
    return notes


def _original(loaded: LoadedGraph) -> Original:
    if loaded.original is None:
        raise UsageError("the file's content is gone; read it with load_graph(keep_data=True)")
    return loaded.original


def _fitting_formats(loaded: LoadedGraph) -> list[str]:
    """Return the formats that a copy can have, the input's own first.

    ``edgelist`` stands for a table in any dialect.
    """
    if binary := _original(loaded).file.binary:
        return [binary, "csv", "tsv"]
    if loaded.format in TABLE_FORMATS:
        return ["edgelist", "csv", "tsv"]
    return ["edgelist" if loaded.format == "networkx" else loaded.format]


def _chosen_in_file(loaded: LoadedGraph, edges: ArrayLike) -> tuple[Flags, list[str]]:
    """Return a flag for each of the file's edges that is chosen in either direction, and notes."""
    parsed, ids = _original(loaded).parsed, edge_ids_below(loaded.graph.m, edges)
    listed, notes = len(parsed.ends), []
    chosen = np.zeros(listed, dtype=np.bool_)
    chosen[parsed.origins(loaded.graph.m)[ids]] = True
    if loaded.graph.m > listed:
        notes.append(
            f"The output lists {chosen.sum():,} of the {counted(listed, 'edge')} that the input "
            "does; a two-way edge stays if either direction is kept."
        )
        if parsed.undirected is not None and chosen.any() and not parsed.undirected[chosen].any():
            notes.append("No two-way edge is left, so read the output without --both-directions.")
    return chosen, notes


def _binary_with(original: Original, kept: Flags) -> bytes:
    assert original.parsed.rows is not None
    if original.parsed.rows.counts:
        raise UsageError("it counts its edges in a row that would go stale; write .csv")
    dropped = dropped_records(original.content.source.text, original.parsed.rows, kept)
    if original.file.binary == "xlsx":
        return workbook_without(original.file.data, original.content.sheet, dropped)
    return parquet_without(original.file.data, dropped)


def _text_with(loaded: LoadedGraph, kept: Flags, format: str, notes: list[str]) -> bytes:
    original = _original(loaded)
    text, rows = original.content.source.text, original.parsed.rows
    saved, encoding = text, "utf-8"
    if not original.file.binary:
        saved, encoding, _ = decode(original.file.data, original.encoding)
    if loaded.format == "json":
        return node_link_with(saved, kept).encode(encoding)
    if rows is None:
        return xml_with(saved, kept).encode(encoding)
    delimiter = rows.delimiter
    if format == "tsv" or (format == "csv" and delimiter in (SPACE, "\t")):
        delimiter = "\t" if format == "tsv" else ","
    if delimiter == rows.delimiter:
        copy = rows_with(saved, text, rows, kept)
    else:
        copy, encoding = rows_parted_by(delimiter, text, rows, kept), "utf-8"
        notes.append(f"As {format}, the output has the columns alone, without comments or titles.")
    if delimiter != SPACE:
        names = loaded.graph.labels if rows.names else ()
        labels = {name for name in names if isinstance(name, str) and guard(name) != name}
        copy, guarded = guard_cells(copy, delimiter, labels)
        if guarded:
            cells = counted(guarded, "cell")
            notes.append(f"An apostrophe keeps a spreadsheet from running {cells} as a formula.")
    return copy.encode(encoding)


def guard_cells(table: str, delimiter: str, labels: Collection[str]) -> tuple[str, int]:
    """Put an apostrophe before each formula in a table, and return it with their number.

    ``labels`` are those that need one, if the table begins with its header. That is then marked,
    so that reading drops the apostrophes again.
    """
    if is_guarded(table.removeprefix("\ufeff")) or not _FIRST_NAME.match(table):
        labels = ()
    guarded = 0

    def as_text(cell: re.Match[str]) -> str:
        nonlocal guarded
        before, quoted, bare = cell.groups()
        text = bare.strip() if quoted is None else quoted.replace('""', '"')
        if text not in labels and not _is_formula(text):
            return cell[0]
        guarded += 1
        return f"{before}'{bare}" if quoted is None else f'{before}"\'{quoted}"'

    mark = re.escape(delimiter)
    blanks = rf"(?:\ufeff|[^\S\r\n{mark}])*+"
    cell = rf'({blanks})(?:"((?:[^"]|"")*+)"(?={blanks}(?:[\r\n{mark}]|\Z))|([^\r\n{mark}]+))'
    table = re.sub(cell, as_text, table)
    return _FIRST_NAME.sub(r'\1"\2"', table) if labels and guarded else table, guarded


def _is_formula(text: str) -> bool:
    """Return whether a spreadsheet would run a cell as a formula.

    A signed number is no formula, nor is the dash that stands for a missing value.
    """
    is_harmless = text.startswith("'") or len(text) < 2 or looks_numeric(text)
    return not is_harmless and guard(text) != text
