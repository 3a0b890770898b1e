"""Each names-COMMIT.txt lists the modules of a release, with their public names. None changes."""

import importlib
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

RELEASED = {}
for listing in sorted(Path(__file__).parent.glob("names-*.txt")):
    for path, _, names in (line.partition(":") for line in listing.read_text().splitlines()):
        RELEASED.setdefault(path, []).extend(names.split())


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_module_imports_with_its_public_names(path):
    module = importlib.import_module(path)
    assert [name for name in RELEASED[path] if not hasattr(module, name)] == []


def test_an_old_path_gives_the_very_objects_of_the_new():
    from harness.report.verdicts import Verdict
    from harness.run import cases

    from harness.gate.verdict import AuditVerdict
    from harness.plan import cases as moved

    assert cases is moved
    assert Verdict is AuditVerdict
    assert pickle.loads(b"charness.run.cases\nCase\n.") is moved.Case


def test_a_path_that_never_was_still_fails():
    for path in ("harness.run.nothing", "harness.nothing", "roundtrip_algos.io.nothing"):
        with pytest.raises(ModuleNotFoundError):
            importlib.import_module(path)
    assert not hasattr(importlib.import_module("roundtrip_algos.jit"), "nothing")


@pytest.mark.parametrize(
    "script",
    [
        "import harness.report; harness.report.tables.Number",
        "import harness.cli; harness.cli.audit.audit",
        "import roundtrip_algos as rt; rt.io.dimacs.read_dimacs; rt.io.text.read_text",
        "from roundtrip_algos import compiling, fingerprint; compiling.listeners",
        "from roundtrip_algos.jit import *; kernel",
        "from harness.run.judge import *; PATIENCE, Setup",
        "import sys, harness.audit.judge; assert 'numba' not in sys.modules",
        "import sys, harness.checks.judging; assert 'roundtrip_algos' not in sys.modules",
    ],
)
def test_each_way_of_importing_works_in_a_fresh_interpreter(script):
    done = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_audit_still_runs_by_the_steps_that_the_command_once_took(tmp_path):
    from harness.cli.auditing import Reference, run_audit
    from harness.cli.planning import plan_from

    from harness.cli.commands.audit_command import audit

    flags = ["--algorithm=girth-exact", "--family=hubs", f"--out={tmp_path}"]
    given = audit.make_context("audit", flags).params
    assert run_audit(plan_from(given), Reference(None, given), given)[1]
