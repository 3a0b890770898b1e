"""The exceptions for bad input, and the helpers that word their messages.

A user who passes a faulty file should get one line, such as
``roads.csv, line 7: the weight is empty``, and no traceback. So a reader raises ``InputError`` with
only the cause and the line number, and the entry point adds the file's name by wrapping its work in
``naming``. Any data that a message quotes is shortened, since a field may be very long.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from roundtrip_algos.errors import UsageError

_MAX_SHOWN_LENGTH = 60
_MAX_LISTED_VALUES = 12


class InputError(UsageError):
    """A file cannot be read as it stands. ``line`` is the faulty line, from 1, if it is known."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


class MissingColumn(InputError):
    """An option picks a column or an attribute that the file cannot supply."""


class NotInGraph(UsageError):
    """A well-formed answer names a vertex, an edge or an edge weight that the graph lacks."""


class NotAGraph(UsageError, TypeError):
    """An object is of no kind that can be taken as a graph."""


class InputWarning(UserWarning):
    """A graph was read, but its source may have meant another."""


@contextmanager
def naming(file: str) -> Iterator[None]:
    """Prefix any error about the input that the block raises with the file's name and the line.

    Running out of memory or of stack is reported as a fault of the input too.
    """
    file = file if file.isprintable() else repr(file)
    try:
        yield
    except NotInGraph as error:
        raise NotInGraph(f"{file}: {error}") from None
    except ValueError as error:
        line = error.line if isinstance(error, InputError) else None
        place = f"{file}, line {line}" if line else file
        raise InputError(f"{place}: {error}", line) from None
    except OSError as error:
        raise type(error)(f"{file}: {error.strerror or error}") from None
    except MemoryError:
        raise InputError(f"{file}: it does not fit in memory") from None
    except RecursionError:
        raise InputError(f"{file}: its brackets are nested too deeply") from None


def shown(value: object) -> str:
    """Quote a piece of the user's data, and shorten it for a one-line message."""
    text = " ".join(repr(value).splitlines())
    return text if len(text) <= _MAX_SHOWN_LENGTH else f"{text[:50]}...{text[-5:]}"


def listed(values: Iterable[object]) -> str:
    """Quote the first dozen values, separated by commas, for a message."""
    texts = [shown(value) for value in islice(values, _MAX_LISTED_VALUES + 1)]
    if len(texts) > _MAX_LISTED_VALUES:
        texts[-1] = "..."
    return ", ".join(texts) or "none"


def counted(count: int, one: str, many: str | None = None) -> str:
    """Return a count with its noun, such as ``1 edge`` or ``2,500 edges``."""
    plural = many or f"{one}s"
    return f"{count:,} {one if count == 1 else plural}"
