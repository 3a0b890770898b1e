"""The exceptions that bad input raises, and helpers that word their one-line messages."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from roundtrip_algos.errors import UsageError


class InputError(UsageError):
    """A file cannot be read as it stands."""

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
    """Begin each complaint raised in the block with the file and the line."""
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
    return text if len(text) <= 60 else f"{text[:50]}...{text[-5:]}"


def listed(values: Iterable[object]) -> str:
    """Quote the first dozen values, separated by commas, for a message."""
    first = [shown(value) for value in islice(values, 13)]
    return ", ".join(first[:12]) + (", ..." if len(first) > 12 else "") or "none"


def counted(count: int, one: str, many: str | None = None) -> str:
    """Return a count with its noun, such as ``1 edge`` or ``2,500 edges``."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"
