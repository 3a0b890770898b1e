"""Turn the failures of a third-party parser into one-line messages about the user's file.

Some formats are parsed by optional libraries, such as openpyxl and PyArrow, which may not be
installed and which raise all kinds of exceptions on a damaged file. The readers wrap those calls in
``borrowing``, so that the user is told what to install or what is wrong, and sees no traceback.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from roundtrip_algos.errors import UsageError
from roundtrip_algos.io.errors import InputError

# The extra of this package that installs each optional library.
_EXTRAS = {"networkx": "graphs", "openpyxl": "xlsx", "pyarrow": "parquet", "pygraphviz": "dot"}


@contextmanager
def borrowing(library: str, format: str) -> Iterator[None]:
    """Raise ``InputError`` for any fault while the block imports ``library`` and reads a file."""
    try:
        # The libraries warn about things such as styles, on which no graph depends.
        with warnings.catch_warnings(action="ignore"):
            yield
    except ImportError:
        advice = f"pip install {library}"
        if library in _EXTRAS:
            advice += f", or the extra roundtrip-harness[{_EXTRAS[library]}]"
        raise InputError(f"it is {format}; to read that, {advice}") from None
    except (MemoryError, UsageError):
        raise
    except Exception as error:  # A damaged file can make a library raise anything.
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"it is damaged, or is not {format} ({library} says: {cause})") from None
