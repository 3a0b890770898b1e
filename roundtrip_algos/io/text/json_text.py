"""Parse JSON strictly, and delete members from JSON text without reformatting the rest.

Graphs and answers in JSON are parsed here, so that a syntax error has a line number and a repeated
key is refused instead of silently overwritten.

Deleting serves ``--keep-data``, which copies the user's file without some of its edges. Loading and
dumping the document would change its layout and the spelling of its numbers. So the members of an
array or object are located by their offsets in the text, and the unwanted ones are cut out.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import Any, NamedTuple

from roundtrip_algos.io.errors import InputError, shown

_SEPARATORS = re.compile(r"[\s,:\ufeff]*")
# Only the offsets matter, and ``int`` would refuse an integer with very many digits.
_DECODER = json.JSONDecoder(parse_int=str)


class Member(NamedTuple):
    """The offsets in the text of an array's element, or of an object's key and value."""

    key: str | None
    start: int
    value_start: int
    stop: int


def load_json(text: str, **hooks: Any) -> Any:
    """Parse JSON like ``json.loads``, but raise ``InputError`` for bad syntax or a repeated key."""
    try:
        return json.loads(text, object_pairs_hook=_dict_with_unique_keys, **hooks)
    except json.JSONDecodeError as error:
        raise InputError(
            f"the JSON is malformed or truncated ({error.msg})", error.lineno
        ) from None


def members(text: str, start: int = 0) -> Iterator[Member]:
    """Yield the members of the array or object at ``start``, in JSON that is known to be valid."""
    at = _skip_separators(text, start)
    has_keys = text[at] == "{"
    at = _skip_separators(text, at + 1)
    while text[at] not in "]}":
        if has_keys:
            key, key_stop = _DECODER.raw_decode(text, at)
            value_start = _skip_separators(text, key_stop)
        else:
            key, value_start = None, at
        _, stop = _DECODER.raw_decode(text, value_start)
        yield Member(key, at, value_start, stop)
        at = _skip_separators(text, stop)


def keep_members(text: str, starts: Iterable[int], kept: Sequence[bool]) -> str:
    """Return the text with only the ``kept`` members of the arrays or objects at ``starts``.

    ``kept`` has a flag for each member of all of those, in order.
    """
    pieces = []
    copied_to = 0
    flags = iter(kept)
    for start in starts:
        found = list(members(text, start))
        if not found:
            continue
        # The first separator is reused, to keep the file's indentation.
        separator = text[found[0].stop : found[1].start] if len(found) > 1 else ""
        chosen = (text[member.start : member.stop] for member in compress(found, flags))
        pieces += [text[copied_to : found[0].start], separator.join(chosen)]
        copied_to = found[-1].stop
    return "".join([*pieces, text[copied_to:]])


def _skip_separators(text: str, at: int) -> int:
    separators = _SEPARATORS.match(text, at)
    assert separators is not None
    return separators.end()


def _dict_with_unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuse a repeated key, of which Python would silently keep the last value."""
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"an object has the key {shown(key)} twice; keep one")
            seen.add(key)
    return found
