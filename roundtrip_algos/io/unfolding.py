"""Limits on how much data a small file may expand into, as a guard against decompression bombs.

A few kilobytes can "unfold" into gigabytes: by compression, by one far cell in a workbook, by
Parquet's encodings, or by a DOT statement that joins two large sets of vertices. Reading such a
file would tie up the machine. So each of those readers counts what the file would expand into, and
checks it here before building it. A limit grows with the file's size, so a large but ordinary file
is not refused.
"""

from __future__ import annotations

from typing import NamedTuple

from roundtrip_algos.io.errors import InputError


class Limit(NamedTuple):
    """The most bytes, cells or other ``things`` that a file may expand into, given its size."""

    things: str  # the plural noun, for the message
    always: int  # what a file of any size may have, which takes a few seconds to read
    per_byte: int  # what it may have for each of its bytes, well above what real files reach

    def allowed(self, size: int) -> int:
        return max(self.always, self.per_byte * size)

    def check(self, count: int, size: int, advice: str) -> None:
        """Refuse a file of ``size`` bytes if the ``count`` that it unfolds into is too high."""
        if count > (allowed := self.allowed(size)):
            raise InputError(
                f"its {size:,} bytes unfold into more than {allowed:,} {self.things}; {advice}"
            )


BYTES = Limit("bytes", 10_000_000, 200)
CELLS = Limit("cells", 2_000_000, 10)
ROWS = Limit("rows", 1_000_000, 1)
EDGES = Limit("edges", 300_000, 1)
NAMES = Limit("names", 2_000_000, 10)
