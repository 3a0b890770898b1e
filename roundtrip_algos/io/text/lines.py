"""Decode a file into text with ``\\n`` line endings, and iterate over its lines.

Graph files come from many tools and systems, so every reader gets its text from here and need not
care how it was saved. The encoding is taken from a byte-order mark, from ``--encoding``, from the
zero bytes of UTF-16 or from an XML declaration. Otherwise it is UTF-8, or failing that
Windows-1252, which the summary notes.

Lines are split off a block at a time. A list of all the lines of a large graph would take several
times the memory of its text, and format detection needs only the first few.
"""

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

_BLOCK_LENGTH = 1 << 18
_UTF16_SAMPLE_BYTES = 4096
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
    """A file's decoded text, with what else is needed to choose its reader and report on it."""

    text: str  # with "\n" line endings
    suffix: str  # the extension, in lower case, that the file has when unpacked
    notes: list[str]  # what had to be assumed to decode it


def display_name(path: FilePath) -> str:
    """Return the name of a file for messages, in which ``-`` is "standard input"."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def extension(path: FilePath) -> str:
    """Return the lower-case extension that tells the format: ``.csv`` for ``Roads.CSV.gz``."""
    return Path(re.sub(r"\.(?:gz|bz2|xz)$", "", os.fspath(path).lower())).suffix


def read_text(path: FilePath, encoding: str | None = None) -> tuple[str, list[str]]:
    """Return a file's text, and notes on what was assumed to decode it."""
    text, _, notes = read_source(path, encoding)
    return text, notes


def read_source(path: FilePath, encoding: str | None = None) -> Source:
    """Read, decompress and decode a file, or standard input for ``-``."""
    return as_source(*read_unpacked(path), encoding)


def as_source(data: bytes, suffix: str, encoding: str | None) -> Source:
    """Decode a file's bytes and normalize its line endings. Binary data is refused."""
    text, _, notes = decode(data, encoding)
    if "\0" in text:
        raise InputError("it holds zero bytes, so it is binary or damaged, or needs --encoding")
    if "\r" in text:
        if "\r\r" in text:
            text = re.sub(LINE_END, "\n", text)
        else:  # This does the same, faster.
            text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Files joined end to end keep their byte-order marks, and DOS ends a file with Ctrl-Z.
    return Source(text.replace("\ufeff", "").removesuffix("\x1a"), suffix, notes)


def blocks(text: str, first_line: int = 1) -> Iterator[str]:
    """Yield the text from ``first_line`` on in blocks of whole lines, less the last line break."""
    start = 0
    for _ in range(first_line - 1):
        line_end = text.find("\n", start)
        start = len(text) if line_end < 0 else line_end + 1
    while start < len(text):
        end = text.find("\n", start + _BLOCK_LENGTH)
        end = len(text) if end < 0 else end
        yield text[start:end]
        start = end + 1


def numbered_lines(text: str, first_line: int = 1) -> Iterator[tuple[int, str]]:
    """Lazily yield each line from ``first_line`` on, with its number counted from 1."""
    lines = (line for block in blocks(text, first_line) for line in block.split("\n"))
    return enumerate(lines, first_line)


def decode(data: bytes, encoding: str | None) -> tuple[str, str, list[str]]:
    """Return the text as it was saved, the encoding that gives back its bytes, and any guesses."""
    by_mark = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    known = by_mark or encoding or _unmarked_utf16(data) or _declared_in_xml(data)
    if known:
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
    sample = data[:_UTF16_SAMPLE_BYTES]
    even_zeros, odd_zeros = sample[0::2].count(0), sample[1::2].count(0)
    fewer, more = sorted((even_zeros, odd_zeros))
    if more <= 4 * fewer or more <= len(sample) // 16:
        return None
    return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"


def _declared_in_xml(data: bytes) -> str | None:
    declared = _XML_ENCODING.match(data)
    # A declaration that is legible as ASCII cannot itself be in UTF-16, whatever it says.
    return declared[1].decode() if declared and b"16" not in declared[1] else None
