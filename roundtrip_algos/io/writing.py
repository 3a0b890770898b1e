"""Write a graph to a file or to standard output, as CSV, TSV, an edge list, DIMACS or GraphML.

This is how a command saves a spanner. The extension picks the format and any compression. Labels
and weights are written so that they read back exactly. The file is replaced atomically, and never
if it is the command's input. The checks of the destination can also be run alone, so that a command
fails before a long computation rather than after it.
"""

from __future__ import annotations

import bz2
import gzip
import lzma
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import Digraph
from roundtrip_algos.io.atomic import replacing
from roundtrip_algos.io.detection.identify import EXTENSIONS
from roundtrip_algos.io.errors import naming, shown
from roundtrip_algos.io.formats.dimacs import write_dimacs
from roundtrip_algos.io.formats.graphml import write_graphml
from roundtrip_algos.io.table.writers import write_delimited, write_edgelist
from roundtrip_algos.io.text.lines import FilePath, extension

_WRITERS: dict[str, Callable[[Digraph], Iterator[str]]] = {
    "csv": partial(write_delimited, delimiter=","),
    "tsv": partial(write_delimited, delimiter="\t"),
    "edgelist": write_edgelist,
    "dimacs": write_dimacs,
    "graphml": write_graphml,
}
WRITE_FORMATS = tuple(_WRITERS)
_COMPRESSORS: dict[str, Callable[[BinaryIO], Any]] = {
    # Without a name or a time in the header, the same graph always gives the same bytes.
    ".gz": lambda file: gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb"),
}


def check_output(
    path: FilePath, format: str | None = None, *, never_over: FilePath | None = None
) -> str:
    """Raise any error that ``write_graph`` would about the destination, and return the format."""
    check_destination(path, never_over=never_over)
    if os.fspath(path) == "-":
        return _checked_format("edgelist" if format is None else format)
    with naming(os.fspath(path)):
        if format is None:
            default = "edgelist" if _is_device(Path(path)) else None
            format = EXTENSIONS.get(extension(path), default)
            if format not in _WRITERS:
                raise UsageError(
                    "its extension names no format that can be written; use .csv, .tsv, .txt "
                    "(edge list), .gr (DIMACS) or .graphml, or --keep-data for the input's own"
                )
        return _checked_format(format)


def check_destination(path: FilePath, *, never_over: FilePath | None = None) -> None:
    """Refuse a place that cannot be written, or that is the file ``never_over``."""
    if os.fspath(path) == "-":
        return
    with naming(os.fspath(path)):
        target = Path(path)
        if never_over is not None and _is_input(target, never_over):
            raise UsageError("it is the input file, which is never overwritten; pick another name")
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise IsADirectoryError("it is a folder; name a file")
        folder = Path(os.path.realpath(target)).parent
        if not _is_device(target) and not folder.is_dir():
            raise FileNotFoundError("its folder does not exist")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError("it is read-only")
        if not _is_device(target) and not os.access(folder, os.W_OK):
            raise PermissionError("its folder is read-only")


def write_graph(
    graph: Digraph, path: FilePath, format: str | None = None, *, never_over: FilePath | None = None
) -> None:
    """Write ``graph`` in UTF-8, to standard output for "-".

    ``format`` is one of ``WRITE_FORMATS``, by default that of the extension, after which ``.gz``,
    ``.bz2`` or ``.xz`` compresses it. The file appears whole or not at all, and is refused if it
    is the file ``never_over`` under any name.

    Labels are written as text, so two that print alike are refused. CSV and TSV also refuse one
    that is empty or has a line break, and GraphML one with a control character that XML forbids.
    """
    pieces = _WRITERS[check_output(path, format, never_over=never_over)](graph)
    write_pieces(map(str.encode, pieces), path)


def write_pieces(pieces: Iterable[bytes], path: FilePath) -> None:
    """Write a whole file, compressed as its extension says."""
    if os.fspath(path) == "-":
        _write_to_stdout(pieces)
        return
    compressor = _COMPRESSORS.get(Path(path).suffix.lower(), nullcontext)
    with naming(os.fspath(path)), replacing(path) as file, compressor(file) as stream:
        for piece in pieces:
            stream.write(piece)


def _is_device(target: Path) -> bool:
    """Return whether the path exists but is not a regular file, such as a pipe."""
    return target.exists() and not target.is_file()


def _checked_format(format: str) -> str:
    if format not in _WRITERS:
        raise UsageError(f"the formats written are {', '.join(_WRITERS)}, not {shown(format)}")
    return format


def _is_input(target: Path, source: FilePath) -> bool:
    """Return whether ``target`` is the file ``source``, even by a link or as standard input."""
    with suppress(OSError, ValueError, AttributeError):
        origin = os.fstat(sys.stdin.fileno()) if os.fspath(source) == "-" else Path(source).stat()
        return target.is_file() and os.path.samestat(target.stat(), origin)
    return False


def _write_to_stdout(pieces: Iterable[bytes]) -> None:
    """Write bytes to standard output, bypassing its encoding, which may not hold every label."""
    if not hasattr(sys.stdout, "buffer"):
        sys.stdout.writelines(piece.decode(errors="replace") for piece in pieces)
        return
    sys.stdout.flush()
    sys.stdout.buffer.writelines(pieces)
    sys.stdout.buffer.flush()
