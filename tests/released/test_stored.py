"""Files as the releases stored them. They are never regenerated."""

import gzip
import json
import re
from pathlib import Path

import pytest

from harness import run_audit
from harness.checks.claims import ALGORITHMS
from harness.plan.cases import plan_task
from harness.plan.suites import suite_entries
from harness.report import compare
from harness.storage import load_failure, load_results, save_failure, save_results
from harness.storage.journal import Journal
from tests.support import ROOT, roundtrip

BASELINE = Path(__file__).with_name("baseline-13841e0.json.gz")
each_baseline = pytest.mark.parametrize(
    "baseline", sorted(BASELINE.parent.glob("baseline-*")), ids=lambda path: path.name
)


@each_baseline
def test_a_released_baseline_is_read_whole_and_saved_as_it_was(baseline, tmp_path):
    save_results(load_results(baseline), tmp_path / "again.json")
    again, stored = (tmp_path / "again.json").read_bytes(), gzip.decompress(baseline.read_bytes())
    assert json.loads(again) == json.loads(stored)
    # The third release wrote some whole floats as integers, so 3 and 3.0 count as the same text.
    again, stored = (re.sub(rb"\.0\b", b"", text) for text in (again, stored))
    assert again.partition(b'"records"')[2] == stored.partition(b'"records"')[2]


def test_a_journal_of_version_1_is_read_whole(tmp_path):
    lines = gzip.decompress(BASELINE.read_bytes()).decode().splitlines()
    records = [line.rstrip(",") for line in lines if line.startswith('{"case"')][:5]
    header = json.dumps({"version": 1, "plan": "p", "source": "s", "command": "roundtrip audit"})
    (tmp_path / "journal.jsonl").write_text("\n".join([header, *records, '{"torn']))
    assert Journal(tmp_path, "p", "s", "").events() == load_results(BASELINE).records[:5]


@each_baseline
def test_a_released_baseline_compares_with_todays_audit_and_loses_nothing(baseline):
    today = load_results(ROOT / "reports/baseline.json.gz")
    released = load_results(baseline)
    comparison = compare(released, today)
    assert sum(comparison.shared.values()) > 0.5 * len(released.records)
    assert not comparison.absences.lost
    assert not comparison.newly_skipped


@each_baseline
def test_a_released_case_that_left_the_quick_suite_is_in_the_full_one(baseline):
    planned = {
        case.name
        for suite in ("quick", "full")
        for entry in suite_entries(suite, seed=0, asked_for={"tiny"})
        for case in plan_task(entry, list(ALGORITHMS.values())).cases
    }
    fixed = [record for record in load_results(baseline).records if record.stage == "fixed"]
    # One complete graph is larger now, so that it can break a size bound inside a host too.
    assert {record.family for record in fixed if record.case not in planned} <= {"complete"}


@pytest.mark.parametrize(("commit", "version"), [("13841e0", 1), ("72d1ea7", 2), ("921f417", 3)])
def test_a_released_failure_is_read_whole_and_replays(commit, version, tmp_path):
    stored = BASELINE.with_name(f"failure-{commit}.json")
    save_failure(failure := load_failure(stored), tmp_path / "again.json")
    assert failure.version == version
    assert bool(failure.host) == (commit == "921f417")
    assert (tmp_path / "again.json").read_bytes() == stored.read_bytes()
    assert "FAIL (stretch)" in roundtrip("replay", stored, cwd=ROOT).stdout


def test_an_audit_against_a_released_baseline_runs_its_cases_that_left_the_quick_suite():
    options = {"algorithm": "girth-exact", "search": 0, "ladder": 0}
    result = run_audit(baseline=BASELINE.with_name("baseline-921f417.json.gz"), **options)
    assert result.ok, result
    assert "tiny" in {record.family for record in result.records}
    assert not result.comparison.absences.retired
