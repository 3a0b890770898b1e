"""The table for a paper: a row for each of the user's graphs, and columns for each method."""

from __future__ import annotations

from harness.gate.outcomes import grouped
from harness.records import FILE_FAMILY, Record, Results, Spread, describe_params
from harness.report.content.tables import DEFAULT_PRESET, Cell, NumberCell, Table, number
from harness.wording import ABSENT, figure

_MEASURES = ("size", "stretch", "time")


def graphs_table(results: Results, *, for_print: bool) -> Table | None:
    """Tabulate each method's size, stretch and time on each file, as mean and standard deviation.

    For print, the two share a cell, and times are in milliseconds. A case that did not pass has
    no figures.
    """
    files = [record for record in results.records if record.family == FILE_FAMILY]
    usual = [r for r in files if r.params.get("preset", DEFAULT_PRESET) == DEFAULT_PRESET]
    order = list(results.algorithms)
    methods = grouped(sorted(usual, key=lambda record: order.index(record.algorithm)), _method)
    columns = [
        (method, measure)
        for method, records in methods.items()
        for measure in _MEASURES
        if measure != "size" or results.algorithms[records[0].algorithm].kind != "girth"
    ]
    rows: list[tuple[Cell, ...]] = []
    for graph, records in grouped(usual, lambda record: record.graph).items():
        by_method = {_method(record): record for record in records}
        cells = (_cells(by_method.get(method), what, for_print) for method, what in columns)
        sizes = number(records[0].n), number(records[0].m)
        rows.append((graph, *sizes, *(cell for some in cells for cell in some)))
    if not rows:
        return None
    if for_print:
        headers = ("time (ms)" if measure == "time" else measure for _, measure in columns)
        return Table(("graph", "n", "m", *headers), rows, ("", "", "", *(m for m, _ in columns)))
    named = (f"{method} {measure}{part}" for method, measure in columns for part in ("", " sd"))
    return Table(("graph", "n", "m", *named), rows)


def _method(record: Record) -> str:
    params = {name: value for name, value in record.params.items() if name != "preset"}
    return f"{record.algorithm} {describe_params(params)}".strip()


def _cells(record: Record | None, measure: str, for_print: bool) -> list[NumberCell]:
    spread: Spread | None = (
        getattr(record, measure) if record and record.status == "passed" else None
    )
    if not for_print:
        return [number(spread.mean if spread else None), number(spread.sd if spread else None)]
    if spread is None or record is None:
        return [NumberCell(None, "FAIL" if record and record.status == "failed" else ABSENT)]
    scale = 1000 if measure == "time" else 1
    least = "≥" if measure == "stretch" and record.stretch_is_lower_bound else ""
    deviation = f" ± {figure(float(f'{scale * spread.sd:.2g}'))}" if spread.sd else ""
    return [NumberCell(spread.mean, least + figure(scale * spread.mean) + deviation)]
