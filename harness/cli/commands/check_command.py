"""The command that judges an answer made elsewhere."""

from __future__ import annotations

import json
import math
from typing import TYPE_CHECKING, Any

import click

from harness.cli.commands.solve_commands import cycle_options, vertex_to_pass, which_cycles
from harness.cli.options import (
    Factor,
    Given,
    Number,
    jobs_option,
    oracle_options,
    read_input,
    reading_options,
)
from harness.cli.output import ShareDone, say
from harness.machine import cores

if TYPE_CHECKING:
    from harness.checks.answers import Answer
    from harness.checks.base import Verdict
    from harness.graphs.raw import RawGraph
    from harness.oracles.cycles import CycleKind
    from harness.records import Kind

_KINDS: dict[str, Kind] = {"spanner": "spanner", "cycle": "girth", "cover": "cover"}


@click.command()
@click.argument("graph")
@click.option("--spanner", metavar="FILE", help="Edges, in any graph format or as JSON.")
@click.option("--cycle", metavar="FILE", help="Vertices in order, edges, or JSON.")
@click.option("--cover", metavar="FILE", help="One ball a line with its centre first, or JSON.")
@click.option(
    "--stretch",
    type=Factor(),
    metavar="X",
    help="The factor to hold it to, or a formula.  [default: any finite one]",
)
@click.option("--size-bound", metavar="FORMULA", help="The size to hold it to, such as '4*n**1.5'.")
@click.option(
    "--radius", type=Number(0), metavar="R", help="A cover's R, if its file does not say."
)
@click.option(
    "--one-way-answer",
    is_flag=True,
    help="With --both-directions: a spanner's edges count only in the direction listed.",
)
@click.option(
    "--verdict-only",
    is_flag=True,
    help="Prove or refute a large spanner's bound exactly, without finding its worst stretch.",
)
@cycle_options
@click.option("--json", "as_json", is_flag=True, help="Print the verdict as JSON.")
@jobs_option
@oracle_options
@reading_options
def check(**given: Any) -> int:
    """Judge a spanner, a cycle or a cover that any tool produced, matching by labels."""
    from harness.checks.base import Verdict
    from harness.checks.formula import evaluate
    from harness.cli.answer_files import radius_to_cover, read_filed_answer
    from harness.graphs.raw import RawGraph
    from harness.oracles.cycles import CycleKind
    from roundtrip_algos.io import NotInGraph

    chosen = [flag for flag in _KINDS if given[flag] is not None]
    if len(chosen) != 1:
        raise click.UsageError("give one of --spanner, --cycle and --cover")
    if given["radius"] is not None and chosen != ["cover"]:
        raise click.UsageError("--radius is for --cover")
    if given["size_bound"] is not None and chosen == ["cycle"]:
        raise click.UsageError("--size-bound is for --spanner or --cover")
    if which_cycles(given) and chosen != ["cycle"]:
        raise click.UsageError("--min-edges and --through are for --cycle")
    if given["graph"] == given[chosen[0]] == "-":
        raise click.UsageError("only one of the graph and the answer can come from stdin")
    kind, graph = _KINDS[chosen[0]], read_input(given["graph"], given)
    raw = RawGraph.copy_of(graph)
    cycles = CycleKind(given["min_edges"], vertex_to_pass(graph, given))
    if isinstance(given["stretch"], str):
        given["stretch"] = max(1.0, evaluate(given["stretch"], graph.n, graph.m, "stretch"))
    path, radius = given[chosen[0]], None
    try:
        filed = read_filed_answer(kind, path, graph, given)
        if filed.note:
            say(filed.note)
        if kind == "cover":
            radius = radius_to_cover(filed, path, given)
        verdict, girth = _judge(kind, raw, filed.answer, radius or 0.0, cycles, given)
    except NotInGraph as error:
        verdict, girth = Verdict(), None
        verdict.fail("valid", str(error))
    # An answer must not pass by setting itself a task that asks nothing.
    idle = given["radius"] is None and verdict.checks.get("coverage") == "vacuous"
    word = "FAIL" if verdict.findings else "INCONCLUSIVE" if idle else "PASS"
    _print(word, verdict, raw, {"girth": girth, "radius": radius}, given)
    return 0 if word == "PASS" else 1


