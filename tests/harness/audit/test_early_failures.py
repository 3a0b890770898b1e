"""A failure is shown while the audit runs, and an interrupted audit keeps all that it found."""

import pytest

from harness import run_audit
from harness.audit import early_failures
from harness.audit.order import likeliest_first
from harness.graphs.families import Recipe
from harness.plan.batches import SearchTask
from harness.plan.cases import Task
from harness.report.terminal import terminal_failure
from harness.storage import load_results
from tests.support import roundtrip

LOSES_AN_EDGE = "def spanner(g):\n    return range(1, g.m)"
FAMILIES = ["figure-eights", "sparse", "hairline-detours", "costly-detours"]


@pytest.fixture
def audit(tmp_path):
    (tmp_path / "mine.py").write_text(LOSES_AN_EDGE)

    def run(progress, **options):
        candidate = f"{tmp_path}/mine.py:spanner"
        usual = {"kind": "spanner", "stretch": 3, "family": FAMILIES, "jobs": 1}
        return run_audit(
            candidate=candidate, progress=progress, out=tmp_path / "out", **usual | options
        )

    return run


def test_the_first_failure_is_shown_shrunk_while_cases_remain(audit, tmp_path, monkeypatch):
    heard = []
    result = audit(heard.append)
    (place,) = [i for i, progress in enumerate(heard) if progress.failure]
    failure, count = heard[place].failure, heard[place + 1]
    assert failure.graph.n == 2
    assert count.done < count.total / 2
    assert (tmp_path / "out" / failure.saved.file).exists()
    assert f"replay: {failure.saved.replay}" in terminal_failure(failure.saved)

    monkeypatch.setattr(early_failures, "_FEWEST_TASKS_LEFT", 1000)
    assert audit(None).failures == result.failures


def test_an_interrupted_audit_shows_and_saves_what_it_has_not_shrunk(audit, tmp_path):
    shown = []

    def interrupt_at_the_first_failure(progress):
        if progress.failure:
            shown.append(progress.failure.saved)
        elif progress.failed:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        audit(interrupt_at_the_first_failure)
    (failure,) = shown
    assert failure.graph.n == failure.origin_n
    assert [saved.file for saved in load_results(tmp_path / "out").failures] == [failure.file]
    assert roundtrip("replay", tmp_path / "out" / failure.file).returncode == 1

    assert audit(None, resume=True).failures[0].graph.n == 2


def test_an_interrupted_audit_keeps_its_preview_and_shows_it_once(audit, tmp_path):
    shown = []

    def interrupt_after_the_preview(progress):
        if progress.failure:
            shown.append(progress.failure.saved)
        elif shown and progress.total:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        audit(interrupt_after_the_preview)
    (failure,) = load_results(tmp_path / "out").failures
    assert failure.graph.n == 2
    assert [saved.file for saved in shown] == [failure.file]


def test_the_first_batch_of_the_search_runs_before_most_fixed_cases():
    first, second = Task(Recipe("degenerate"), ()), Task(Recipe("hubs"), ())
    batches = [SearchTask(Recipe("search"), (), number=number) for number in range(2)]
    assert likeliest_first([first, second, *batches]) == [first, batches[0], second, batches[1]]
