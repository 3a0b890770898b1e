"""Whatever happens to one task, no audit passes without what that task was to show."""

import re
from contextlib import suppress
from random import Random

import pytest

from harness import run_audit
from harness.audit.dispatcher import LocalPool
from harness.gate.ledger import ledger
from harness.report import verdict
from harness.storage import load_results
from tests.harness.change.test_against import commit

# A file that mentions numba is always traced once more, uncompiled.
RIGHT = """# numba
def spanner(g):
    if g.n == 64 and g.m < 0:
        return []
    return range(g.m)
"""
MISHAPS = ("lost", "duplicated", "crashed")


class UnreliablePool(LocalPool):
    """Loses, duplicates or crashes the first task that ``is_victim``."""

    def __init__(self, mishap, is_victim):
        super().__init__(1)
        self.mishap, self.is_victim, self.victim = mishap, is_victim, None

    def start(self, task, setup, faults):
        if self.victim or not self.is_victim(task, setup):
            return super().start(task, setup, faults)
        self.victim = task
        for _ in range({"lost": 0, "duplicated": 2, "crashed": 1}[self.mishap]):
            super().start(task, setup, faults)
        if self.mishap == "crashed":
            self._busy[-1]._child._lifeline.close()
            self._busy[-1]._child._process.wait()
        return None


def drawn_audit(rng, folder):
    """Return random options under which the code passes, and the kinds of task that they cause."""
    options = {"candidate": "mine.py:spanner", "kind": "spanner", "stretch": 1, "out": "out"}
    options |= {"family": ["hubs", *rng.sample(["degenerate", "exact-ties", "sparse"], 1)]}
    kinds = ["Task", "Repeat", "Trace"]
    if rng.random() < 0.4:
        options["family"] += ["search"]
        options["search"] = 40
        kinds += ["SearchTask"]
    if rng.random() < 0.5:
        options["family"] += ["long-ring"]
        options["ladder"] = 6000
        kinds += ["LadderTask"]
        if rng.random() < 0.7:
            options[rng.choice(["time_bound", "memory_bound"])] = "(n+m)**3"
            kinds += ["CheckGrowth"] * 2
    comparison = rng.choice(["none", "baseline", "against", "against"])
    if comparison == "baseline":
        run_audit(**options | {"out": "old", "time_bound": None, "memory_bound": None})
        options["baseline"] = "old"
    elif comparison == "against":
        (folder / "mine.py").write_text(RIGHT + "EDITED = True\n")
        options |= {"against": "HEAD", "time_threshold": 1000 if "ladder" in options else None}
        kinds += ["Load", "old Task", "old Task", "old Repeat"]
        kinds += ["TimeInPairs"] * 3 if "ladder" in options else []
    return options, kinds


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(18))
def test_a_mishap_to_any_task_is_named_or_changes_nothing(tmp_path, monkeypatch, seed):
    rng, mishap = Random(seed), MISHAPS[seed % 3]
    commit(tmp_path, {"mine.py": RIGHT, ".gitignore": "out\nold"})
    monkeypatch.chdir(tmp_path)
    options, kinds = drawn_audit(rng, tmp_path)
    wanted = rng.choice(kinds)

    def is_victim(task, setup):
        is_old = setup.limits.tree and setup.limits.tree.copy != setup.limits.tree.root
        return wanted == ("old " if is_old and "Load" not in wanted else "") + type(task).__name__

    pool = UnreliablePool(mishap, is_victim)
    with monkeypatch.context() as patched, suppress(ChildProcessError):
        patched.setattr("harness.api.steps.pool_for", lambda *_: pool)
        run_audit(**options)
    assert pool.victim, wanted
    results = load_results("out")
    said = verdict(results)
    assert f"audit: {said.word}" in (tmp_path / "out/report.md").read_text()
    if mishap != "duplicated":
        gaps = [entry.id for entry in ledger(results) if entry.gap == "unfinished"]
        assert said.word == "INCOMPLETE"
        assert any(gap[:30] in said.reason for gap in gaps), said
        assert re.search('errors="[1-9]', (tmp_path / "out/junit.xml").read_text())
        results = run_audit(**options, resume=True).results
    entries = ledger(results)
    assert verdict(results).ok, verdict(results)
    assert [entry.id for entry in entries] == [owed.id for owed in results.owed]
    assert len({entry.id for entry in entries}) == len(entries)
