"""From a path to its bytes: standard input, and gzip, bzip2, xz and zip, told by their content."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from roundtrip_algos.io.errors import InputError, counted, listed
from roundtrip_algos.io.foreign import refuse_binary, refuse_zipped_document
from roundtrip_algos.memory import require_memory

FilePath = str | os.PathLike[str]

# The bytes, the text and the edge arrays are all held at once.
_MEMORY_PER_BYTE = 5
# A zip archive may hold a gzipped file, but one that holds itself must not be opened for ever.
_LAYERS = 3
_PACKED_EXTENSIONS = re.compile(r"(?:\.(?:gz|bz2|xz|zip))+$")
_ADDED_BY_DESKTOPS = re.compile(r"(?:^|/)(?:__MACOSX/|\.DS_Store$|Thumbs\.db$)")


def read_unpacked(path: FilePath) -> tuple[bytes, str]:
    """The file's content, and the lower-case extension that it has when unpacked."""
    data, name = _read_bytes(path), os.fspath(path)
    for _ in range(_LAYERS):
        packing = next((key for key, (magic, _) in _PACKINGS.items() if re.match(magic, data)), "")
        if not packing:
            break
        try:
            with _PACKINGS[packing][1](io.BytesIO(data)) as stream:
                data, name = _drain(stream), stream.name if packing == "zip" else name
        except (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
            raise InputError(f"the {packing} data is truncated or damaged ({error})") from None
    refuse_binary(data)
    return data, Path(_PACKED_EXTENSIONS.sub("", name.lower())).suffix


def _only_member(packed: IO[bytes]) -> IO[bytes]:
    archive = zipfile.ZipFile(packed)
    names = [x for x in archive.namelist() if x[-1:] != "/" and not _ADDED_BY_DESKTOPS.search(x)]
    refuse_zipped_document(names)
    if len(names) != 1:
        raise InputError(
            f"it is a zip archive of {counted(len(names), 'file')} ({listed(names)}); "
            "unpack it, and name the one with the edges"
        )
    try:
        return archive.open(names[0])
    except RuntimeError:
        raise InputError(
            "the zip archive has a password or a rare compression; unpack it"
        ) from None


_PACKINGS: dict[str, tuple[bytes, Callable[[IO[bytes]], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh\d(?:1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
    "zip": (rb"PK\x03\x04|PK\x05\x06", _only_member),
}


def _read_bytes(path: FilePath) -> bytes:
    if os.fspath(path) != "-":
        _require_room(Path(path).stat().st_size)
        with Path(path).open("rb") as stream:
            return _drain(stream)
    if sys.stdin is None:
        raise InputError("it is closed")
    return _drain(sys.stdin.buffer) if hasattr(sys.stdin, "buffer") else sys.stdin.read().encode()


def _drain(stream: IO[bytes]) -> bytes:
    """Read to the end, but stop a pipe or a packed stream before it fills the memory."""
    data = io.BytesIO()
    while piece := stream.read(1 << 22):
        data.write(piece)
        _require_room(data.tell())
    return data.getvalue()


def _require_room(size: int) -> None:
    require_memory(_MEMORY_PER_BYTE * size, "reading it")
