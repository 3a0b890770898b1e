"""Turn what a borrowed parser raises into a complaint about the file."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from roundtrip_algos.errors import UsageError
from roundtrip_algos.io.errors import InputError

_EXTRAS = {"networkx": "graphs", "openpyxl": "xlsx", "pyarrow": "parquet", "pygraphviz": "dot"}


@contextmanager
def borrowing(library: str, format: str) -> Iterator[None]:
    """Raise ``InputError`` for any fault while the block imports ``library`` and reads a file."""
    try:
        # Its warnings are about styles and extensions, which no graph depends on.
        with warnings.catch_warnings(action="ignore"):
            yield
    except ImportError:
        extra = (
            f", or the extra roundtrip-harness[{_EXTRAS[library]}]" if library in _EXTRAS else ""
        )
        raise InputError(f"it is {format}; to read that, pip install {library}{extra}") from None
    except (MemoryError, UsageError):
        raise
    except Exception as error:  # the libraries raise whatever their parsers meet
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"it is damaged, or is not {format} ({library} says: {cause})") from None
