"""Read the bytes of a file or of standard input, and decompress gzip, bzip2, xz and zip.

This is the first step in reading any graph or answer. Compression is recognized by the magic number
at the start of the data, since standard input has no extension. Data is read in pieces, and its
size is checked after each. So an input that is too large for the memory, or a decompression bomb,
is refused with a message before it exhausts the machine.
"""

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
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from roundtrip_algos.io.errors import InputError, counted, listed
from roundtrip_algos.io.foreign import refuse_binary, refuse_zipped_document
from roundtrip_algos.io.unfolding import BYTES
from roundtrip_algos.memory import require_memory

FilePath = str | os.PathLike[str]

# The bytes, the text and the edge arrays are all held at once.
_MEMORY_PER_BYTE = 5
# A zip archive may hold a gzipped file, but one that holds itself must not be opened forever.
_MAX_LAYERS = 3
_PACKED_EXTENSIONS = re.compile(r"(?:\.(?:gz|bz2|xz|zip))+$")
_PIECE = 1 << 22  # the most bytes that are read or decompressed at a time
_PACKED_PIECE = 1 << 16  # the compressed bytes that a decompressor is given at a time
_MAGIC = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh\d(?:1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ",
    "zip": rb"PK\x03\x04|PK\x05\x06",
}
_NON_PADDING_BYTE = re.compile(rb"[^\0\r\n]")
# These members of a zip archive are ignored: folders, and the files that desktops add.
_IGNORED_MEMBER = re.compile(r"/$|(?:^|/)(?:__MACOSX/|\.DS_Store$|Thumbs\.db$)")


def read_unpacked(path: FilePath) -> tuple[bytes, str]:
    """Return the file's content, and the lower-case extension that it has when unpacked."""
    data, name = _read_bytes(path), os.fspath(path)
    size = len(data)
    for _ in range(_MAX_LAYERS):
        packing = next((key for key, magic in _MAGIC.items() if re.match(magic, data)), None)
        try:
            if packing is None or binary_table_format(data):
                break
            if packing == "zip":
                with _open_only_member(data) as member:
                    data, name = _join_within_limits(_read_pieces(member), size), member.name
            else:
                data = _join_within_limits(_unpacked_pieces(data, packing), size)
        except (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
            cause = str(error) or "it ends too soon"
            raise InputError(f"the {packing} data is truncated or damaged ({cause})") from None
    refuse_binary(data)
    return data, Path(_PACKED_EXTENSIONS.sub("", name.lower())).suffix


def binary_table_format(data: bytes) -> str | None:
    """Return ``"xlsx"`` or ``"parquet"`` if ``data`` is such a file, and otherwise None."""
    if data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data:
        return "xlsx" if "xl/workbook.xml" in _open_archive(data).namelist() else None
    return "parquet" if data.startswith(b"PAR1\x15") else None


def _open_archive(packed: bytes) -> zipfile.ZipFile:
    """Open a zip archive in memory, and raise ``BadZipFile`` for any kind of damage."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(packed))
    except (NotImplementedError, ValueError) as error:
        raise zipfile.BadZipFile(error) from None
    if min((member.header_offset for member in archive.infolist()), default=0):
        # zipfile reads from the end, and so would see only the last of them.
        raise zipfile.BadZipFile("several archives are joined, or a part is missing")
    return archive


def _open_only_member(packed: bytes) -> IO[bytes]:
    """Open the one file in a zip archive, and refuse an archive with more or fewer."""
    archive = _open_archive(packed)
    names = [name for name in archive.namelist() if not _IGNORED_MEMBER.search(name)]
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


def _unpacked_pieces(packed: bytes, packing: str) -> Iterator[bytes]:
    """Yield the content of every stream in a compressed file, in pieces.

    ``bz2.open`` and ``lzma.open`` would stop silently at padding or at a damaged stream.
    """
    if packing == "gzip":
        yield from _read_pieces(gzip.GzipFile(fileobj=io.BytesIO(packed)))
        return
    at = 0
    while next_stream := _NON_PADDING_BYTE.search(packed, at):
        at = next_stream.start()
        stream = (
            bz2.BZ2Decompressor() if packing == "bzip2" else lzma.LZMADecompressor(lzma.FORMAT_XZ)
        )
        while not stream.eof:
            if stream.needs_input and at == len(packed):
                raise EOFError
            piece = packed[at : at + _PACKED_PIECE] if stream.needs_input else b""
            at += len(piece)
            yield stream.decompress(piece, _PIECE)
        at -= len(stream.unused_data)


def _read_bytes(path: FilePath) -> bytes:
    if os.fspath(path) != "-":
        _require_memory_for(Path(path).stat().st_size)
        with Path(path).open("rb") as stream:
            return _join_within_limits(_read_pieces(stream))
    if sys.stdin is None:
        raise InputError("it is closed")
    if not hasattr(sys.stdin, "buffer"):
        return sys.stdin.read().encode()
    return _join_within_limits(_read_pieces(sys.stdin.buffer))


def _read_pieces(stream: IO[bytes] | gzip.GzipFile) -> Iterator[bytes]:
    return iter(lambda: stream.read(_PIECE), b"")


def _join_within_limits(pieces: Iterator[bytes], packed_size: int | None = None) -> bytes:
    """Join the pieces, but refuse them as soon as they would not fit in memory.

    If they were decompressed from ``packed_size`` bytes, their expansion is limited too.
    """
    data = io.BytesIO()
    for piece in pieces:
        data.write(piece)
        _require_memory_for(data.tell())
        if packed_size is not None:
            BYTES.check(data.tell(), packed_size, "if that is meant, unpack it first")
    return data.getvalue()


def _require_memory_for(size: int) -> None:
    require_memory(_MEMORY_PER_BYTE * size, "reading it")
