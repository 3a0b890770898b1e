"""Parse JSON strictly, and cut members out of its text with every other character left alone."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import Any, NamedTuple

from roundtrip_algos.io.errors import InputError, shown

_BETWEEN = re.compile(r"[\s,:\ufeff]*")
_DECODER = json.JSONDecoder(parse_int=str)


class Member(NamedTuple):
    """The place in the text of an array's element, or of an object's key and value."""

    key: str | None
    start: int
    value: int  # where the value starts
    stop: int


def load_json(text: str, **hooks: Any) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_object, **hooks)
    except json.JSONDecodeError as error:
        raise InputError(
            f"the JSON is malformed or truncated ({error.msg})", error.lineno
        ) from None


def members(text: str, start: int = 0) -> Iterator[Member]:
    """Yield the members of the array or object at ``start``, in JSON that is known to be valid."""
    at = _skip(text, start)
    has_keys = text[at] == "{"
    at = _skip(text, at + 1)
    while text[at] not in "]}":
        key, value = _DECODER.raw_decode(text, at) if has_keys else (None, at)
        value = _skip(text, value)
        stop = _DECODER.raw_decode(text, value)[1]
        yield Member(key, at, value, stop)
        at = _skip(text, stop)


def with_members(text: str, starts: Iterable[int], kept: Sequence[bool]) -> str:
    """Return the text with only the ``kept`` members of the arrays or objects at ``starts``."""
    pieces, at, flags = [], 0, iter(kept)
    for start in starts:
        if found := list(members(text, start)):
            comma = text[found[0].stop : found[1].start] if len(found) > 1 else ""
            chosen = (text[member.start : member.stop] for member in compress(found, flags))
            pieces += [text[at : found[0].start], comma.join(chosen)]
            at = found[-1].stop
    return "".join([*pieces, text[at:]])


def _skip(text: str, at: int) -> int:
    between = _BETWEEN.match(text, at)
    assert between is not None
    return between.end()


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuse a repeated key, of which Python would silently keep the last value."""
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"an object has the key {shown(key)} twice; keep one")
            seen.add(key)
    return found
