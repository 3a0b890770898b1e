"""Limits on how far a small file may unfold, so that none holds the machine for long."""

from __future__ import annotations

from typing import NamedTuple

from roundtrip_algos.io.errors import InputError


class Limit(NamedTuple):
    """How many of some ``things`` a file may unfold into, by its size."""

    things: str
    always: int  # what takes a few seconds to read
    per_byte: int  # well above what real files reach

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
