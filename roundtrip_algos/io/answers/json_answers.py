"""Answers in JSON: the objects that the commands print, and bare lists.

A bare list of numbers is always edge ids.
"""

from __future__ import annotations

import math
from typing import Any

from roundtrip_algos.io.answers.matching import Matcher, NamedEdge
from roundtrip_algos.io.errors import InputError, NotInGraph, shown
from roundtrip_algos.io.options import Column
from roundtrip_algos.io.text.json_text import load_json

ListedBall = tuple[int, list[int], float | None]


def spanner(text: str, matcher: Matcher, weight: Column) -> list[int]:
    answer = load_json(text)
    if isinstance(answer, dict):
        answer = answer.get("edges", answer.get("links"))
    return _edges(_as_list(answer, 'the spanner\'s "edges"'), matcher, weight)


def cycle(text: str, matcher: Matcher, weight: Column) -> tuple[list[int], float | None]:
    answer = load_json(text)
    if not isinstance(answer, dict):
        items = _as_list(answer, "the cycle")
        are_labels = all(isinstance(item, str) for item in items)
        answer = {"vertices" if are_labels else "edges": items}
    length = _number(answer.get("length"), "length")
    if "edges" not in answer:
        if "vertices" not in answer and "length" in answer and length is None:
            return [], None
        labels = _as_list(answer.get("vertices"), 'the cycle\'s "edges" or "vertices"')
        return matcher.walk(labels), length
    items = _as_list(answer["edges"], '"edges"')
    edges = _edges(items, matcher, weight)
    if items and isinstance(items[0], list | dict):
        edges = matcher.in_walking_order(edges)
    if answer.get("vertices") is not None:
        stated = list(map(matcher.vertex, _as_list(answer["vertices"], '"vertices"')))
        if stated[1:] and stated[0] == stated[-1]:
            stated.pop()
        tails = matcher.graph.sources[edges].tolist()
        first = tails.index(stated[0]) if stated and stated[0] in tails else 0
        if stated != tails[first:] + tails[:first]:
            raise NotInGraph('in this graph, its "edges" do not run through its "vertices"')
    return edges, length


def cover(text: str, matcher: Matcher) -> tuple[list[ListedBall], float | None]:
    answer = load_json(text)
    if not isinstance(answer, dict):
        answer = {"balls": answer}
    balls = [_ball(item, matcher) for item in _as_list(answer.get("balls"), 'the cover\'s "balls"')]
    return balls, _number(answer.get("radius"), "radius")


def guarantee(text: str) -> float | None:
    answer = load_json(text)
    factor = _number(answer.get("guarantee"), "guarantee") if isinstance(answer, dict) else None
    if factor is not None and not 1 <= factor < math.inf:
        raise InputError(f"the guarantee must be finite and at least 1, not {factor}")
    return factor


def _as_list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        found = "nothing" if value is None else shown(value)
        raise InputError(f"expected {what} as a list, found {found}")
    return value


def _number(value: Any, what: str) -> float | None:
    if value is None:
        return None
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if math.isnan(number):
        raise InputError(f"the {what} {shown(value)} is not a number")
    return number


def _edges(items: list[Any], matcher: Matcher, weight: Column) -> list[int]:
    if not items or not isinstance(items[0], list | dict):
        return matcher.edge_ids(items)
    return matcher.edges(_named_edge(item, weight) for item in items)


def _named_edge(item: Any, weight: Column) -> NamedEdge:
    if isinstance(item, dict) and "source" in item and "target" in item:
        item = [item["source"], item["target"], item]
    if not isinstance(item, list) or len(item) not in (2, 3):
        raise InputError(
            f"expected [source, target] or [source, target, weight], found {shown(item)}"
        )
    value = item[2] if len(item) == 3 else None
    if isinstance(value, dict):
        value = value.get(weight, value.get("weight"))
    return item[0], item[1], _number(value, "weight")


def _ball(item: Any, matcher: Matcher) -> ListedBall:
    if isinstance(item, dict):
        item = [item.get("center", item.get("centre")), item.get("vertices"), item.get("radius")]
    if not isinstance(item, list) or len(item) not in (2, 3):
        raise InputError(f"expected a ball as [center, [vertices]], found {shown(item)}")
    vertices = [matcher.vertex(label) for label in _as_list(item[1], "a ball's vertices")]
    return matcher.vertex(item[0]), vertices, _number(item[2] if item[2:] else None, "radius")
