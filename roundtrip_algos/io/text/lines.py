"""Read a file as lines of text, whatever its encoding and line endings."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.text.packing import FilePath, read_unpacked

LINE_END = r"\r{0,3}\n|\r"  # a file that was converted twice has "\r\r\n"

_BLOCK = 1 << 18
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")


class Source(NamedTuple):
    text: str  # with "\n" line endings
    suffix: str  # the extension, in lower case, that the file has when unpacked
    notes: list[str]  # what had to be assumed to decode it


def display_name(path: FilePath) -> str:
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def extension(path: FilePath) -> str:
    """Return the lower-case extension that tells the format: ``.csv`` for ``Roads.CSV.gz``."""
    return Path(re.sub(r"\.(?:gz|bz2|xz)$", "", os.fspath(path).lower())).suffix


def read_text(path: FilePath, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text and the notes of ``read_source``."""
    text, _, notes = read_source(path, encoding)
    return text, notes


def read_source(path: FilePath, encoding: str | None = None) -> Source:
    return as_source(*read_unpacked(path), encoding)


def as_source(data: bytes, suffix: str, encoding: str | None) -> Source:
    text, _, notes = decode(data, encoding)
    if "\0" in text:
        raise InputError("it holds zero bytes, so it is binary or damaged, or needs --encoding")
    if "\r" in text:
        text = re.sub(LINE_END, "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")
        text = text.replace("\r", "\n")
    # Files joined end to end keep their byte-order marks, and DOS ends a file with Ctrl-Z.
    return Source(text.replace("\ufeff", "").removesuffix("\x1a"), suffix, notes)


def blocks(text: str, first_line: int = 1) -> Iterator[str]:
    """Yield the text from a line on in runs of whole lines, so that no list holds every line."""
    start = 0
    for _ in range(first_line - 1):
        start = text.find("\n", start) + 1 or len(text)
    while start < len(text):
        end = text.find("\n", start + _BLOCK)
        end = len(text) if end < 0 else end
        yield text[start:end]
        start = end + 1


def numbered_lines(text: str, first_line: int = 1) -> Iterator[tuple[int, str]]:
    lines = (line for block in blocks(text, first_line) for line in block.split("\n"))
    return enumerate(lines, first_line)


def decode(data: bytes, encoding: str | None) -> tuple[str, str, list[str]]:
    """Return the text as it was saved, the encoding that gives back its bytes, and any guesses."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if known := marked or encoding or _unmarked_utf16(data) or _declared_in_xml(data):
        return _decode_as(data, known), known, []
    try:
        return data.decode("utf-8"), "utf-8", []
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if b"\0" not in data and not data.decode("utf-8", "ignore").isascii():
        # Under any one guess, a name saved both ways would become two vertices.
        raise InputError("only part of the file is UTF-8; name its code page with --encoding", line)
    note = "not UTF-8, so read as Windows-1252 (--encoding names another code page)"
    return _decode_as(data, "cp1252"), "cp1252", [note]


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(
            f"the encoding {shown(encoding)} is unknown; --encoding takes names such as cp1250"
        ) from None
    except UnicodeDecodeError as error:
        raise InputError(
            f"it is not valid {encoding} text ({error.reason}); name its encoding with --encoding",
            data[: error.start].decode(encoding, "replace").count("\n") + 1,
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Detect UTF-16 without a byte-order mark, by the zero in every other byte of its ASCII."""
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) <= max(4 * min(even, odd), len(data[:4096]) // 16):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _declared_in_xml(data: bytes) -> str | None:
    declared = _XML_ENCODING.match(data)
    # A declaration that is legible as ASCII cannot itself be in UTF-16, whatever it says.
    return declared[1].decode() if declared and b"16" not in declared[1] else None