def _judge(
    kind: Kind, graph: RawGraph, answer: Answer, radius: float, cycles: CycleKind, given: Given
) -> tuple[Verdict, float | None]:
    from harness.audit.worker_pool import WorkerPool
    from harness.checks.base import Bounds
    from harness.checks.formula import evaluate
    from harness.checks.judging import judge
    from harness.checks.sentences import ANY_FINITE
    from harness.errors import UsageError
    from harness.oracles.combined import OracleDisagreement, open_oracle
    from harness.oracles.cycles import shortest_of_kind
    from harness.oracles.truth import Truth

    size = evaluate(given["size_bound"], graph.n, graph.m) if given["size_bound"] else None
    named = given["oracle"], given["graph_tool_python"]
    with WorkerPool(given["jobs"] or cores(), *named) as workers, ShareDone("Checking") as shown:
        try:
            truth = Truth(
                graph,
                open_oracle(*named),
                workers=workers,
                on_share=shown.reach,
                on_notice=say,
                verdict_only=given["verdict_only"],
            )
            bounds = Bounds(given["stretch"] or ANY_FINITE, size, cycles=cycles)
            verdict = judge(kind, truth, answer, bounds, radius)
            return verdict, shortest_of_kind(truth, cycles).length if kind == "girth" else None
        except OracleDisagreement as error:
            raise UsageError(f"the oracles disagree, so nothing was judged: {error}") from None


def _print(
    word: str, verdict: Verdict, graph: RawGraph, facts: dict[str, float | None], given: Given
) -> None:
    from harness.checks.sentences import number
    from harness.report import plain

    pair, girth, radius = verdict.worst_pair, facts["girth"], facts["radius"]
    ends = [(graph.labels or range(graph.n))[v] for v in pair.vertices] if pair else None
    if given["as_json"]:
        figures = {"stretch": verdict.stretch, "size": verdict.size, **facts}
        report = {
            "ok": word == "PASS",
            "checks": verdict.checks,
            "worst_pair": ends,
            "stretch_is_lower_bound": verdict.stretch_is_lower_bound,
            **{name: None if value == math.inf else value for name, value in figures.items()},
            "tolerance": verdict.tolerance,
            "findings": [f.message for f in verdict.findings],
        }
        click.echo(json.dumps(report))
        return
    lines = []
    if girth is not None:
        kind = which_cycles(given)
        lines.append(f"{'Shortest cycle' if kind else 'Girth'}{kind}: {number(girth)}")
    if radius is not None:
        source = "as the answer states" if given["radius"] is None else "from --radius"
        lines.append(f"Radius R: {number(radius)}, {source}")
    at_least, seen = ("at least ", " seen") if verdict.stretch_is_lower_bound else ("", "")
    if verdict.stretch is not None:
        lines.append(f"Stretch: {at_least}{number(verdict.stretch)}")
    if pair and ends and pair.exact is not None and pair.found is not None:
        lines.append(
            f"Worst pair{seen}: {ends[0]} and {ends[1]}, at roundtrip distance "
            f"{number(pair.exact)} in the graph and {number(pair.found)} in the spanner"
        )
    if verdict.size is not None:
        unit = "members" if given["cover"] else f"of {graph.m:,} edges"
        lines.append(f"Size: {verdict.size:,} {unit}")
    if verdict.tolerance:
        lines.append(f"Relative tolerance: {verdict.tolerance:.1e}, since sums are rounded")
    lines += [f"FAIL: {finding.message}" for finding in verdict.findings]
    if word == "INCONCLUSIVE":
        lines.append(
            f"{word}: no two vertices are within the R that the answer chose, so any balls would "
            "cover them. Give the R that you need as --radius."
        )
    elif word == "PASS":
        held = "and no --stretch was claimed"
        if given["stretch"]:
            held = f"within stretch {number(given['stretch'])}"
        at = "" if radius is None else f" at R = {number(radius)}"
        lines.append(f"PASS: it is valid{at}, {held}.")
        claimed = ("size", "coverage", *(["stretch"] if given["stretch"] else []))
        if vacuous := [claim for claim in claimed if verdict.checks.get(claim) == "vacuous"]:
            lines[-1] += f" Vacuous, since it could not have failed here: {', '.join(vacuous)}."
    click.echo("\n".join(map(plain, lines)))
