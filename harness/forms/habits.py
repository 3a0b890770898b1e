"""Read an answer by the habits that go with a form, such as a list of vertices for a cycle."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from harness.checks.answers import Answer, Malformed, read_answer
from harness.checks.forms import read_from_one
from harness.forms.inputs import listed_edges, number_in
from harness.graphs.raw import RawGraph
from harness.records import Form, Kind

_USUAL = Form()


def answer_in(form: Form | None, kind: Kind, data: Any, graph: RawGraph) -> Answer:
    """Return an answer that is numbered from 0, with the edge ids of ``graph``."""
    form = form or _USUAL
    if kind == "girth":
        data = _cycle(form, data)
    elif kind == "cover" and isinstance(data, dict) and all(map(str.isdigit, data)):
        data = [[int(center), members] for center, members in data.items()]
    answer = read_from_one(read_answer(kind, data)) if form.count_from else read_answer(kind, data)
    if not answer.edges or form is _USUAL:
        return answer
    ids = listed_edges(form, graph).tolist()
    if strays := [edge + form.count_from for edge in answer.edges if not 0 <= edge < len(ids)]:
        given = f"it was given {len(ids)}, numbered from {form.count_from}"
        raise Malformed(f"The answer names edge {strays[0]}, but {given}.")
    return replace(answer, edges=tuple(ids[edge] for edge in answer.edges))


def _cycle(form: Form, data: Any) -> Any:
    """Name the parts of a cycle. Where edges have no ids, a list of numbers is its vertices."""
    if isinstance(data, list) and len(data) == 2 and _is_length_and_cycle(*data):
        return _cycle(form, {"length": data[0]}) | _cycle(form, data[1] or [])
    if not isinstance(data, list | dict):
        data = {"length": data}
    if isinstance(data, dict):
        length = data.get("length")
        is_sign = str(length) == form.no_cycle or length == number_in(form.no_cycle)
        return data | {"length": None} if is_sign and "length" in data else data
    if data == [-1]:
        return {"edges": []}
    is_flat = not any(isinstance(item, list | dict) for item in data)
    return {"vertices" if is_flat and form.takes not in ("digraph", "dimacs") else "edges": data}


def _is_length_and_cycle(first: Any, second: Any) -> bool:
    return not isinstance(first, list | dict) and (second is None or isinstance(second, list))
