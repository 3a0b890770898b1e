"""An audit against older code is killed in each of its phases, and resumed."""

import json
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

from harness.gate.ledger import ledger
from harness.report import verdict
from harness.storage import load_results
from tests.harness.audit.two_sides import repository
from tests.support import without_timings

pytestmark = pytest.mark.slow

PHASES = (
    "the cases",
    "loading the older code",
    "the older code's cases",
    "repeating runs",
    "repeating the older code's runs",
    "round 1 of more seeds",
    "round 1 of more seeds on the older code",
    "shrinking",
    "replaying on the older code",
    "tracing",
    "paired timing",
    "measuring growth",
)
# It dies as soon as the journal has the first result of the phase that it is given.
AUDIT = """
import os, signal, sys
from harness import run_audit
from harness.audit.messages import Activity
from harness.audit.session import Session

out, fatal_phase = sys.argv[1:]
take = Session.record_event

def take_and_die(self, phase, event):
    take(self, phase, event)
    if not isinstance(event, Activity):
        print(phase.name, "|", getattr(event, "task", None) or event.case, flush=True)
        if phase.name == fatal_phase:
            os.kill(os.getpid(), signal.SIGKILL)

Session.record_event = take_and_die
names = {"steady": {"memory_bound": "n+m"}, "sampled": {}, "broken": {}}
run_audit(
    candidates=[{"candidate": f"mine.py:{name}", **more} for name, more in names.items()],
    kind="spanner", stretch=1000, family=["hubs", "many-islands"], ladder=70,
    against="HEAD", build="true", out=out, resume=os.path.exists(out), jobs=1, shrink_seconds=60,
)
"""


def audit(folder, out, fatal_phase=""):
    """Returns the exit status, and the tasks and cases that it finished."""
    command = [sys.executable, "-P", "-c", AUDIT, out, fatal_phase]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == (-signal.SIGKILL if fatal_phase else 0), done.stderr
    return done.stdout.splitlines()


def outcome(folder):
    results = without_timings(load_results(folder))
    failures = [replace(failure, replay="") for failure in results.failures]
    entries = [entry for entry in ledger(results) if entry.kind != "timing"]
    return verdict(results).word, entries, results.records, failures


def test_an_audit_that_is_killed_in_every_phase_repeats_nothing_and_ends_the_same(tmp_path):
    repository(tmp_path)
    whole = audit(tmp_path, "out-whole")
    assert {line.partition(" | ")[0] for line in whole} >= set(PHASES)
    finished = []
    for phase in PHASES:
        finished += audit(tmp_path, "out", phase)
        assert not load_results(tmp_path / "out").complete
        header = json.loads((tmp_path / "out/journal.jsonl").read_text().partition("\n")[0])
        assert header["version"] == 6
    finished += audit(tmp_path, "out")
    assert finished == whole
    assert outcome(tmp_path / "out") == outcome(tmp_path / "out-whole")
    assert not (tmp_path / "out/journal.jsonl").exists()
    assert [failure.also_at_ref for failure in load_results(tmp_path / "out").failures] == [False]
