"""An audit's steps, in order: find the code, plan, run, compare, shrink, and report."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from harness import report
from harness.api.arguments import AuditOptions
from harness.api.entrants import built_in, loaded, named_algorithms
from harness.api.planner import plan_audit
from harness.api.references import OlderCode, Saved
from harness.api.result import AuditResult
from harness.api.running import Conductor, Listener
from harness.api.unrun import all_statements, line_coverage
from harness.audit.cluster import check_cluster
from harness.audit.exchange import Setup
from harness.audit.session import Audit, Plan
from harness.change.building import build
from harness.change.checkout import in_the_working_tree
from harness.change.sides import Sides
from harness.change.statements import Lines
from harness.checks.claims import ALGORITHMS, Algorithm
from harness.errors import UsageError
from harness.isolation.limits import Limits
from harness.oracles.graph_tool_oracle import GraphToolOracle
from harness.records import AuditedChange
from harness.storage import load_results, save_results
from harness.wording import listing


def conduct(options: AuditOptions, listener: Listener | None = None) -> AuditResult:
    conductor = Conductor(options, listener)
    named = named_algorithms(options)
    algorithms = named or built_in(ALGORITHMS, options, by_name=False)
    with tempfile.TemporaryDirectory() as scratch:
        prepare = _as_it_is if options.against is None else _as_changed
        plan, reference, imported = prepare(algorithms, bool(named), conductor, Path(scratch))
        wants_all = options.coverage or (options.require_coverage and options.against is None)
        statements = (
            all_statements(plan.algorithms, plan.setup.limits, imported) if wants_all else {}
        )
        changed = reference.statements if isinstance(reference, OlderCode) else {}
        limits = replace(
            plan.setup.limits, covered=tuple(statements | changed), compiles_when_covered=True
        )
        result = carry_out(
            replace(plan, setup=replace(plan.setup, limits=limits)), reference, statements
        )
    if options.save_baseline and result.ok and result.results.records:
        save_results(result.results, options.save_baseline)
    return result


def carry_out(plan: Plan, reference: Saved, statements: Lines | None = None) -> AuditResult:
    """``statements`` are those to list if no case runs them."""
    conductor = reference.conductor
    options, out = conductor.options, conductor.options.out
    versions = _oracle_versions(options)
    if options.scheduler:
        check_cluster(plan.setup, options.scheduler)
    running = Audit(plan, out, resume=options.resume, versions=versions)
    write: Callable[..., None] = report.write_reports if out else lambda *_: None
    write(running.results(), out)  # an earlier verdict must not outlive a kill
    try:
        conductor.judge(running)
        reference.settle(running)
        if any(record.status == "failed" for record in running.records.values()):
            conductor.say("Shrinking the failures.")
        running.shrink(options.shrink_seconds, conductor.compiling)
        reference.describe(running)
        if statements:
            tree = plan.setup.limits.tree
            root = tree.copy if tree else Path.cwd()
            running.describe_coverage(line_coverage(statements, running, conductor, root))
        running.close()
    except BaseException as error:
        running.save()
        write(running.results(), out)
        if out and isinstance(error, KeyboardInterrupt):
            conductor.say(
                f"{len(running.records):,} cases are kept in {out}; add --resume to finish."
            )
        raise
    results, comparison = running.results(), None
    try:
        comparison = report.compare(reference.results, results) if reference.results else None
    finally:
        write(results, out, comparison)
    return AuditResult(results, comparison)


def runnable(
    algorithms: list[Algorithm], conductor: Conductor, scratch: Path
) -> tuple[list[Algorithm], Limits, set[str]]:
    """Built and loaded, with the limits that run the user's own files, and the files loaded."""
    options = conductor.options
    if options.build:
        conductor.say(f"Building: {options.build}")
        build(options.build, Path.cwd())
    candidates = [algorithm.candidate for algorithm in algorithms if algorithm.candidate]
    limits = in_the_working_tree(options.limits, candidates, scratch)
    if limits.library and options.scheduler:
        raise UsageError(
            "the roundtrip_algos in this tree is not the installed one, which a cluster runs"
        )
    if limits.library:
        conductor.say(
            "Running the roundtrip_algos of this tree, which differs from the installed one."
        )
    algorithms, files = _loaded(algorithms, limits)
    return algorithms, limits, files


def _as_it_is(
    algorithms: list[Algorithm], by_name: bool, conductor: Conductor, scratch: Path
) -> tuple[Plan, Saved, set[str]]:
    options = conductor.options
    baseline = load_results(options.baseline) if options.baseline else None
    algorithms, limits, files = runnable(algorithms, conductor, scratch)
    plan = plan_audit(
        options, algorithms, limits, by_name=by_name, baseline=baseline, say=conductor.say
    )
    return plan, Saved(baseline, conductor), files


def _as_changed(
    algorithms: list[Algorithm], by_name: bool, conductor: Conductor, scratch: Path
) -> tuple[Plan, Saved, set[str]]:
    options, own = conductor.options, algorithms[0].candidate is not None
    if any((algorithm.candidate is not None) != own for algorithm in algorithms):
        raise UsageError("--against takes either built-in algorithms or candidates")
    sides = Sides(str(options.against), algorithms, scratch, options.out)
    if options.build and not sides.is_unchanged:
        conductor.say(f"Building both sides: {options.build}")
        sides.build(options.build)
    limits = sides.limits_for(sides.new, options.limits, own)
    if options.build and sides.is_unchanged:
        algorithms = []
    algorithms, files = _loaded(algorithms, limits)
    changed = {algorithm.name: sides.changed_files(algorithm, files) for algorithm in algorithms}
    touched = [algorithm for algorithm in algorithms if changed[algorithm.name]]
    names = list(map(str, sorted(set().union(*changed.values()))))
    change = AuditedChange(sides.ref, sides.base, names, coverage_required=options.require_coverage)
    plan = Plan(options.suite or "quick", options.seed, [], [], Setup(limits, ""))
    if touched:
        audited = listing([algorithm.name for algorithm in touched], 16)
        conductor.say(f"Since {sides.base[:10]}, {listing(names, 4)} changed: {audited}.")
        plan = plan_audit(options, touched, limits, by_name=by_name, say=conductor.say)
    return plan, OlderCode(sides, change, conductor), files


def _loaded(algorithms: list[Algorithm], limits: Limits) -> tuple[list[Algorithm], set[str]]:
    pairs = [loaded(algorithm, limits) for algorithm in algorithms]
    return [algorithm for algorithm, _ in pairs], set().union(*(files for _, files in pairs))


def _oracle_versions(options: AuditOptions) -> dict[str, str]:
    if options.oracle == "igraph" or options.scheduler:
        return {}
    with closing(GraphToolOracle(options.graph_tool_python)) as oracle:
        return {"graph-tool": oracle.version}
