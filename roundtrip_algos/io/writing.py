"""Write a graph with its labels and exact weights, all at once and never over the input."""

from __future__ import annotations

import gzip
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path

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


def check_output(
    path: FilePath, format: str | None = None, *, never_over: FilePath | None = None
) -> str:
    """Raise now what ``write_graph`` would about the destination, and return the format."""
    if os.fspath(path) == "-":
        return _checked_format("edgelist" if format is None else format)
    with naming(os.fspath(path)):
        target = Path(path)
        if never_over is not None and _is_input(target, never_over):
            raise UsageError("it is the input file, which is never overwritten; pick another name")
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise IsADirectoryError("it is a folder; name a file")
        is_device = target.exists() and not target.is_file()
        folder = Path(os.path.realpath(target)).parent
        if not is_device and not folder.is_dir():
            raise FileNotFoundError("its folder does not exist")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError("it is read-only")
        if not is_device and not os.access(folder, os.W_OK):
            raise PermissionError("its folder is read-only")
        if format is None:
            format = EXTENSIONS.get(extension(path), "edgelist" if is_device else None)
            if format not in _WRITERS:
                raise UsageError(
                    "its extension names no format that can be written; "
                    "use .csv, .tsv, .txt (edge list), .gr (DIMACS) or .graphml"
                )
        return _checked_format(format)


def write_graph(
    graph: Digraph, path: FilePath, format: str | None = None, *, never_over: FilePath | None = None
) -> None:
    """Write ``graph`` in UTF-8, gzipped if ``path`` ends in ``.gz``, to standard output for "-".

    ``format`` is one of ``WRITE_FORMATS``, by default that of the extension. The file appears
    whole or not at all, and is refused if it is the file ``never_over`` under any name.
    """
    pieces = _WRITERS[check_output(path, format, never_over=never_over)](graph)
    if os.fspath(path) == "-":
        _print(pieces)
        return
    zipped = os.fspath(path).lower().endswith(".gz")
    with (
        naming(os.fspath(path)),
        replacing(path) as file,
        gzip.GzipFile("", "wb", 6, file, mtime=0) if zipped else nullcontext(file) as stream,
    ):
        for piece in pieces:
            stream.write(piece.encode())


def _checked_format(format: str) -> str:
    if format not in _WRITERS:
        raise UsageError(f"the formats written are {', '.join(_WRITERS)}, not {shown(format)}")
    return format


def _is_input(target: Path, source: FilePath) -> bool:
    with suppress(OSError, ValueError, AttributeError):
        origin = os.fstat(sys.stdin.fileno()) if os.fspath(source) == "-" else Path(source).stat()
        return target.is_file() and os.path.samestat(target.stat(), origin)
    return False


def _print(pieces: Iterator[str]) -> None:
    """Bypass the terminal's encoding, which may not hold every label."""
    if not hasattr(sys.stdout, "buffer"):
        sys.stdout.writelines(pieces)
        return
    sys.stdout.flush()
    sys.stdout.buffer.writelines(piece.encode() for piece in pieces)
    sys.stdout.buffer.flush()
